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

// localEnvironment is an EnvironmentPlugin as a wire.Environment.
type localEnvironment struct {
	plugin EnvironmentPlugin

	mu      sync.Mutex
	options Options // that world was opened with
	world   *World
}

// open returns the world of some options, and keeps it for as long as they are asked for.
func (l *localEnvironment) open(values map[string]*pb.Value) (*World, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	options := readOptions(values)
	if l.world != nil && maps.Equal(options, l.options) {
		return l.world, nil
	}
	world, err := l.plugin.Open(options)
	if err != nil {
		return nil, status.Error(codes.InvalidArgument, err.Error())
	}
	l.options, l.world = options, world
	return world, nil
}

// forget makes the next call open its world anew.
func (l *localEnvironment) forget() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.world = nil
}

func (l *localEnvironment) Describe(context.Context) (*pb.About, error) {
	return describe(l.plugin.Name, l.plugin.Version, l.plugin.Help, l.plugin.Options)
}

func (l *localEnvironment) Inspect(_ context.Context, request *pb.InspectRequest) (*pb.InspectResponse, error) {
	world, err := l.open(request.Options)
	if err != nil {
		return nil, err
	}
	actions, err := writeActions(world.Actions)
	if err != nil {
		return nil, err
	}
	response := &pb.InspectResponse{
		Setting: &pb.Setting{
			Arms:         uint32(world.Arms),
			FullFeedback: world.FullFeedback,
			Model:        world.Model,
			Objective:    world.Objective,
			OutcomeRange: world.OutcomeRange.message(),
			Actions:      actions,
		},
		Oracle:            world.Oracle,
		Note:              world.Note,
		HasBound:          world.Bound != nil,
		OracleIgnoresSeed: world.OracleIgnoresSeed,
		BoundIgnoresSeed:  world.BoundIgnoresSeed,
		PaysAtRest:        world.PaysAtRest,
		States:            uint32(world.States),
		ArmBytes:          uint32(world.ArmBytes),
		Ids:               world.IDs,
		Warnings:          world.Warnings,
	}
	if h := world.Headcount; h != nil {
		response.Headcount = &pb.Headcount{State: h.State, Title: h.Title, Window: uint32(h.Window)}
	}
	return response, nil
}

func (l *localEnvironment) Bound(_ context.Context, request *pb.BoundRequest) (*pb.BoundResponse, error) {
	start := request.GetStart()
	world, err := l.open(start.GetOptions())
	if err != nil {
		return nil, err
	}
	bounds := make([]float64, len(start.GetSeeds()))
	failure := forEachRun(len(bounds), func(run int) { bounds[run] = world.Bound(world.newEpisode(start, run)) })
	if failure != nil {
		return nil, errors.New(failure.Message + "\n" + failure.Trace)
	}
	return &pb.BoundResponse{Bounds: bounds}, nil
}

func (l *localEnvironment) Simulate(context.Context) (wire.Simulation, error) {
	batch := environmentBatch{local: l}
	return func(request *pb.SimulateRequest) (*pb.SimulateResponse, error) { return batch.reply(request), nil }, nil
}

func (w *World) newEpisode(start *pb.EnvironmentStart, run int) *Episode {
	seed := start.Seeds[run]
	return &Episode{
		Budget:  int(start.Budget),
		Horizon: int(start.Horizon),
		Rand:    splitmix.Rand(seed),
		seed:    seed,
		plays:   &plays{actions: w.Actions},
	}
}
