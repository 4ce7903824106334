// Wiql is Whittle index based Q-learning (Biswas, Aggarwal, Varakantham and Tambe, 2021).
package main

import (
	"cobrah/markov"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

type wiql struct {
	restless.Learner
	q, visits [][][2]float64 // for each arm, state and action
}

func newWIQL(run *sdk.Run) sdk.Policy {
	p := &wiql{Learner: restless.NewLearner(run)}
	for _, index := range p.Index {
		p.q, p.visits = append(p.q, make([][2]float64, len(index))), append(p.visits, make([][2]float64, len(index)))
	}
	return p
}

// Select plays a random set with the chance ε = N / (N + t).
func (p *wiql) Select(t int) []int {
	if p.Rand.Float64() < float64(p.Arms)/float64(p.Arms+t) {
		return p.Rand.Perm(p.Arms)[:p.Budget]
	}
	return p.Learner.Select(t)
}

// Observe is Q(s, a) ← (1 − α)·Q(s, a) + α·(r + max Q(s′, ·)), with α = 1 / (visits + 1).
// A state's score is Q(s, play) − Q(s, rest).
func (p *wiql) Observe(round sdk.Round) {
	discount := p.Options.Float("discount")
	p.Moves(round, func(arm, state, action, next int) {
		q := p.q[arm]
		p.visits[arm][state][action]++
		target := p.Chains[arm].Rewards[action][state] + discount*max(q[next][markov.Rest], q[next][markov.Play])
		q[state][action] += (target - q[state][action]) / (p.visits[arm][state][action] + 1)
		p.Index[arm][state] = q[state][markov.Play] - q[state][markov.Rest]
	})
}

func main() {
	sdk.PolicyPlugin{
		Name: "wiql", Version: sdk.Version, Light: true,
		Help:    "WIQL: Q-learning for each Markov arm, which plays those that gain most from it",
		Options: []sdk.Option{restless.Discount(1), restless.SpendAll(true), sdk.Ties()},
		Models:  restless.Learnt, Objectives: []string{"total"}, NeedsFullFeedback: true,
		New: newWIQL,
	}.Serve()
}
