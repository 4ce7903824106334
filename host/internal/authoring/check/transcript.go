package check

import (
	"math/rand/v2"
	"slices"

	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/experiments/runner"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// transcript is all that an environment said in one run, with the rounds end to end.
type transcript struct {
	knowledge                   *pb.Knowledge
	observed, states            []uint32
	outcomes, rewards, expected []float64
}

func (t transcript) equal(other transcript) bool {
	return proto.Equal(t.knowledge, other.knowledge) &&
		slices.Equal(t.observed, other.observed) &&
		slices.Equal(t.states, other.states) &&
		slices.Equal(t.outcomes, other.outcomes) &&
		slices.Equal(t.rewards, other.rewards) &&
		slices.Equal(t.expected, other.expected)
}

// simulate plays random sets in a new process, whose start message is first given to edit.
func (e *environmentChecks) simulate(budget int, replications []int, edit func(proto.Message)) ([]transcript, error) {
	batch := results.Task{Series: e.contest.Oracle, Replications: replications}
	batch.Budget = budget
	environment, err := e.plugin.Environment(e.ctx, e.log)
	if err != nil {
		return nil, err
	}
	defer func() { _ = environment.Close() }()

	start := runner.EnvironmentStart(e.plan, batch)
	edit(start)
	knowledge, err := environment.Start(start, plan.Setting(batch.Environment))
	if err != nil {
		return nil, err
	}
	runs := make([]transcript, len(replications))
	for i := range runs {
		runs[i].knowledge = knowledge[i]
	}

	for round := 1; round <= int(start.Horizon); round++ {
		step := &pb.Step{Round: uint32(round), Played: &pb.ArmSets{}}
		for _, replication := range replications {
			wire.Add(step.Played, randomSet(replication, round, batch.Environment.Arms, budget))
		}
		result, err := environment.Step(step)
		if err != nil {
			return nil, err
		}
		addRound(runs, result)
	}
	return runs, nil
}

// randomSet depends on nothing but its arguments, so a replication meets the same plays in any batch.
// Every tenth is empty.
func randomSet(replication, round, arms, budget int) []int {
	if round%10 == 0 {
		return nil
	}
	rng := rand.New(rand.NewPCG(uint64(replication), uint64(round-1)))
	set := rng.Perm(arms)[:budget]
	slices.Sort(set)
	return set
}

// addRound gives each run its part of a batch's result.
func addRound(runs []transcript, result *pb.SimulateResponse) {
	observed := result.Feedback.Observed.Arms
	outcomes := result.Feedback.Outcomes
	states := result.Feedback.States
	statesEach := uint32(len(states) / len(runs)) // all play equally many arms
	for i, size := range result.Feedback.Observed.Sizes {
		run := &runs[i]
		run.observed = append(run.observed, wire.Cut(&observed, size)...)
		run.outcomes = append(run.outcomes, wire.Cut(&outcomes, size)...)
		run.states = append(run.states, wire.Cut(&states, statesEach)...)
		run.rewards = append(run.rewards, result.Rewards[i])
		run.expected = append(run.expected, result.ExpectedRewards[i])
	}
}
