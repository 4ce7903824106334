package main

import (
	"math"
	"slices"
)

// The policy explores in two ways. First, a bonus is added to the linear predictor of each play:
//
//	bonus = optimism · c · √(v·ln(1 + n·h·v))
//
// v is the posterior variance of what only that play would reveal, n the number of rounds left, and h the Fisher
// information of a typical outcome. So the bonus is a standard deviation, times a factor that grows with how much more
// the rounds left could tell than is already known.
//
// Second, where there are several kinds of play, an action that has been played too seldom gets forced plays, which are
// called trials.

// These are the factor c. They are empirical, and host/e2e's TestLongAdaptive… guard them.
const (
	// effectBonus is for arms that are seen at rest too, so that only the effect of a play is uncertain.
	effectBonus = 0.55
	// forecastBonus is for all other arms. It is greater, since an arm that is underrated is not seen again.
	forecastBonus = 0.75
)

// trialShare is the most of a round's budget that goes to trials, unless a single play costs more.
const trialShare = 0.1

// bonusCurve is the bonus of one arm and action, as a function of the arm's age. It holds the values at each of
// ageKnots, and then at maxAge.
type bonusCurve [len(ageKnots) + 1]float32

// at interpolates the bonus at an age.
func (b *bonusCurve) at(age int) float64 {
	oldest := float64(b[len(b)-1])
	sum := oldest
	for k, tent := range ageTents[age] {
		sum += tent * (float64(b[k]) - oldest)
	}
	return sum
}

// bonusCurve returns the bonus for giving an arm an action, by the formula at the top of this file.
func (f *forecaster) bonusCurve(arm *learntArm, action int, optimism float64, roundsLeft int) (bonuses bonusCurve) {
	factor := optimism * forecastBonus
	if f.seesEveryRest() {
		factor = optimism * effectBonus
	}
	informationToCome := float64(roundsLeft) * f.learner.typicalInformation()
	for k := range bonuses {
		age := maxAge
		if k < len(ageKnots) {
			age = ageKnots[k]
		}
		variance := arm.variance(f.revealedByPlay(arm, action, age))
		bonuses[k] = float32(factor * math.Sqrt(variance*math.Log1p(informationToCome*variance)))
	}
	return bonuses
}

// seesEveryRest reports whether an arm goes on showing its outcomes though it is never played.
func (f *forecaster) seesEveryRest() bool { return f.learner.seesRests && !f.learner.enrollment }

// revealedByPlay returns the regressors x for which w·x is what only playing an action at some age would reveal of an
// arm. The result is valid until the next call.
func (f *forecaster) revealedByPlay(arm *learntArm, action, age int) []float64 {
	l := f.learner
	x := f.x
	clear(x)
	if l.comparesActions {
		last, fresh := arm.lastOutcome()
		l.fillPlay(x, action, action, age, (last-0.5)*fresh)
	}
	if f.seesEveryRest() {
		copy(l.lagsOf(x), f.lagTails[age][:])
		if l.severalKinds() {
			x[l.recent(action)] = f.recentTails[age]
		}
		return x
	}

	// The whole linear predictor is uncertain. Outcomes tell only the sum of its parts, so the variance of the level
	// alone would stay large however often the arm was played.
	arm.fillLasting(x, &l.layout)
	x[l.aim] = float64(arm.aim)
	copy(l.lagsOf(x), lagTents[age])
	if l.severalKinds() {
		x[l.recent(action)] = recency[age]
	}
	copy(l.agesOf(x), ageTents[age])
	return x
}

// playCounts is how many plays each action has had.
type playCounts []int

// quota returns the number of plays that each action should have had: the square root of the number of all plays. With
// this forced exploration no action is judged by its first few outcomes, and the share of trials tends to 0. If there
// is only one kind of play, it has always had its quota.
func (c playCounts) quota() int {
	all := 0
	for _, plays := range c {
		all += plays
	}
	return int(math.Sqrt(float64(all)))
}

// belowQuota returns the actions that have had fewer plays than their quota, the least played first.
func (c playCounts) belowQuota() (actions []int) {
	quota := c.quota()
	for action := 1; action < len(c); action++ {
		if c[action] < quota {
			actions = append(actions, action)
		}
	}
	slices.SortStableFunc(actions, func(a, b int) int { return c[a] - c[b] })
	return actions
}

// optimismFor returns the part of the option optimism that goes into the bonus of an action.
//
// The actions share the optimism in proportion to their costs, so that a unit of the budget buys as much bonus whatever
// it is spent on. Otherwise the cheapest action would take the budget even if it did nothing. An action's share also
// grows only as its trials are made. Until then all arms are equally uncertain, and a bonus would give the action to
// all of them.
func (p *policy) optimismFor(action int) float64 {
	allCosts := 0
	for _, a := range p.Actions {
		allCosts += a.Cost
	}
	share := float64(p.Actions[action].Cost) / float64(allCosts)
	quota := p.playCounts.quota()
	if p.playCounts[action] < quota {
		share *= float64(p.playCounts[action]) / float64(quota)
	}
	return share * p.optimism
}

// forceTrials gives some arms an infinite priority for one action: the least played action that is below its quota,
// and that may help some arm.
func (p *policy) forceTrials() {
	for _, action := range p.playCounts.belowQuota() {
		cost := p.Actions[action].Cost
		if p.optimism == 0 || cost > p.Budget {
			continue
		}
		missing := p.playCounts.quota() - p.playCounts[action]
		affordable := max(1, int(trialShare*float64(p.Budget))/cost)
		arms := p.armsForTrial(action, min(missing, affordable))
		for _, arm := range arms {
			p.priorities[action][arm] = math.Inf(1)
		}
		if len(arms) > 0 {
			return
		}
	}
}

// armsForTrial returns up to count arms: those to which an action would add most at once, if its effect were a standard
// deviation above the posterior mean. It leaves out the arms to which the action would add nothing even then.
func (p *policy) armsForTrial(action, count int) []int {
	play := p.learner.play(action)
	optimisticGains := make([]float64, p.Arms)
	for i := range optimisticGains {
		arm := &p.learner.arms[i]
		clear(p.x)
		p.x[play] = 1
		effect := arm.mean[play] + math.Sqrt(arm.variance(p.x))
		optimisticGains[i] = math.Inf(-1)
		if effect > 0 && !p.Enrolled(i) {
			atRest := p.learner.levelOf(arm)
			optimisticGains[i] = p.transition(atRest+effect).reward - p.transition(atRest).reward
		}
	}
	smaller := *p.Run
	smaller.Budget = count
	return smaller.Top(optimisticGains)
}
