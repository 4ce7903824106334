package markov

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Effort. These trade time for tightness, and cannot make the bound untrue.
const (
	pricedKinds  = 2000 // past this many distinct arms, prices are chosen on a sample
	pricedRounds = 3000 // past this many rounds, those in the middle share a price
	pricingGrid  = 1e-3 // for beliefs
	boundGap     = 2e-3
)

// Bound returns an expected reward a round that no policy can pass over the
// horizon, playing at most budget arms a round, if it knows the arms and sees what
// the cohort does. It must be called before the first [Cohort.Observe].
//
// It is the dual, at some prices, of the linear programme in which the budget holds
// in expectation in each round. So it is never below that programme's optimum. The
// search for prices goes on until a feasible solution shows it to be within 0.2%.
func (c *Cohort) Bound(budget, horizon int) float64 {
	r := c.sample(budget, min(horizon, pricedRounds), func(k kind) *chain {
		if c.always {
			return k.chain()
		}
		return k.arm.beliefs(k.first, pricingGrid).chain(nil)
	})
	widest, finest := c.scales()
	prices := stretch(r.bestPrices(min(horizon, pricedRounds), widest, finest), horizon)

	counts := make([][]float64, len(c.kinds))
	for i, kind := range c.kindOf {
		if counts[kind] == nil {
			counts[kind] = make([]float64, c.kinds[kind].arm.States())
		}
		counts[kind][c.states[i]]++
	}
	r.groups, r.budget = nil, float64(budget)
	total := r.dual(prices)
	for i, k := range c.kinds { // one at a time, so that a million fit in memory
		g := newGroup(k.arm.chain())
		if !c.always {
			g = newGroup(k.arm.generous(k.first, horizon))
		}
		copy(g.counts, counts[i])
		g.explore(horizon)
		total += r.total(g, prices, 0)
	}
	bound := total / float64(horizon)
	return bound + 1e-10*math.Abs(bound) // for the rounding of the sums
}

// sample returns the relaxation of the cohort or, if it has many kinds, of some of its arms.
func (c *Cohort) sample(budget, rounds int, chainOf func(kind) *chain) *relaxation {
	size, arm := len(c.states), func(i int) int { return i }
	if len(c.kinds) > pricedKinds {
		rng := rand.New(rand.NewPCG(1, 1))
		size, arm = pricedKinds, func(int) int { return rng.IntN(len(c.states)) }
	}
	r, groups := &relaxation{budget: float64(budget) * float64(size) / float64(len(c.states))}, map[int]*group{}
	for i := range size {
		i = arm(i)
		kind := c.kindOf[i]
		if groups[kind] == nil {
			groups[kind] = newGroup(chainOf(c.kinds[kind]))
			r.groups = append(r.groups, groups[kind])
		}
		groups[kind].counts[c.states[i]]++
	}
	for _, g := range r.groups {
		g.explore(rounds)
	}
	return r
}

// stretch fills a longer horizon with the prices at both ends, and their steady level between.
// None of the result is below 0.
func stretch(prices []float64, horizon int) []float64 {
	third := len(prices) / 3
	middle := slices.Repeat([]float64{stat.Mean(prices[third:len(prices)-third], nil)}, horizon-len(prices))
	prices = slices.Insert(prices, len(prices)/2, middle...)
	for t := range prices {
		prices[t] = max(prices[t], 0)
	}
	return prices
}

// bestPrices lowers τ until the dual is close to the reward of a feasible solution.
// Close is also measured against what playing adds at all, where that is less.
func (r *relaxation) bestPrices(rounds int, scale, finest float64) (best []float64) {
	prices := r.steadyPrices(rounds, scale, scale/30)
	resting := r.resting(rounds)
	upper, lower := math.Inf(1), resting
	for ; r.tau > 1e-7*finest; r.tau /= 3 {
		r.improve(prices, 100, boundGap/2, false)
		if dual := r.dual(prices); dual < upper {
			upper, best = dual, slices.Clone(prices)
		}
		lower = max(lower, r.feasible(prices, resting))
		if upper-lower <= boundGap*min(math.Abs(upper), upper-resting) {
			break
		}
	}
	return best
}

// resting is the total reward with no play.
func (r *relaxation) resting(rounds int) (total float64) {
	never := slices.Repeat([]float64{math.Inf(1)}, rounds)
	for _, g := range r.groups {
		total += r.total(g, never, 0)
	}
	return total
}

// feasible is the reward of a solution of the programme: the smoothed one at the
// prices, thinned where it overspends, and then mixed with never playing as far as it still does.
func (r *relaxation) feasible(prices []float64, resting float64) float64 {
	plays, allowed := make([]float64, len(prices)), slices.Repeat([]float64{1}, len(prices))
	var best float64
	for range 4 {
		clear(plays)
		reward := 0.0
		for _, g := range r.groups {
			r.backward(g, prices, r.tau, 0)
			reward += r.forward(g, plays, allowed)
		}
		best = max(best, (reward-resting)*min(1, r.budget/slices.Max(plays)))
		for t := range allowed {
			allowed[t] = min(1, allowed[t]*r.budget/plays[t])
		}
	}
	return resting + best
}
