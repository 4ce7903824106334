package sdk

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"cobrah/internal/mix"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

func init() {
	wire.InProcess = func(p any) wire.Environment { return &localEnvironment{plugin: p.(EnvironmentPlugin)} }
}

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
	}, nil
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
	return &Episode{Budget: int(start.Budget), Horizon: int(start.Horizon), Rand: mix.Rand(seed), seed: seed}
}

// environmentBatch is the environments of one stream.
type environmentBatch struct {
	local        *localEnvironment
	arms         int
	full         bool
	environments []Environment
	played       []int
	response     pb.SimulateResponse
	reports      reports
}

func (b *environmentBatch) reply(request *pb.SimulateRequest) *pb.SimulateResponse {
	if start := request.GetStart(); start != nil {
		return b.start(start)
	}
	return b.step(request.GetStep())
}

func (b *environmentBatch) start(start *pb.EnvironmentStart) *pb.SimulateResponse {
	world, err := b.local.open(start.Options)
	if err != nil {
		return &pb.SimulateResponse{Failure: &pb.Failure{Message: status.Convert(err).Message()}}
	}
	b.arms, b.full = world.Arms, world.FullFeedback
	b.response.Feedback = &pb.Feedback{Played: &pb.ArmSets{}, Observed: &pb.ArmSets{}}
	var knowledge []*pb.Knowledge
	if failure := forEachRun(len(start.Seeds), func(i int) {
		own := episode(start, i)
		own.reports, b.reports.run = &b.reports, i
		environment := world.New(own)
		known := environment.Known()
		b.environments = append(b.environments, environment)
		knowledge = append(knowledge, &pb.Knowledge{Model: wire.Columns(known.Model), Objective: wire.Columns(known.Objective)})
		if stateful, ok := environment.(Stateful); ok {
			knowledge[i].Chains = writeChains(stateful.Chains(), stateful.States())
		}
	}); failure != nil {
		return &pb.SimulateResponse{Failure: failure}
	}
	return &pb.SimulateResponse{Knowledge: knowledge}
}

func (b *environmentBatch) step(step *pb.Step) *pb.SimulateResponse {
	response, feedback := &b.response, b.response.Feedback
	wire.Clear(feedback.Played)
	wire.Clear(feedback.Observed)
	feedback.Outcomes, response.Rewards, response.ExpectedRewards = feedback.Outcomes[:0], response.Rewards[:0], response.ExpectedRewards[:0]
	feedback.States = feedback.States[:0]
	t, arms := int(step.GetRound()), step.GetPlayed().GetArms()
	if failure := forEachRun(len(b.environments), func(i int) {
		if b.reports.run = i; step.Played != nil {
			b.played = wire.Ints(b.played, wire.Cut(&arms, step.Played.Sizes[i]))
		} else {
			b.played = append(b.played[:0], b.environments[i].Oracle(t)...)
			checkArms(b.played, b.arms)
			slices.Sort(b.played)
		}
		wire.Add(feedback.Played, b.played)
		result := b.play(b.environments[i], t)
		addOutcomes(feedback, result.Outcomes)
		response.Rewards = append(response.Rewards, result.Reward)
		response.ExpectedRewards = append(response.ExpectedRewards, result.Expected)
	}); failure != nil {
		return &pb.SimulateResponse{Failure: failure}
	}
	response.Metrics = b.reports.take()
	return response
}

// play steps one environment, and adds the states that its policy sees to the feedback.
func (b *environmentBatch) play(environment Environment, t int) Result {
	stateful, ok := environment.(Stateful)
	if !ok {
		return environment.Step(t, b.played)
	}
	seen := b.response.Feedback.States
	if !b.full {
		states := stateful.States()
		for _, arm := range b.played {
			seen = append(seen, uint32(states[arm]))
		}
	}
	result := environment.Step(t, b.played)
	if b.full {
		for _, state := range stateful.States() {
			seen = append(seen, uint32(state))
		}
	}
	b.response.Feedback.States = seen
	return result
}

func addOutcomes(feedback *pb.Feedback, outcomes []Outcome) {
	for i := 1; i < len(outcomes); i++ {
		if outcomes[i].Arm < outcomes[i-1].Arm {
			outcomes = slices.SortedFunc(slices.Values(outcomes), func(a, b Outcome) int { return a.Arm - b.Arm })
			break
		}
	}
	arms, values := feedback.Observed.Arms, feedback.Outcomes
	for _, o := range outcomes {
		arms, values = append(arms, uint32(o.Arm)), append(values, o.Value)
	}
	feedback.Observed.Sizes = append(feedback.Observed.Sizes, uint32(len(outcomes)))
	feedback.Observed.Arms, feedback.Outcomes = arms, values
}
