package restless

import (
	"slices"

	"cobrah/markov"
	"cobrah/sdk"
)

// Moves turns the rounds of a run in which every state is seen into each arm's moves.
type Moves struct {
	*sdk.Run
	before []int // each arm's state in the round that is observed next
}

// NewMoves starts from the run's first states.
func NewMoves(run *sdk.Run) Moves {
	requireChains(run)
	return Moves{Run: run, before: slices.Clone(run.States)}
}

// EachMove calls visit with what each arm did in a round. It must be called once in every Observe.
//
// Where the model has the parameter guessed_states, as a log's does, the move of an arm with no outcome is left out.
func (m *Moves) EachMove(round sdk.Round, visit func(arm, state, action, next int)) {
	waiting := round.Played // those that the loop has yet to reach, in rising order
	outcomes := round.Outcomes
	someGuessed := m.Known.Model["guessed_states"] != nil
	for arm, next := range m.States {
		action := markov.Rest
		if len(waiting) > 0 && waiting[0] == arm {
			action = markov.Play
			if len(m.Actions) > markov.Play+1 { // with one kind of play, the search can be spared
				action = m.Action(arm)
			}
			waiting = waiting[1:]
		}
		observed := len(outcomes) > 0 && outcomes[0].Arm == arm
		if observed {
			outcomes = outcomes[1:]
		}
		if observed || !someGuessed {
			visit(arm, m.before[arm], action, next)
		}
	}
	copy(m.before, m.States)
}
