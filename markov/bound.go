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
	pricedRounds = 3000 // in a longer horizon, the middle rounds share one price
	pricingGrid  = 1e-3 // the grid on which beliefs are merged while prices are chosen
	boundGap     = 2e-3 // the relative gap to a feasible solution at which the search stops

	firstTauDivisor = 30   // τ starts at the range of the rewards over this
	boundCooling    = 3    // the factor by which τ then falls
	lastTau         = 1e-7 // the τ at which the search gives up, relative to the ordinary rewards
	boundSteps      = 100  // the most steps of L-BFGS at each τ
	thinningPasses  = 4    // how often the plays are thinned, in search of a feasible solution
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
	prices := c.relax(budget, rounds, class.forPricing).bestPrices(rounds, widest, finest)
	prices = notNegative(stretch(prices, horizon))

	bound := c.dual(budget, prices) / float64(horizon)
	return bound + roundingMargin*math.Abs(bound)
}

// forPricing returns the class's arm with few beliefs, which is accurate enough to choose prices on.
func (c class) forPricing() *sparseArm {
	if c.beliefs == nil {
		return c.arm.sparse()
	}
	return c.arm.beliefsOnGrid(c.first, pricingGrid).sparse(nil)
}

// forBound returns the class's arm in a form on which no policy earns less than on the arm itself.
func (c class) forBound(horizon int) *sparseArm {
	if c.beliefs == nil {
		return c.arm.sparse()
	}
	return c.arm.optimisticBeliefs(c.first, horizon)
}

// dual returns D(λ) for all the cohort's arms. It takes one class at a time, so that a million fit in memory.
func (c *Cohort) dual(budget int, prices []float64) float64 {
	counts := make([][]float64, len(c.classes))
	for i, class := range c.classes {
		counts[i] = make([]float64, class.arm.States())
	}
	for arm, state := range c.states {
		counts[c.classOf[arm]][state]++
	}

	horizon := len(prices)
	r := c.newRelaxation(budget)
	total := r.dual(prices) // with no classes, this is C·Σλ
	for i, class := range c.classes {
		relaxed := newRelaxedClass(class.forBound(horizon))
		copy(relaxed.counts, counts[i])
		relaxed.findReachable(horizon)
		total += r.classValue(relaxed, prices, 0)
	}
	return total
}

// stretch lengthens a list of prices to a longer horizon. It keeps the first and the second half at the two ends, and
// gives each round between them the mean price of the list's middle third.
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
	for _, class := range r.classes {
		total += r.classValue(class, unaffordable, 0)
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
		for _, class := range r.classes {
			r.backward(class, prices, r.tau, 0)
			reward += r.forward(class, spending, allowed)
		}
		affordableShare := min(1, r.budget/slices.Max(spending))
		bestGain = max(bestGain, (reward-resting)*affordableShare)

		for t := range allowed {
			allowed[t] = min(1, allowed[t]*r.budget/spending[t])
		}
	}
	return resting + bestGain
}
