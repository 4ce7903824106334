package bridge

import (
	"maps"
	"slices"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// batch lays the answers of an environment's runs end to end, as the protocol has them.
type batch struct {
	problem *problem
	horizon int
	runs    []*episode
}

func failedRun(run int, err error) *pb.SimulateResponse {
	return &pb.SimulateResponse{Failure: &pb.Failure{Run: uint32(run), Message: err.Error()}}
}

func (b *batch) start() *pb.SimulateResponse {
	response := &pb.SimulateResponse{
		NoOracle:         !b.problem.HasOracle,
		HasOutcomeTotals: b.problem.HasOutcomeTotals,
		Inputs:           b.problem.inputs,
	}
	hidesFeatures := false
	for i, run := range b.runs {
		knowledge, hidden, err := run.start()
		if err != nil {
			return failedRun(i, err)
		}
		response.Knowledge = append(response.Knowledge, knowledge)
		response.HiddenFeatures = append(response.HiddenFeatures, &pb.HiddenFeatures{Columns: hidden.message()})
		hidesFeatures = hidesFeatures || len(hidden) > 0
	}
	if !hidesFeatures {
		response.HiddenFeatures = nil
	}
	b.announce(response)
	return response
}

// announce adds what policies are told before the coming round, unless no run tells it.
func (b *batch) announce(response *pb.SimulateResponse) {
	if slices.ContainsFunc(b.runs, func(run *episode) bool { return len(run.context) > 0 }) {
		for _, run := range b.runs {
			response.Contexts = append(response.Contexts, &pb.Context{Columns: run.context.message()})
		}
	}
	if slices.ContainsFunc(b.runs, func(run *episode) bool { return run.hasAbsences }) {
		response.Unavailable = &pb.ArmSets{}
		for _, run := range b.runs {
			wire.Add(response.Unavailable, run.unavailable)
		}
	}
}

func (b *batch) step(step *pb.Step) *pb.SimulateResponse {
	t := int(step.Round)
	response := &pb.SimulateResponse{Feedback: &pb.Feedback{Played: &pb.ArmSets{}, Observed: &pb.ArmSets{}}}
	refused := &pb.ArmSets{}
	for i, actions := range b.chosen(step.Played) {
		round, err := b.runs[i].step(t, actions)
		if err != nil {
			return failedRun(i, err)
		}
		b.addRound(response, i, round)
		wire.Add(refused, round.refused)
		if round.mayRefuse {
			response.Refused = refused
		}
	}

	if t < b.horizon {
		b.announce(response)
	} else if b.problem.HasOutcomeTotals {
		for _, run := range b.runs {
			response.OutcomeTotals = append(response.OutcomeTotals, &pb.Column{Values: run.outcomeTotals})
		}
	}
	return response
}

// chosen returns the action of each arm, by run. Those of a run are nil if its oracle is to choose.
func (b *batch) chosen(sets *pb.ArmSets) [][]int {
	chosen := make([][]int, len(b.runs))
	armsRest, actionsRest := sets.GetArms(), sets.GetActions()
	for run, size := range sets.GetSizes() {
		chosen[run] = make([]int, b.problem.Arms)
		actions := wire.CutActions(&actionsRest, size)
		for i, arm := range wire.Cut(&armsRest, size) {
			chosen[run][arm] = wire.ActionAt(actions, i)
		}
	}
	return chosen
}

func (b *batch) addRound(response *pb.SimulateResponse, run int, round *finishedRound) {
	feedback := response.Feedback
	wire.Add(feedback.Played, round.played.Arms)
	if wire.ActiveActions(b.problem.setting) > 1 {
		feedback.Played.Actions = appendInts(feedback.Played.Actions, round.played.Actions)
	}
	wire.Add(feedback.Observed, round.observed)
	feedback.Outcomes = append(feedback.Outcomes, round.outcomes...)
	feedback.States = appendInts(feedback.States, round.states)

	response.Rewards = append(response.Rewards, round.reward)
	response.ExpectedRewards = append(response.ExpectedRewards, round.expected)
	for _, name := range slices.Sorted(maps.Keys(round.report)) {
		metric := &pb.Metric{Run: uint32(run), Name: name, Value: float64(round.report[name])}
		response.Metrics = append(response.Metrics, metric)
	}
}

func appendInts(to []uint32, values []int) []uint32 {
	for _, value := range values {
		to = append(to, uint32(value))
	}
	return to
}
