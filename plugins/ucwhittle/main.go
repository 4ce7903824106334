// Ucwhittle is UCWhittle (Wang, Xu, Taneja and Tambe, 2023). In each episode it
// gives every arm the transitions in its confidence region under which it is worth
// most at the last episode's price, and plays Whittle's policy on those.
package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/markov"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

const delta = 1e-3 // the chance that a confidence region may miss

type ucWhittle struct {
	restless.Learner
	counts, hoped []*markov.Arm
	values        [][]float64 // kept, as the next episode's are near
	episode       float64
}

func newUCWhittle(run *sdk.Run) sdk.Policy {
	p := &ucWhittle{Learner: restless.NewLearner(run)}
	p.counts, p.hoped, p.values = p.Blank(), p.Blank(), restless.NewLearner(run).Index
	p.startEpisode()
	return p
}

// radius is √(2S·ln(2S·2N·k⁴/δ) / max(1, n)) in episode k, for the L1 distance from a row's n observed moves.
func (p *ucWhittle) radius(states, n float64) float64 {
	return p.Options.Float("exploration") * math.Sqrt(2*states*math.Log(4*states*float64(p.Arms)*math.Pow(p.episode, 4)/delta)/max(1, n))
}

// hope sets row to the one within the radius that leads to the most value: it moves
// half the radius from the worst states to the best. order lists them from the worst.
func hope(row, counts []float64, radius float64, order []int) {
	n, best := floats.Sum(counts), order[len(order)-1]
	for next, count := range counts {
		if row[next] = count / n; n == 0 {
			row[next] = 1 / float64(len(row))
		}
	}
	left := radius / 2
	for _, worst := range order[:len(order)-1] {
		moved := min(left, row[worst])
		row[worst], row[best], left = row[worst]-moved, row[best]+moved, left-moved
	}
}

// optimistic solves the paper's programme for the highest value, by value iteration
// that also chooses the transitions (Jaksch, Ortner and Auer, 2010).
func (p *ucWhittle) optimistic(arm int, price float64) *markov.Arm {
	hoped, values, discount := p.hoped[arm], p.values[arm], p.Options.Float("discount")
	order, next, radii := make([]int, len(values)), make([]float64, len(values)), [2][]float64{}
	for action, rows := range p.counts[arm].Transitions {
		for _, counts := range rows {
			radii[action] = append(radii[action], p.radius(float64(len(values)), floats.Sum(counts)))
		}
	}
	for range 1000 {
		floats.ArgsortStable(slices.Clone(values), order)
		for state := range next {
			var worth [2]float64
			for action := range worth {
				row := hoped.Transitions[action][state]
				hope(row, p.counts[arm].Transitions[action][state], radii[action][state], order)
				worth[action] = hoped.Rewards[action][state] - price*float64(action) + discount*floats.Dot(row, values)
			}
			next[state] = max(worth[0], worth[1])
		}
		floats.AddConst(-next[0], next) // only differences count
		settled := floats.Distance(next, values, 1) <= 1e-6*min(floats.Norm(next, 1), ordinaryNorm(hoped))
		if copy(values, next); settled {
			break
		}
	}
	return hoped
}

// ordinaryNorm caps the norm that convergence is judged against, which the value of a state with a huge penalty would
// else set. It is the smallest reward in every state, over the 1,000 rounds that the highest discount looks ahead.
func ordinaryNorm(arm *markov.Arm) float64 {
	smallest := math.Inf(1)
	for _, rewards := range arm.Rewards {
		for _, reward := range rewards {
			if reward != 0 {
				smallest = min(smallest, math.Abs(reward))
			}
		}
	}
	return 1000 * float64(arm.States()) * smallest
}

// startEpisode prices a play at the lowest index that the budget reaches.
func (p *ucWhittle) startEpisode() {
	price := slices.Sorted(slices.Values(p.Scores(0)))[p.Arms-p.Budget]
	p.episode++
	for arm := range p.Index {
		if indices, err := p.optimistic(arm, price).Indices(p.Options.Float("discount")); err == nil {
			p.Index[arm] = indices
		}
	}
}

func (p *ucWhittle) Observe(round sdk.Round) {
	p.Moves(round, func(arm, state, action, next int) { p.counts[arm].Transitions[action][state][next]++ })
	if round.T%p.Options.Int("episode") == 0 {
		p.startEpisode()
	}
}

func main() {
	sdk.PolicyPlugin{
		Name: "ucwhittle", Version: sdk.Version,
		Help: "UCWhittle: the Whittle indices of the most hopeful transitions that fit what has been seen",
		Options: []sdk.Option{
			{Name: "episode", Default: 20, Min: new(1.0), Help: "the rounds between plans"},
			{Name: "exploration", Default: 1.0, Min: new(0.0), Max: new(1e6), Help: "a factor on the confidence radius"},
			{Name: "discount", Default: 0.9, Min: new(0.0), Max: new(0.999), Help: "the weight of a round against the one before"},
			restless.SpendAll(true), sdk.Ties(),
		},
		Models: restless.Learnt, Objectives: []string{"total"}, NeedsFullFeedback: true,
		New: newUCWhittle,
	}.Serve()
}
