package runner

import (
	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/internal/splitmix"
	pb "cobrah/proto/cobrah/v1"
)

// EnvironmentStart returns the message that starts a batch's environment.
func EnvironmentStart(p *plan.Plan, batch results.Task) *pb.EnvironmentStart {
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
func PolicyStart(p *plan.Plan, batch results.Task, knowledge []*pb.Knowledge) *pb.PolicyStart {
	start := &pb.PolicyStart{
		Options: p.Policies[batch.Policy.Key].Options,
		Setting: plan.Setting(batch.Environment),
		Budget:  uint32(batch.Budget),
		Horizon: uint32(batch.Environment.Horizon),
	}
	for i, replication := range batch.Replications {
		seed := splitmix.Seed(p.Manifest.Seed, "policy", replication)
		start.Runs = append(start.Runs, &pb.PolicyRun{Seed: seed, Knowledge: knowledge[i]})
	}
	return start
}
