package sdk

import (
	"context"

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
	printToLog()
	s.local.forget() // a plugin that hosts attach to outlives them, and its files may have changed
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
