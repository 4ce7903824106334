package check

import (
	"math/rand/v2"
	"slices"

	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// transcript is all that an environment said in one run, with the rounds end to end.
type transcript struct {
	knowledge                   *pb.Knowledge
	observed, states            []uint32
	outcomes, rewards, expected []float64
	turns                       []told
}

// told is what a policy would be told before a round of one run.
type told struct {
	context     *pb.Context
	hasAbsences bool
	unavailable []uint32
}

func (t told) equal(other told) bool {
	return proto.Equal(t.context, other.context) && slices.Equal(t.unavailable, other.unavailable)
}

func (t transcript) equal(other transcript) bool {
	return proto.Equal(t.knowledge, other.knowledge) &&
		slices.EqualFunc(t.turns, other.turns, told.equal) &&
		slices.Equal(t.observed, other.observed) &&
		slices.Equal(t.states, other.states) &&
		slices.Equal(t.outcomes, other.outcomes) &&
		slices.Equal(t.rewards, other.rewards) &&
		slices.Equal(t.expected, other.expected)
}

// simulate plays random sets in a new process, whose start message is first given to edit.
func (e *environmentChecks) simulate(budget int, replications []int, edit func(proto.Message)) ([]transcript, error) {
	return e.simulateEdited(budget, replications, edit, func(*pb.ArmSets) {})
}

// simulateEdited also gives each round's plays to editPlays.
func (e *environmentChecks) simulateEdited(
	budget int, replications []int, edit func(proto.Message), editPlays func(*pb.ArmSets),
) ([]transcript, error) {
	batch := results.Task{Series: e.planned.Oracle, Replications: replications}
	batch.Budget = budget
	environment, err := e.plugin.Environment(e.ctx, e.log)
	if err != nil {
		return nil, err
	}
	defer func() { _ = environment.Close() }()

	start := e.plan.EnvironmentStart(batch)
	edit(start)
	knowledge, err := environment.Start(start, e.plan.Problem(batch.Environment))
	if err != nil {
		return nil, err
	}
	runs := make([]transcript, len(replications))
	for i := range runs {
		runs[i].knowledge = knowledge[i]
	}

	loop := session.Loop{Source: environment, Rounds: int(start.Horizon)}
	loop.Player = func(turn *pb.Turn) (*pb.PlayResponse, error) {
		addTurn(runs, turn)
		plays := randomPlays(turn, replications, batch.Environment.Arms, batch.Environment.Costs(), budget)
		editPlays(plays)
		return &pb.PlayResponse{Chosen: plays}, nil
	}
	loop.AfterRound = func(round session.Round) error {
		addRound(runs, round.Result, batch.Environment)
		return nil
	}
	return runs, loop.Run()
}

// randomPlays makes each run's random plays, less those of the arms that are unavailable.
func randomPlays(turn *pb.Turn, replications []int, arms int, costs []int, budget int) *pb.ArmSets {
	played := &pb.ArmSets{}
	hasSeveralPlays := len(costs[1:]) > 1
	for _, replication := range replications {
		var set []int
		for arm, action := range randomActions(replication, int(turn.Round), arms, costs, budget) {
			if action == 0 {
				continue
			}
			set = append(set, arm)
			if hasSeveralPlays {
				played.Actions = append(played.Actions, action)
			}
		}
		wire.Add(played, set)
	}
	session.Strike(played, turn.Unavailable)
	return played
}

// randomActions gives the arms, in random order, each a random play if the budget still buys it. It depends on nothing
// but its arguments, so a replication meets the same plays in any batch. In every tenth round all arms rest.
func randomActions(replication, round, arms int, costs []int, budget int) []uint32 {
	actions := make([]uint32, arms)
	if round%10 == 0 {
		return actions
	}
	rng := rand.New(rand.NewPCG(uint64(replication), uint64(round-1)))
	for _, arm := range rng.Perm(arms) {
		action := 1 + rng.IntN(len(costs)-1)
		if costs[action] <= budget {
			actions[arm] = uint32(action)
			budget -= costs[action]
		}
	}
	return actions
}

// addTurn gives each run its part of what a batch is told before a round.
func addTurn(runs []transcript, turn *pb.Turn) {
	unavailable := turn.Unavailable.GetArms()
	for i := range runs {
		own := told{hasAbsences: turn.Unavailable != nil}
		if len(turn.Contexts) > 0 {
			own.context = turn.Contexts[i]
		}
		if own.hasAbsences {
			own.unavailable = wire.Cut(&unavailable, turn.Unavailable.Sizes[i])
		}
		runs[i].turns = append(runs[i].turns, own)
	}
}

// addRound gives each run its part of a batch's result.
func addRound(runs []transcript, result *pb.SimulateResponse, e *results.Environment) {
	observed := result.Feedback.Observed.Arms
	outcomes := result.Feedback.Outcomes
	states := result.Feedback.States
	for i, size := range result.Feedback.Observed.Sizes {
		run := &runs[i]
		run.observed = append(run.observed, wire.Cut(&observed, size)...)
		run.outcomes = append(run.outcomes, wire.Cut(&outcomes, size)...)
		run.rewards = append(run.rewards, result.Rewards[i])
		run.expected = append(run.expected, result.ExpectedRewards[i])
		if run.knowledge.GetChains() == nil {
			continue
		}
		shown := result.Feedback.Played.Sizes[i]
		if e.FullFeedback {
			shown = uint32(e.Arms)
		}
		run.states = append(run.states, wire.Cut(&states, shown)...)
	}
}
