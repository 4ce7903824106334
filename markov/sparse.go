package markov

// sparseArm is an arm that lists only the moves that can happen, in compressed sparse rows. A belief chain has
// hundreds of states, and only a few moves from each.
type sparseArm struct {
	rewards []float64 // of each row
	starts  []int32   // where each row starts in moves, and then where the last one ends
	moves   []move
}

type move struct {
	to     int
	chance float64
}

// rowOf returns the number of the row for a state and an action.
func rowOf(state, action int) int { return 2*state + action }

func newSparseArm() *sparseArm { return &sparseArm{starts: []int32{0}} }

// addMove adds a move to the row that is being written, unless it cannot happen.
func (a *sparseArm) addMove(to int, chance float64) {
	if chance > 0 {
		a.moves = append(a.moves, move{to: to, chance: chance})
	}
}

// endRow ends the row that is being written. Rows are written state by state, the rest before the play.
func (a *sparseArm) endRow(reward float64) {
	a.rewards = append(a.rewards, reward)
	a.starts = append(a.starts, int32(len(a.moves)))
}

func (a *sparseArm) states() int { return len(a.rewards) / 2 }

func (a *sparseArm) movesOf(row int) []move { return a.moves[a.starts[row]:a.starts[row+1]] }

// actionValue returns Q(s, a) = r(s, a) + Σⱼ P(j | s, a)·V(j) for a row, given the values V of the next round.
func (a *sparseArm) actionValue(row int, values []float64) float64 {
	total := a.rewards[row]
	for _, m := range a.movesOf(row) {
		total += m.chance * values[m.to]
	}
	return total
}

func (a *Arm) sparse() *sparseArm {
	sparse := newSparseArm()
	for state := range a.States() {
		for action := range 2 {
			for to, chance := range a.Transitions[action][state] {
				sparse.addMove(to, chance)
			}
			sparse.endRow(a.Rewards[action][state])
		}
	}
	return sparse
}

func (a *sparseArm) dense() *Arm {
	dense := NewArm(a.states())
	for state := range a.states() {
		for action := range 2 {
			row := rowOf(state, action)
			dense.Rewards[action][state] = a.rewards[row]
			for _, m := range a.movesOf(row) {
				dense.Transitions[action][state][m.to] += m.chance
			}
		}
	}
	return dense
}
