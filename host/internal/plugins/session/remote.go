package session

import (
	"context"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// remote is a plugin as a wire.Environment.
type remote struct{ client pb.EnvironmentServiceClient }

func (r remote) Describe(ctx context.Context) (*pb.About, error) {
	response, err := r.client.Describe(ctx, &pb.EnvironmentServiceDescribeRequest{})
	return response.GetAbout(), err
}

func (r remote) Inspect(ctx context.Context, request *pb.InspectRequest) (*pb.InspectResponse, error) {
	return r.client.Inspect(ctx, request)
}

func (r remote) Bound(ctx context.Context, request *pb.BoundRequest) (*pb.BoundResponse, error) {
	return r.client.Bound(ctx, request)
}

func (r remote) Simulate(ctx context.Context) (wire.Simulation, error) {
	stream, err := r.client.Simulate(ctx)
	return func(request *pb.SimulateRequest) (*pb.SimulateResponse, error) {
		response := &pb.SimulateResponse{}
		return response, exchange(stream, request, response)
	}, err
}
