package markov

// The relaxation is the linear programme in which the budget C need hold only in expectation in each round (Whittle,
// 1988, here with a finite horizon). It is solved through its Lagrangian dual. At a price λₜ for a play in round t the
// arms are independent, and each is solved by backward induction:
//
//	Vₜ(s) = max(Qₜ(s, rest), Qₜ(s, play) − λₜ)      with Qₜ(s, a) = r(s, a) + Σⱼ P(j | s, a)·Vₜ₊₁(j)
//	D(λ) = C·Σₜ λₜ + Σ over the arms of V₁(its state now)
//
// The dual D is convex. For λ ≥ 0 it is never below the programme's optimum, and its least value equals it.
//
// D has corners, so the search in prices.go replaces max(x, y) by the smooth τ·ln(e^(x/τ) + e^(y/τ)), with a
// temperature τ. An arm then plays with the chance σ((y − x)/τ), and ∂D/∂λₜ is C less the expected plays of round t.

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// pricedKinds is the number of distinct arms past which prices are chosen on a sample. It trades time for
	// tightness: see TestShortcutsForManyArmsAndRoundsStayTight.
	pricedKinds = 2000
	// certainAdvantage is the advantage, in units of τ, past which the choice counts as certain. e⁻³⁰ is 10⁻¹³.
	certainAdvantage = 30
	// drowningAdvantage is how many times a play's value the advantage may be, before their sum loses too many of
	// that value's digits. It leaves ten of the sixteen.
	drowningAdvantage = 1e6
	// leastMass is the expected number of arms below which a state is dropped. Less would in time turn into subnormal
	// numbers, which are slow.
	leastMass = 1e-30
)

type relaxation struct {
	groups []*group
	budget float64
	tau    float64 // the temperature of the smoothing

	// These are for one group at a time.
	values, later []float64 // of its states, in a round and in the one after
	playChances   []float64 // for each round, and in it each state
}

// group is the arms of one kind.
type group struct {
	*sparseArm
	counts   []float64 // of the arms in each state now
	terminal []float64 // the value of each state after the last round; nil for 0

	order  []int // the states that the arms can reach, the soonest first
	within []int // how many of those they can reach by each round
}

func newGroup(arm *sparseArm) *group {
	return &group{sparseArm: arm, counts: make([]float64, arm.states())}
}

// relax returns the relaxation of the cohort or, if it has many kinds, of a sample of its arms with their share of
// the budget. armOf gives the arm that stands for a kind.
func (c *Cohort) relax(budget, rounds int, armOf func(kind) *sparseArm) *relaxation {
	r := &relaxation{}
	groups := map[int]*group{} // by kind
	add := func(arm int) {
		kind := c.kindOf[arm]
		if groups[kind] == nil {
			groups[kind] = newGroup(armOf(c.kinds[kind]))
			r.groups = append(r.groups, groups[kind])
		}
		groups[kind].counts[c.states[arm]]++
	}

	size := len(c.states)
	if len(c.kinds) <= pricedKinds {
		for arm := range size {
			add(arm)
		}
	} else {
		size = pricedKinds
		rng := rand.New(rand.NewPCG(1, 1)) // the same cohort always gets the same prices
		for range size {
			add(rng.IntN(len(c.states)))
		}
	}
	r.budget = float64(budget) * float64(size) / float64(len(c.states))

	for _, g := range r.groups {
		g.findReachable(rounds)
	}
	return r
}

// findReachable searches breadth first for the states that the arms can reach within some rounds. Few beliefs can be
// reached soon, so this spares most of the work on them.
func (g *group) findReachable(rounds int) {
	reached := make([]bool, g.states())
	g.order = g.order[:0]
	reach := func(state int) {
		if !reached[state] {
			reached[state] = true
			g.order = append(g.order, state)
		}
	}
	for state, count := range g.counts {
		if count > 0 {
			reach(state)
		}
	}

	g.within = g.within[:0]
	done := 0
	for done < len(g.order) && len(g.within) < rounds {
		g.within = append(g.within, len(g.order))
		newest := g.order[done:]
		done = len(g.order)
		for _, state := range newest {
			for action := range 2 {
				for _, m := range g.movesOf(rowOf(state, action)) {
					reach(m.to)
				}
			}
		}
	}
}

// reachable returns the states that the arms can be in by a round, which counts from 0.
func (g *group) reachable(round int) []int {
	return g.order[:g.within[min(round, len(g.within)-1)]]
}

// softMax returns τ·ln(e^(rest/τ) + e^(play/τ)), and its slope in play, which is the chance of a play.
// With τ = 0 it returns those of max(rest, play).
func softMax(rest, play, tau float64) (value, chance float64) {
	advantage := play - rest
	if advantage <= -certainAdvantage*tau {
		return rest, 0
	}
	if advantage > certainAdvantage*tau {
		if advantage > drowningAdvantage*math.Abs(play) { // the rest is a huge penalty
			return play, 1
		}
		return rest + advantage, 1
	}
	odds := math.Exp(advantage / tau)
	return rest + tau*math.Log(1+odds), odds / (1 + odds)
}

// backward is the backward induction. It returns the group's values from the round `from` on, for each state that it
// can be in by then. With τ above 0 it keeps the chances of a play, for forward.
func (r *relaxation) backward(g *group, prices []float64, tau float64, from int) []float64 {
	n := g.states()
	r.values = resize(r.values, n)
	r.later = resize(r.later, n)
	clear(r.later)
	copy(r.later, g.terminal)
	if tau > 0 {
		r.playChances = resize(r.playChances, n*len(prices))
	}

	for t := len(prices) - 1; t >= from; t-- {
		for _, s := range g.reachable(t) {
			rest := g.actionValue(rowOf(s, Rest), r.later)
			play := g.actionValue(rowOf(s, Play), r.later) - prices[t]
			value, chance := softMax(rest, play, tau)
			r.values[s] = value
			if tau > 0 {
				r.playChances[t*n+s] = chance
			}
		}
		r.values, r.later = r.later, r.values
	}
	return r.later
}

// forward follows the group through the rounds, under the chances that backward has just kept. It adds the expected
// plays of each round to plays, and returns the expected reward. If allowed is given, the chance of a play in round t
// is cut to the share allowed[t].
func (r *relaxation) forward(g *group, plays, allowed []float64) (reward float64) {
	// The expected number of arms in each state, in the memory that backward is done with.
	n := g.states()
	now := r.values[:n]
	next := r.later[:n]
	copy(now, g.counts)

	for t := range plays {
		clear(next)
		for _, s := range g.reachable(t) {
			playing := now[s] * r.playChances[t*n+s]
			if allowed != nil {
				playing *= allowed[t]
			}
			plays[t] += playing

			for action, mass := range [2]float64{Rest: now[s] - playing, Play: playing} {
				if mass > leastMass {
					row := rowOf(s, action)
					reward += mass * g.rewards[row]
					for _, m := range g.movesOf(row) {
						next[m.to] += mass * m.chance
					}
				}
			}
		}
		now, next = next, now
	}
	return reward
}

// groupValue returns the sum of V₁ over the group's arms.
func (r *relaxation) groupValue(g *group, prices []float64, tau float64) (total float64) {
	values := r.backward(g, prices, tau, 0)
	for _, s := range g.reachable(0) {
		total += g.counts[s] * values[s]
	}
	return total
}

// dual returns D(λ), a total that no policy can pass. Prices below 0 count as 0.
func (r *relaxation) dual(prices []float64) float64 {
	prices = notNegative(prices)
	dual := r.budget * floats.Sum(prices)
	for _, g := range r.groups {
		dual += r.groupValue(g, prices, 0)
	}
	return dual
}

// smoothDual returns the smoothed D(λ), and sets slack to its gradient: the budget that each round leaves unused.
//
// It adds idle arms, which gain nothing from a play. They take up the budget that is left at a price below 0, so the
// search needs no limits on the prices. There are 2C of them, so that at a price of 0 they take exactly C.
func (r *relaxation) smoothDual(prices, slack []float64) (dual float64) {
	plays := slack // in the same memory
	clear(plays)
	for _, g := range r.groups {
		dual += r.groupValue(g, prices, r.tau)
		r.forward(g, plays, nil)
	}

	idleArms := 2 * r.budget
	for t, price := range prices {
		idleValue, idleChance := softMax(0, -price, r.tau)
		dual += r.budget * price
		dual += idleArms * idleValue
		slack[t] = r.budget - plays[t] - idleArms*idleChance
	}
	return dual
}

// notNegative returns a copy of the prices, with 0 for any below it.
func notNegative(prices []float64) []float64 {
	clipped := make([]float64, len(prices))
	for t, price := range prices {
		clipped[t] = max(price, 0)
	}
	return clipped
}

// resize returns a slice of length n, in the memory of s if that is enough.
func resize(s []float64, n int) []float64 { return slices.Grow(s[:0], n)[:n] }
