package markov

// The bound is the dual D(λ) of relaxation.go, over the horizon. Any prices λ ≥ 0 give a true bound. So prices are
// chosen on a cheaper problem, with as many shortcuts as help, and D is then worked out once on the whole one.
//
// The search knows when to stop from a feasible solution of the programme, whose reward is below the optimum as D is
// above it.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// These trade time for tightness, and cannot make the bound untrue. They are empirical, and
// TestBoundIsJustAboveTheLinearProgramme and TestShortcutsForManyArmsAndRoundsStayTight guard them.
const (
	pricedRounds = 3000 // past this many rounds, those in the middle share a price
	pricingGrid  = 1e-3 // on which beliefs are merged while prices are chosen
	boundGap     = 2e-3 // the relative gap to a feasible solution at which the search stops

	firstTauDivisor = 30   // τ starts at the range of the rewards over this
	boundCooling    = 3    // the factor by which τ then falls
	lastTau         = 1e-7 // relative to the ordinary rewards, where the search gives up
	boundSteps      = 100  // of L-BFGS, at each τ
	thinningPasses  = 4    // in search of a feasible solution
)

// roundingMargin is the share by which the bound is raised, to cover the rounding of its sums.
const roundingMargin = 1e-10

// Bound returns an expected reward a round that no policy can pass over the
// horizon, with plays that cost at most budget in each round, if it knows the arms and
// sees what the cohort does. It must be called before the first [Cohort.Observe].
//
// It is the dual, at some prices, of the linear programme in which the budget holds
// in expectation in each round. So it is never below that programme's optimum. The
// search for prices goes on until a feasible solution shows it to be within 0.2%.
func (c *Cohort) Bound(budget, horizon int) float64 {
	rounds := min(horizon, pricedRounds)
	widest, finest := c.scales()
	prices := c.relax(budget, rounds, kind.forPricing).bestPrices(rounds, widest, finest)
	prices = notNegative(stretch(prices, horizon))

	bound := c.dual(budget, prices) / float64(horizon)
	return bound + roundingMargin*math.Abs(bound)
}

// forPricing returns the kind with few beliefs, which is near enough to choose prices on.
func (k kind) forPricing() *sparseArm {
	if k.beliefs == nil {
		return k.arm.sparse()
	}
	return k.arm.beliefsOnGrid(k.first, pricingGrid).sparse(nil)
}

// forBound returns the kind in a form that is worth no less than it is.
func (k kind) forBound(horizon int) *sparseArm {
	if k.beliefs == nil {
		return k.arm.sparse()
	}
	return k.arm.optimisticBeliefs(k.first, horizon)
}

// dual returns D(λ) for all the cohort's arms. It takes one kind at a time, so that a million fit in memory.
func (c *Cohort) dual(budget int, prices []float64) float64 {
	counts := make([][]float64, len(c.kinds))
	for i, k := range c.kinds {
		counts[i] = make([]float64, k.arm.States())
	}
	for arm, state := range c.states {
		counts[c.kindOf[arm]][state]++
	}

	horizon := len(prices)
	r := c.newRelaxation(budget)
	total := r.dual(prices) // with no groups, this is C·Σλ
	for i, k := range c.kinds {
		g := newGroup(k.forBound(horizon))
		copy(g.counts, counts[i])
		g.findReachable(horizon)
		total += r.groupValue(g, prices, 0)
	}
	return total
}

// stretch fills a longer horizon with the prices at both ends, and between them the mean of their middle third.
func stretch(prices []float64, horizon int) []float64 {
	third := len(prices) / 3
	steady := stat.Mean(prices[third:len(prices)-third], nil)
	middle := slices.Repeat([]float64{steady}, horizon-len(prices))
	return slices.Insert(prices, len(prices)/2, middle...)
}

// bestPrices lowers τ until the dual is close to the reward of a feasible solution. Close is relative to the dual,
// or to what playing adds at all where that is less. The scales are those of [Cohort.scales].
func (r *relaxation) bestPrices(rounds int, widest, finest float64) (best []float64) {
	prices := r.steadyPrices(rounds, widest, widest/firstTauDivisor)
	resting := r.restingReward(rounds)
	upper := math.Inf(1)
	lower := resting

	for r.tau > lastTau*finest {
		r.improvePrices(prices, rounds, boundSteps, boundGap/2)
		if dual := r.dual(prices); dual < upper {
			upper = dual
			best = slices.Clone(prices)
		}
		lower = max(lower, r.feasibleReward(prices, resting))
		if upper-lower <= boundGap*min(math.Abs(upper), upper-resting) {
			break
		}
		r.tau /= boundCooling
	}
	return best
}

// restingReward returns the total reward with no play.
func (r *relaxation) restingReward(rounds int) (total float64) {
	unaffordable := slices.Repeat([]float64{math.Inf(1)}, rounds)
	for _, g := range r.groups {
		total += r.groupValue(g, unaffordable, 0)
	}
	return total
}

// feasibleReward returns the reward of a solution of the programme. It is the smoothed one at the prices, thinned in
// the rounds where it overspends, and then mixed with never playing as far as it still does.
func (r *relaxation) feasibleReward(prices []float64, resting float64) float64 {
	spending := make([]float64, len(prices))
	allowed := slices.Repeat([]float64{1}, len(prices))
	bestGain := 0.0
	for range thinningPasses {
		clear(spending)
		reward := 0.0
		for _, g := range r.groups {
			r.backward(g, prices, r.tau, 0)
			reward += r.forward(g, spending, allowed)
		}
		affordableShare := min(1, r.budget/slices.Max(spending))
		bestGain = max(bestGain, (reward-resting)*affordableShare)

		for t := range allowed {
			allowed[t] = min(1, allowed[t]*r.budget/spending[t])
		}
	}
	return resting + bestGain
}
