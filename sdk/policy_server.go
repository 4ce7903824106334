package sdk

import (
	"context"

	pb "cobrah/proto/cobrah/v1"
)

// policyServer serves a PolicyPlugin as the PolicyService.
type policyServer struct {
	pb.UnimplementedPolicyServiceServer
	plugin PolicyPlugin
}

func (s policyServer) Describe(
	context.Context, *pb.PolicyServiceDescribeRequest,
) (*pb.PolicyServiceDescribeResponse, error) {
	p := s.plugin
	about, err := describe(p.Name, p.Version, p.Help, p.Options)
	if err != nil {
		return nil, err
	}
	about.Sources = append(about.Sources, p.Sources...)
	about.Interpreter = p.Interpreter
	return &pb.PolicyServiceDescribeResponse{
		About:             about,
		Models:            p.Models,
		Objectives:        p.Objectives,
		NeedsFullFeedback: p.NeedsFullFeedback,
		Light:             p.Light,
		Roster:            p.Roster,
		ChoosesActions:    p.NewChooser != nil,
	}, nil
}

func (s policyServer) Play(stream pb.PolicyService_PlayServer) error {
	batch := policyBatch{plugin: s.plugin}
	return answer(stream, func(request *pb.PlayRequest) (*pb.PlayResponse, *pb.Failure) {
		response := batch.reply(request)
		return response, response.Failure
	})
}
