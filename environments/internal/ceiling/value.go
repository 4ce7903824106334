package ceiling

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// size is the length of a value function. With the gate, node i has two
// entries: 2i when not enrolled and 2i+1 when enrolled.
func (g *graph) size() int {
	if g.gated {
		return 2 * len(g.nodes)
	}
	return len(g.nodes)
}

// backup is the Bellman operator B: from the values of the next round, those of this one.
func (g *graph) backup(price float64, next, now []float64) {
	if !g.gated {
		for i, n := range g.nodes {
			now[i] = max(next[n.rest], n.mean-price+next[n.play])
		}
		return
	}
	for i, n := range g.nodes {
		rest, play := next[2*n.rest], next[2*n.play]
		visit := play + n.mean*(1+next[2*n.play+1]-play) - price
		now[2*i] = max(visit, rest)
		now[2*i+1] = max(visit, rest+n.mean*(1+next[2*n.rest+1]-rest))
	}
}

// values returns the best totals over some rounds, by backward induction.
func (g *graph) values(price float64, rounds int) []float64 {
	next, now := make([]float64, g.size()), make([]float64, g.size())
	for range rounds {
		g.backup(price, next, now)
		next, now = now, next
	}
	return next
}

// settle improves the bias h by value iteration, damped because the best plan is
// often periodic. It returns the range of Bh − h, which holds the long-run rate.
func (g *graph) settle(price, tolerance float64, sweeps int) (low, high float64) {
	const damping = 0.7
	if g.bias == nil {
		g.bias = make([]float64, g.size())
	}
	gain := make([]float64, g.size())
	for {
		g.backup(price, g.bias, gain)
		floats.Sub(gain, g.bias)
		low, high = floats.Min(gain), floats.Max(gain)
		if sweeps--; high-low < tolerance || sweeps == 0 {
			return low, high
		}
		floats.AddScaled(g.bias, damping, gain)
	}
}

// shortHorizon is the number of rounds that are always worked out one by one.
const shortHorizon = 40

// roughRate estimates the best reward a round. It is no bound.
func (g *graph) roughRate(price float64, horizon int) float64 {
	if horizon <= shortHorizon {
		return g.values(price, horizon)[0] / float64(horizon)
	}
	low, high := g.settle(price, 2e-4, 60)
	return (low + high) / 2
}

// bestTotal bounds the best total over the horizon T, net of the price.
//
// For any h, with ρ = max(Bh − h) and V the values over the last K rounds, the
// total from node 0 is at most (T − K)·ρ + h(0) + max(V − h). That needs no
// convergence, which only makes it tighter.
func (g *graph) bestTotal(price float64, horizon int) float64 {
	const sweeps = 400
	if horizon <= sweeps {
		return g.values(price, horizon)[0]
	}
	_, rate := g.settle(price, 5e-5, sweeps)
	end := math.Inf(-1)
	for i, v := range g.values(price, shortHorizon) {
		end = max(end, v-g.bias[i])
	}
	return float64(horizon-shortHorizon)*rate + g.bias[0] + end
}
