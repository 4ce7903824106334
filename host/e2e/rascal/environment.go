package main

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"cobrah/internal/splitmix"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// environment is eight fair coins.
type environment struct {
	pb.UnimplementedEnvironmentServiceServer
}

const coins = 8

func (environment) Describe(
	context.Context, *pb.EnvironmentServiceDescribeRequest,
) (*pb.EnvironmentServiceDescribeResponse, error) {
	return &pb.EnvironmentServiceDescribeResponse{About: &pb.About{Name: "coins"}}, nil
}

func (environment) Inspect(context.Context, *pb.InspectRequest) (*pb.InspectResponse, error) {
	if fault == "env-empty" {
		return &pb.InspectResponse{}, nil
	}
	setting := &pb.Setting{Arms: coins, Objective: "sum"}
	return &pb.InspectResponse{Setting: setting, HasBound: true, OracleIgnoresSeed: true}, nil
}

func (environment) Bound(_ context.Context, request *pb.BoundRequest) (*pb.BoundResponse, error) {
	bound := float64(request.Start.Budget) / 2
	if fault == "env-low-bound" {
		bound /= 2
	}
	return &pb.BoundResponse{Bounds: slices.Repeat([]float64{bound}, len(request.Start.Seeds))}, nil
}

func (environment) Simulate(stream pb.EnvironmentService_SimulateServer) error {
	var start *pb.EnvironmentStart
	for {
		request, err := stream.Recv()
		if err != nil {
			return err
		}
		response := &pb.SimulateResponse{}
		if request.GetStep() != nil {
			response = step(start, request.GetStep())
		} else {
			start = request.GetStart()
			response.Knowledge = slices.Repeat([]*pb.Knowledge{{}}, len(start.Seeds))
		}
		if err := stream.Send(response); err != nil {
			return err
		}
	}
}

func step(start *pb.EnvironmentStart, step *pb.Step) *pb.SimulateResponse {
	crashesNow := fault == "env-crashes" && step.Round == faultRound
	if crashesNow || (fault == "env-full-budget" && start.Budget == coins) {
		os.Exit(3)
	}

	feedback := &pb.Feedback{Played: &pb.ArmSets{}}
	if fault == "env-leaks" {
		feedback.Observed = &pb.ArmSets{}
	}
	response := &pb.SimulateResponse{Feedback: feedback}
	unread := step.GetPlayed().GetArms()
	for i, seed := range start.Seeds {
		played := oracle(seed, int(start.Budget))
		if step.Played != nil {
			played = wire.Ints(nil, wire.Cut(&unread, step.Played.Sizes[i]))
		}
		wire.Add(feedback.Played, played)

		observed := played
		if fault == "env-leaks" {
			observed = firstCoins(coins)
			wire.Add(feedback.Observed, observed)
		}
		heads := 0.0
		for _, arm := range observed {
			outcome := math.Round(luck(seed, arm, int(step.Round)))
			feedback.Outcomes = append(feedback.Outcomes, outcome)
			heads += outcome
		}
		response.Rewards = append(response.Rewards, reward(heads, step.Round))
		response.ExpectedRewards = append(response.ExpectedRewards, float64(len(played))/2)
	}
	return response
}

func firstCoins(count int) []int {
	var arms []int
	for arm := range count {
		arms = append(arms, arm)
	}
	return arms
}

func oracle(seed uint64, budget int) []int {
	switch fault {
	case "env-greedy-oracle":
		return firstCoins(coins)
	case "env-seeded-oracle":
		return firstCoins(int(seed % 2))
	}
	return firstCoins(budget)
}

func reward(heads float64, round uint32) float64 {
	switch {
	case fault == "env-nan" && round == faultRound:
		return math.NaN()
	case fault == "env-biased":
		return heads + 1
	}
	return heads
}

func luck(seed uint64, arm, round int) float64 {
	switch fault {
	case "env-unseeded":
		return rand.Float64()
	case "env-shared-state":
		return shared.Float64()
	}
	return splitmix.Luck(seed, arm, round)
}
