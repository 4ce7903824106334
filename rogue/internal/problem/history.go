package problem

import "math"

// History is the past of an arm with any model. A point of its box is θ followed by the first state.
type History struct {
	Model Model
	Box   func() []Interval

	Played   []bool    // for each past round
	Rounds   []int     // those with an outcome, from 0
	Outcomes []float64 // one for each of Rounds

	missed int       // rounds before its first
	state  []float64 // memory for Simulate
}

// LogT is ln t for the coming round.
func (h *History) LogT() float64 { return math.Log(float64(h.missed + len(h.Played) + 1)) }

// Simulate returns the mean in the coming round that a point gives.
// Unless means is nil, it is filled with the mean of each outcome.
func (h *History) Simulate(point, means []float64) float64 {
	theta := point[0]
	h.state = append(h.state[:0], point[1:]...)
	seen := 0
	for round, played := range h.Played {
		if seen < len(means) && h.Rounds[seen] == round {
			means[seen] = h.Model.Mean(theta, h.state)
			seen++
		}
		h.Model.Next(theta, h.state, played)
	}
	return h.Model.Mean(theta, h.state)
}

// Histories has a history for each arm.
type Histories []History

// Observe records an arm's outcome in the coming round.
func (all Histories) Observe(arm int, outcome float64) {
	h := &all[arm]
	h.Rounds = append(h.Rounds, len(h.Played))
	h.Outcomes = append(h.Outcomes, outcome)
}

// Advance ends the round, in which the given arms were played.
func (all Histories) Advance(played []int) {
	for arm := range all {
		all[arm].Played = append(all[arm].Played, false)
	}
	for _, arm := range played {
		own := all[arm].Played
		own[len(own)-1] = true
	}
}

// Restart forgets an arm's past, but not the number of the round.
func (all Histories) Restart(arm int) {
	h := &all[arm]
	*h = History{Model: h.Model, Box: h.Box, missed: h.missed + len(h.Played)}
}
