package bound

// An arm's best total, by dynamic programming on its graph (Puterman, "Markov Decision Processes", 1994). With the mean
// g and the price λ, the Bellman operator B gives this round's values from the next one's, V:
//
//	BV(x) = max(V(rest), g − λ + V(play))
//
// Under enrollment a node has two values: V⁰ when not enrolled, and V¹ when enrolled. An outcome on the way to the
// node y is worth W(y) = V⁰(y) + g·(1 + V¹(y) − V⁰(y)), and then
//
//	BV⁰(x) = max(V⁰(rest), W(play) − λ)
//	BV¹(x) = max(W(rest), W(play) − λ)

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// These trade time for tightness, and cannot make the bound untrue. They are empirical, and
// TestBoundIsNearTheIndependentEstimates guards them.
const (
	exactRounds = 40  // the last rounds, which are always worked out one by one
	damping     = 0.7 // the share of its step that value iteration takes, as the best plan is often periodic

	// Value iteration stops after so many sweeps, or when it knows the long-run rate to within the tolerance.
	boundSweeps    = 400
	boundTolerance = 5e-5
	// The same, while the price is chosen.
	roughSweeps    = 60
	roughTolerance = 2e-4
)

// size returns the length of a value function. Under enrollment, node i has V⁰ at 2i and V¹ at 2i + 1.
func (g *graph) size() int {
	if g.enrollment {
		return 2 * len(g.nodes)
	}
	return len(g.nodes)
}

// bellman sets now to B applied to next.
func (g *graph) bellman(price float64, next, now []float64) {
	if !g.enrollment {
		for i, n := range g.nodes {
			now[i] = max(next[n.rest], n.mean-price+next[n.play])
		}
		return
	}
	for i, n := range g.nodes {
		idle := next[2*n.rest]
		stay := withOutcome(n.mean, idle, next[2*n.rest+1])
		visit := withOutcome(n.mean, next[2*n.play], next[2*n.play+1]) - price
		now[2*i] = max(visit, idle)
		now[2*i+1] = max(visit, stay)
	}
}

// withOutcome returns W, from the next node's values V⁰ and V¹.
func withOutcome(mean, notEnrolled, enrolled float64) float64 {
	return notEnrolled + mean*(1+enrolled-notEnrolled)
}

// values returns the best totals over some rounds, by backward induction.
func (g *graph) values(price float64, rounds int) []float64 {
	next := make([]float64, g.size())
	now := make([]float64, g.size())
	for range rounds {
		g.bellman(price, next, now)
		next, now = now, next
	}
	return next
}

// improveBias improves the bias h, the values relative to the long-run rate, by damped value iteration.
// It returns the range of Bh − h, which holds that rate.
func (g *graph) improveBias(price, tolerance float64, sweeps int) (low, high float64) {
	if g.bias == nil {
		g.bias = make([]float64, g.size())
	}
	step := make([]float64, g.size())
	for sweep := 1; ; sweep++ {
		g.bellman(price, g.bias, step)
		floats.Sub(step, g.bias)
		low = floats.Min(step)
		high = floats.Max(step)
		if high-low < tolerance || sweep == sweeps {
			return low, high
		}
		floats.AddScaled(g.bias, damping, step)
	}
}

// roughRate estimates the best reward a round, net of the price. It is no bound.
func (g *graph) roughRate(price float64, horizon int) float64 {
	if horizon <= exactRounds {
		return g.values(price, horizon)[0] / float64(horizon)
	}
	low, high := g.improveBias(price, roughTolerance, roughSweeps)
	return (low + high) / 2
}

// bestTotal bounds the best total over the horizon T, net of the price.
//
// For any h, with ρ = max(Bh − h) and V the values over the last K rounds, the
// total from node 0 is at most (T − K)·ρ + h(0) + max(V − h). That needs no
// convergence, which only makes it tighter.
func (g *graph) bestTotal(price float64, horizon int) float64 {
	if horizon <= boundSweeps { // then the exact total costs no more
		return g.values(price, horizon)[0]
	}
	_, rate := g.improveBias(price, boundTolerance, boundSweeps)
	end := math.Inf(-1)
	for i, value := range g.values(price, exactRounds) {
		end = max(end, value-g.bias[i])
	}
	return float64(horizon-exactRounds)*rate + g.bias[0] + end
}
