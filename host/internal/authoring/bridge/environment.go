package bridge

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/serve"
	pb "cobrah/proto/cobrah/v1"
	"cobrah/sdk"
)

// environmentDescription is an environment's answer to describe.
type environmentDescription struct {
	about
	Options list[strict[option]]
}

func isEnvironmentAnswer(data []byte) bool {
	forms := []func([]byte) bool{
		fits[environmentDescription], fits[inspectAnswer], fits[startAnswer],
		fits[stepAnswer], fits[oracleAnswer], fits[boundAnswer], fits[failure],
	}
	return slices.ContainsFunc(forms, func(fit func([]byte) bool) bool { return fit(data) })
}

// environment is a program as the EnvironmentService. The Go SDK cannot serve it, since the SDK reads from an
// environment's type what a program says only in its answers, such as whether it has chains or an oracle.
type environment struct {
	pb.UnimplementedEnvironmentServiceServer
	program *program
	about   *pb.About

	mu          sync.Mutex // several streams may be open
	lastProblem *problem
	freeNumbers []int // of runs whose batch has ended
}

// ServeEnvironment starts the program, asks what it is, and serves it until the host is done.
// What it prints goes to log.
func ServeEnvironment(command []string, log io.Writer) error {
	program, err := startProgram(command, log, isEnvironmentAnswer)
	if err != nil {
		return err
	}
	about, err := describeEnvironment(program, command)
	if err != nil {
		return err
	}
	service := &environment{program: program, about: about}
	serve.Plugin(func(server *grpc.Server) { pb.RegisterEnvironmentServiceServer(server, service) })
	return nil
}

func describeEnvironment(program *program, command []string) (*pb.About, error) {
	var described environmentDescription
	err := program.ask("describe", describeRequest{Call: "describe"}, 0, &described)
	if described.Name != "" && !described.Environment { // which goes before the fields that only a policy has
		return nil, errIsPolicy
	}
	if err != nil {
		return nil, err
	}

	plugin := sdk.EnvironmentPlugin{Name: described.Name, Version: described.Version, Help: described.Help}
	for _, own := range described.Options {
		plugin.Options = append(plugin.Options, own.value.forSDK())
	}
	about, err := plugin.InProcess().Describe(context.Background())
	if err != nil {
		return nil, err
	}
	about.Interpreter = described.Interpreter
	about.Sources = append(about.Sources, existingFiles(slices.Concat(command, described.Files))...)
	return about, nil
}

func (e *environment) Describe(
	context.Context, *pb.EnvironmentServiceDescribeRequest,
) (*pb.EnvironmentServiceDescribeResponse, error) {
	return &pb.EnvironmentServiceDescribeResponse{About: e.about}, nil
}

// Inspect always asks the program, as a bridge that hosts attach to outlives them, and its files may have changed.
func (e *environment) Inspect(_ context.Context, request *pb.InspectRequest) (*pb.InspectResponse, error) {
	problem, err := e.inspect(plainOptions(request.Options))
	if _, refusesOptions := errors.AsType[programError](err); refusesOptions {
		return nil, status.Error(codes.InvalidArgument, err.Error())
	}
	if err != nil {
		return nil, err
	}
	return problem.message(), nil
}

func plainOptions(values map[string]*pb.Value) sdk.Options {
	options := sdk.Options{}
	for name, value := range values {
		options[name] = spec.PlainValue(value)
	}
	return options
}

func (e *environment) inspect(options sdk.Options) (*problem, error) {
	problem, err := inspect(e.program, options)
	e.mu.Lock()
	defer e.mu.Unlock()
	e.lastProblem = problem
	return problem, err
}

// problemOf asks the program only if it was last asked about other options.
func (e *environment) problemOf(options sdk.Options) (*problem, error) {
	e.mu.Lock()
	last := e.lastProblem
	e.mu.Unlock()
	if last != nil && maps.Equal(last.options, options) {
		return last, nil
	}
	return e.inspect(options)
}

// newBatch returns a batch whose runs are not yet started. They take the numbers of runs that have ended, so that a
// program which keeps each run under its number forgets the old ones without a call for that.
func (e *environment) newBatch(start *pb.EnvironmentStart) (*batch, error) {
	problem, err := e.problemOf(plainOptions(start.GetOptions()))
	if err != nil {
		return nil, err
	}

	e.mu.Lock()
	defer e.mu.Unlock()
	b := &batch{problem: problem, horizon: int(start.GetHorizon())}
	for _, seed := range start.GetSeeds() {
		run := &episode{problem: problem, program: e.program, seed: seed, budget: int(start.Budget), horizon: b.horizon}
		if last := len(e.freeNumbers) - 1; last >= 0 {
			run.number = e.freeNumbers[last]
			e.freeNumbers = e.freeNumbers[:last]
		} else {
			run.number = e.program.nextRun()
		}
		b.runs = append(b.runs, run)
	}
	return b, nil
}

// end frees the numbers of a batch's runs. The batch may be nil.
func (e *environment) end(b *batch) {
	if b == nil {
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, run := range b.runs {
		e.freeNumbers = append(e.freeNumbers, run.number)
	}
}

func (e *environment) Simulate(stream pb.EnvironmentService_SimulateServer) error {
	var b *batch
	defer func() { e.end(b) }()
	return serve.Answer(stream, func(request *pb.SimulateRequest) (*pb.SimulateResponse, *pb.Failure) {
		if step := request.GetStep(); step != nil {
			response := b.step(step)
			return response, response.Failure
		}
		var err error
		b, err = e.newBatch(request.GetStart())
		if err != nil {
			response := failedRun(0, err)
			return response, response.Failure
		}
		response := b.start()
		return response, response.Failure
	})
}

// Bound starts each run before it asks for the bound, so that the program has drawn the arms.
func (e *environment) Bound(_ context.Context, request *pb.BoundRequest) (*pb.BoundResponse, error) {
	b, err := e.newBatch(request.GetStart())
	if err != nil {
		return nil, err
	}
	defer e.end(b)
	opening := b.start()
	if opening.Failure != nil {
		return nil, errors.New(opening.Failure.Message)
	}

	response := &pb.BoundResponse{Inputs: opening.Inputs}
	for _, run := range b.runs {
		var reply boundAnswer
		if err := run.ask("bound", runRequest{Call: "bound", Run: run.number}, &reply); err != nil {
			return nil, err
		}
		if reply.Bound == nil {
			return nil, lacks("bound", "bound")
		}
		response.Bounds = append(response.Bounds, float64(*reply.Bound))
	}
	return response, nil
}

type boundAnswer struct{ Bound *number }

func lacks(call, field string) error { return fmt.Errorf("the answer to %s has no %s", call, field) }
