package markov

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// sparseArm is an arm that lists only the transitions that can happen. A belief chain has hundreds of states, and only
// a few transitions from each.
type sparseArm struct {
	actions     int
	rows        []actionRow  // state by state, and in each by action
	transitions []transition // those of the row that is being written
}

// actionRow is what one action does in one state: its reward, and the transitions that can follow.
type actionRow struct {
	reward      float64
	transitions []transition
}

type transition struct {
	to          int
	probability float64
}

// newSparseArm returns an arm with no rows yet, and with room for the given numbers of states and transitions.
func newSparseArm(actions, states, transitions int) *sparseArm {
	return &sparseArm{
		actions:     actions,
		rows:        make([]actionRow, 0, actions*states),
		transitions: make([]transition, 0, transitions),
	}
}

// addTransition adds a transition to the row that is being written, unless its probability is 0.
func (a *sparseArm) addTransition(to int, probability float64) {
	if probability > 0 {
		a.transitions = append(a.transitions, transition{to: to, probability: probability})
	}
}

// endRow ends the row that is being written.
func (a *sparseArm) endRow(reward float64) {
	a.rows = append(a.rows, actionRow{reward: reward, transitions: a.transitions})
	a.transitions = a.transitions[len(a.transitions):]
}

func (a *sparseArm) states() int { return len(a.rows) / a.actions }

// rowsOf returns the rows of a state, by action.
func (a *sparseArm) rowsOf(state int) []actionRow { return a.rows[state*a.actions:][:a.actions] }

// value returns Q(s, a) = r(s, a) + Σⱼ P(j | s, a)·V(j), given the values V of the next round.
func (r *actionRow) value(later []float64) float64 {
	total := r.reward
	for _, m := range r.transitions {
		total += m.probability * later[m.to]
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
	transitions := 0
	for _, rows := range a.Transitions {
		for _, probabilities := range rows {
			transitions += floats.Count(func(probability float64) bool { return probability > 0 }, probabilities)
		}
	}

	sparse := newSparseArm(len(a.Rewards), a.States(), transitions)
	for state := range a.States() {
		for action := range sparse.actions {
			for to, probability := range a.Transitions[action][state] {
				sparse.addTransition(to, probability)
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
			for _, m := range row.transitions {
				dense.Transitions[action][state][m.to] += m.probability
			}
		}
	}
	return dense
}
