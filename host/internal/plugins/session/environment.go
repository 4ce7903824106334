package session

import (
	"cmp"
	"context"
	"time"

	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/limit"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Environment is a conversation with an environment, bundled or a plugin. Its
// errors are of type *Failure, but for a refusal of the options.
type Environment struct {
	*line
	service    wire.Environment
	simulation wire.Simulation
	shape      shape
	full       bool
	knowledge  []*pb.Knowledge
}

// NewEnvironment takes over a plugin, which Close ends. timeout limits each round.
func NewEnvironment(ctx context.Context, plugin *launch.Plugin, timeout time.Duration) *Environment {
	return &Environment{line: newLine(ctx, plugin, timeout), service: remote{pb.NewEnvironmentServiceClient(plugin.Conn)}}
}

// Bundled starts a conversation with an environment in this process.
func Bundled(ctx context.Context, service wire.Environment) *Environment {
	return &Environment{line: newLine(ctx, nil, Forever), service: service}
}

// Describe returns the environment's description.
func (e *Environment) Describe() (description *pb.About, err error) {
	if failure := e.call(StartLimit(e.timeout), func() error {
		description, err = e.service.Describe(e.ctx)
		return err
	}); failure != nil {
		return nil, failure
	}
	return description, inRound(about(description), 0)
}

// Inspect returns the problem that the options give.
func (e *Environment) Inspect(options map[string]*pb.Value) (problem *pb.InspectResponse, err error) {
	if failure := e.call(StartLimit(e.timeout), func() error {
		problem, err = e.service.Inspect(e.ctx, &pb.InspectRequest{Options: options})
		return err
	}); failure != nil {
		return nil, asInput(failure)
	}
	if arms := problem.GetSetting().GetArms(); arms < 1 || arms > limit.Arms || problem.Setting.Objective == "" {
		return nil, failf(Unknown, "the environment must have an objective, and from 1 to %d arms; it has %d", limit.Arms, arms)
	}
	return problem, nil
}

// Start opens a batch and returns what each run's policy may know.
func (e *Environment) Start(start *pb.EnvironmentStart, setting *pb.Setting) ([]*pb.Knowledge, error) {
	e.shape, e.full, e.simulation = newShape(len(start.Seeds), setting, start.Budget), setting.FullFeedback, nil
	response, failure := e.ask(StartLimit(e.timeout), &pb.SimulateRequest{Kind: &pb.SimulateRequest_Start{Start: start}})
	if failure == nil {
		e.knowledge, failure = response.Knowledge, e.shape.knowledge(response.Knowledge)
	}
	return response.GetKnowledge(), e.blame(failure, 0)
}

// Step plays a round. The response is kept until the next.
func (e *Environment) Step(step *pb.Step) (*pb.SimulateResponse, error) {
	response, failure := e.ask(e.timeout, &pb.SimulateRequest{Kind: &pb.SimulateRequest_Step{Step: step}})
	if failure == nil {
		failure = cmp.Or(perRun(response.Rewards, e.shape.runs, "the reward"), perRun(response.ExpectedRewards, e.shape.runs, "the expected reward"), e.shape.metrics(response.Metrics))
	}
	if failure == nil && e.plugin != nil { // the bundled ones pass this when served as plugins
		if failure = e.shape.feedback(response.Feedback, step.Played, e.full); failure == nil {
			failure = e.shape.states(response.Feedback, e.knowledge, e.full)
		}
	}
	return response, e.blame(failure, step.Round)
}

// Bound returns each run's bound. It may take as long as all its rounds together.
func (e *Environment) Bound(start *pb.EnvironmentStart) ([]float64, error) {
	var response *pb.BoundResponse
	limit := time.Duration(min(float64(Forever), float64(e.timeout)*float64(start.Horizon)))
	failure := e.call(StartLimit(limit), func() error {
		// In this process nothing else would let Ctrl-C end a long computation.
		done := make(chan func() error, 1)
		go func() {
			own, err := e.service.Bound(e.ctx, &pb.BoundRequest{Start: start})
			done <- func() error { response = own; return err }
		}()
		select {
		case result := <-done:
			return result()
		case <-e.ctx.Done():
			return e.ctx.Err()
		}
	})
	if failure == nil {
		failure, e.inputs = perRun(response.Bounds, len(start.Seeds), "the bound"), append(e.inputs, response.Inputs...)
	}
	return response.GetBounds(), e.blame(failure, 0)
}

func (e *Environment) ask(limit time.Duration, request *pb.SimulateRequest) (response *pb.SimulateResponse, failure *Failure) {
	failure = e.call(limit, func() (err error) {
		if e.simulation == nil {
			if e.simulation, err = e.service.Simulate(e.ctx); err != nil {
				return err
			}
		}
		response, err = e.simulation(request)
		return err
	})
	if e.inputs = append(e.inputs, response.GetInputs()...); failure == nil && response.Failure != nil {
		failure = reported(response.Failure, e.shape.runs)
	}
	return response, failure
}

// blame makes plain that a run's failure was not its policy's.
func (e *Environment) blame(f *Failure, round uint32) error {
	if f != nil {
		f.Cause = "the environment failed: " + f.Cause
	}
	return inRound(f, round)
}

// remote is a plugin as a wire.Environment.
type remote struct{ client pb.EnvironmentServiceClient }

func (r remote) Describe(ctx context.Context) (*pb.About, error) {
	response, err := r.client.Describe(ctx, &pb.EnvironmentServiceDescribeRequest{})
	return response.GetAbout(), err
}

func (r remote) Inspect(ctx context.Context, request *pb.InspectRequest) (*pb.InspectResponse, error) {
	return r.client.Inspect(ctx, request)
}

func (r remote) Bound(ctx context.Context, request *pb.BoundRequest) (*pb.BoundResponse, error) {
	return r.client.Bound(ctx, request)
}

func (r remote) Simulate(ctx context.Context) (wire.Simulation, error) {
	stream, err := r.client.Simulate(ctx)
	return func(request *pb.SimulateRequest) (*pb.SimulateResponse, error) {
		response := &pb.SimulateResponse{}
		return response, exchange(stream, request, response)
	}, err
}
