package habits

// The oracle and the bound rest on one Lagrangian relaxation (Whittle, 1988; Hawkins, 2003). The budget
// of B plays a round gives way to a price λ for each play. The arms are then independent, and each is solved
// exactly by backward induction, from V = 0 after the last round:
//
//	Q_t(s, rest) = r_t(s, rest) + V_{t+1}(next(s, rest))
//	Q_t(s, play) = r_t(s, play) + stay(s)·V_{t+1}(next(s, play))
//	V_t(s)       = max(Q_t(s, rest), Q_t(s, play) − λ)
//
// stay(s) is the probability of not opting out. Someone who opts out earns nothing more, and someone who is not present
// can only rest, for nothing.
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
	now, later    []valueToGo // working memory, by state
}

// valueToGo is what an arm's best plan yields from a state onwards: its expected value net of the price, and its
// expected number of plays.
type valueToGo struct{ value, plays float64 }

func (e *environment) relax(first, rounds int) *relaxation {
	r := &relaxation{environment: e, first: first, rounds: rounds}
	states := 0
	for arm := range e.people {
		c := newChain(&e.people[arm], rounds, e.restsCount)
		r.chains = append(r.chains, c)
		states = max(states, len(c.numbers))
	}
	r.now = make([]valueToGo, states)
	r.later = make([]valueToGo, states)
	return r
}

// solve returns the value to go from an arm's present state at a price. For each of the first len(gains) rounds, it
// sets gains[round][state] to Q(state, play) − Q(state, rest).
func (r *relaxation) solve(arm int, price float64, gains [][]float32) valueToGo {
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
			rest.value += withOddsRatio(row.restProbability, oddsRatio)
			afterPlay := later[row.afterPlay]
			playValue := withOddsRatio(row.playProbability, oddsRatio) + row.stayProbability*afterPlay.value
			if k < len(gains) {
				gains[k][s] = float32(playValue - rest.value)
			}
			if playValue-price > rest.value {
				now[s] = valueToGo{value: playValue - price, plays: 1 + row.stayProbability*afterPlay.plays}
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

// chain is the states that a person can reach within some rounds, as a table. They are numbered
// in the order in which they can first be reached, from 0 for the present one.
type chain struct {
	numbers map[state]int
	rows    []row
	// reachable has, for each number of rounds from now, how many states can be reached by then.
	reachable []int
}

// row is what a rest and a play do in one state of a chain.
type row struct {
	restProbability, playProbability float64 // of a success that counts, before the round's shift
	afterRest, afterPlay             int
	stayProbability                  float64 // the probability that they do not opt out when played
}

// newChain searches breadth first. The states after the last round get a number, but no row.
func newChain(p *person, rounds int, restCounts bool) *chain {
	c := &chain{numbers: map[state]int{}}
	var states []state
	numberOf := func(s state) int {
		if _, known := c.numbers[s]; !known {
			c.numbers[s] = len(states)
			states = append(states, s)
		}
		return c.numbers[s]
	}
	numberOf(p.state)

	for range rounds {
		c.reachable = append(c.reachable, len(states))
		for _, s := range states[len(c.rows):] {
			if s.optedOut {
				c.rows = append(c.rows, row{}) // which earns nothing, and leads to state 0: itself
				continue
			}
			r := row{playProbability: p.probability(s, true), stayProbability: 1}
			r.afterRest = numberOf(p.next(s, false))
			r.afterPlay = numberOf(p.next(s, true))
			if restCounts {
				r.restProbability = p.probability(s, false)
			}
			if p.optOut != nil {
				r.stayProbability -= p.optOut(s)
			}
			c.rows = append(c.rows, r)
		}
	}
	return c
}
