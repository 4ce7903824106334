// Wiql is Whittle index based Q-learning (Biswas, Aggarwal, Varakantham and Tambe, 2021). Each arm learns on its own.
// After the action a in state s, for the nth time, has paid r and led to s′:
//
//	Q(s, a) ← Q(s, a) + (r + discount·max Q(s′, ·) − Q(s, a)) / (n + 1)
//
// A state's index is Q(s, play) − Q(s, rest). With N arms, round t plays a random set with the probability N/(N + t),
// and else the highest indices.
package main

import (
	"slices"

	"cobrah/markov"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

type wiql struct {
	restless.Learner
	discount  float64
	q, visits [][][2]float64 // for each arm, state and action
}

func newWIQL(run *sdk.Run) sdk.Policy {
	return &wiql{
		Learner:  restless.NewLearner(run),
		discount: run.Options.Float("discount"),
		q:        restless.PerState[[2]float64](run),
		visits:   restless.PerState[[2]float64](run),
	}
}

func (p *wiql) Select(t int) []int {
	epsilon := float64(p.Arms) / float64(p.Arms+t)
	if p.Rand.Float64() < epsilon {
		away := func(arm int) bool { return !p.Available(arm) }
		shuffled := slices.DeleteFunc(p.Rand.Perm(p.Arms), away)
		return shuffled[:min(p.Budget, len(shuffled))]
	}
	return p.Learner.Select(t)
}

func (p *wiql) Observe(round sdk.Round) { p.EachMove(round, p.learn) }

func (p *wiql) learn(arm, state, action, next int) {
	p.visits[arm][state][action]++
	n := p.visits[arm][state][action]

	q := p.q[arm]
	reward := p.Chains[arm].Rewards[action][state]
	target := reward + p.discount*max(q[next][markov.Rest], q[next][markov.Play])
	q[state][action] += (target - q[state][action]) / (n + 1)
	p.Indices[arm][state] = q[state][markov.Play] - q[state][markov.Rest]
}

var plugin = sdk.PolicyPlugin{
	Name:              "wiql",
	Version:           sdk.Version,
	Help:              "WIQL: Q-learning for each Markov arm, which plays those that gain most from it",
	Options:           []sdk.Option{restless.Discount(1), restless.SpendAll(true), sdk.Ties(), sdk.MaxWait()},
	Models:            restless.AllModels,
	Objectives:        []string{"total"},
	NeedsFullFeedback: true,
	Light:             true,
	Roster:            true,
	New:               newWIQL,
}

func main() { plugin.Serve() }
