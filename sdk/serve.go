package sdk

import (
	"fmt"
	"runtime/debug"

	"google.golang.org/grpc"

	"cobrah/internal/serve"
	pb "cobrah/proto/cobrah/v1"
)

// Serve serves the policy until the host is done with it. Started with the
// arguments `--listen PATH`, as under a debugger, it instead waits on that
// socket for hosts to attach.
func (p PolicyPlugin) Serve() {
	serve.Plugin(func(s *grpc.Server) {
		pb.RegisterPolicyServiceServer(s, policyServer{plugin: p})
		if p.Train != nil {
			pb.RegisterTrainingServiceServer(s, trainingServer{plugin: p})
		}
	})
}

// Serve serves the environment, as [PolicyPlugin.Serve] does a policy.
func (p EnvironmentPlugin) Serve() {
	serve.Plugin(func(s *grpc.Server) {
		pb.RegisterEnvironmentServiceServer(s, environmentServer{local: &localEnvironment{plugin: p}})
	})
}

// forEachRun calls step for runs 0 to n−1, and turns a panic into a failure.
func forEachRun(n int, step func(run int)) (failure *pb.Failure) {
	run := 0
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case failMessage:
			failure = &pb.Failure{Run: uint32(run), Message: string(cause)}
		default:
			failure = &pb.Failure{Run: uint32(run), Message: fmt.Sprint("panic: ", cause), Trace: string(debug.Stack())}
		}
	}()
	for ; run < n; run++ {
		step(run)
	}
	return nil
}
