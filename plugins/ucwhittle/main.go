// Ucwhittle is UCWhittle (Wang, Xu, Taneja and Tambe, 2023). In each episode it
// gives every arm the transitions in its confidence region under which it is worth
// most at the last episode's price (optimism.go), and plays Whittle's policy on those.
//
// In episode k, with N arms of S states, a row of transitions that has been seen n
// times may lie this far from its observed shares, in L1 distance:
//
//	exploration·√(2S·ln(2S·2N·k⁴/δ) / max(1, n))
package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/markov"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

// delta is δ, the probability that a confidence region may miss.
const delta = 1e-3

type ucWhittle struct {
	restless.Learner
	exploration, discount float64
	episodeRounds         int
	episode               int // k

	counts, optimistic []*markov.Arm
	values             [][]float64 // of each arm's states; kept, as the next episode's are near
}

func newUCWhittle(run *sdk.Run) sdk.Policy {
	p := &ucWhittle{
		Learner:       restless.NewLearner(run),
		exploration:   run.Options.Float("exploration"),
		discount:      run.Options.Float("discount"),
		episodeRounds: run.Options.Int("episode"),
		counts:        restless.BlankArms(run),
		optimistic:    restless.BlankArms(run),
		values:        restless.PerState[float64](run),
	}
	p.startEpisode()
	return p
}

func (p *ucWhittle) Observe(round sdk.Round) {
	p.CountMoves(round, p.counts)
	if round.T%p.episodeRounds == 0 {
		p.startEpisode()
	}
}

// startEpisode gives every arm new indices. One whose optimistic transitions are not indexable keeps its old ones.
func (p *ucWhittle) startEpisode() {
	p.episode++

	// A play is priced at the lowest index that the budget reaches.
	rising := slices.Sorted(slices.Values(p.Scores(0)))
	price := rising[p.Arms-p.Budget]

	for arm, optimistic := range p.optimistic {
		p.regionOf(arm).maximize(optimistic, p.values[arm], price, p.discount)
		if indices, err := optimistic.Indices(p.discount); err == nil {
			p.Indices[arm] = indices
		}
	}
}

// regionOf returns an arm's confidence region in this episode.
func (p *ucWhittle) regionOf(arm int) confidenceRegion {
	r := confidenceRegion{counts: p.counts[arm].Transitions}
	states := float64(p.counts[arm].States())
	logTerm := math.Log(4 * states * float64(p.Arms) * math.Pow(float64(p.episode), 4) / delta)
	for action, rows := range r.counts {
		for _, counts := range rows {
			n := max(1, floats.Sum(counts))
			r.radii[action] = append(r.radii[action], p.exploration*math.Sqrt(2*states*logTerm/n))
		}
	}
	return r
}

var plugin = sdk.PolicyPlugin{
	Name:    "ucwhittle",
	Version: sdk.Version,
	Help:    "UCWhittle: the Whittle indices of the most hopeful transitions that fit what has been seen",
	Options: []sdk.Option{
		{
			Name: "episode", Default: 20, Min: new(1.0),
			Help: "the rounds between plans",
		},
		{
			Name: "exploration", Default: 1.0, Min: new(0.0), Max: new(1e6),
			Help: "a factor on the confidence radius",
		},
		{
			Name: "discount", Default: 0.9, Min: new(0.0), Max: new(0.999),
			Help: "the weight of a round against the one before",
		},
		restless.SpendAll(true),
		sdk.Ties(),
		sdk.MaxWait(),
	},
	Models:            restless.AllModels,
	Objectives:        []string{"total"},
	NeedsFullFeedback: true,
	Roster:            true,
	New:               newUCWhittle,
}

func main() { plugin.Serve() }
