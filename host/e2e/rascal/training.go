package main

import (
	"fmt"
	"os"

	"google.golang.org/protobuf/encoding/protojson"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

type trainer struct {
	pb.UnimplementedTrainingServiceServer
}

// Train plays batches of two episodes for as many rounds as it has, unless a fault that starts with "train-" strikes.
func (trainer) Train(stream pb.TrainingService_TrainServer) error {
	request, err := stream.Recv()
	if err != nil {
		return err
	}
	start := request.GetStart()
	ask := func(response *pb.TrainResponse) {
		if fault == "train-spy" {
			fmt.Println(protojson.MarshalOptions{}.Format(request))
		}
		if stream.Send(response) != nil || stream.RecvMsg(request) != nil {
			hang() // until the host, which has ended the training, ends the process too
		}
	}

	const episodes = 2
	begin := &pb.TrainResponse{Kind: &pb.TrainResponse_Begin{Begin: &pb.Draws{Numbers: []uint64{1, 2}}}}
	rounds := int(start.Rounds)
	horizon := int(start.Horizon)
	budget := int(start.Budget)
	trained := []byte("weights")
	switch fault {
	case "train-crashes":
		fmt.Println("last words")
		os.Exit(3)
	case "train-hangs":
		hang()
	case "train-too-long":
		rounds += episodes
	case "train-past-horizon":
		horizon++
	case "train-over-budget":
		budget++
	case "train-too-large":
		trained = make([]byte, 64<<20+1)
	case "train-too-many-open":
		begin.Simulation = 64
	case "train-only-resets":
		begin.GetBegin().Numbers = make([]uint64, 1000)
		for {
			ask(begin)
		}
	case "train-says-nothing":
		ask(&pb.TrainResponse{})
	case "train-unseeded":
		trained = fmt.Append(nil, os.Getpid())
	}

	for step := range rounds / episodes {
		if step%horizon == 0 {
			ask(begin)
		}
		plays := &pb.ArmSets{}
		for range episodes {
			wire.Add(plays, inTurn(step, int(start.Setting.Arms), budget))
		}
		ask(&pb.TrainResponse{Kind: &pb.TrainResponse_Play{Play: plays}})
	}
	return stream.Send(&pb.TrainResponse{Kind: &pb.TrainResponse_Trained{Trained: trained}})
}
