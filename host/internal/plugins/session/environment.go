package session

import (
	"context"
	"maps"
	"time"

	"google.golang.org/grpc/codes"

	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Environment is a conversation with an environment, bundled or a plugin. Once started, it is a [Source].
// Its errors are of type *Failure, except when it refuses its options.
type Environment struct {
	*connection
	service wire.Environment

	// These belong to the batch that was started last.
	simulation    wire.Simulation
	endSimulation context.CancelFunc
	check         checker
	horizon       uint32
	opening       *pb.SimulateResponse
	unavailable   *pb.ArmSets // in the coming round
	solver        *solver     // nil unless the host supplies the oracle and the bound
}

// NewEnvironment takes over a plugin, which Close ends. timeout limits each round.
func NewEnvironment(ctx context.Context, plugin *launch.Plugin, timeout time.Duration) *Environment {
	service := remote{pb.NewEnvironmentServiceClient(plugin.Conn)}
	return &Environment{connection: newConnection(ctx, plugin, timeout), service: service}
}

// Bundled starts a conversation with an environment in this process.
func Bundled(ctx context.Context, service wire.Environment) *Environment {
	return &Environment{connection: newConnection(ctx, nil, Forever), service: service}
}

// Describe returns the environment's description.
func (e *Environment) Describe() (*pb.About, error) {
	var about *pb.About
	failure := e.call(StartLimit(e.timeout), func() (err error) {
		about, err = e.service.Describe(e.ctx)
		return err
	})
	if failure == nil {
		failure = checkAbout(about)
	}
	if failure != nil {
		return nil, failure
	}
	return about, nil
}

// Inspect returns the problem that the options give.
func (e *Environment) Inspect(options map[string]*pb.Value) (*pb.InspectResponse, error) {
	var problem *pb.InspectResponse
	failure := e.call(StartLimit(e.timeout), func() (err error) {
		problem, err = e.service.Inspect(e.ctx, &pb.InspectRequest{Options: options})
		return err
	})
	if failure == nil {
		failure = checkProblem(problem)
	}
	if failure == nil && problem.HostSolves {
		failure = adoptProblem(problem)
	}
	if failure != nil && failure.Code == codes.InvalidArgument {
		return nil, fault.Inputf("%s", failure.Cause)
	}
	if failure != nil {
		return nil, failure
	}
	for i, warning := range problem.Warnings {
		problem.Warnings[i] = excerpt(warning, messageBytes)
	}
	return problem, nil
}

// Start opens a batch, in place of any earlier one, and returns what each run's policy may know.
// The problem is what Inspect returns for the start's options.
func (e *Environment) Start(start *pb.EnvironmentStart, problem *pb.InspectResponse) ([]*pb.Knowledge, error) {
	e.check = newChecker(len(start.Seeds), problem.Setting, start.Budget)
	e.solver = nil
	e.horizon = start.Horizon
	request := &pb.SimulateRequest{Kind: &pb.SimulateRequest_Start{Start: start}}
	response, failure := e.ask(StartLimit(e.timeout), request)
	if failure == nil {
		failure = e.check.start(response)
	}
	if failure == nil && problem.HostSolves {
		e.solver, failure = newSolver(start, problem.Setting, response)
	}
	if failure != nil {
		return nil, blameEnvironment(failure, 0)
	}
	e.opening = response
	e.unavailable = response.Unavailable
	return response.Knowledge, nil
}

// Opening returns the environment's answer to the start of the batch.
func (e *Environment) Opening() *pb.SimulateResponse { return e.opening }

// Features returns all the features of one of the batch's runs: those that its policy is told, and the hidden ones.
func (e *Environment) Features(run int) map[string]*pb.Column {
	features := map[string]*pb.Column{}
	maps.Copy(features, e.opening.Knowledge[run].GetFeatures())
	if len(e.opening.HiddenFeatures) > 0 {
		maps.Copy(features, e.opening.HiddenFeatures[run].GetColumns())
	}
	return features
}

// Admit prepares plays from outside the host for the coming round, as [Policy.Turn] does those of a policy that
// ignores rosters. It refuses plays that are invalid or above the budget, sorts them, and strikes unavailable arms.
func (e *Environment) Admit(plays *pb.ArmSets) error {
	if failure := e.check.plays(plays, "chose"); failure != nil {
		return failure
	}
	Strike(plays, e.unavailable)
	return nil
}

// Step plays a round. The response is valid until the next step.
func (e *Environment) Step(step *pb.Step) (*pb.SimulateResponse, error) {
	if step.Played == nil && e.solver != nil {
		step = &pb.Step{Round: step.Round, Played: e.solver.choose(int(step.Round), e.unavailable)}
	}
	response, failure := e.ask(e.timeout, &pb.SimulateRequest{Kind: &pb.SimulateRequest_Step{Step: step}})
	if failure == nil {
		failure = e.check.rewards(response)
	}
	// A bundled environment is spared the costlier checks: the tests serve each as a plugin.
	if failure == nil && e.plugin != nil {
		var left *pb.ArmSets
		if left, failure = e.check.refusals(response.Refused, step.Played); failure == nil {
			failure = e.check.feedback(response.Feedback, left, e.opening.Knowledge)
		}
	}
	if failure == nil && e.solver != nil {
		failure = e.solver.observe(response)
	}
	if failure != nil {
		return nil, blameEnvironment(failure, step.Round)
	}
	if run, arm, found := firstUnavailable(response.Feedback.Played, e.unavailable); found {
		return nil, blameEnvironment(failf(run, "played arm %d, which it had made unavailable", arm), step.Round)
	}

	if step.Round < e.horizon {
		if failure := e.check.comingRound(response); failure != nil {
			return nil, blameEnvironment(failure, step.Round+1)
		}
		e.unavailable = response.Unavailable
	} else if e.opening.HasOutcomeTotals {
		if failure := e.check.outcomeTotals(response.OutcomeTotals); failure != nil {
			return nil, blameEnvironment(failure, step.Round)
		}
	}
	return response, nil
}

// Bound returns each run's bound. It may take as long as all its rounds together.
func (e *Environment) Bound(start *pb.EnvironmentStart, problem *pb.InspectResponse) ([]float64, error) {
	if problem.HostSolves {
		if _, err := e.Start(start, problem); err != nil {
			return nil, err
		}
		solver := e.solver
		return interruptibly(e.ctx, func() ([]float64, error) { return solver.bounds(), nil })
	}

	ask := func() (*pb.BoundResponse, error) { return e.service.Bound(e.ctx, &pb.BoundRequest{Start: start}) }
	allRounds := min(float64(Forever), float64(e.timeout)*float64(start.Horizon))
	var response *pb.BoundResponse
	failure := e.call(StartLimit(time.Duration(allRounds)), func() (err error) {
		response, err = interruptibly(e.ctx, ask)
		return err
	})
	if failure == nil {
		failure = checkPerRun(response.Bounds, len(start.Seeds), "the bound")
	}
	if failure != nil {
		return nil, blameEnvironment(failure, 0)
	}
	e.inputs = append(e.inputs, response.Inputs...)
	return response.Bounds, nil
}

// interruptibly returns when the context ends, which a long computation in this process would not notice.
func interruptibly[T any](ctx context.Context, compute func() (T, error)) (T, error) {
	type result struct {
		value T
		err   error
	}
	done := make(chan result, 1)
	go func() {
		value, err := compute()
		done <- result{value, err}
	}()
	select {
	case r := <-done:
		return r.value, r.err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}

// ask sends a request, on a new stream if it is the batch's first.
func (e *Environment) ask(limit time.Duration, request *pb.SimulateRequest) (*pb.SimulateResponse, *Failure) {
	var response *pb.SimulateResponse
	failure := e.call(limit, func() (err error) {
		if request.GetStart() != nil {
			if err := e.openStream(); err != nil {
				return err
			}
		}
		response, err = e.simulation(request)
		return err
	})
	if failure != nil {
		return nil, failure
	}
	e.inputs = append(e.inputs, response.Inputs...)
	if response.Failure != nil {
		return nil, reported(response.Failure, e.check.runs)
	}
	return response, nil
}

// openStream first ends the stream of any earlier batch, which a plugin would otherwise keep in its memory.
func (e *Environment) openStream() (err error) {
	if e.endSimulation != nil {
		e.endSimulation()
	}
	ctx, cancel := context.WithCancel(e.ctx)
	e.endSimulation = cancel
	e.simulation, err = e.service.Simulate(ctx)
	return err
}

// blameEnvironment makes plain that a run's failure was not its policy's.
func blameEnvironment(failure *Failure, round uint32) *Failure {
	failure.Cause = "the environment failed: " + failure.Cause
	return failure.inRound(round)
}

// remote is the gRPC client of a plugin as a wire.Environment.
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
