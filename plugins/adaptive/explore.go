package main

import (
	"math"
	"slices"

	"cobrah/plugins/adaptive/internal/model"
)

// trialShare is the most of a round's budget that goes to trials, unless a single play costs more.
const trialShare = 0.1

// tally is how many plays each action has had.
type tally []int

// due is the number of plays that each kind should have had: the square root of all. With this forced exploration
// no kind is judged by its first few outcomes, and the share of trials vanishes. An only kind has always had its due.
func (t tally) due() int {
	all := 0
	for _, plays := range t {
		all += plays
	}
	return int(math.Sqrt(float64(all)))
}

// owed returns the actions that have not had their due, from the least played on.
func (t tally) owed() (actions []int) {
	due := t.due()
	for action := 1; action < len(t); action++ {
		if t[action] < due {
			actions = append(actions, action)
		}
	}
	slices.SortStableFunc(actions, func(a, b int) int { return t[a] - t[b] })
	return actions
}

// optimismFor returns the factor on the bonus of an action.
//
// The kinds of play share the optimism by their costs, so that a unit of the budget buys as much of it whatever it is
// spent on. Else the cheapest would take the budget though it did nothing. And a kind's share grows only as its
// trials are made. Until then the doubt is the same for all arms, and a bonus would give it to all of them.
func (p *policy) optimismFor(action int) float64 {
	all := 0
	for _, a := range p.Actions {
		all += a.Cost
	}
	share := float64(p.Actions[action].Cost) / float64(all)
	due := p.tried.due()
	if p.tried[action] < due {
		share *= float64(p.tried[action]) / float64(due)
	}
	return share * p.optimism
}

// wantTrials makes sure of some plays of the first kind that is owed them, and may help.
func (p *policy) wantTrials() {
	for _, action := range p.tried.owed() {
		cost := p.Actions[action].Cost
		if p.optimism == 0 || cost > p.Budget {
			continue
		}
		owed := p.tried.due() - p.tried[action]
		most := max(1, int(trialShare*float64(p.Budget))/cost)
		arms := p.mostHopeful(action-1, min(owed, most))
		for _, arm := range arms {
			p.wanted[action][arm] = math.Inf(1)
		}
		if len(arms) > 0 {
			return
		}
	}
}

// mostHopeful returns the arms to which a kind of play would add most at once, if its effect were a standard deviation
// above its mean. It leaves out those to which it would add nothing even then.
func (p *policy) mostHopeful(kind, count int) []int {
	hopes := make([]float64, p.Arms)
	for i := range hopes {
		arm := &p.learner.Arms[i]
		w := arm.Weights()
		clear(p.x)
		p.x[model.Play+kind] = 1
		effect := w[model.Play+kind] + math.Sqrt(arm.Variance(p.x))
		hopes[i] = math.Inf(-1)
		if effect > 0 && !p.Enrolled(i) {
			hopes[i] = p.move(w[model.Level]+effect).Reward - p.move(w[model.Level]).Reward
		}
	}
	smaller := *p.Run
	smaller.Budget = count
	return smaller.Top(hopes)
}
