package markov

// chain is an arm that lists only the moves that can happen. Its row for a state
// and an action is number 2·state + action.
type chain struct {
	rewards []float64
	ends    []int32 // of each row in moves, after a 0
	moves   []move
}

type move struct {
	to     int
	chance float64
}

func (c *chain) states() int { return len(c.rewards) / 2 }

func (c *chain) row(row int) []move { return c.moves[c.ends[row]:c.ends[row+1]] }

// add appends a row, whose i-th chance is that of a move to the state to(i).
func (c *chain) add(reward float64, chances []float64, to func(i int) int) {
	if c.ends == nil {
		c.ends = []int32{0}
	}
	for i, chance := range chances {
		if chance > 0 {
			c.moves = append(c.moves, move{to(i), chance})
		}
	}
	c.rewards, c.ends = append(c.rewards, reward), append(c.ends, int32(len(c.moves)))
}

// worth is a row's reward and the expected value of the state that follows.
func (c *chain) worth(row int, values []float64) float64 {
	total := c.rewards[row]
	for _, m := range c.row(row) {
		total += m.chance * values[m.to]
	}
	return total
}

func (a *Arm) chain() *chain {
	c := &chain{}
	for s := range a.States() {
		for action := range 2 {
			c.add(a.Rewards[action][s], a.Transitions[action][s], func(i int) int { return i })
		}
	}
	return c
}

func (c *chain) arm() *Arm {
	arm := NewArm(c.states())
	for row, reward := range c.rewards {
		arm.Rewards[row%2][row/2] = reward
		for _, m := range c.row(row) {
			arm.Transitions[row%2][row/2][m.to] += m.chance
		}
	}
	return arm
}
