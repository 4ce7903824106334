package markov

// stateTable has a number for each play and each state of a cohort's kinds. All kinds' numbers lie in one slice for
// each play, so that a round takes one look-up an arm and play.
type stateTable struct {
	cohort     *Cohort
	numbers    [][]float64 // by action
	kindStarts []int
}

func newStateTable(c *Cohort) *stateTable {
	return &stateTable{cohort: c, numbers: make([][]float64, len(c.costs))}
}

// add takes the next kind's numbers, by action and state.
func (t *stateTable) add(numbers [][]float64) {
	t.kindStarts = append(t.kindStarts, len(t.numbers[Play]))
	for action := Play; action < len(t.numbers); action++ {
		t.numbers[action] = append(t.numbers[action], numbers[action]...)
	}
}

// lookUp returns a function that gives the numbers of the states that the arms are in by then, by action and arm.
func (t *stateTable) lookUp() func() [][]float64 {
	c := t.cohort
	armStarts := make([]int, len(c.kindOf))
	for arm, kind := range c.kindOf {
		armStarts[arm] = t.kindStarts[kind]
	}

	gains := c.newGains()
	return func() [][]float64 {
		for action := Play; action < len(gains); action++ {
			numbers, ofArms := t.numbers[action], gains[action]
			for arm, state := range c.states {
				ofArms[arm] = numbers[armStarts[arm]+state]
			}
		}
		return gains
	}
}
