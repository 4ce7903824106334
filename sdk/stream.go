package sdk

import (
	"errors"
	"fmt"
	"io"
	"runtime/debug"

	"google.golang.org/grpc"

	pb "cobrah/proto/cobrah/v1"
)

// answer replies to each request of a stream until the host ends it or a run fails.
func answer[Request, Response any](
	stream grpc.BidiStreamingServer[Request, Response], reply func(*Request) (*Response, *pb.Failure),
) error {
	printToLog()
	request := new(Request)
	for {
		err := stream.RecvMsg(request)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		response, failure := reply(request)
		if err := stream.Send(response); err != nil || failure != nil {
			return err
		}
	}
}

// forEachRun calls step for runs 0 to n−1, and turns a panic into a failure.
func forEachRun(n int, step func(run int)) (failure *pb.Failure) {
	run := 0
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case refusal:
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
