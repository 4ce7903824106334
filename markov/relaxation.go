package markov

// The relaxation is the linear programme in which the budget C need hold only in expectation in each round (Whittle,
// 1988, here with a finite horizon). It is solved through its Lagrangian dual. At a price λₜ for a unit of cost in
// round t the arms are independent, and each is solved by backward induction:
//
//	Vₜ(s) = maxₐ [Qₜ(s, a) − λₜ·cₐ]      with Qₜ(s, a) = r(s, a) + Σⱼ P(j | s, a)·Vₜ₊₁(j)
//	D(λ) = C·Σₜ λₜ + Σ over the arms of V₁(its state now)
//
// The dual D is convex. For λ ≥ 0 it is never below the programme's optimum, and its least value equals it.
//
// D has corners, so the search in prices.go replaces maxₐ xₐ by the smooth τ·ln Σₐ e^(xₐ/τ), with a temperature τ. An
// arm then takes a with a chance in proportion to e^(xₐ/τ), and ∂D/∂λₜ is C less the expected spending of round t.

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/internal/numeric"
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
	costs  []float64 // of each action, in the unit of [Cohort.newRelaxation]
	budget float64   // in that unit
	tau    float64   // the temperature of the smoothing

	// These are for one group at a time.
	values, later []float64 // of its states, in a round and in the one after
	masses        []float64 // the expected number of arms in one state that take each action
	// playChances has, for each round, state and action, its chance if no later-numbered action is taken.
	playChances []float64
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

// newRelaxation returns a relaxation with no groups. Its unit of cost is the dearest play that the budget buys, so
// that prices are of the size of rewards, whatever the size of the costs.
func (c *Cohort) newRelaxation(budget int) *relaxation {
	unit := slices.Min(c.costs[Play:])
	for _, cost := range c.costs {
		if cost <= budget {
			unit = max(unit, cost)
		}
	}
	r := &relaxation{budget: float64(budget) / float64(unit), masses: make([]float64, len(c.costs))}
	for _, cost := range c.costs {
		r.costs = append(r.costs, float64(cost)/float64(unit))
	}
	return r
}

// relax returns the relaxation of the cohort or, if it has many kinds, of a sample of its arms with their share of
// the budget. armOf gives the arm that stands for a kind.
func (c *Cohort) relax(budget, rounds int, armOf func(kind) *sparseArm) *relaxation {
	r := c.newRelaxation(budget)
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
	r.budget = r.budget * float64(size) / float64(len(c.states))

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
			for _, row := range g.rowsOf(state) {
				for _, m := range row.moves {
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
// With τ = 0 it returns those of max(rest, play). Folded over the actions, it gives the smooth maximum of them all.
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
// can be in by then. With τ above 0 it keeps the chances of the plays, for forward.
func (r *relaxation) backward(g *group, prices []float64, tau float64, from int) []float64 {
	n := g.states()
	r.values = numeric.Resize(r.values, n)
	r.later = numeric.Resize(r.later, n)
	clear(r.later)
	copy(r.later, g.terminal)
	if tau > 0 {
		r.playChances = numeric.Resize(r.playChances, len(prices)*len(g.rows))
	}

	values, later := r.values, r.later
	for t := len(prices) - 1; t >= from; t-- {
		price := prices[t]
		for _, s := range g.reachable(t) {
			rows := g.rowsOf(s)
			value := rows[Rest].value(later)
			for action := Play; action < len(rows); action++ {
				play := rows[action].value(later) - price*r.costs[action]
				chance := 0.0
				if play-value > -certainAdvantage*tau { // most plays are far behind, and this spares them a call
					value, chance = softMax(value, play, tau)
				}
				if tau > 0 {
					r.playChances[(t*n+s)*len(rows)+action] = chance
				}
			}
			values[s] = value
		}
		values, later = later, values
	}
	return later
}

// forward follows the group through the rounds, under the chances that backward has just kept. It adds the expected
// cost of each round to spending, and returns the expected reward. If allowed is given, the chance of each play in
// round t is cut to the share allowed[t].
func (r *relaxation) forward(g *group, spending, allowed []float64) (reward float64) {
	// The expected number of arms in each state, in the memory that backward is done with.
	n := g.states()
	now := r.values[:n]
	next := r.later[:n]
	copy(now, g.counts)

	for t := range spending {
		share := 1.0
		if allowed != nil {
			share = allowed[t]
		}
		clear(next)
		for _, s := range g.reachable(t) {
			if now[s] == 0 {
				continue
			}
			rows := g.rowsOf(s)
			chances := r.playChances[(t*n+s)*len(rows):][:len(rows)]
			masses := r.masses[:len(rows)]

			// From the last down, each play takes its part of the arms that are left.
			left, resting := now[s], now[s]
			for action := len(rows) - 1; action >= Play; action-- {
				taking := left * chances[action]
				if taking == 0 {
					masses[action] = 0
					continue
				}
				left -= taking
				masses[action] = taking * share
				resting -= masses[action]
				spending[t] += masses[action] * r.costs[action]
			}
			masses[Rest] = resting

			for action, mass := range masses {
				if mass > leastMass {
					reward += mass * rows[action].reward
					for _, m := range rows[action].moves {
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
// It adds idle arms, which gain nothing from a play of cost 1. They take up the budget that is left at a price
// below 0, so the search needs no limits on the prices. There are 2C, so that at a price of 0 they take exactly C.
func (r *relaxation) smoothDual(prices, slack []float64) (dual float64) {
	spending := slack // in the same memory
	clear(spending)
	for _, g := range r.groups {
		dual += r.groupValue(g, prices, r.tau)
		r.forward(g, spending, nil)
	}

	idleArms := 2 * r.budget
	for t, price := range prices {
		idleValue, idleChance := softMax(0, -price, r.tau)
		dual += r.budget * price
		dual += idleArms * idleValue
		slack[t] = r.budget - spending[t] - idleArms*idleChance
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
