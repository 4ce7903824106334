// Package gympipe serves an environment to the Python SDK's cobrah.gym, over a pair of pipes. gRPC would hang there
// after a fork, which is how trainers run environments side by side.
//
// Each message is one byte for its kind, four for its size (little-endian), and then its body. The client sends a
// request, whose body is a message of the EnvironmentService, and reads one answer. A start begins a new simulation,
// which has one run.
package gympipe

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/plugins/session"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// The kinds of message. Released copies of the Python SDK rely on them.
const (
	kindDescribe = 'D' // answered by an About
	kindInspect  = 'I'
	kindSimulate = 'S'
	kindResponse = 'R'
	kindError    = 'E' // its body is text
)

type header struct {
	Kind byte
	Size uint32
}

// Environment is the part of a wire.Environment that the client uses.
type Environment interface {
	Describe(context.Context) (*pb.About, error)
	Inspect(context.Context, *pb.InspectRequest) (*pb.InspectResponse, error)
	Simulate(context.Context) (wire.Simulation, error)
}

// Serve answers the requests from in until it ends.
func Serve(ctx context.Context, environment Environment, in io.Reader, out io.Writer) error {
	s := server{environment: environment, endSimulation: func() {}}
	defer func() { s.endSimulation() }()
	for {
		kind, body, err := readMessage(in)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}

		response, failure := s.answer(ctx, kind, body)
		if failure != nil {
			err = WriteError(out, failure)
		} else {
			err = writeResponse(out, response)
		}
		if err != nil {
			return err
		}
	}
}

// WriteError answers the client's next request with an error.
func WriteError(out io.Writer, failure error) error {
	return writeMessage(out, kindError, []byte(status.Convert(failure).Message()))
}

type server struct {
	environment   Environment
	setting       *pb.Setting     // of the last Inspect
	budget        uint32          // of the last start
	simulation    wire.Simulation // nil before the first start
	endSimulation context.CancelFunc
	unavailable   *pb.ArmSets // in the coming round
}

func (s *server) answer(ctx context.Context, kind byte, body []byte) (proto.Message, error) {
	switch kind {
	case kindDescribe:
		return s.environment.Describe(ctx)
	case kindInspect:
		request := &pb.InspectRequest{}
		if err := proto.Unmarshal(body, request); err != nil {
			return nil, err
		}
		problem, err := s.environment.Inspect(ctx, request)
		s.setting = problem.GetSetting()
		return problem, err
	case kindSimulate:
		request := &pb.SimulateRequest{}
		if err := proto.Unmarshal(body, request); err != nil {
			return nil, err
		}
		return s.simulate(ctx, request)
	}
	return nil, fmt.Errorf("a request of the kind %q cannot be read", kind)
}

func (s *server) simulate(ctx context.Context, request *pb.SimulateRequest) (*pb.SimulateResponse, error) {
	if request.GetStart() != nil {
		s.endSimulation() // or a plugin would keep a stream open for every episode
		ctx, s.endSimulation = context.WithCancel(ctx)
		simulation, err := s.environment.Simulate(ctx)
		if err != nil {
			return nil, err
		}
		s.simulation = simulation
		s.budget = request.GetStart().Budget
	}
	if s.simulation == nil {
		return nil, errors.New("a step came before any start")
	}

	// Released copies of the client know nothing of absences. As in an experiment, such plays are lost.
	if played := request.GetStep().GetPlayed(); played != nil {
		if err := s.checkActions(played); err != nil {
			return nil, err
		}
		session.Strike(played, s.unavailable)
	}
	response, err := s.simulation(request)
	s.unavailable = response.GetUnavailable()
	slices.Sort(s.unavailable.GetArms()) // they are of one run
	return response, err
}

// checkActions refuses plays that an experiment would, since a bundled environment takes them on trust.
func (s *server) checkActions(played *pb.ArmSets) error {
	if wire.Kinds(s.setting) > 1 && len(played.Actions) == 0 && len(played.Arms) > 0 {
		return errors.New("the environment has several kinds of play, which this copy of the Python SDK is too old for")
	}
	if len(played.Actions) > 0 && len(played.Actions) != len(played.Arms) {
		return fmt.Errorf("there are %d actions for %d played arms", len(played.Actions), len(played.Arms))
	}
	costs := wire.Costs(s.setting)
	total := 0
	for i := range played.Arms {
		action := wire.ActionAt(played.Actions, i)
		if action < 1 || action >= len(costs) {
			return fmt.Errorf("there is no play %d: plays are numbered 1 to %d", action, len(costs)-1)
		}
		total += costs[action]
	}
	if total > int(s.budget) {
		return fmt.Errorf("the plays cost %d, but the budget is %d", total, s.budget)
	}
	return nil
}

func readMessage(in io.Reader) (kind byte, body []byte, err error) {
	var head header
	if err := binary.Read(in, binary.LittleEndian, &head); err != nil {
		return 0, nil, err
	}
	body = make([]byte, head.Size)
	_, err = io.ReadFull(in, body)
	return head.Kind, body, err
}

func writeResponse(out io.Writer, response proto.Message) error {
	body, err := proto.Marshal(response)
	if err != nil {
		return WriteError(out, err)
	}
	return writeMessage(out, kindResponse, body)
}

// writeMessage makes one write, so that the client wakes once.
func writeMessage(out io.Writer, kind byte, body []byte) error {
	message := binary.LittleEndian.AppendUint32([]byte{kind}, uint32(len(body)))
	_, err := out.Write(append(message, body...))
	return err
}
