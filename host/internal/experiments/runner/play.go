package runner

import (
	"context"
	"slices"
	"time"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/pluginlog"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Watch says how to follow a batch. Its zero value plays it whole, unseen.
type Watch struct {
	Start  func(knowledge []*pb.Knowledge) // called before the first round
	Round  func(Round)                     // called after each
	Scores bool                            // whether to ask for them
	Rounds int                             // after which to stop, if not the horizon
}

// Round is the messages of one round of a batch. They are valid until the next.
type Round struct {
	Turn   *pb.Turn         // what the policy was told before it, or would have been
	Answer *pb.PlayResponse // nil for the oracle and the baseline
	Result *pb.SimulateResponse
}

// player plays one batch.
type player struct {
	plan        *plan.Plan
	batch       results.Task
	watch       Watch
	environment *session.Environment
	policy      *session.Policy // nil for the oracle and the baseline
	records     []*results.Record
	waited      time.Duration // for the policy's decisions
}

// Play computes the records of a batch, in processes of its own.
func Play(
	ctx context.Context, p *plan.Plan, batch results.Task, log *pluginlog.Log, watch Watch,
) ([]*results.Record, error) {
	b := &player{plan: p, batch: batch, watch: watch}
	defer b.close()
	for range batch.Replications {
		b.records = append(b.records, &results.Record{})
	}

	var knowledge []*pb.Knowledge
	environment := p.Environments[batch.Environment.Key]
	err := environment.Guard.Around(func() (err error) {
		b.environment, err = environment.Environment(ctx, log)
		if err != nil {
			return err
		}
		if batch.Kind == results.Bounds {
			return b.computeBounds()
		}
		knowledge, err = b.environment.Start(EnvironmentStart(p, batch), plan.Setting(batch.Environment))
		return err
	})
	if err != nil || batch.Kind == results.Bounds {
		return b.records, err
	}

	if batch.Policy != nil {
		policy := p.Policies[batch.Policy.Key]
		err := policy.Guard.Around(func() (err error) {
			b.policy, err = policy.Policy(ctx, log)
			if err != nil {
				return err
			}
			p.Prepare(b.policy, batch.Series)
			return b.policy.Start(PolicyStart(p, batch, knowledge))
		})
		if err != nil {
			return nil, err
		}
	}
	if watch.Start != nil {
		watch.Start(knowledge)
	}
	return b.records, b.playRounds()
}

func (b *player) close() {
	if b.policy != nil {
		_ = b.policy.Close()
	}
	if b.environment != nil {
		_ = b.environment.Close()
	}
}

func (b *player) computeBounds() error {
	bounds, err := b.environment.Bound(EnvironmentStart(b.plan, b.batch))
	if err != nil {
		return err
	}
	for i, bound := range bounds {
		b.records[i].Bound = bound
	}
	b.recordInputs()
	return nil
}

func (b *player) playRounds() error {
	rounds := b.batch.Environment.Horizon
	if b.watch.Rounds > 0 {
		rounds = b.watch.Rounds
	}
	for _, record := range b.records {
		record.ExpectedRewards = make([]float64, rounds)
		record.Rewards = make([]float64, rounds)
		record.Choices = make([]byte, 0, rounds*choiceBytes(b.batch.Series))
		record.NoOracle = b.batch.Kind == results.OracleRuns && !b.environment.HasOracle()
	}

	var feedback *pb.Feedback
	for t := 1; t <= rounds; t++ {
		turn := b.environment.Turn(t)
		turn.Feedback = feedback
		turn.WantScores = b.watch.Scores
		played, answer, err := b.choose(turn)
		if err != nil {
			return err
		}
		result, err := b.environment.Step(&pb.Step{Round: uint32(t), Played: played})
		if err != nil {
			return err
		}
		feedback = result.Feedback
		b.recordRound(t, answer, result)
		if b.watch.Round != nil {
			b.watch.Round(Round{Turn: turn, Answer: answer, Result: result})
		}
	}

	for _, record := range b.records {
		record.DecisionSeconds = b.waited.Seconds() / float64(len(b.records))
	}
	return nil
}

// choose returns the arms to play in a turn, which are nil for the oracle's, and the policy's answer.
func (b *player) choose(turn *pb.Turn) (*pb.ArmSets, *pb.PlayResponse, error) {
	switch b.batch.Kind {
	case results.OracleRuns:
		if !b.environment.HasOracle() {
			return b.inRotation(turn), nil, nil
		}
		return nil, nil, nil
	case results.RestRuns:
		return &pb.ArmSets{Sizes: make([]uint32, len(b.records))}, nil, nil
	}
	answer, err := b.policy.Turn(turn)
	if err != nil {
		return nil, nil, err
	}
	b.waited += b.policy.Took()
	return answer.Chosen, answer, nil
}

// inRotation stands in for a missing oracle, so that the environment can still be tested for repeatability.
func (b *player) inRotation(turn *pb.Turn) *pb.ArmSets {
	e := b.batch.Environment
	arms := make([]int, e.MostPlays(b.batch.Budget))
	for i := range arms {
		arms[i] = (int(turn.Round-1)*len(arms) + i) % e.Arms
	}
	slices.Sort(arms)
	sets := &pb.ArmSets{}
	for range b.records {
		wire.Add(sets, arms)
	}
	if e.Kinds() > 1 {
		costs := e.Costs()
		cheapest := slices.Index(costs, slices.Min(costs[1:]))
		sets.Actions = slices.Repeat([]uint32{uint32(cheapest)}, len(sets.Arms))
	}
	session.Strike(sets, turn.Unavailable)
	return sets
}

func (b *player) recordRound(t int, answer *pb.PlayResponse, result *pb.SimulateResponse) {
	played := result.Feedback.Played
	arms, actions := played.Arms, played.Actions
	for i, record := range b.records {
		record.ExpectedRewards[t-1] = result.ExpectedRewards[i]
		record.Rewards[t-1] = result.Rewards[i]
		record.Choices = results.AppendChoice(record.Choices, wire.Cut(&arms, played.Sizes[i]))
		record.Actions = results.AppendActions(record.Actions, wire.CutActions(&actions, played.Sizes[i]))
	}
	b.recordInputs()
	if b.policy != nil {
		recordWarnings(b.records, b.policy.Warnings())
		recordMetrics(b.records, "policy.", t, answer.Metrics)
		recordMetrics(b.records, "environment.", t, result.Metrics)
	}
}
