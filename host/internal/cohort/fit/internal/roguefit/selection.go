package roguefit

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/host/internal/cohort/fit/internal/series"
)

// The sizes of the samples and the efforts are empirical.
const (
	fitSample      = 50_000 // steps; far more than a population's eight numbers need
	screenSample   = 8000   // steps, on which all starts are tried
	stepsPerPerson = 1000   // in a sample, so that it holds enough people
	screenSteps    = 8
	finalistsEach  = 2 // for each choice of factors
)

var staticEffort = effort{passes: 6, steps: 5}

// finals are the stages of fitting the finalists.
// After each, those whose loss is too far behind to catch up are dropped.
var finals = []struct {
	effort
	behind float64
}{
	{effort: effort{passes: 1, steps: 3}, behind: 40},
	{effort: effort{passes: 1, steps: 15}, behind: 10},
	{effort: effort{passes: 2, steps: 15}, behind: 0},
}

// factorPenalty is the gain in log-likelihood by which a factor earns
// its three parameters, in a likelihood-ratio test at the 1% level.
func factorPenalty() float64 { return distuv.ChiSquared{K: perFactor}.Quantile(0.99) / 2 }

// penalizedLoss is the loss by which populations with different factors and terms are compared.
func (pop *population) penalizedLoss() float64 {
	return pop.loss + factorPenalty()*float64(len(pop.factors)) + pop.terms.Cost
}

func byPenalizedLoss(x, y population) int { return cmp.Compare(x.penalizedLoss(), y.penalizedLoss()) }

// selectPopulation fits populations with and without dynamics, and with and without periods, and returns the best.
func selectPopulation(w Worker, all series.People, share float64) population {
	some := sample(all, fitSample)
	static := population{shared: vague.mean, spread: 1, modes: make([]float64, len(some))}
	static.fit(some, staticEffort)
	dynamic := searchDynamics(w, some, static, share/2)
	plain := slices.MinFunc([]population{static, dynamic}, byPenalizedLoss)

	best := allowForPeriods(w, some, static, plain, share/2)
	if !best.terms.Flat() && some.Steps() < all.Steps() {
		best.extendTerms(all)
	}
	return best
}

// searchDynamics gives a static population a alone, b alone and both, with its terms held, and returns the best.
func searchDynamics(w Worker, all series.People, static population, share float64) population {
	choices := [][]int{{forA}, {forB}, {forB, forA}}
	share /= float64(len(choices) + len(finals))

	few := sample(all, screenSample)
	var finalists []population
	for _, factors := range choices {
		candidates := static.withStarts(factors)
		w.each(len(candidates), share, func(i int) { candidates[i].fitShared(few, screenSteps) })
		slices.SortStableFunc(candidates, byPenalizedLoss)
		finalists = append(finalists, candidates[:finalistsEach]...)
	}

	for _, stage := range finals {
		w.each(len(finalists), share, func(i int) { finalists[i].fit(all, stage.effort) })
		best := slices.MinFunc(finalists, byPenalizedLoss)
		finalists = slices.DeleteFunc(finalists, func(pop population) bool {
			return pop.penalizedLoss() > best.penalizedLoss()+stage.behind
		})
	}
	return finalists[0]
}

// withStarts returns a copy of the population for each distinct start of the given factors.
func (pop *population) withStarts(factors []int) (all []population) {
	for _, start := range starts {
		shared := pop.shared
		for _, first := range factors {
			*shared.factor(first) = *start.factor(first)
		}
		if slices.ContainsFunc(all, func(known population) bool { return known.shared == shared }) {
			continue
		}
		all = append(all, population{
			shared:  shared,
			spread:  pop.spread,
			factors: factors,
			terms:   pop.terms,
			modes:   slices.Clone(pop.modes),
		})
	}
	return all
}

// sample returns at most about so many steps: the first stepsPerPerson of evenly spaced people.
func sample(all series.People, steps int) (some series.People) {
	if all.Steps() <= steps {
		return all
	}
	available := 0
	for _, p := range all {
		available += min(len(p), stepsPerPerson)
	}
	spacing := (available + steps - 1) / steps
	for i := 0; i < len(all); i += spacing {
		some = append(some, all[i][:min(len(all[i]), stepsPerPerson)])
	}
	return some
}
