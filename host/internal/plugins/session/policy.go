package session

import (
	"context"
	"slices"
	"strings"
	"time"

	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Policy is a conversation with a policy plugin. Its errors are of type *Failure.
type Policy struct {
	*connection
	// IgnoresRoster is set for a policy that has not promised to heed who is unavailable.
	// Such arms are then struck from its choices, with a warning, and do not fail its runs.
	IgnoresRoster bool
	// Action is set before Start for a policy that is to see one kind of play alone. The
	// caller still gives and gets the messages of the whole problem, but for scores: one for each arm.
	Action int

	client   pb.PolicyServiceClient
	stream   pb.PolicyService_PlayClient
	check    checker
	narrowed bool // whether the problem has other kinds of play than the policy sees
	response pb.PlayResponse
	warnings []*pb.Warning
}

// NewPolicy takes over a plugin, which Close ends. timeout limits each round.
func NewPolicy(ctx context.Context, plugin *launch.Plugin, timeout time.Duration) *Policy {
	return &Policy{connection: newConnection(ctx, plugin, timeout), client: pb.NewPolicyServiceClient(plugin.Conn)}
}

// Describe returns the policy's description.
func (p *Policy) Describe() (*pb.PolicyServiceDescribeResponse, error) {
	var description *pb.PolicyServiceDescribeResponse
	failure := p.call(StartLimit(p.timeout), func() (err error) {
		description, err = p.client.Describe(p.ctx, &pb.PolicyServiceDescribeRequest{})
		return err
	})
	if failure == nil {
		failure = checkAbout(description.About)
	}
	if failure != nil {
		return nil, failure
	}
	return description, nil
}

// Start opens the conversation's one batch.
func (p *Policy) Start(start *pb.PolicyStart) error {
	if p.Action > 0 {
		p.narrowed = wire.Kinds(start.Setting) > 1
		start = narrowStart(start, p.Action)
	}
	p.check = newChecker(len(start.Runs), start.Setting, start.Budget)
	request := &pb.PlayRequest{Kind: &pb.PlayRequest_Start{Start: start}}
	if failure := p.ask(StartLimit(p.timeout), request); failure != nil {
		return failure.inRound(0)
	}
	return nil
}

// Turn plays a turn. The choices are valid, in rising order, and kept until the next.
func (p *Policy) Turn(turn *pb.Turn) (*pb.PlayResponse, error) {
	if f := turn.Feedback; f != nil && sameArms(f.Played, f.Observed) {
		// Leaving out the observed arms saves a quarter of the encoding.
		turn.Feedback = &pb.Feedback{Played: f.Played, Outcomes: f.Outcomes, States: f.States}
	}
	if p.narrowed && turn.Feedback != nil {
		turn.Feedback = withoutActions(turn.Feedback)
	}
	failure := p.ask(p.timeout, &pb.PlayRequest{Kind: &pb.PlayRequest_Turn{Turn: turn}})
	if failure == nil && !turn.ObserveOnly {
		failure = p.checkChoice(turn.Unavailable)
	}
	if failure != nil {
		return nil, failure.inRound(turn.Round)
	}
	if p.narrowed && !turn.ObserveOnly {
		p.response.Chosen.Actions = slices.Repeat([]uint32{uint32(p.Action)}, len(p.response.Chosen.Arms))
	}
	return &p.response, nil
}

const struckWarning = "it chose arms that were unavailable, and those plays were lost. " +
	"A policy that chooses with its SDK's top passes over them"

func (p *Policy) checkChoice(unavailable *pb.ArmSets) *Failure {
	if !p.IgnoresRoster {
		return p.check.choice(&p.response, unavailable)
	}
	if failure := p.check.choice(&p.response, nil); failure != nil {
		return failure
	}
	for _, run := range Strike(p.response.Chosen, unavailable) {
		p.warnings = append(p.warnings, &pb.Warning{Run: uint32(run), Message: struckWarning})
	}
	return nil
}

// Warnings returns those since this was last called. Each is of a run of the batch, and safe to show.
func (p *Policy) Warnings() []*pb.Warning {
	warnings := p.warnings
	p.warnings = nil
	return warnings
}

// ask sends a request, on a new stream if it is the first, and leaves the answer in p.response.
func (p *Policy) ask(limit time.Duration, request *pb.PlayRequest) *Failure {
	failure := p.call(limit, func() (err error) {
		if request.GetStart() != nil {
			p.stream, err = p.client.Play(p.ctx)
			if err != nil {
				return err
			}
		}
		return exchange(p.stream, request, &p.response)
	})
	if failure != nil {
		return failure
	}
	p.inputs = append(p.inputs, p.response.Inputs...)
	for _, warning := range p.response.Warnings {
		message := strings.Join(strings.Fields(excerpt(warning.Message, messageBytes)), " ")
		if int(warning.Run) < p.check.runs && message != "" {
			p.warnings = append(p.warnings, &pb.Warning{Run: warning.Run, Message: message})
		}
	}
	if p.response.Failure != nil {
		return reported(p.response.Failure, p.check.runs)
	}
	return nil
}
