package markov

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// relaxation is the linear programme in which the budget need hold only in
// expectation in each round. It is solved through its dual. At a price λₜ for a
// play in round t the arms are independent, each is solved by backward induction,
// and C·Σλₜ plus their values is convex in the prices and never below the
// programme's optimum. The least such sum equals it.
//
// The sum has corners, so the search replaces max(rest, play) by the smooth
// τ·ln(e^(rest/τ) + e^(play/τ)). An arm then plays with the chance σ(advantage/τ).
type relaxation struct {
	groups []*group
	budget float64
	tau    float64

	values, later []float64 // of one group's states, in a round and the one after
	chances       []float64 // that it plays, for each round and state
}

// group is the arms of one kind.
type group struct {
	*chain
	counts   []float64 // in each state now
	terminal []float64 // the value of each state after the last round; nil for 0
	// order lists states by how soon they can be reached, and within[t] is how many can by round t.
	order, within []int
}

func newGroup(c *chain) *group { return &group{chain: c, counts: make([]float64, c.states())} }

// explore finds the states that the arms can reach within some rounds. Few
// beliefs can be, so this spares most of the work on them.
func (g *group) explore(rounds int) {
	reached := make([]bool, g.states())
	g.order, g.within = g.order[:0], g.within[:0]
	for s, count := range g.counts {
		if reached[s] = count > 0; reached[s] {
			g.order = append(g.order, s)
		}
	}
	for done := 0; done < len(g.order) && len(g.within) < rounds; {
		g.within = append(g.within, len(g.order))
		for end := len(g.order); done < end; done++ {
			for _, m := range g.moves[g.ends[2*g.order[done]]:g.ends[2*g.order[done]+2]] {
				if !reached[m.to] {
					reached[m.to], g.order = true, append(g.order, m.to)
				}
			}
		}
	}
}

func (g *group) reachable(round int) []int { return g.order[:g.within[min(round, len(g.within)-1)]] }

func resize(s []float64, n int) []float64 { return slices.Grow(s[:0], n)[:n] }

// softMax returns τ·ln(e^(rest/τ) + e^(play/τ)) and its slope in play, or for τ = 0 those of max(rest, play).
func softMax(rest, play, tau float64) (value, chance float64) {
	advantage := play - rest
	if advantage <= -30*tau {
		return rest, 0
	}
	if advantage > 30*tau {
		if advantage > 1e6*math.Abs(play) { // the rest is a penalty, and adding it back would round play away
			return play, 1
		}
		return rest + advantage, 1
	}
	odds := math.Exp(advantage / tau)
	return rest + tau*math.Log(1+odds), odds / (1 + odds)
}

// backward returns the group's value from round `from` on, for each state that it
// can be in by then. With τ above 0 it keeps the chances of a play for forward.
func (r *relaxation) backward(g *group, prices []float64, tau float64, from int) []float64 {
	n := g.states()
	r.values, r.later = resize(r.values, n), resize(r.later, n)
	clear(r.later)
	copy(r.later, g.terminal)
	if tau > 0 {
		r.chances = resize(r.chances, n*len(prices))
	}
	for t := len(prices) - 1; t >= from; t-- {
		for _, s := range g.reachable(t) {
			value, chance := softMax(g.worth(2*s+Rest, r.later), g.worth(2*s+Play, r.later)-prices[t], tau)
			if r.values[s] = value; tau > 0 {
				r.chances[t*n+s] = chance
			}
		}
		r.values, r.later = r.later, r.values
	}
	return r.later
}

// forward adds the group's expected plays in each round to plays, and returns its
// expected reward. The chance of a play in round t is cut to the share allowed[t], if given.
func (r *relaxation) forward(g *group, plays, allowed []float64) (reward float64) {
	n := g.states()
	now, next := append(r.values[:0], g.counts...), r.later[:n]
	for t := range plays {
		clear(next)
		for _, s := range g.reachable(t) {
			playing := now[s] * r.chances[t*n+s]
			if allowed != nil {
				playing *= allowed[t]
			}
			plays[t] += playing
			for action, mass := range [2]float64{now[s] - playing, playing} {
				if mass > 1e-30 { // less would only turn into slow subnormal numbers
					reward += mass * g.rewards[2*s+action]
					for _, m := range g.row(2*s + action) {
						next[m.to] += mass * m.chance
					}
				}
			}
		}
		now, next = next, now
	}
	return reward
}

// total is the group's value at the prices.
func (r *relaxation) total(g *group, prices []float64, tau float64) (total float64) {
	values := r.backward(g, prices, tau, 0)
	for _, s := range g.reachable(0) {
		total += g.counts[s] * values[s]
	}
	return total
}

// smooth returns the smoothed dual, and sets slack to its gradient: the budget
// that each round leaves unused. Idle arms, which gain nothing from a play, take up
// what is left at a price below 0, so that the search needs no limits on the prices.
func (r *relaxation) smooth(prices, slack []float64) (dual float64) {
	clear(slack)
	for _, g := range r.groups {
		dual += r.total(g, prices, r.tau)
		r.forward(g, slack, nil)
	}
	idle := 2 * r.budget
	for t, price := range prices {
		gain, chance := softMax(0, -price, r.tau)
		dual, slack[t] = dual+r.budget*price+idle*gain, r.budget-slack[t]-idle*chance
	}
	return dual
}

// improve moves the prices towards the smoothed dual's least, in at most so many
// steps of L-BFGS. It stops once no round's plays are off by more than a share of
// the budget. With together set, all rounds move by the same amount.
func (r *relaxation) improve(prices []float64, steps int, share float64, together bool) {
	n, start := len(prices), slices.Clone(prices)
	if together {
		n = 1
	}
	// In units of τ and of the budget, the curvature is near 1.
	set := func(x []float64) {
		for t := range prices {
			prices[t] = start[t] + r.tau*x[t%n]
		}
	}
	slack, weight := make([]float64, len(prices)), r.budget*float64(len(prices)/n)
	var at, best []float64
	var value, least float64
	evaluate := func(x []float64) float64 {
		if !slices.Equal(x, at) {
			set(x)
			if at, value = append(at[:0], x...), r.smooth(prices, slack)/(r.tau*weight); best == nil || value < least {
				best, least = append(best[:0], x...), value
			}
		}
		return value
	}
	// A search that stalls has still left its best point.
	_, _ = optimize.Minimize(optimize.Problem{Func: evaluate, Grad: func(gradient, x []float64) {
		evaluate(x)
		clear(gradient)
		for t, unused := range slack {
			gradient[t%n] += unused / weight
		}
	}}, make([]float64, n), &optimize.Settings{GradientThreshold: share, MajorIterations: steps, FuncEvaluations: 3*steps + 20, Converger: optimize.NeverTerminate{}},
		&optimize.LBFGS{Store: 30, Linesearcher: &optimize.MoreThuente{CurvatureFactor: 0.9}})
	set(best)
}

// steadyPrices returns the best prices that are the same in all rounds, and leaves τ at the given value.
func (r *relaxation) steadyPrices(rounds int, scale, tau float64) []float64 {
	prices := make([]float64, rounds)
	for r.tau = max(scale/10, tau); ; r.tau = max(r.tau/10, tau) {
		if r.improve(prices, 20, 1e-3, true); r.tau == tau {
			return prices
		}
	}
}

// dual is a total that no policy can pass, whatever the prices. Those below 0 count as 0.
func (r *relaxation) dual(prices []float64) float64 {
	prices = slices.Clone(prices)
	for t := range prices {
		prices[t] = max(prices[t], 0)
	}
	dual := r.budget * floats.Sum(prices)
	for _, g := range r.groups {
		dual += r.total(g, prices, 0)
	}
	return dual
}
