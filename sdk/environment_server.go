package sdk

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"cobrah/internal/serve"
	"cobrah/internal/splitmix"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// environmentServer puts a localEnvironment on the wire.
type environmentServer struct {
	pb.UnimplementedEnvironmentServiceServer
	local *localEnvironment
}

func (s environmentServer) Describe(
	ctx context.Context, _ *pb.EnvironmentServiceDescribeRequest,
) (*pb.EnvironmentServiceDescribeResponse, error) {
	about, err := s.local.Describe(ctx)
	return &pb.EnvironmentServiceDescribeResponse{About: about}, err
}

func (s environmentServer) Inspect(ctx context.Context, request *pb.InspectRequest) (*pb.InspectResponse, error) {
	serve.PrintToLog()
	s.local.forget() // a plugin that hosts attach to outlives them, and its files may have changed
	return s.local.Inspect(ctx, request)
}

func (s environmentServer) Bound(ctx context.Context, request *pb.BoundRequest) (*pb.BoundResponse, error) {
	serve.PrintToLog()
	return s.local.Bound(ctx, request)
}

func (s environmentServer) Simulate(stream pb.EnvironmentService_SimulateServer) error {
	batch := environmentBatch{local: s.local}
	return serve.Answer(stream, func(request *pb.SimulateRequest) (*pb.SimulateResponse, *pb.Failure) {
		response := batch.reply(request)
		return response, response.Failure
	})
}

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
		HostSolves:        world.HostSolves,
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

// environmentBatch answers the requests of one Simulate stream. It has an environment for each run of the batch.
type environmentBatch struct {
	local        *localEnvironment
	world        *World
	horizon      int
	episodes     []*Episode
	environments []Environment
	reports      reports

	// These are refilled for each run or round, so that a round allocates nothing.
	chosen   Choice
	handed   []int // the copy of the chosen arms that Step gets, and may change
	playedIn []int // the state of each chosen arm, where only those are seen
	response pb.SimulateResponse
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
	b.world = world
	b.horizon = int(start.Horizon)
	b.response.Feedback = &pb.Feedback{Played: &pb.ArmSets{}, Observed: &pb.ArmSets{}}

	response := &pb.SimulateResponse{}
	failure := forEachRun(len(start.Seeds), func(run int) {
		b.reports.run = run
		episode := world.newEpisode(start, run)
		episode.reports = &b.reports
		environment := world.New(episode)
		b.episodes = append(b.episodes, episode)
		b.environments = append(b.environments, environment)
		response.Knowledge = append(response.Knowledge, writeKnowledge(environment))
		_, response.NoOracle = environment.(interface{ lacksOracle() })
		_, response.HasOutcomeTotals = environment.(HasOutcomeTotals)
		if withHidden, ok := environment.(HasHiddenFeatures); ok {
			hidden := &pb.HiddenFeatures{Columns: wire.Columns(withHidden.HiddenFeatures())}
			response.HiddenFeatures = append(response.HiddenFeatures, hidden)
		}
		b.announce(response, environment, 1)
	})
	if failure != nil {
		return &pb.SimulateResponse{Failure: failure}
	}
	return response
}

func writeKnowledge(environment Environment) *pb.Knowledge {
	known := environment.Known()
	message := &pb.Knowledge{Model: wire.Columns(known.Model), Objective: wire.Columns(known.Objective)}
	message.Chains = chainsOf(environment)
	if withFeatures, ok := environment.(HasFeatures); ok {
		message.Features = wire.Columns(withFeatures.Features())
	}
	return message
}

// announce adds to the response what an environment's policy is told before round t.
func (b *environmentBatch) announce(response *pb.SimulateResponse, environment Environment, t int) {
	if withContext, ok := environment.(HasContext); ok {
		response.Contexts = append(response.Contexts, writeContext(withContext.Context(t)))
	}
	if absences, ok := environment.(HasAbsences); ok {
		away := absences.Unavailable(t)
		checkArms(away, b.world.Arms)
		if response.Unavailable == nil {
			response.Unavailable = &pb.ArmSets{}
		}
		wire.Add(response.Unavailable, away)
	}
}

func (b *environmentBatch) step(step *pb.Step) *pb.SimulateResponse {
	b.clearResponse()
	response := &b.response
	t := int(step.GetRound())
	arms := step.GetPlayed().GetArms()
	actions := step.GetPlayed().GetActions()
	failure := forEachRun(len(b.environments), func(run int) {
		b.reports.run = run
		environment := b.environments[run]
		if step.Played != nil {
			size := step.Played.Sizes[run]
			b.chosen.Arms = wire.Ints(b.chosen.Arms, wire.Cut(&arms, size))
			b.chosen.Actions = wire.Ints(b.chosen.Actions, wire.CutActions(&actions, size))
		} else {
			b.askOracle(environment, t)
		}

		result := b.play(run, t)
		addOutcomes(response.Feedback, result.Outcomes)
		response.Rewards = append(response.Rewards, result.Reward)
		response.ExpectedRewards = append(response.ExpectedRewards, result.Expected)
		if t < b.horizon {
			b.announce(response, environment, t+1)
		} else if withTotals, ok := environment.(HasOutcomeTotals); ok {
			totals := slices.Clone(withTotals.OutcomeTotals()) // since the runs of a batch may share a buffer
			response.OutcomeTotals = append(response.OutcomeTotals, &pb.Column{Values: totals})
		}
	})
	if failure != nil {
		return &pb.SimulateResponse{Failure: failure}
	}
	response.Metrics = b.reports.take()
	return response
}

// clearResponse empties the response and keeps its memory.
func (b *environmentBatch) clearResponse() {
	feedback := b.response.Feedback
	wire.Clear(feedback.Played)
	wire.Clear(feedback.Observed)
	feedback.Outcomes = feedback.Outcomes[:0]
	feedback.States = feedback.States[:0]
	b.response.Rewards = b.response.Rewards[:0]
	b.response.ExpectedRewards = b.response.ExpectedRewards[:0]
	b.response.Contexts = nil
	b.response.Unavailable = nil
	b.response.OutcomeTotals = nil
	b.response.Refused = nil
}

func (b *environmentBatch) askOracle(environment Environment, t int) {
	var choice Choice
	if oracle, ok := environment.(ChoiceOracle); ok {
		choice = oracle.OracleChoice(t)
	} else {
		choice.Arms = environment.Oracle(t)
	}
	choice.check(b.world.Arms, activeActions(b.world.Actions))
	b.chosen = choice.sorted(b.chosen.Arms)
}

// play steps one environment with the chosen arms. It adds to the response the arms that were played, those that
// were refused, and the states that the policy sees.
func (b *environmentBatch) play(run, t int) Result {
	environment := b.environments[run]
	stateful := statesOf(environment)
	b.playedIn = b.playedIn[:0]
	if stateful != nil && !b.world.FullFeedback {
		states := stateful.States()
		for _, arm := range b.chosen.Arms {
			b.playedIn = append(b.playedIn, states[arm])
		}
	}

	plays := b.episodes[run].plays
	plays.stepping = true
	plays.chosen = b.chosen
	plays.refused = nil
	b.handed = append(b.handed[:0], b.chosen.Arms...)
	result := environment.Step(t, b.handed)
	plays.stepping = false

	played, seen := b.chosen, b.playedIn
	if plays.refused != nil {
		played = Choice{Arms: plays.pick(played.Arms, false), Actions: plays.pick(played.Actions, false)}
		seen = plays.pick(seen, false)
		b.addRefused(run, plays.pick(b.chosen.Arms, true))
	}
	if stateful != nil && b.world.FullFeedback {
		seen = stateful.States()
	}
	feedback := b.response.Feedback
	played.addTo(feedback.Played, activeActions(b.world.Actions))
	states := feedback.States
	for _, state := range seen {
		states = append(states, uint32(state))
	}
	feedback.States = states
	return result
}

// addRefused adds one run's refused arms to the response. The runs that refuse none keep empty sets.
func (b *environmentBatch) addRefused(run int, arms []int) {
	if b.response.Refused == nil {
		b.response.Refused = &pb.ArmSets{Sizes: make([]uint32, len(b.environments))}
	}
	refused := b.response.Refused
	refused.Sizes[run] = uint32(len(arms))
	for _, arm := range arms {
		refused.Arms = append(refused.Arms, uint32(arm))
	}
}

// addOutcomes appends one run's outcomes, in rising order of arm.
func addOutcomes(feedback *pb.Feedback, outcomes []Outcome) {
	for i := 1; i < len(outcomes); i++ {
		if outcomes[i].Arm < outcomes[i-1].Arm {
			outcomes = slices.SortedFunc(slices.Values(outcomes), func(a, b Outcome) int { return a.Arm - b.Arm })
			break
		}
	}
	arms, values := feedback.Observed.Arms, feedback.Outcomes
	for _, outcome := range outcomes {
		arms = append(arms, uint32(outcome.Arm))
		values = append(values, outcome.Value)
	}
	feedback.Observed.Sizes = append(feedback.Observed.Sizes, uint32(len(outcomes)))
	feedback.Observed.Arms = arms
	feedback.Outcomes = values
}
