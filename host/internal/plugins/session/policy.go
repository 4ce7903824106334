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
	// Action is set before Start for a policy that is to see one action alone beside rest. The caller still
	// gives and gets the messages of the whole problem, except that the scores are one for each arm.
	Action int

	client         pb.PolicyServiceClient
	trainingClient pb.TrainingServiceClient
	stream         pb.PolicyService_PlayClient
	check          checker
	narrowed       bool // whether the problem has actions that the policy does not see
	response       pb.PlayResponse
	warnings       []*pb.Warning
}

// NewPolicy takes over a plugin, which Close ends. timeout limits each round.
func NewPolicy(ctx context.Context, plugin *launch.Plugin, timeout time.Duration) *Policy {
	return &Policy{
		connection:     newConnection(ctx, plugin, timeout),
		client:         pb.NewPolicyServiceClient(plugin.Conn),
		trainingClient: pb.NewTrainingServiceClient(plugin.Conn),
	}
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
		p.narrowed = wire.ActiveActions(start.Setting) > 1
		start = narrowStart(start, p.Action)
	}
	p.check = newChecker(len(start.Runs), start.Setting, start.Budget)
	request := &pb.PlayRequest{Kind: &pb.PlayRequest_Start{Start: start}}
	if failure := p.ask(StartLimit(p.timeout), request); failure != nil {
		return failure.inRound(0)
	}
	return nil
}

// Turn asks the policy for its plays, and so is a [Player]. The answer is valid until the next turn.
func (p *Policy) Turn(turn *pb.Turn) (*pb.PlayResponse, error) {
	failure := p.askTurn(turn)
	if failure == nil && !turn.ObserveOnly {
		failure = p.checkChoice(turn.Unavailable)
	}
	if failure != nil {
		return nil, failure.inRound(turn.Round)
	}
	if turn.ObserveOnly {
		p.response.Chosen = nil // no choice was asked for, so none has been checked
	} else if p.narrowed {
		p.response.Chosen.Actions = slices.Repeat([]uint32{uint32(p.Action)}, len(p.response.Chosen.Arms))
	}
	return &p.response, nil
}

// askTurn sends a turn without the parts of its feedback that the policy need not or must not see. It takes them
// out only for the call, since a copy of the turn would cost a few percent of a light policy's round.
func (p *Policy) askTurn(turn *pb.Turn) *Failure {
	if feedback := turn.Feedback; feedback != nil {
		observed, actions := feedback.Observed, feedback.Played.Actions
		defer func() { feedback.Observed, feedback.Played.Actions = observed, actions }()
		if sameArms(feedback.Played, observed) {
			feedback.Observed = nil // which stands for the played arms, and saves a quarter of the encoding
		}
		if p.narrowed {
			feedback.Played.Actions = nil
		}
	}
	return p.ask(p.timeout, &pb.PlayRequest{Kind: &pb.PlayRequest_Turn{Turn: turn}})
}

const struckWarning = "it chose arms that were unavailable, and those plays were lost. " +
	"A policy that chooses with its SDK's top passes over them"

// checkChoice checks the plays of the last answer, and strikes unavailable arms from them if that is allowed.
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

// addWarning keeps a plugin's words as one line that is safe to show.
func (p *Policy) addWarning(run uint32, words string) {
	if message := strings.Join(strings.Fields(excerpt(words, messageBytes)), " "); message != "" {
		p.warnings = append(p.warnings, &pb.Warning{Run: run, Message: message})
	}
}

// Warnings returns the warnings that have come since it was last called. Each is about a run of the batch,
// and is safe to show.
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
		if int(warning.Run) < p.check.runs {
			p.addWarning(warning.Run, warning.Message)
		}
	}
	if p.response.Failure != nil {
		return reported(p.response.Failure, p.check.runs)
	}
	return nil
}
