package habits

// chain is the states that a person can reach within some rounds, as a table. They are numbered
// in the order in which they can first be reached, from 0 for the present one.
type chain struct {
	numbers map[state]int
	rows    []row
	// reachable has, for each number of rounds from now, how many states can be reached by then.
	reachable []int
}

// row is what happens in one state.
type row struct {
	restChance, playChance float64 // of an outcome that counts, before the round's shift
	afterRest, afterPlay   int
	stays                  float64 // the chance that they do not opt out when played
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
			if s.gone {
				c.rows = append(c.rows, row{}) // which earns nothing, and leads to state 0: itself
				continue
			}
			r := row{playChance: p.chance(s, true), stays: 1}
			r.afterRest = numberOf(p.next(s, false))
			r.afterPlay = numberOf(p.next(s, true))
			if restCounts {
				r.restChance = p.chance(s, false)
			}
			if p.optOut != nil {
				r.stays -= p.optOut(s)
			}
			c.rows = append(c.rows, r)
		}
	}
	return c
}
