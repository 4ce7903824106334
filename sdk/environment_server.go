package sdk

import (
	"context"
	"errors"
	"maps"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"cobrah/internal/splitmix"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// InProcess is how the host runs a bundled environment without a transport. Authors have no use for it.
func (p EnvironmentPlugin) InProcess() wire.Environment { return &localEnvironment{plugin: p} }

// environmentServer puts a localEnvironment on the wire.
type environmentServer struct {
	pb.UnimplementedEnvironmentServiceServer
	local *localEnvironment
}

func (s environmentServer) Describe(ctx context.Context, _ *pb.EnvironmentServiceDescribeRequest) (*pb.EnvironmentServiceDescribeResponse, error) {
	about, err := s.local.Describe(ctx)
	return &pb.EnvironmentServiceDescribeResponse{About: about}, err
}

func (s environmentServer) Inspect(ctx context.Context, request *pb.InspectRequest) (*pb.InspectResponse, error) {
	printToLog()
	return s.local.Inspect(ctx, request)
}

func (s environmentServer) Bound(ctx context.Context, request *pb.BoundRequest) (*pb.BoundResponse, error) {
	printToLog()
	return s.local.Bound(ctx, request)
}

func (s environmentServer) Simulate(stream pb.EnvironmentService_SimulateServer) error {
	batch := environmentBatch{local: s.local}
	return answer(stream, func(request *pb.SimulateRequest) (*pb.SimulateResponse, *pb.Failure) {
		response := batch.reply(request)
		return response, response.Failure
	})
}

// localEnvironment is an EnvironmentPlugin as a wire.Environment.
type localEnvironment struct {
	plugin EnvironmentPlugin

	mu      sync.Mutex
	options Options // that world was opened with
	world   *World
}

func (l *localEnvironment) open(values map[string]*pb.Value) (*World, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if options := readOptions(values); l.world == nil || !maps.Equal(options, l.options) {
		world, err := l.plugin.Open(options)
		if err != nil {
			return nil, status.Error(codes.InvalidArgument, err.Error())
		}
		l.options, l.world = options, world
	}
	return l.world, nil
}

func (l *localEnvironment) Describe(context.Context) (*pb.About, error) {
	return describe(l.plugin.Name, l.plugin.Version, l.plugin.Help, l.plugin.Options)
}

func (l *localEnvironment) Inspect(_ context.Context, request *pb.InspectRequest) (*pb.InspectResponse, error) {
	w, err := l.open(request.Options)
	if err != nil {
		return nil, err
	}
	return &pb.InspectResponse{
		Setting: &pb.Setting{Arms: uint32(w.Arms), FullFeedback: w.FullFeedback, Model: w.Model, Objective: w.Objective},
		Oracle:  w.Oracle, Note: w.Note, HasBound: w.Bound != nil,
		OracleIgnoresSeed: w.OracleIgnoresSeed, BoundIgnoresSeed: w.BoundIgnoresSeed, PaysAtRest: w.PaysAtRest, States: uint32(w.States), Ids: w.IDs,
		Warnings: w.Warnings, Headcount: w.Headcount.message(),
	}, nil
}

func (h *Headcount) message() *pb.Headcount {
	if h == nil {
		return nil
	}
	return &pb.Headcount{State: h.State, Title: h.Title, Window: uint32(h.Window)}
}

func (l *localEnvironment) Bound(_ context.Context, request *pb.BoundRequest) (*pb.BoundResponse, error) {
	start := request.GetStart()
	world, err := l.open(start.GetOptions())
	if err != nil {
		return nil, err
	}
	bounds := make([]float64, len(start.GetSeeds()))
	if failure := forEachRun(len(bounds), func(i int) { bounds[i] = world.Bound(episode(start, i)) }); failure != nil {
		return nil, errors.New(failure.Message + "\n" + failure.Trace)
	}
	return &pb.BoundResponse{Bounds: bounds}, nil
}

func (l *localEnvironment) Simulate(context.Context) (wire.Simulation, error) {
	batch := environmentBatch{local: l}
	return func(request *pb.SimulateRequest) (*pb.SimulateResponse, error) { return batch.reply(request), nil }, nil
}

func episode(start *pb.EnvironmentStart, run int) *Episode {
	seed := start.Seeds[run]
	return &Episode{Budget: int(start.Budget), Horizon: int(start.Horizon), Rand: splitmix.Rand(seed), seed: seed}
}
