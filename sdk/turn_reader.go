package sdk

import (
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// turnReader hands the runs of a batch their parts of a turn, which lie end to end. Runs read in order.
type turnReader struct {
	turn          *pb.Turn
	observedSizes []uint32

	// What is left for the runs that have not yet read.
	played, actions, observed, states, unavailable []uint32
	outcomes                                       []float64
}

func newTurnReader(turn *pb.Turn) turnReader {
	feedback := turn.GetFeedback()
	observed := feedback.GetObserved()
	if observed == nil {
		observed = feedback.GetPlayed()
	}
	return turnReader{
		turn:          turn,
		observedSizes: observed.GetSizes(),
		played:        feedback.GetPlayed().GetArms(),
		actions:       feedback.GetPlayed().GetActions(),
		observed:      observed.GetArms(),
		states:        feedback.GetStates(),
		unavailable:   turn.GetUnavailable().GetArms(),
		outcomes:      feedback.GetOutcomes(),
	}
}

// readUnavailable tells run i who cannot be chosen in the coming round.
func (r *turnReader) readUnavailable(i int, run *Run) {
	run.away = nil
	if r.turn.Unavailable == nil {
		return
	}
	run.away = make([]bool, run.Arms)
	for _, arm := range wire.Cut(&r.unavailable, r.turn.Unavailable.Sizes[i]) {
		run.away[arm] = true
	}
}

// readContext gives run i that of the coming round.
func (r *turnReader) readContext(i int, run *Run) {
	run.Context = nil
	if len(r.turn.Contexts) > 0 {
		run.Context = readContext(r.turn.Contexts[i], run.Arms)
	}
}

// readFeedback refills round with what run i saw in the round before, and brings the run up to date.
func (r *turnReader) readFeedback(i int, run *Run, round *Round) {
	played := wire.Cut(&r.played, r.turn.Feedback.Played.Sizes[i])
	actions := wire.CutActions(&r.actions, uint32(len(played)))
	observed := wire.Cut(&r.observed, r.observedSizes[i])
	values := wire.Cut(&r.outcomes, r.observedSizes[i])

	round.T = int(r.turn.Round) - 1
	round.Played = wire.Ints(round.Played, played)
	outcomes := round.Outcomes[:0]
	for j, arm := range observed {
		for len(played) > 0 && played[0] < arm { // both are in rising order
			played = played[1:]
		}
		wasPlayed := len(played) > 0 && played[0] == arm
		outcomes = append(outcomes, Outcome{Arm: int(arm), Value: values[j], Played: wasPlayed})
	}
	round.Outcomes = outcomes

	run.played = Choice{Arms: round.Played, Actions: wire.Ints(run.played.Actions, actions)}
	run.noteEnrolled(outcomes)
	run.noteStates(&r.states, round.Played)
}
