//go:build unix

package e2e

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	pb "cobrah/proto/cobrah/v1"
)

// These tests hold the host, each SDK and the bridge to testdata/protocol/fixture.txtar. When the protocol gains a
// field, the first test asks for it in the fixture, and the others then name each part that drops it.

// fixture is the messages of that conversation, each list in its order.
type fixture struct {
	problem           *pb.InspectResponse
	simulateRequests  []*pb.SimulateRequest
	simulateResponses []*pb.SimulateResponse
	playRequests      []*pb.PlayRequest
	playResponses     []*pb.PlayResponse
	told              [][][]any // by request to the policy, run and call
}

func protocolFile(name string) string { return root + "/host/e2e/testdata/protocol/" + name }

func (s *space) fixture() (f fixture) {
	archive, err := txtar.ParseFile(protocolFile("fixture.txtar"))
	s.must(err)
	f.problem = messagesIn[pb.InspectResponse](s, archive)[0]
	f.simulateRequests = messagesIn[pb.SimulateRequest](s, archive)
	f.simulateResponses = messagesIn[pb.SimulateResponse](s, archive)
	f.playRequests = messagesIn[pb.PlayRequest](s, archive)
	f.playResponses = messagesIn[pb.PlayResponse](s, archive)
	for _, section := range archive.Files {
		if section.Name == "told" {
			var told [][]any
			s.must(json.Unmarshal(section.Data, &told))
			f.told = append(f.told, told)
		}
	}
	return f
}

// messagesIn parses the sections that are named by a type of message.
func messagesIn[T any, M interface {
	*T
	proto.Message
}](s *space, archive *txtar.Archive) (messages []M) {
	for _, section := range archive.Files {
		message := M(new(T))
		if section.Name == string(proto.MessageName(message).Name()) {
			s.must(prototext.Unmarshal(section.Data, message))
			messages = append(messages, message)
		}
	}
	return messages
}

// eachScalar visits every field of a message and of its inner messages that is set, and is no message itself.
// A path is such as ".turn.feedback.outcomes".
func eachScalar(m protoreflect.Message, path string, visit func(string, protoreflect.Message, protoreflect.FieldDescriptor)) {
	m.Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		path := path + "." + string(field.Name())
		switch {
		case innerMessage(field) == nil:
			visit(path, m, field)
		case field.IsMap():
			value.Map().Range(func(_ protoreflect.MapKey, value protoreflect.Value) bool {
				eachScalar(value.Message(), path, visit)
				return true
			})
		case field.IsList():
			for i := range value.List().Len() {
				eachScalar(value.List().Get(i).Message(), path, visit)
			}
		default:
			eachScalar(value.Message(), path, visit)
		}
		return true
	})
}

// innerMessage returns the type of the messages in a field, or nil if it holds none.
func innerMessage(field protoreflect.FieldDescriptor) protoreflect.MessageDescriptor {
	if field.IsMap() {
		return field.MapValue().Message()
	}
	return field.Message()
}

// pathsSetIn returns the path of each scalar field that some of the messages set, in rising order.
func pathsSetIn[M proto.Message](messages ...M) []string {
	paths := map[string]bool{}
	for _, message := range messages {
		eachScalar(message.ProtoReflect(), "", func(path string, _ protoreflect.Message, _ protoreflect.FieldDescriptor) {
			paths[path] = true
		})
	}
	return slices.Sorted(maps.Keys(paths))
}

// pathsOf returns the path of each scalar field that a type of message can have.
func pathsOf(message protoreflect.MessageDescriptor, prefix string) (paths []string) {
	for i := range message.Fields().Len() {
		field := message.Fields().Get(i)
		path := prefix + "." + string(field.Name())
		if inner := innerMessage(field); inner != nil {
			paths = append(paths, pathsOf(inner, path)...)
		} else {
			paths = append(paths, path)
		}
	}
	return paths
}

// notInFixture has the parts of paths that the fixture cannot set, each with the reason.
var notInFixture = map[string]string{
	".failure.":                            "it ends the conversation",
	"Response.inputs":                      "it depends on the files that an interpreter opens",
	".observed.actions":                    "only played arms have actions",
	".unavailable.actions":                 "only played arms have actions",
	".refused.actions":                     "only played arms have actions",
	".host_solves":                         "it rules out has_bound",
	".runs.trained":                        "only the SDKs that can train are sent it",
	"SimulateResponse.metrics.of_feedback": "only a policy takes in feedback",
}

func requireEveryField[M proto.Message](t *testing.T, messages ...M) {
	set := pathsSetIn(messages...)
	descriptor := messages[0].ProtoReflect().Descriptor()
	for _, path := range pathsOf(descriptor, "") {
		name := string(descriptor.Name()) + path
		excused := false
		for part := range notInFixture {
			excused = excused || strings.Contains(name, part)
		}
		if !excused && !slices.Contains(set, path) {
			t.Errorf("fixture.txtar does not set %s", name)
		}
	}
}

func TestTheFixtureSetsEveryFieldOfTheProtocol(t *testing.T) {
	f := newSpace(t).fixture()
	requireEveryField(t, f.problem)
	requireEveryField(t, f.simulateRequests...)
	requireEveryField(t, f.simulateResponses...)
	requireEveryField(t, f.playRequests...)
	requireEveryField(t, f.playResponses...)
}

func TestTheManifestRecordsTheWholeProblem(t *testing.T) {
	s := newSpace(t)
	notRecorded := []string{".ids", ".arm_bytes"} // which no report or merge reads
	record := func(problem *pb.InspectResponse) results.Environment {
		e, err := results.NewEnvironment(results.Plugin{}, problem, 1, true)
		s.must(err)
		return e
	}
	whole := s.fixture().problem
	for _, path := range pathsSetIn(whole) {
		same := reflect.DeepEqual(record(without(whole, path)), record(whole))
		if same != slices.Contains(notRecorded, path) {
			t.Errorf("without InspectResponse%s, the manifest is the same: %v", path, same)
		}
	}
}

// without returns a copy of a message in which the field at a path is not set.
func without[M proto.Message](message M, path string) M {
	message = proto.CloneOf(message)
	eachScalar(message.ProtoReflect(), "", func(at string, m protoreflect.Message, field protoreflect.FieldDescriptor) {
		if at == path {
			m.Clear(field)
		}
	})
	return message
}

// witness starts one of the plugins beside the fixture, which ends with the test. Go's is built first.
func (s *space) witness(language, role string) *launch.Plugin {
	var command []string
	switch language {
	case "go":
		s.exits(0, "go", "build", "-C", protocolFile(""), "-ldflags=-s", "-o", s.path("witness"), ".")
		command = []string{s.path("witness"), role}
	case "python":
		need(s.T, "pandas")
		command = []string{"env", "PYTHONPATH=" + root + "/sdk/python", python(s.T), "-B", protocolFile("witness.py"), role}
	case "node":
		command = []string{node(s.T), protocolFile("witness.mjs")}
	case "bridge":
		command = []string{"cobrah", "bridge", "--", python(s.T), protocolFile("bridged.py")}
		if role == "environment" {
			command = []string{"cobrah", "bridge", "--environment", "--", python(s.T), protocolFile("bridged_environment.py")}
		}
	case "r":
		command = []string{"cobrah", "bridge", "--", rscript(s.T), protocolFile("witness.R"), root + "/sdk/r/cobrah.R"}
	}

	launcher, err := launch.New()
	s.must(err)
	s.Cleanup(launcher.Close)
	log := &launch.Log{}
	plugin, err := launcher.Start(s.Context(), launch.Target{Command: command, Dir: s.dir}, log, session.Forever)
	if err != nil {
		s.Fatalf("%v\n%s", err, log.End())
	}
	s.Cleanup(plugin.Kill)
	return plugin
}

func (s *space) sameMessage(got, want proto.Message) {
	s.Helper()
	if !proto.Equal(got, want) {
		s.Errorf("got the %s\n%v\nwant\n%v", proto.MessageName(got).Name(), got, want)
	}
}

// The environment's SDK must give the fixture's responses, and the host's loop must make the fixture's turns of them.
func TestEachSDKOfEnvironmentsAndTheHostCarryTheWholeFixture(t *testing.T) {
	for _, language := range []string{"go", "python", "bridge"} {
		t.Run(language, func(t *testing.T) {
			s := newSpace(t)
			f := s.fixture()
			environment := session.NewEnvironment(t.Context(), s.witness(language, "environment"), session.Forever)
			start := f.simulateRequests[0].GetStart()
			problem, err := environment.Inspect(start.Options)
			s.must(err)
			s.sameMessage(problem, f.problem)
			_, err = environment.Start(start, problem)
			s.must(err)
			opening := proto.CloneOf(environment.Opening())
			opening.Inputs = nil
			s.sameMessage(opening, f.simulateResponses[0])

			loop := session.Loop{Source: environment, Rounds: int(start.Horizon), ObserveOnly: 1, ScoresFrom: 2}
			loop.Player = func(turn *pb.Turn) (*pb.PlayResponse, error) {
				s.sameMessage(turn, f.playRequests[turn.Round].GetTurn())
				return &pb.PlayResponse{Chosen: f.simulateRequests[turn.Round].GetStep().Played}, nil
			}
			loop.AfterRound = func(round session.Round) error {
				round.Result.Inputs = nil
				s.sameMessage(round.Result, f.simulateResponses[round.Turn.Round])
				return nil
			}
			s.must(loop.Run())
		})
	}
}

// testimony is a witness's answer to one request.
type testimony struct {
	Told     [][]any // by run and call
	Response *pb.PlayResponse
}

// converse sends a witness some requests on a new stream, until one fails.
func (s *space) converse(plugin *launch.Plugin, requests []*pb.PlayRequest) (answers []testimony) {
	stream, err := pb.NewPolicyServiceClient(plugin.Conn).Play(s.Context())
	s.must(err)
	defer func() { _ = stream.CloseSend() }()
	for _, request := range requests {
		s.must(stream.Send(request))
		response, err := stream.Recv()
		s.must(err)

		answer := testimony{Told: make([][]any, len(requests[0].GetStart().Runs)), Response: response}
		response.Warnings = slices.DeleteFunc(response.Warnings, func(warning *pb.Warning) bool {
			var told any
			if json.Unmarshal([]byte(warning.Message), &told) != nil {
				return false
			}
			answer.Told[warning.Run] = append(answer.Told[warning.Run], told)
			return true
		})
		response.Inputs = nil
		// A batch policy reports for all runs in one call, and others run by run.
		slices.SortStableFunc(response.Metrics, func(a, b *pb.Metric) int { return cmp.Compare(a.Run, b.Run) })
		answers = append(answers, answer)
		if response.Failure != nil {
			break
		}
	}
	return answers
}

// missing returns where a value from JSON departs from what is wanted, or "". Languages may differ in three ways:
// an object may have further fields, names may have another case and no underscores, and 1 and 0 may be booleans.
func missing(got, want any) string {
	switch want := want.(type) {
	case map[string]any:
		got, _ := got.(map[string]any)
		byPlainName := map[string]any{}
		for name, value := range got {
			byPlainName[strings.ToLower(strings.ReplaceAll(name, "_", ""))] = value
		}
		for name, value := range want {
			if where := missing(byPlainName[strings.ReplaceAll(name, "_", "")], value); where != "" {
				return "." + name + where
			}
		}
	case []any:
		got, _ := got.([]any)
		if len(got) != len(want) {
			return fmt.Sprintf(" is %v, want %v", got, want)
		}
		for i := range want {
			if where := missing(got[i], want[i]); where != "" {
				return fmt.Sprintf("[%d]%s", i, where)
			}
		}
	default:
		asNumber := strings.NewReplacer("true", "1", "false", "0")
		if asNumber.Replace(fmt.Sprint(got)) != asNumber.Replace(fmt.Sprint(want)) {
			return fmt.Sprintf(" is %v, want %v", got, want)
		}
	}
	return ""
}

func TestEachSDKOfPoliciesAndTheBridgeCarryTheWholeFixture(t *testing.T) {
	for _, name := range []string{"go policy", "python policy", "python batch", "node policy", "bridge policy", "r policy"} {
		t.Run(name, func(t *testing.T) {
			s := newSpace(t)
			f := s.fixture()
			language, role, _ := strings.Cut(name, " ")
			plugin := s.witness(language, role)

			whole := s.converse(plugin, f.playRequests)
			for i, answer := range whole {
				s.sameMessage(answer.Response, f.playResponses[i])
				for run, want := range f.told[i] {
					if where := missing(answer.Told[run], want); where != "" {
						t.Errorf("after request %d, what run %d is told%s", i, run, where)
					}
				}
			}

			// The sections "told" could lack a field too. So the witness must also notice the loss of each field.
			noticesTheLossOf := func(path string) bool {
				var requests []*pb.PlayRequest
				for _, request := range f.playRequests {
					requests = append(requests, without(request, path))
				}
				return !slices.EqualFunc(s.converse(plugin, requests), whole, func(a, b testimony) bool {
					return reflect.DeepEqual(a.Told, b.Told) && proto.Equal(a.Response, b.Response)
				})
			}
			if noticesTheLossOf("no field") {
				t.Fatal("the witness does not answer the same requests alike")
			}
			for _, path := range pathsSetIn(f.playRequests...) {
				if !noticesTheLossOf(path) {
					t.Errorf("a policy is not told PlayRequest%s", path)
				}
			}
		})
	}
}
