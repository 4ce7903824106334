package runner

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/indicator"
	"cobrah/internal/splitmix"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Watch says how to follow a batch. Its zero value plays it whole, unseen.
type Watch struct {
	// Round is called after each. The policy's answer is nil for the oracle and the baseline.
	Round  func(t int, answer *pb.PlayResponse, result *pb.SimulateResponse)
	Scores bool // whether to ask for them
	Rounds int  // after which to stop, if not the horizon
}

// Play computes the records of a batch, in processes of its own.
func Play(ctx context.Context, p *plan.Plan, batch results.Task, log *launch.Log, watch Watch) ([]*results.Record, error) {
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
		addInputs(p, batch.Series, records, false, environment.Inputs())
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
	return records, rounds(p, environment, policy, batch.Series, records, watch)
}

// EnvironmentStart returns the message that starts a batch's environment.
func EnvironmentStart(p *plan.Plan, batch results.Task) *pb.EnvironmentStart {
	start := &pb.EnvironmentStart{
		Options: p.Environments[batch.Environment.Key].Options, Budget: uint32(batch.Budget), Horizon: uint32(batch.Environment.Horizon),
	}
	for _, replication := range batch.Replications {
		start.Seeds = append(start.Seeds, splitmix.Seed(p.Manifest.Seed, "environment", replication))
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
		start.Runs = append(start.Runs, &pb.PolicyRun{Seed: splitmix.Seed(p.Manifest.Seed, "policy", replication), Knowledge: knowledge[i]})
	}
	return start
}

// rounds plays all rounds into the records. Of what the environment says, only
// the feedback goes to the policy.
func rounds(p *plan.Plan, environment *session.Environment, policy *session.Policy, s results.Series, records []*results.Record, watch Watch) error {
	horizon := cmp.Or(watch.Rounds, s.Environment.Horizon)
	for _, record := range records {
		record.ExpectedRewards, record.Rewards = make([]float64, horizon), make([]float64, horizon)
		record.Choices = make([]byte, 0, horizon*(s.Budget+1))
	}
	var waited time.Duration
	turn, step := &pb.Turn{WantScores: watch.Scores}, &pb.Step{}
	if s.Kind == results.RestRuns {
		step.Played = &pb.ArmSets{Sizes: make([]uint32, len(records))}
	}
	for t := range horizon {
		turn.Round, step.Round = uint32(t+1), uint32(t+1)
		var answer *pb.PlayResponse
		if policy != nil {
			var err error
			if answer, err = policy.Turn(turn); err != nil {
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
		if addInputs(p, s, records, false, environment.Inputs()); policy != nil {
			addInputs(p, s, records, true, policy.Inputs())
			addMetrics(records, "policy.", t, answer.Metrics)
			addMetrics(records, "environment.", t, result.Metrics)
		}
		if watch.Round != nil {
			watch.Round(t+1, answer, result)
		}
	}
	for _, record := range records {
		record.DecisionSeconds = waited.Seconds() / float64(len(records))
	}
	return nil
}

// addMetrics takes in what a plugin reported in the round with the index t.
func addMetrics(records []*results.Record, prefix string, t int, metrics []*pb.Metric) {
	for _, m := range metrics {
		record := records[m.Run]
		i := slices.IndexFunc(record.Curves, func(c *results.Curve) bool {
			return strings.HasPrefix(c.Name, prefix) && c.Name[len(prefix):] == m.Name
		})
		if i < 0 {
			i, record.Curves = len(record.Curves), append(record.Curves, &results.Curve{Name: prefix + m.Name, Values: slices.Repeat([]float64{math.NaN()}, len(record.Rewards))})
		}
		if !math.IsNaN(m.Value) && !math.IsInf(m.Value, 0) {
			record.Curves[i].Values[max(0, t-indicator.Int(m.OfFeedback))] = m.Value
		}
	}
}
