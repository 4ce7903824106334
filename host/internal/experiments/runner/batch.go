package runner

import (
	"cmp"
	"context"
	"time"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/mix"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Play computes the records of a batch, in processes of its own. It calls
// advance after each round.
func Play(ctx context.Context, p *plan.Plan, batch results.Task, log *launch.Log, advance func()) ([]*results.Record, error) {
	world := p.Environments[batch.Environment.Key]
	environment, err := world.Environment(ctx, log)
	if err != nil {
		return nil, err
	}
	defer func() { _ = environment.Close() }()
	start, records := EnvironmentStart(p, batch), make([]*results.Record, len(batch.Replications))
	for i := range records {
		records[i] = &results.Record{}
	}
	if batch.Kind == results.Bounds {
		bounds, err := environment.Bound(start)
		if err != nil {
			return nil, err
		}
		for i, bound := range bounds {
			records[i].Bound = bound
		}
		return records, world.Unchanged()
	}
	knowledge, err := environment.Start(start, plan.Setting(batch.Environment))
	if err = cmp.Or(world.Unchanged(), err); err != nil {
		return nil, err
	}
	var policy *session.Policy // nil for the oracle and the baseline
	if batch.Policy != nil {
		plugin := p.Policies[batch.Policy.Key]
		if policy, err = plugin.Policy(ctx, log); err != nil {
			return nil, cmp.Or(plugin.Unchanged(), err)
		}
		defer func() { _ = policy.Close() }()
		err = policy.Start(PolicyStart(p, batch, knowledge))
		if err = cmp.Or(plugin.Unchanged(), err); err != nil {
			return nil, err
		}
	}
	return records, rounds(environment, policy, batch.Series, records, advance)
}

// EnvironmentStart returns the message that starts a batch's environment.
func EnvironmentStart(p *plan.Plan, batch results.Task) *pb.EnvironmentStart {
	start := &pb.EnvironmentStart{
		Options: p.Environments[batch.Environment.Key].Options, Budget: uint32(batch.Budget), Horizon: uint32(batch.Environment.Horizon),
	}
	for _, replication := range batch.Replications {
		start.Seeds = append(start.Seeds, mix.Seed(p.Manifest.Seed, "environment", replication))
	}
	return start
}

// PolicyStart returns the message that starts a batch's policy.
func PolicyStart(p *plan.Plan, batch results.Task, knowledge []*pb.Knowledge) *pb.PolicyStart {
	start := &pb.PolicyStart{
		Options: p.Policies[batch.Policy.Key].Options, Setting: plan.Setting(batch.Environment),
		Budget: uint32(batch.Budget), Horizon: uint32(batch.Environment.Horizon),
	}
	for i, replication := range batch.Replications {
		start.Runs = append(start.Runs, &pb.PolicyRun{Seed: mix.Seed(p.Manifest.Seed, "policy", replication), Knowledge: knowledge[i]})
	}
	return start
}

// rounds plays all rounds into the records. Of what the environment says, only
// the feedback goes to the policy.
func rounds(environment *session.Environment, policy *session.Policy, s results.Series, records []*results.Record, advance func()) error {
	horizon := s.Environment.Horizon
	for _, record := range records {
		record.ExpectedRewards, record.Rewards = make([]float64, horizon), make([]float64, horizon)
		record.Choices = make([]byte, 0, horizon*(s.Budget+1))
	}
	var waited time.Duration
	turn, step := &pb.Turn{}, &pb.Step{}
	if s.Kind == results.RestRuns {
		step.Played = &pb.ArmSets{Sizes: make([]uint32, len(records))}
	}
	for t := range horizon {
		turn.Round, step.Round = uint32(t+1), uint32(t+1)
		if policy != nil {
			answer, err := policy.Turn(turn)
			if err != nil {
				return err
			}
			waited, step.Played = waited+policy.Took(), answer.Chosen
		}
		result, err := environment.Step(step)
		if err != nil {
			return err
		}
		turn.Feedback = result.Feedback
		played := result.Feedback.Played.Arms
		for i, record := range records {
			record.ExpectedRewards[t], record.Rewards[t] = result.ExpectedRewards[i], result.Rewards[i]
			record.Choices = results.AppendChoice(record.Choices, wire.Cut(&played, result.Feedback.Played.Sizes[i]))
		}
		advance()
	}
	for _, record := range records {
		record.DecisionSeconds = waited.Seconds() / float64(len(records))
	}
	return nil
}
