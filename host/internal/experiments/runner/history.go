package runner

// This file plays a problem's history: its first rounds, which one policy chooses for every run.

import (
	"context"
	"errors"
	"slices"

	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// startHistory starts the history's policy, if the problem has a history.
func (r *recorder) startHistory(ctx context.Context, log *launch.Log, knowledge []*pb.Knowledge) (err error) {
	if r.batch.Environment.History == nil {
		return nil
	}
	series, start := r.plan.HistoryStart(r.batch, knowledge)
	r.history, err = startPolicy(ctx, r.plan, series, log, func(policy *session.Policy) error {
		return policy.Start(start)
	})
	return blame("the history's policy", err)
}

// afterHistory returns a player that leaves the rounds of the history to its policy, and the rest to the given player.
// The batch's own policy watches those rounds as it would a log.
func (r *recorder) afterHistory(player session.Player) session.Player {
	return func(turn *pb.Turn) (*pb.PlayResponse, error) {
		if !turn.ObserveOnly {
			return player(r.withoutOtherKinds(turn))
		}
		if r.policy != nil {
			if _, err := player(r.withoutOtherKinds(turn)); err != nil {
				return nil, err
			}
		}

		asked := wire.ShallowCopy(turn)
		asked.ObserveOnly = false
		asked.WantScores = false
		answer, err := r.history.Turn(asked)
		if err != nil {
			return nil, blame("the history's policy", err)
		}
		if r.policy != nil {
			for _, warning := range r.history.Warnings() {
				warning.Message = "the history's policy warned: " + warning.Message
				recordWarnings(r.records, []*pb.Warning{warning})
			}
		}
		return &pb.PlayResponse{Chosen: answer.Chosen}, nil // without the numbers that it reports, which are no run's
	}
}

const otherKindsWarning = "the history has other kinds of play than its one action. " +
	"It was told of those as plays of its own kind, without their outcomes"

// withoutOtherKinds returns the turn for a policy that sees one of several kinds of play. As of a log, it is told of the
// history's other plays, which may tire an arm, but not of their outcomes, which its own kind did not bring.
func (r *recorder) withoutOtherKinds(turn *pb.Turn) *pb.Turn {
	feedback := turn.Feedback
	isOther := func(action uint32) bool { return int(action) != r.policy.Action }
	if r.policy == nil || r.policy.Action == 0 || !slices.ContainsFunc(feedback.GetPlayed().GetActions(), isOther) {
		return turn
	}

	shown := wire.ShallowCopy(feedback)
	shown.Observed = &pb.ArmSets{Sizes: make([]uint32, len(r.records))}
	shown.Outcomes = nil
	playedRest, actionsRest := feedback.Played.Arms, feedback.Played.Actions
	observedRest, outcomesRest := feedback.Observed.Arms, feedback.Outcomes
	for run, size := range feedback.Observed.Sizes {
		played := wire.Cut(&playedRest, feedback.Played.Sizes[run])
		actions := wire.Cut(&actionsRest, feedback.Played.Sizes[run])
		outcomes := wire.Cut(&outcomesRest, size)
		for i, arm := range wire.Cut(&observedRest, size) {
			if place, wasPlayed := slices.BinarySearch(played, arm); !wasPlayed || !isOther(actions[place]) {
				shown.Observed.Sizes[run]++
				shown.Observed.Arms = append(shown.Observed.Arms, arm)
				shown.Outcomes = append(shown.Outcomes, outcomes[i])
			}
		}
		if slices.ContainsFunc(actions, isOther) {
			recordWarnings(r.records, []*pb.Warning{{Run: uint32(run), Message: otherKindsWarning}})
		}
	}
	turn = wire.ShallowCopy(turn)
	turn.Feedback = shown
	return turn
}

// blame makes plain that a plugin's failure came before the tested policy's own rounds.
func blame(what string, err error) error {
	if failure, ok := errors.AsType[*session.Failure](err); ok {
		failure.Cause = what + " failed: " + failure.Cause
	}
	return err
}
