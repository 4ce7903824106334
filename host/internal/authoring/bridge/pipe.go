package bridge

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// frame heads each message on a pipe. A request's kind is the first letter of its method, and an answer's is 'R', or 'E' for an error's text.
type frame struct {
	Kind byte
	Size uint32
}

// Pipe serves an environment to Python's cobrah.gym until in ends. gRPC would hang there after a fork, which is how
// trainers run environments side by side.
func Pipe(ctx context.Context, environment wire.Environment, in io.Reader, out io.Writer) error {
	simulate, err := environment.Simulate(ctx)
	answer := func(kind byte, data []byte) (proto.Message, error) {
		switch inspect, request := (&pb.InspectRequest{}), (&pb.SimulateRequest{}); {
		case kind == 'D':
			return environment.Describe(ctx)
		case kind == 'I' && proto.Unmarshal(data, inspect) == nil:
			return environment.Inspect(ctx, inspect)
		case kind == 'S' && proto.Unmarshal(data, request) == nil:
			if request.GetStart() != nil {
				simulate, _ = environment.Simulate(ctx) // it has worked before
			}
			return simulate(request)
		}
		return nil, fmt.Errorf("a request of the kind %q cannot be read", kind)
	}
	for err == nil {
		var head frame
		if err = binary.Read(in, binary.LittleEndian, &head); err != nil {
			break
		}
		data := make([]byte, head.Size)
		if _, err = io.ReadFull(in, data); err != nil {
			break
		}
		response, failure := answer(head.Kind, data)
		if head.Kind = 'R'; failure == nil {
			data, failure = proto.Marshal(response)
		}
		if failure != nil {
			head.Kind, data = 'E', []byte(status.Convert(failure).Message())
		}
		_, err = out.Write(append(binary.LittleEndian.AppendUint32([]byte{head.Kind}, uint32(len(data))), data...))
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
