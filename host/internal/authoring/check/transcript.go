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

// transcript is all that an environment said in one run.
type transcript struct {
	knowledge         *pb.Knowledge
	turns             []told
	rounds            []shown
	rewards, expected []float64
}

// shown is what a policy would be shown after a round of one run.
type shown struct {
	played, actions  []uint32 // the actions are nil if there is one kind of play
	refused          []uint32
	observed, states []uint32
	outcomes         []float64
}

// sameResults ignores which actions were played, and what was refused.
func (s shown) sameResults(other shown) bool {
	return slices.Equal(s.played, other.played) &&
		slices.Equal(s.observed, other.observed) &&
		slices.Equal(s.states, other.states) &&
		slices.Equal(s.outcomes, other.outcomes)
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
		slices.EqualFunc(t.rounds, other.rounds, shown.sameResults) &&
		slices.Equal(t.rewards, other.rewards) &&
		slices.Equal(t.expected, other.expected)
}

func (t transcript) hasRefusals() bool {
	return slices.ContainsFunc(t.rounds, func(round shown) bool { return len(round.refused) > 0 })
}

// simulate plays random sets in a new process, whose start message is first given to edit.
func (e *environmentChecks) simulate(budget int, replications []int, edit func(proto.Message)) ([]transcript, error) {
	return e.simulateEdited(budget, replications, edit, func(int, *pb.ArmSets) {})
}

// simulateEdited also gives each round and its plays to editPlays.
func (e *environmentChecks) simulateEdited(
	budget int, replications []int, edit func(proto.Message), editPlays func(int, *pb.ArmSets),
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
	problem := wire.ShallowCopy(e.plan.Problem(batch.Environment))
	problem.HostSolves = false // that claim has its own check, which needs the transitions even where they are hidden
	knowledge, err := environment.Start(start, problem)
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
		editPlays(int(turn.Round), plays)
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
	rest := proto.CloneOf(result) // of which the runs keep parts
	feedback := rest.Feedback
	for i := range runs {
		played, observed := feedback.Played.Sizes[i], feedback.Observed.Sizes[i]
		round := shown{
			played:   wire.Cut(&feedback.Played.Arms, played),
			actions:  wire.CutActions(&feedback.Played.Actions, played),
			observed: wire.Cut(&feedback.Observed.Arms, observed),
			outcomes: wire.Cut(&feedback.Outcomes, observed),
		}
		if rest.Refused != nil {
			round.refused = wire.Cut(&rest.Refused.Arms, rest.Refused.Sizes[i])
		}
		run := &runs[i]
		if run.knowledge.GetChains() != nil {
			seen := played
			if e.FullFeedback {
				seen = uint32(e.Arms)
			}
			round.states = wire.Cut(&feedback.States, seen)
		}
		run.rounds = append(run.rounds, round)
		run.rewards = append(run.rewards, result.Rewards[i])
		run.expected = append(run.expected, result.ExpectedRewards[i])
	}
}
