package gympipe

import (
	"context"

	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/pluginlog"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Plugin is a running environment plugin as an [Environment]. Its answers are checked as in an experiment.
type Plugin struct {
	process *launch.Plugin
	log     *pluginlog.Log
	setting *pb.Setting // of the last Inspect
}

// NewPlugin takes a plugin, and the log of its prints. The caller ends it.
func NewPlugin(process *launch.Plugin, log *pluginlog.Log) *Plugin {
	return &Plugin{process: process, log: log}
}

// converse starts a conversation, which lasts until the context ends. It has no timeout: the client can interrupt.
func (p *Plugin) converse(ctx context.Context) *session.Environment {
	return session.NewEnvironment(ctx, p.process, session.Forever)
}

// Describe returns the plugin's description.
func (p *Plugin) Describe(ctx context.Context) (*pb.About, error) {
	about, err := p.converse(ctx).Describe()
	return about, session.WithLog(err, p.log)
}

// Inspect returns the problem that some options give. Later simulations are checked against it.
func (p *Plugin) Inspect(ctx context.Context, request *pb.InspectRequest) (*pb.InspectResponse, error) {
	problem, err := p.converse(ctx).Inspect(request.Options)
	p.setting = problem.GetSetting()
	return problem, session.WithLog(err, p.log)
}

// Simulate returns a simulation whose stream ends with the context.
func (p *Plugin) Simulate(ctx context.Context) (wire.Simulation, error) {
	environment := p.converse(ctx)
	return func(request *pb.SimulateRequest) (*pb.SimulateResponse, error) {
		response, err := p.advance(environment, request)
		if err != nil {
			failure := &pb.Failure{Message: session.WithLog(err, p.log).Error()}
			return &pb.SimulateResponse{Failure: failure}, nil
		}
		return response, nil
	}, nil
}

func (p *Plugin) advance(environment *session.Environment, request *pb.SimulateRequest) (*pb.SimulateResponse, error) {
	start := request.GetStart()
	if start == nil {
		return environment.Step(request.GetStep())
	}
	knowledge, err := environment.Start(start, p.setting)
	if err != nil {
		return nil, err
	}
	first := environment.Turn(1)
	return &pb.SimulateResponse{Knowledge: knowledge, Contexts: first.Contexts, Unavailable: first.Unavailable}, nil
}
