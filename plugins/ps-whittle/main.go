// Ps-whittle is posterior sampling with Whittle indices (Jung and Tewari, 2019;
// Akbarzadeh and Mahajan, 2023). In each episode it draws every arm's transitions
// from their posterior, and plays Whittle's policy as if the draw were true.
package main

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/markov"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

// redraws is how often an arm is drawn before it keeps its old indices for want of an indexable draw.
const redraws = 10

type sampler struct {
	restless.Learner
	counts, drawn []*markov.Arm
}

func newSampler(run *sdk.Run) sdk.Policy {
	p := &sampler{Learner: restless.NewLearner(run)}
	p.counts, p.drawn = p.Blank(), p.Blank()
	p.startEpisode()
	return p
}

// draw takes each row from Dirichlet(prior + counts).
func (p *sampler) draw(arm int) *markov.Arm {
	prior := p.Options.Float("prior")
	for action, rows := range p.drawn[arm].Transitions {
		for state, row := range rows {
			for next, count := range p.counts[arm].Transitions[action][state] {
				row[next] = distuv.Gamma{Alpha: prior + count, Beta: 1, Src: p.Rand}.Rand() + 1e-12
			}
			floats.Scale(1/floats.Sum(row), row)
		}
	}
	return p.drawn[arm]
}

func (p *sampler) startEpisode() {
	for arm := range p.Index {
		for range redraws {
			if indices, err := p.draw(arm).Indices(p.Options.Float("discount")); err == nil {
				p.Index[arm] = indices
				break
			}
		}
	}
}

func (p *sampler) Observe(round sdk.Round) {
	p.Moves(round, func(arm, state, action, next int) { p.counts[arm].Transitions[action][state][next]++ })
	if round.T%p.Options.Int("episode") == 0 {
		p.startEpisode()
	}
}

func main() {
	sdk.PolicyPlugin{
		Name: "ps-whittle", Version: sdk.Version,
		Help: "posterior sampling: the Whittle indices of transitions drawn from what has been seen",
		Options: []sdk.Option{
			{Name: "episode", Default: 1, Min: new(1.0), Help: "the rounds between draws"},
			{Name: "prior", Default: 1.0, Min: new(0.001), Max: new(1e6), Help: "the Dirichlet prior's weight on each next state; 1 is uniform"},
			restless.Discount(1), restless.SpendAll(false), sdk.Ties(),
		},
		Models: restless.Learnt, Objectives: []string{"total"}, NeedsFullFeedback: true,
		New: newSampler,
	}.Serve()
}
