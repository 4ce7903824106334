package runner

import (
	"cmp"
	"context"
	"slices"
	"time"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Watch says how to follow a batch. Its zero value plays the whole batch, and shows nothing of it.
type Watch struct {
	Start  func(knowledge []*pb.Knowledge) // called before the first round
	Round  func(session.Round)             // called after each round
	Scores bool                            // whether to ask the policy for scores
	Rounds int                             // the number of rounds after which to stop, if not the horizon
}

// Batch is runs that advance together.
type Batch struct {
	results.Task
	Trainings []*results.Record // one for each run, if their policy has trained
}

// recorder plays one batch, and keeps a record of each of its runs.
type recorder struct {
	plan        *plan.Plan
	batch       results.Task
	watch       Watch
	environment *session.Environment
	policy      *session.Policy // nil for the oracle's runs and the runs that play nothing
	history     *session.Policy // plays the first rounds; nil unless the problem has a history
	records     []*results.Record
	waited      time.Duration // for the policy's decisions
}

// Play computes the records of a batch, in processes of its own.
func Play(ctx context.Context, p *plan.Plan, batch Batch, log *launch.Log, watch Watch) ([]*results.Record, error) {
	r := &recorder{plan: p, batch: batch.Task, watch: watch}
	defer r.close()
	for range batch.Replications {
		r.records = append(r.records, &results.Record{})
	}

	var knowledge []*pb.Knowledge
	environment := p.Environments[batch.Environment.Key]
	err := environment.Guard.Around(func() (err error) {
		r.environment, err = environment.Environment(ctx, log)
		if err != nil {
			return err
		}
		if batch.Kind == results.Bounds {
			return r.computeBounds()
		}
		knowledge, err = r.environment.Start(p.EnvironmentStart(batch.Task), p.Problem(batch.Environment))
		return err
	})
	if err != nil || batch.Kind == results.Bounds {
		return r.records, err
	}

	if batch.Policy != nil {
		start := p.PolicyStart(batch.Task, knowledge)
		for i, training := range batch.Trainings {
			start.Runs[i].Trained = append([]byte{}, training.Trained...) // which is set even if it is empty
			inheritTraining(r.records[i], training)
		}
		r.policy, err = startPolicy(ctx, p, batch.Series, log, func(policy *session.Policy) error {
			return policy.Start(start)
		})
		if err != nil {
			return nil, err
		}
	}
	if err := r.startHistory(ctx, log, knowledge); err != nil {
		return nil, err
	}
	if watch.Start != nil {
		watch.Start(knowledge)
	}
	return r.records, r.playRounds()
}

// startPolicy starts the process of a series' policy, and calls start while it may still be reading its files.
// The caller closes the policy unless that is nil, also after an error.
func startPolicy(
	ctx context.Context, p *plan.Plan, s results.Series, log *launch.Log, start func(*session.Policy) error,
) (policy *session.Policy, err error) {
	plugin := p.Policies[s.Policy.Key]
	err = plugin.Guard.Around(func() (err error) {
		policy, err = plugin.Policy(ctx, log)
		if err != nil {
			return err
		}
		p.Prepare(policy, s)
		return start(policy)
	})
	return policy, err
}

func (r *recorder) close() {
	for _, policy := range []*session.Policy{r.policy, r.history} {
		if policy != nil {
			_ = policy.Close()
		}
	}
	if r.environment != nil {
		_ = r.environment.Close()
	}
}

func (r *recorder) computeBounds() error {
	bounds, err := r.environment.Bound(r.plan.EnvironmentStart(r.batch), r.plan.Problem(r.batch.Environment))
	if err != nil {
		return err
	}
	for i, bound := range bounds {
		r.records[i].Bound = bound
	}
	r.recordInputs()
	return nil
}

func (r *recorder) playRounds() error {
	rounds := cmp.Or(r.watch.Rounds, r.batch.Environment.Horizon)
	noOracle := r.batch.Kind == results.OracleRuns && r.environment.Opening().NoOracle
	for _, record := range r.records {
		record.ExpectedRewards = make([]float64, rounds)
		record.Rewards = make([]float64, rounds)
		record.Choices = make([]byte, 0, rounds*choiceBytes(r.batch.Series))
		record.NoOracle = noOracle
	}

	loop := session.Loop{Source: r.environment, Rounds: rounds, AfterRound: r.recordRound}
	switch {
	case r.policy != nil:
		loop.Player = r.policy.Turn
		r.startArms()
	case r.batch.Kind == results.RestRuns:
		loop.Player = r.playNothing
	case noOracle:
		loop.Player = r.playInRotation
	default:
		loop.Player = leaveToOracle
	}
	if r.history != nil {
		loop.ObserveOnly = r.batch.Environment.HistoryRounds()
		loop.Player = r.afterHistory(loop.Player)
	}
	if r.watch.Scores {
		loop.ScoresFrom = 1
	}
	if err := loop.Run(); err != nil {
		return err
	}

	for _, record := range r.records {
		record.DecisionSeconds = r.waited.Seconds() / float64(len(r.records))
	}
	return nil
}

func leaveToOracle(*pb.Turn) (*pb.PlayResponse, error) { return &pb.PlayResponse{}, nil }

func (r *recorder) playNothing(*pb.Turn) (*pb.PlayResponse, error) {
	return &pb.PlayResponse{Chosen: &pb.ArmSets{Sizes: make([]uint32, len(r.records))}}, nil
}

// playInRotation stands in for a missing oracle, so that the environment can still be tested for repeatability.
func (r *recorder) playInRotation(turn *pb.Turn) (*pb.PlayResponse, error) {
	e := r.batch.Environment
	arms := make([]int, e.MostPlays(r.batch.Budget))
	for i := range arms {
		arms[i] = (int(turn.Round-1)*len(arms) + i) % e.Arms
	}
	slices.Sort(arms)
	sets := &pb.ArmSets{}
	for range r.records {
		wire.Add(sets, arms)
	}
	if e.Kinds() > 1 {
		costs := e.Costs()
		cheapest := slices.Index(costs, slices.Min(costs[1:]))
		sets.Actions = slices.Repeat([]uint32{uint32(cheapest)}, len(sets.Arms))
	}
	session.Strike(sets, turn.Unavailable)
	return &pb.PlayResponse{Chosen: sets}, nil
}

// recordRound adds a round to the record of each run, and shows it to the watcher.
func (r *recorder) recordRound(round session.Round) error {
	t := int(round.Turn.Round)
	result := round.Result
	played := result.Feedback.Played
	arms, actions := played.Arms, played.Actions
	for i, record := range r.records {
		record.ExpectedRewards[t-1] = result.ExpectedRewards[i]
		record.Rewards[t-1] = result.Rewards[i]
		record.Choices = results.AppendChoice(record.Choices, wire.Cut(&arms, played.Sizes[i]))
		record.Actions = results.AppendActions(record.Actions, wire.CutActions(&actions, played.Sizes[i]))
	}
	r.recordInputs()
	if result.Refused != nil {
		r.recordRefusals(round)
	}
	if r.policy != nil {
		r.waited += r.policy.Took()
		r.recordOutcomes(t, result)
		recordWarnings(r.records, r.policy.Warnings())
		recordMetrics(r.records, "policy.", t, round.Answer.Metrics)
		recordMetrics(r.records, "environment.", t, result.Metrics)
	}
	if r.watch.Round != nil {
		r.watch.Round(round)
	}
	return nil
}

// recordRefusals counts the plays of a round that the environment has refused, unless they were the history's.
func (r *recorder) recordRefusals(round session.Round) {
	for i, record := range r.records {
		refused := record.GetRefused()
		if !round.Turn.ObserveOnly {
			refused += uint64(round.Result.Refused.Sizes[i])
		}
		record.Refused = &refused
	}
}

// currentInput returns a file that one of a series' plugins read, as it is now.
func currentInput(p *plan.Plan, s results.Series, ofPolicy bool, path string) *results.Input {
	reader := p.Environments[s.Environment.Key]
	if ofPolicy && s.Policy != nil {
		reader = p.Policies[s.Policy.Key]
	}
	name, hash := reader.HashInput(path)
	return &results.Input{OfPolicy: ofPolicy, Path: name, Sha256: hash}
}

// currentInputs hashes the files that a series' environment and policy have read.
func currentInputs(p *plan.Plan, s results.Series, ofEnvironment, ofPolicy []string) (inputs []*results.Input) {
	for _, path := range ofEnvironment {
		inputs = append(inputs, currentInput(p, s, false, path))
	}
	for _, path := range ofPolicy {
		inputs = append(inputs, currentInput(p, s, true, path))
	}
	return inputs
}

// recordInputs hashes the files that the plugins have just read, for every run of the batch. Those of a history's
// policy are a part of the problem, as the environment's are.
func (r *recorder) recordInputs() {
	ofEnvironment := r.environment.Inputs()
	if r.history != nil {
		ofEnvironment = append(ofEnvironment, r.history.Inputs()...)
	}
	var ofPolicy []string
	if r.policy != nil {
		ofPolicy = r.policy.Inputs()
	}
	inputs := currentInputs(r.plan, r.batch.Series, ofEnvironment, ofPolicy)
	for _, record := range r.records {
		record.Inputs = append(record.Inputs, inputs...)
	}
}
