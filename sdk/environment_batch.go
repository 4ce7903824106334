package sdk

import (
	"slices"

	"google.golang.org/grpc/status"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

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
