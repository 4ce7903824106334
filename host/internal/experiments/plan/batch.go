package plan

import (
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
	start := &pb.PolicyStart{
		Options: p.Policies[batch.Policy.Key].Options,
		Setting: p.Setting(batch.Environment),
		Budget:  uint32(batch.Budget),
		Horizon: uint32(batch.Environment.Horizon),
	}
	for i, replication := range batch.Replications {
		seed := splitmix.Seed(p.Manifest.Seed, "policy", replication)
		start.Runs = append(start.Runs, &pb.PolicyRun{Seed: seed, Knowledge: knowledge[i]})
	}
	return start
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
	action, _ := session.FixedAction(description, p.Setting(s.Environment), s.Budget, s.Policy.Action)
	return action
}
