package plan

import (
	"math"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/splitmix"
	pb "cobrah/proto/cobrah/v1"
)

// This file has what the plugins of a batch are told at its start.

// Problem returns the problem of one of the manifest's environments, as that environment gave it.
// All batches share the message, so it must not be changed.
func (p *Plan) Problem(e *results.Environment) *pb.InspectResponse { return p.Problems[e.Key] }

// Setting returns the part of the problem that policies are told.
func (p *Plan) Setting(e *results.Environment) *pb.Setting { return p.Problem(e).Setting }

// EnvironmentStart returns the message that starts a batch's environment.
func (p *Plan) EnvironmentStart(batch results.Task) *pb.EnvironmentStart {
	start := &pb.EnvironmentStart{
		Options: p.Environments[batch.Environment.Key].Options,
		Budget:  uint32(batch.Budget),
		Horizon: uint32(batch.Environment.Horizon),
	}
	for _, replication := range batch.Replications {
		start.Seeds = append(start.Seeds, splitmix.Seed(p.Manifest.Seed, "environment", replication))
	}
	return start
}

// PolicyStart returns the message that starts a batch's policy.
func (p *Plan) PolicyStart(batch results.Task, knowledge []*pb.Knowledge) *pb.PolicyStart {
	return p.startAs("policy", batch, knowledge)
}

// HistoryStart returns the series in which a batch's history has its policy, and the message that starts that policy.
// Its seeds are its own, so an entry with the same policy does not repeat its draws.
func (p *Plan) HistoryStart(batch results.Task, knowledge []*pb.Knowledge) (results.Series, *pb.PolicyStart) {
	batch.Policy = &batch.Environment.History.Policy
	return batch.Series, p.startAs("history", batch, knowledge)
}

// startAs returns the start of a batch's policy, with the seeds of a role.
func (p *Plan) startAs(role string, batch results.Task, knowledge []*pb.Knowledge) *pb.PolicyStart {
	start := &pb.PolicyStart{
		Options: p.Policies[batch.Policy.Key].Options,
		Setting: p.Setting(batch.Environment),
		Budget:  uint32(p.Budget(batch.Series)),
		Horizon: uint32(batch.Environment.Horizon),
	}
	for i, replication := range batch.Replications {
		seed := splitmix.Seed(p.Manifest.Seed, role, replication)
		start.Runs = append(start.Runs, &pb.PolicyRun{Seed: seed, Knowledge: knowledge[i]})
	}
	return start
}

// Training returns the training of a series' policy in one replication, as yet without a way to start its environment.
// Its seeds follow from the experiment's and the replication alone, so rivals that number their episodes alike meet
// the same draws.
func (p *Plan) Training(s results.Series, replication int) session.Training {
	policy := p.Policies[s.Policy.Key]
	replication = s.Training().Stored(replication)
	draws := splitmix.Seed(p.Manifest.Seed, "training's environment", replication)
	return session.Training{
		Start: &pb.TrainingStart{
			Options: policy.Options,
			Setting: p.Setting(s.Environment),
			Budget:  uint32(p.Budget(s)),
			Horizon: uint32(s.Environment.Horizon),
			Rounds:  uint32(s.Policy.Train.Rounds),
			Seed:    uint32(splitmix.Seed(p.Manifest.Seed, "training", replication)) & math.MaxInt32,
			States:  p.Problem(s.Environment).States,
		},
		Episodes: p.EnvironmentStart(results.Task{Series: s}),
		Problem:  p.Problem(s.Environment),
		SeedOf:   func(number uint64) uint64 { return splitmix.Named(draws, number) },
		Timeout:  policy.Entry.Train.Timeout,
	}
}

// Budget returns the budget of a series' policy: the problem's, or its entry's own if that is less.
func (p *Plan) Budget(s results.Series) int {
	own := p.Policies[s.Policy.Key].Entry.Budget
	if own == nil {
		return s.Budget
	}
	count, _ := own.At(s.Environment.Arms, s.Environment.Costs()) // the plan has only pairs that suit
	return min(count, s.Budget)
}

// Prepare tells a conversation with a series' policy what the policy heeds, and what it is to see.
func (p *Plan) Prepare(policy *session.Policy, s results.Series) {
	description := p.Policies[s.Policy.Key].Description
	policy.IgnoresRoster = !description.GetRoster()
	policy.Action = p.Action(s)
}

// Action returns the one action that all plays of a series' policy get, or 0 if the policy chooses among them.
func (p *Plan) Action(s results.Series) int {
	description := p.Policies[s.Policy.Key].Description
	// The plan has only pairs that suit, so there is no reason to return.
	action, _ := session.FixedAction(description, p.Setting(s.Environment), p.Budget(s), s.Policy.Action)
	return action
}
