package session

import (
	"cmp"
	"context"
	"slices"
	"time"

	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Policy is a conversation with a policy plugin. Its errors are of type *Failure.
type Policy struct {
	*line
	client   pb.PolicyServiceClient
	stream   pb.PolicyService_PlayClient
	shape    shape
	response pb.PlayResponse
}

// NewPolicy takes over a plugin, which Close ends. timeout limits each round.
func NewPolicy(ctx context.Context, plugin *launch.Plugin, timeout time.Duration) *Policy {
	return &Policy{line: newLine(ctx, plugin, timeout), client: pb.NewPolicyServiceClient(plugin.Conn)}
}

// Describe returns the policy's description.
func (p *Policy) Describe() (description *pb.PolicyServiceDescribeResponse, err error) {
	if failure := p.call(StartLimit(p.timeout), func() error {
		description, err = p.client.Describe(p.ctx, &pb.PolicyServiceDescribeRequest{})
		return err
	}); failure != nil {
		return nil, failure
	}
	return description, inRound(about(description.About), 0)
}

// Start opens the conversation's one batch.
func (p *Policy) Start(start *pb.PolicyStart) (err error) {
	p.shape = newShape(len(start.Runs), start.Setting, start.Budget)
	return inRound(p.ask(StartLimit(p.timeout), func() error {
		if p.stream, err = p.client.Play(p.ctx); err != nil {
			return err
		}
		return exchange(p.stream, &pb.PlayRequest{Kind: &pb.PlayRequest_Start{Start: start}}, &p.response)
	}), 0)
}

// Turn plays a turn. The choices are valid, in rising order, and kept until the next.
func (p *Policy) Turn(turn *pb.Turn) (*pb.PlayResponse, error) {
	if f := turn.Feedback; f != nil && sameSets(f.Played, f.Observed) {
		turn.Feedback = &pb.Feedback{Played: f.Played, Outcomes: f.Outcomes, States: f.States} // a quarter less to encode
	}
	failure := p.ask(p.timeout, func() error {
		return exchange(p.stream, &pb.PlayRequest{Kind: &pb.PlayRequest_Turn{Turn: turn}}, &p.response)
	})
	if failure == nil && !turn.ObserveOnly {
		if failure = p.shape.sets(p.response.Chosen, p.shape.budget, "chose"); failure == nil {
			failure = cmp.Or(p.shape.scores(p.response.Scores), available(p.response.Chosen, turn.Unavailable), p.shape.metrics(p.response.Metrics))
		}
	}
	return &p.response, inRound(failure, turn.Round)
}

// available checks that no run has chosen an arm of its own set in away. Both are in rising order.
func available(chosen, away *pb.ArmSets) *Failure {
	arms, barred := chosen.Arms, away.GetArms()
	for run, size := range away.GetSizes() {
		own := wire.Cut(&barred, size)
		for _, arm := range wire.Cut(&arms, chosen.Sizes[run]) {
			if _, found := slices.BinarySearch(own, arm); found {
				return failf(run, "chose arm %d, which is unavailable, though it says that it heeds a roster", arm)
			}
		}
	}
	return nil
}

func (p *Policy) ask(limit time.Duration, exchange func() error) *Failure {
	failure := p.call(limit, exchange)
	if p.inputs = append(p.inputs, p.response.Inputs...); failure == nil && p.response.Failure != nil {
		return reported(p.response.Failure, p.shape.runs)
	}
	return failure
}
