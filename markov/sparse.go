package markov

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// sparseArm is an arm that lists only the moves that can happen. A belief chain has hundreds of states, and only a
// few moves from each.
type sparseArm struct {
	actions int
	rows    []row  // state by state, and in each by action
	moves   []move // of the row that is being written
}

// row is what an action does in a state.
type row struct {
	reward float64
	moves  []move
}

type move struct {
	to     int
	chance float64
}

// newSparseArm returns an arm with no rows yet, and with room for so many states and moves.
func newSparseArm(actions, states, moves int) *sparseArm {
	return &sparseArm{actions: actions, rows: make([]row, 0, actions*states), moves: make([]move, 0, moves)}
}

// addMove adds a move to the row that is being written, unless it cannot happen.
func (a *sparseArm) addMove(to int, chance float64) {
	if chance > 0 {
		a.moves = append(a.moves, move{to: to, chance: chance})
	}
}

// endRow ends the row that is being written.
func (a *sparseArm) endRow(reward float64) {
	a.rows = append(a.rows, row{reward: reward, moves: a.moves})
	a.moves = a.moves[len(a.moves):]
}

func (a *sparseArm) states() int { return len(a.rows) / a.actions }

// rowsOf returns the rows of a state, by action.
func (a *sparseArm) rowsOf(state int) []row { return a.rows[state*a.actions:][:a.actions] }

// value returns Q(s, a) = r(s, a) + Σⱼ P(j | s, a)·V(j), given the values V of the next round.
func (r *row) value(later []float64) float64 {
	total := r.reward
	for _, m := range r.moves {
		total += m.chance * later[m.to]
	}
	return total
}

// bar makes an action the worst of all in every state.
func (a *sparseArm) bar(action int) {
	for state := range a.states() {
		a.rowsOf(state)[action].reward = math.Inf(-1)
	}
}

func (a *ActionArm) sparse() *sparseArm {
	moves := 0
	for _, rows := range a.Transitions {
		for _, chances := range rows {
			moves += floats.Count(func(chance float64) bool { return chance > 0 }, chances)
		}
	}

	sparse := newSparseArm(len(a.Rewards), a.States(), moves)
	for state := range a.States() {
		for action := range sparse.actions {
			for to, chance := range a.Transitions[action][state] {
				sparse.addMove(to, chance)
			}
			sparse.endRow(a.Rewards[action][state])
		}
	}
	return sparse
}

func (a *sparseArm) dense() *ActionArm {
	dense := NewActionArm(a.actions, a.states())
	for state := range a.states() {
		for action, row := range a.rowsOf(state) {
			dense.Rewards[action][state] = row.reward
			for _, m := range row.moves {
				dense.Transitions[action][state][m.to] += m.chance
			}
		}
	}
	return dense
}
