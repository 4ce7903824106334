package roguefit

import (
	"math"
	"slices"

	"cobrah/host/internal/cohort/fit/internal/periods"
	"cobrah/host/internal/cohort/fit/internal/series"
)

// These are empirical. TestASeasonLeavesThePapersArmsTheirEffect, in package fit, guards them.
var termsEffort = effort{passes: 30, steps: 3}

// extendSteps is how many of Newton's steps take the terms from a sample to the whole log.
const extendSteps = 4

// allowForPeriods returns the best population with a term for each period, if the terms earn their place, and
// else plain, the best without. static has neither dynamics nor terms.
//
// When people start together, their dynamics make a trend too. So the terms are tested against plain's dynamics,
// and are fitted along with dynamics of their own. Those are kept only if they show within periods.
func allowForPeriods(w Worker, all series.People, static, plain population, share float64) population {
	candidates := []population{static}
	if plain.factors != nil {
		candidates = append(candidates, plain)
	}
	w.each(len(candidates), share/2, func(i int) { candidates[i].fitWithTerms(all) })

	termsAlone := candidates[0]

	best := slices.MinFunc(candidates, byPenalizedLoss)
	if !best.earnsTerms(&plain) {
		w.Tick(share / 2)
		plain.likeTrend = termsAlone.earnsTerms(&static) && !plain.showsWithinPeriods(&termsAlone, all)
		return plain
	}

	// plain's dynamics were chosen to mimic the periods, so the search is made again.
	searched := searchDynamics(w, all, termsAlone, share/2)
	searched.fitWithTerms(all)
	best = slices.MinFunc([]population{best, searched}, byPenalizedLoss)
	if !best.showsWithinPeriods(&termsAlone, all) {
		return termsAlone
	}
	return best
}

// earnsTerms reports whether a population's terms make it significantly better than one without.
func (pop *population) earnsTerms(without *population) bool {
	return !pop.terms.Flat() && pop.penalizedLoss()+periods.Penalty() < without.penalizedLoss()
}

// showsWithinPeriods reports whether the dynamics pass a factor's test when every period's term is free.
// They can then only gain by telling apart people in the same period, and not by following a trend.
func (pop *population) showsWithinPeriods(static *population, all series.People) bool {
	with := pop.loss - pop.scores(all).FreeGain()
	without := static.loss - static.scores(all).FreeGain()
	return with+factorPenalty() < without
}

// fitWithTerms alternates between the terms, τ and the shared parameters.
func (pop *population) fitWithTerms(all series.People) {
	pop.modes = slices.Clone(pop.modes) // the population that this is a copy of keeps its own
	for range termsEffort.passes {
		before := pop.penalizedLoss()
		pop.stepTerms(all)
		pop.spread = pop.nextSpread(all)
		pop.fitShared(all, termsEffort.steps)
		if math.Abs(pop.penalizedLoss()-before) < populationGain {
			return
		}
	}
}

// extendTerms fits the terms to all steps, of which the population has seen a sample.
func (pop *population) extendTerms(all series.People) {
	pop.modes = make([]float64, len(all))
	for range extendSteps {
		pop.stepTerms(all)
	}
}

// stepTerms improves the terms by one step.
func (pop *population) stepTerms(all series.People) {
	terms, shift := pop.terms.Next(pop.scores(all))
	pop.terms = terms
	pop.shared[theta] += shift
}

// scores compares each period's outcomes with their chances, with each person's θ integrated out.
func (pop *population) scores(all series.People) *periods.Scores {
	var scores periods.Scores
	post := pop.newPosterior()
	for i, steps := range all {
		post.update(&pop.shared, pop.spread, steps, pop.modes[i])
		pop.modes[i] = post.mode
		for j := range post.outcomes {
			o := &post.outcomes[j]
			scores.Add(o.period, o.outcome, post.chance(o.oddsAgainst))
		}
	}
	return &scores
}
