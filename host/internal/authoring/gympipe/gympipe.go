// Package gympipe serves an environment to the Python SDK's cobrah.gym, over a pair of pipes. gRPC would hang there
// after a fork, which is how trainers run environments side by side.
//
// Each message is one byte for its type, four for its size (little-endian), and then its body. The client sends a
// request, whose body is a message of the EnvironmentService, and reads one answer. A start begins a new episode,
// of one run or of many in lock step. The episode lasts until its horizon, an error, or a request that is not a step.
package gympipe

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// The types of message. Released copies of the Python SDK rely on them.
const (
	typeDescribe = 'D' // answered by an About
	typeInspect  = 'I'
	typeSimulate = 'S'
	typeResponse = 'R'
	typeError    = 'E' // its body is text
)

// pipeBytes is what a pipe holds on Linux. With a buffer of that size, one system call reads a whole request.
const pipeBytes = 64 << 10

type header struct {
	Type byte
	Size uint32
}

const headerBytes = 5

// Serve answers the requests from in until it ends. The environment's answers are checked as in an experiment, and a
// failure comes with the end of the log.
func Serve(environment *session.Environment, log *launch.Log, in io.Reader, out io.Writer) error {
	s := server{environment: environment, log: log, in: bufio.NewReaderSize(in, pipeBytes), out: out}
	for {
		request := s.nextRequest()
		if errors.Is(request.err, io.EOF) {
			return nil
		}
		if request.err != nil {
			return request.err
		}
		if err := s.answer(request); err != nil {
			return err
		}
	}
}

// WriteError answers the client's next request with an error.
func WriteError(out io.Writer, failure error) error {
	return writeMessage(out, typeError, []byte(failure.Error()))
}

// server serves one client. The errors of its methods are those of the pipe: all others are sent to the client.
type server struct {
	environment *session.Environment
	log         *launch.Log
	in          io.Reader
	out         io.Writer
	problem     *pb.InspectResponse // of the last Inspect
	buffer      []byte              // of the last response, whose memory the next one takes
	unanswered  *message            // a request that an episode has read, and that is not one of its steps
}

func (s *server) nextRequest() message {
	if request := s.unanswered; request != nil {
		s.unanswered = nil
		return *request
	}
	return readMessage(s.in)
}

func (s *server) answer(request message) error {
	switch request.Type {
	case typeDescribe:
		return s.reply(s.environment.Describe())
	case typeInspect:
		inspect := &pb.InspectRequest{}
		if err := proto.Unmarshal(request.body, inspect); err != nil {
			return WriteError(s.out, err)
		}
		return s.reply(s.inspect(inspect.Options))
	case typeSimulate:
		simulate := &pb.SimulateRequest{}
		if err := proto.Unmarshal(request.body, simulate); err != nil {
			return WriteError(s.out, err)
		}
		if simulate.GetStart() == nil {
			return WriteError(s.out, errors.New("a step came before any start, or after its episode had ended"))
		}
		return s.playEpisode(simulate.GetStart())
	}
	return WriteError(s.out, fmt.Errorf("a request of the kind %q cannot be read", request.Type))
}

// reply sends a response, or else the error.
func (s *server) reply(response proto.Message, err error) error {
	if err != nil {
		return WriteError(s.out, session.WithLog(err, s.log))
	}
	return s.writeResponse(response)
}

// inspect keeps the problem, which later episodes are checked against.
func (s *server) inspect(options map[string]*pb.Value) (*pb.InspectResponse, error) {
	problem, err := s.environment.Inspect(options)
	s.problem = problem
	return problem, err
}

// errEpisodeLeft ends an episode whose client has sent something other than its next step.
var errEpisodeLeft = errors.New("the client has left the episode")

// playEpisode answers a start, and then the steps that follow it.
func (s *server) playEpisode(start *pb.EnvironmentStart) error {
	if s.problem == nil { // a client that has started its pipe again need not have asked
		if _, err := s.inspect(start.Options); err != nil {
			return s.reply(nil, err)
		}
	}
	defer s.environment.Inputs() // no run is saved, so the files that the plugin names are forgotten

	err := s.startAndLoop(start)
	if err == nil || errors.Is(err, errEpisodeLeft) {
		return nil
	}
	if _, isEnvironmentsFault := errors.AsType[*session.Failure](err); isEnvironmentsFault {
		failure := &pb.Failure{Message: session.WithLog(err, s.log).Error()}
		return s.writeResponse(&pb.SimulateResponse{Failure: failure})
	}
	return WriteError(s.out, err)
}

func (s *server) startAndLoop(start *pb.EnvironmentStart) error {
	if _, err := s.environment.Start(start, s.problem); err != nil {
		return err
	}
	if err := s.writeResponse(s.environment.Opening()); err != nil {
		return err
	}
	loop := session.Loop{
		Source:     s.environment,
		Player:     s.readPlays,
		Rounds:     int(start.Horizon),
		AfterRound: func(round session.Round) error { return s.writeRound(round.Result) },
	}
	return loop.Run()
}

// writeRound answers a step. Where every arm of several runs has an outcome, it leaves out the feedback's observed
// arms, which would be a third of the message. Released copies of the client need them, but have only one run.
func (s *server) writeRound(response *pb.SimulateResponse) error {
	feedback := response.Feedback
	runs := len(response.Rewards)
	if runs > 1 && len(feedback.Outcomes) == runs*int(s.problem.Setting.Arms) {
		observed := feedback.Observed
		defer func() { feedback.Observed = observed }() // the environment uses its memory again
		feedback.Observed = nil
	}
	return s.writeResponse(response)
}

// readPlays makes the client an episode's player. The client needs no turn, as it has had the whole last response.
func (s *server) readPlays(*pb.Turn) (*pb.PlayResponse, error) {
	request := s.nextRequest()
	simulate := &pb.SimulateRequest{}
	isSimulate := request.err == nil && request.Type == typeSimulate && proto.Unmarshal(request.body, simulate) == nil
	if !isSimulate || simulate.GetStep() == nil {
		s.unanswered = &request
		return nil, errEpisodeLeft
	}

	plays := simulate.GetStep().Played
	if plays == nil { // the oracle is to choose
		return &pb.PlayResponse{}, nil
	}
	if wire.ActiveActions(s.problem.Setting) > 1 && len(plays.Actions) == 0 && len(plays.Arms) > 0 {
		return nil, errors.New("the environment has several kinds of play, which this copy of the Python SDK is too old for")
	}
	// Released copies of the client know nothing of absences. As in an experiment, such plays are lost.
	if err := s.environment.Admit(plays); err != nil {
		return nil, errors.New("the agent " + err.Error()) // which is no failure of the environment
	}
	return &pb.PlayResponse{Chosen: plays}, nil
}

// message is what was read from a pipe, or else the error of reading it.
type message struct {
	header
	body []byte
	err  error
}

func readMessage(in io.Reader) (m message) {
	m.err = binary.Read(in, binary.LittleEndian, &m.header)
	if m.err == nil {
		m.body = make([]byte, m.Size)
		_, m.err = io.ReadFull(in, m.body)
	}
	return m
}

func (s *server) writeResponse(response proto.Message) (err error) {
	var room [headerBytes]byte
	s.buffer, err = proto.MarshalOptions{}.MarshalAppend(append(s.buffer[:0], room[:]...), response)
	if err != nil {
		return WriteError(s.out, err)
	}
	return send(s.out, typeResponse, s.buffer)
}

func writeMessage(out io.Writer, messageType byte, body []byte) error {
	return send(out, messageType, append(make([]byte, headerBytes), body...))
}

// send fills in the header, for which the message starts with room. It makes one write, so that the client wakes once.
func send(out io.Writer, messageType byte, message []byte) error {
	message[0] = messageType
	binary.LittleEndian.PutUint32(message[1:], uint32(len(message)-headerBytes))
	_, err := out.Write(message)
	return err
}
