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

func (environment) Describe(context.Context, *pb.EnvironmentServiceDescribeRequest) (*pb.EnvironmentServiceDescribeResponse, error) {
	return &pb.EnvironmentServiceDescribeResponse{About: &pb.About{Name: "coins"}}, nil
}

func (environment) Inspect(context.Context, *pb.InspectRequest) (*pb.InspectResponse, error) {
	if fault == "env-empty" {
		return &pb.InspectResponse{}, nil
	}
	return &pb.InspectResponse{Setting: &pb.Setting{Arms: 8, Objective: "sum"}, HasBound: true, OracleIgnoresSeed: true}, nil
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
	f := &pb.Feedback{Played: &pb.ArmSets{}, Observed: &pb.ArmSets{}}
	response, rest := &pb.SimulateResponse{Feedback: f}, step.GetPlayed().GetArms()
	for i, seed := range start.Seeds {
		played := []int{0, 1, 2, 3, 4, 5, 6, 7}[:start.Budget]
		switch {
		case step.Played != nil:
			played = wire.Ints(nil, wire.Cut(&rest, step.Played.Sizes[i]))
		case fault == "env-greedy-oracle":
			played = played[:8]
		case fault == "env-seeded-oracle":
			played = played[:seed%2]
		}
		wire.Add(f.Played, played)
		reward, expected := 0.0, float64(len(played))/2
		if fault == "env-leaks" {
			played = []int{0, 1, 2, 3, 4, 5, 6, 7}
		}
		for _, arm := range played {
			outcome := math.Round(luck(seed, arm, int(step.Round)))
			f.Outcomes, reward = append(f.Outcomes, outcome), reward+outcome
		}
		wire.Add(f.Observed, played)
		switch {
		case fault == "env-nan" && step.Round == faultRound:
			reward = math.NaN()
		case fault == "env-crashes" && step.Round == faultRound, fault == "env-full-budget" && start.Budget == 8:
			os.Exit(3)
		case fault == "env-biased":
			reward++
		}
		response.Rewards, response.ExpectedRewards = append(response.Rewards, reward), append(response.ExpectedRewards, expected)
	}
	if fault != "env-leaks" {
		f.Observed = nil
	}
	return response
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
