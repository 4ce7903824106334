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
// arm then takes a with a probability in proportion to e^(xₐ/τ), and ∂D/∂λₜ is C less the expected spending of round t.

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/internal/numeric"
)

const (
	// maxPricedClasses is the number of distinct arms past which prices are chosen on a sample. It trades time for
	// tightness: see TestShortcutsForManyArmsAndRoundsStayTight.
	maxPricedClasses = 2000
	// certainAdvantage is the advantage, in units of τ, past which the choice counts as certain. e⁻³⁰ is 10⁻¹³.
	certainAdvantage = 30
	// maxAdvantageRatio is how many times larger than a play's value its advantage over a rest may be, before rest +
	// advantage loses too many digits of that value. It leaves ten of the sixteen.
	maxAdvantageRatio = 1e6
	// minMass is the expected number of arms below which a state is dropped. Less would in time turn into subnormal
	// numbers, which are slow.
	minMass = 1e-30
)

type relaxation struct {
	classes []*relaxedClass
	costs   []float64 // the cost of each action, in the unit of [Cohort.newRelaxation]
	budget  float64   // C, in that unit
	tau     float64   // τ, the temperature of the smoothing

	// These are for one class at a time.
	values, later []float64 // the values of the class's states, in a round and in the one after
	masses        []float64 // the expected number of arms in one state that take each action
	// playProbabilities has, for each round, state and action, its probability if no later-numbered action is taken.
	playProbabilities []float64
}

// relaxedClass is the arms of one class, as the relaxation sees them: a number of arms in each state.
type relaxedClass struct {
	*sparseArm
	counts   []float64 // the number of arms in each state now
	terminal []float64 // the value of each state after the last round; nil for 0

	order     []int // the states that the arms can reach, the soonest first
	reachedBy []int // how many of those states they can reach by each round
}

func newRelaxedClass(arm *sparseArm) *relaxedClass {
	return &relaxedClass{sparseArm: arm, counts: make([]float64, arm.states())}
}

// newRelaxation returns a relaxation with no classes. Its unit of cost is the dearest play that the budget buys, so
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

// relax returns the relaxation of the cohort or, if it has many classes, of a sample of its arms with their share of
// the budget. armOf gives the arm that stands for a class.
func (c *Cohort) relax(budget, rounds int, armOf func(class) *sparseArm) *relaxation {
	r := c.newRelaxation(budget)
	classes := map[int]*relaxedClass{} // by class
	add := func(arm int) {
		number := c.classOf[arm]
		if classes[number] == nil {
			classes[number] = newRelaxedClass(armOf(c.classes[number]))
			r.classes = append(r.classes, classes[number])
		}
		classes[number].counts[c.states[arm]]++
	}

	size := len(c.states)
	if len(c.classes) <= maxPricedClasses {
		for arm := range size {
			add(arm)
		}
	} else {
		size = maxPricedClasses
		rng := rand.New(rand.NewPCG(1, 1)) // the same cohort always gets the same prices
		for range size {
			add(rng.IntN(len(c.states)))
		}
	}
	r.budget = r.budget * float64(size) / float64(len(c.states))

	for _, relaxed := range r.classes {
		relaxed.findReachable(rounds)
	}
	return r
}

// findReachable searches breadth first for the states that the arms can reach within some rounds. Few beliefs can be
// reached soon, so this spares most of the work on them.
func (c *relaxedClass) findReachable(rounds int) {
	reached := make([]bool, c.states())
	c.order = c.order[:0]
	reach := func(state int) {
		if !reached[state] {
			reached[state] = true
			c.order = append(c.order, state)
		}
	}
	for state, count := range c.counts {
		if count > 0 {
			reach(state)
		}
	}

	c.reachedBy = c.reachedBy[:0]
	done := 0
	for done < len(c.order) && len(c.reachedBy) < rounds {
		c.reachedBy = append(c.reachedBy, len(c.order))
		newest := c.order[done:]
		done = len(c.order)
		for _, state := range newest {
			for _, row := range c.rowsOf(state) {
				for _, m := range row.transitions {
					reach(m.to)
				}
			}
		}
	}
}

// reachable returns the states that the arms can be in by a round, which counts from 0.
func (c *relaxedClass) reachable(round int) []int {
	return c.order[:c.reachedBy[min(round, len(c.reachedBy)-1)]]
}

// softMax returns τ·ln(e^(rest/τ) + e^(play/τ)), and its slope in play, which is the probability of a play.
// With τ = 0 it returns those of max(rest, play). Folded over the actions, it gives the smooth maximum of them all.
func softMax(rest, play, tau float64) (value, probability float64) {
	advantage := play - rest
	if advantage <= -certainAdvantage*tau {
		return rest, 0
	}
	if advantage > certainAdvantage*tau {
		if advantage > maxAdvantageRatio*math.Abs(play) { // the rest is a huge penalty
			return play, 1
		}
		return rest + advantage, 1
	}
	odds := math.Exp(advantage / tau)
	return rest + tau*math.Log(1+odds), odds / (1 + odds)
}

// backward is the backward induction. It returns the class's values from the round `from` on, for each state that it
// can be in by then. With τ above 0 it keeps the probabilities of the plays, for forward.
func (r *relaxation) backward(class *relaxedClass, prices []float64, tau float64, from int) []float64 {
	n := class.states()
	r.values = numeric.Resize(r.values, n)
	r.later = numeric.Resize(r.later, n)
	clear(r.later)
	copy(r.later, class.terminal)
	if tau > 0 {
		r.playProbabilities = numeric.Resize(r.playProbabilities, len(prices)*len(class.rows))
	}

	values, later := r.values, r.later
	for t := len(prices) - 1; t >= from; t-- {
		price := prices[t]
		for _, s := range class.reachable(t) {
			rows := class.rowsOf(s)
			value := rows[Rest].value(later)
			for action := Play; action < len(rows); action++ {
				play := rows[action].value(later) - price*r.costs[action]
				probability := 0.0
				if play-value > -certainAdvantage*tau { // most plays are far behind, and this spares them a call
					value, probability = softMax(value, play, tau)
				}
				if tau > 0 {
					r.playProbabilities[(t*n+s)*len(rows)+action] = probability
				}
			}
			values[s] = value
		}
		values, later = later, values
	}
	return later
}

// forward follows the class through the rounds, under the probabilities that backward has just kept. It adds the
// expected cost of each round to spending, and returns the expected reward. If allowed is given, the probability of
// each play in round t is cut to the share allowed[t].
func (r *relaxation) forward(class *relaxedClass, spending, allowed []float64) (reward float64) {
	// The expected number of arms in each state, in the memory that backward is done with.
	n := class.states()
	now := r.values[:n]
	next := r.later[:n]
	copy(now, class.counts)

	for t := range spending {
		share := 1.0
		if allowed != nil {
			share = allowed[t]
		}
		clear(next)
		for _, s := range class.reachable(t) {
			if now[s] == 0 {
				continue
			}
			rows := class.rowsOf(s)
			probabilities := r.playProbabilities[(t*n+s)*len(rows):][:len(rows)]
			masses := r.masses[:len(rows)]

			// From the last down, each play takes its part of the arms that are left.
			left, resting := now[s], now[s]
			for action := len(rows) - 1; action >= Play; action-- {
				taking := left * probabilities[action]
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
				if mass > minMass {
					reward += mass * rows[action].reward
					for _, m := range rows[action].transitions {
						next[m.to] += mass * m.probability
					}
				}
			}
		}
		now, next = next, now
	}
	return reward
}

// classValue returns the sum of V₁ over the class's arms.
func (r *relaxation) classValue(class *relaxedClass, prices []float64, tau float64) (total float64) {
	values := r.backward(class, prices, tau, 0)
	for _, s := range class.reachable(0) {
		total += class.counts[s] * values[s]
	}
	return total
}

// dual returns D(λ), a total that no policy can pass. Prices below 0 count as 0.
func (r *relaxation) dual(prices []float64) float64 {
	prices = notNegative(prices)
	dual := r.budget * floats.Sum(prices)
	for _, class := range r.classes {
		dual += r.classValue(class, prices, 0)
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
	for _, class := range r.classes {
		dual += r.classValue(class, prices, r.tau)
		r.forward(class, spending, nil)
	}

	idleArms := 2 * r.budget
	for t, price := range prices {
		idleValue, idleProbability := softMax(0, -price, r.tau)
		dual += r.budget * price
		dual += idleArms * idleValue
		slack[t] = r.budget - spending[t] - idleArms*idleProbability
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
