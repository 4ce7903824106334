package habits

// The oracle and the bound rest on one Lagrangian relaxation (Whittle, 1988; Hawkins, 2003). The budget
// of B plays a round gives way to a price λ for each play. The arms are then independent, and each is solved
// exactly by backward induction, from V = 0 after the last round:
//
//	Q_t(s, rest) = r_t(s, rest) + V_{t+1}(next(s, rest))
//	Q_t(s, play) = r_t(s, play) + stays(s)·V_{t+1}(next(s, play))
//	V_t(s)       = max(Q_t(s, rest), Q_t(s, play) − λ)
//
// Someone who opts out earns nothing more, and someone who is not present can only rest, for nothing.
//
// A policy that keeps to the budget pays at most λ·B·T for its plays in T rounds. So for any λ ≥ 0 its expected
// total is at most the dual function
//
//	D(λ) = λ·B·T + Σ_arms V_1(first state).
//
// D is convex, and its slope is B·T less the plays that the arms' own plans make. Bisection on the sign
// of that slope finds a price at which D is near its least.

import "math"

// relaxation is the problem of some rounds, from the arms' present states.
type relaxation struct {
	*environment
	first, rounds int
	chains        []*chain
	now, later    []prospect // buffers, by state
}

// prospect is what an arm's best plan yields from a state onwards, in expectation.
type prospect struct{ value, plays float64 }

func (e *environment) relax(first, rounds int) *relaxation {
	r := &relaxation{environment: e, first: first, rounds: rounds}
	states := 0
	for arm := range e.people {
		c := newChain(&e.people[arm], rounds, e.allCount)
		r.chains = append(r.chains, c)
		states = max(states, len(c.numbers))
	}
	r.now = make([]prospect, states)
	r.later = make([]prospect, states)
	return r
}

// solve returns the prospect of an arm's present state at a price. For each of the first len(gains)
// rounds, it sets gains[round][state] to Q(state, play) − Q(state, rest).
func (r *relaxation) solve(arm int, price float64, gains [][]float32) prospect {
	c := r.chains[arm]
	now, later := r.now, r.later
	clear(later)
	for k := r.rounds - 1; k >= 0; k-- {
		t := r.first + k
		rows := c.rows[:c.reachable[k]]
		if !r.present(arm, t) {
			for s := range rows {
				now[s] = later[rows[s].afterRest]
			}
			now, later = later, now
			continue
		}

		oddsRatio := r.people[arm].oddsRatio(t)
		for s := range rows {
			row := &rows[s]
			rest := later[row.afterRest]
			rest.value += shifted(row.restChance, oddsRatio)
			afterPlay := later[row.afterPlay]
			playValue := shifted(row.playChance, oddsRatio) + row.stays*afterPlay.value
			if k < len(gains) {
				gains[k][s] = float32(playValue - rest.value)
			}
			if playValue-price > rest.value {
				now[s] = prospect{value: playValue - price, plays: 1 + row.stays*afterPlay.plays}
			} else {
				now[s] = rest
			}
		}
		now, later = later, now
	}
	return later[0]
}

// dual returns D and its slope at a price.
func (r *relaxation) dual(price float64) (value, slope float64) {
	slope = float64(r.Budget * r.rounds)
	value = price * slope
	for arm := range r.people {
		own := r.solve(arm, price, nil)
		value += own.value
		slope -= own.plays
	}
	return value, slope
}

// bestPrice bisects some times, and returns the price tried at which D was least, and D there.
// It looks no higher than 1, as at that price no plan gains by playing: a play is worth at most one success.
func (r *relaxation) bestPrice(steps int) (price, least float64) {
	low, high := 0.0, 1.0
	least = math.Inf(1)
	try := func(candidate float64) (slope float64) {
		value, slope := r.dual(candidate)
		if value < least {
			price, least = candidate, value
		}
		return slope
	}
	for range steps {
		middle := (low + high) / 2
		if try(middle) > 0 {
			high = middle
		} else {
			low = middle
		}
	}
	if low == 0 { // the budget may be more than anyone wants
		try(0)
	}
	return price, least
}

// boundSteps find the price to within 0.001. Any price gives a bound, so more could only tighten it a little.
const boundSteps = 10

// bound returns an expected reward a round that no policy can pass, even one that knows who will be away.
func (e *environment) bound() float64 {
	_, total := e.relax(1, e.Horizon).bestPrice(boundSteps)
	return total / float64(e.Horizon)
}
