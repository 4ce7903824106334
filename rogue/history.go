package rogue

import "math"

// history is the past of an arm with any Model. For such an arm, a point is θ followed by the first state.
type history struct {
	model    Model
	missed   int       // rounds before its first
	played   []bool    // for each past round
	rounds   []int     // those with an outcome, from 0
	outcomes []float64 // one for each of rounds
	mle      []float64 // the plain solver's; nil after a new outcome
	state    []float64
}

// logT is ln t for the coming round.
func (h *history) logT() float64 { return math.Log(float64(h.missed + len(h.played) + 1)) }

// trajectory fills means with g in each observed round, and returns g in the coming round.
func (h *history) trajectory(point, means []float64) float64 {
	theta, seen := point[0], 0
	h.state = append(h.state[:0], point[1:]...)
	for round, played := range h.played {
		if seen < len(means) && h.rounds[seen] == round {
			means[seen] = h.model.Mean(theta, h.state)
			seen++
		}
		h.model.Next(theta, h.state, played)
	}
	return h.model.Mean(theta, h.state)
}

// loss is the negative log-likelihood of the outcomes, given their means.
func (h *history) loss(means []float64) (loss float64) {
	for s, outcome := range h.outcomes {
		loss -= h.model.LogLikelihood(outcome, means[s])
	}
	return loss
}

// histories has one for each arm.
type histories []history

func newHistories(models []Model) histories {
	all := make(histories, len(models))
	for i, model := range models {
		all[i].model = model
	}
	return all
}

func (all histories) observe(arm int, outcome float64) {
	h := &all[arm]
	h.rounds, h.outcomes, h.mle = append(h.rounds, len(h.played)), append(h.outcomes, outcome), nil
}

func (all histories) advance(played []int) {
	for arm := range all {
		all[arm].played = append(all[arm].played, false)
	}
	for _, arm := range played {
		own := all[arm].played
		own[len(own)-1] = true
	}
}

func (all histories) restart(arm int) {
	h := &all[arm]
	*h = history{model: h.model, missed: h.missed + len(h.played)}
}
