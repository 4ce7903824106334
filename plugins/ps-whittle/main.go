// Ps-whittle is posterior sampling with Whittle indices (Jung and Tewari, 2019;
// Akbarzadeh and Mahajan, 2023). In each episode it draws every arm's transitions
// from their posterior, and plays Whittle's policy as if the draw were true:
//
//	P(· | s, a) ~ Dirichlet(prior + the moves seen from state s under action a)
package main

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/markov"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

const (
	// maxDraws is how often an arm is drawn before it keeps its old indices for want of an indexable draw.
	maxDraws = 10
	// minWeight keeps a row from summing to 0, as the draws under a small prior can all round to that.
	minWeight = 1e-12
)

type psWhittle struct {
	restless.Learner
	prior, discount float64
	episodeRounds   int
	counts, drawn   []*markov.Arm
}

func newPSWhittle(run *sdk.Run) sdk.Policy {
	p := &psWhittle{
		Learner:       restless.NewLearner(run),
		prior:         run.Options.Float("prior"),
		discount:      run.Options.Float("discount"),
		episodeRounds: run.Options.Int("episode"),
		counts:        restless.BlankArms(run),
		drawn:         restless.BlankArms(run),
	}
	p.startEpisode()
	return p
}

func (p *psWhittle) Observe(round sdk.Round) {
	p.CountMoves(round, p.counts)
	if round.T%p.episodeRounds == 0 {
		p.startEpisode()
	}
}

func (p *psWhittle) startEpisode() {
	for arm := range p.Indices {
		for range maxDraws {
			indices, err := p.draw(arm).Indices(p.discount)
			if err == nil {
				p.Indices[arm] = indices
				break
			}
		}
	}
}

// draw returns an arm with transitions from its posterior. A Dirichlet draw is gamma draws, scaled to sum to 1.
func (p *psWhittle) draw(arm int) *markov.Arm {
	for action, rows := range p.drawn[arm].Transitions {
		for state, row := range rows {
			for next, count := range p.counts[arm].Transitions[action][state] {
				gamma := distuv.Gamma{Alpha: p.prior + count, Beta: 1, Src: p.Rand}
				row[next] = gamma.Rand() + minWeight
			}
			floats.Scale(1/floats.Sum(row), row)
		}
	}
	return p.drawn[arm]
}

var plugin = sdk.PolicyPlugin{
	Name:    "ps-whittle",
	Version: sdk.Version,
	Help:    "posterior sampling: the Whittle indices of transitions drawn from what has been seen",
	Options: []sdk.Option{
		{
			Name: "episode", Default: 1, Min: new(1.0),
			Help: "the rounds between draws",
		},
		{
			Name: "prior", Default: 1.0, Min: new(0.001), Max: new(1e6),
			Help: "the Dirichlet prior's weight on each next state; 1 is uniform",
		},
		restless.Discount(1),
		restless.SpendAll(false),
		sdk.Ties(),
		sdk.MaxWait(),
	},
	Models:            restless.AllModels,
	Objectives:        []string{"total"},
	NeedsFullFeedback: true,
	Roster:            true,
	New:               newPSWhittle,
}

func main() { plugin.Serve() }
