package session

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"slices"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/test/bufconn"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"cobrah/host/internal/plugins/launch"
	pb "cobrah/proto/cobrah/v1"
	"cobrah/sdk"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// clinic has three arms, of which arm t − 1 is unavailable in round t. A played arm's outcome is 10 t + its action.
// A round in which nothing is played has no finite reward.
type clinic struct{ episode *sdk.Episode }

func (clinic) Known() sdk.Knowledge      { return sdk.Knowledge{} }
func (clinic) Oracle(t int) []int        { return []int{t % 3} }
func (clinic) Unavailable(t int) []int   { return []int{t - 1} }
func (clinic) Context(t int) sdk.Columns { return sdk.Columns{"day": {float64(t)}} }

func (c clinic) Step(t int, played []int) (result sdk.Result) {
	if len(played) == 0 {
		result.Reward = math.NaN()
	}
	for _, arm := range played {
		result.Outcomes = append(result.Outcomes, sdk.Outcome{Arm: arm, Value: float64(10*t + c.episode.Action(arm))})
	}
	return result
}

// The clinic is played for three rounds, with a budget for two calls.
const clinicRounds, clinicBudget = 3, 8

func startClinic(t *testing.T) *Environment {
	world := &sdk.World{
		Setting: sdk.Setting{Arms: 3},
		Actions: []sdk.Action{sdk.Rest(), {Name: "text", Cost: 1}, {Name: "call", Cost: 4}},
		New:     func(episode *sdk.Episode) sdk.Environment { return clinic{episode} },
	}
	plugin := sdk.EnvironmentPlugin{Open: func(sdk.Options) (*sdk.World, error) { return world, nil }}
	environment := Bundled(t.Context(), plugin.InProcess())
	start := &pb.EnvironmentStart{Budget: clinicBudget, Horizon: clinicRounds, Seeds: []uint64{1}}
	_, err := environment.Start(start, &pb.InspectResponse{Setting: textsAndCalls(3)})
	must(t, err)
	return environment
}

// stubborn is a policy in this process that always chooses the same arms, and keeps the requests that it gets.
type stubborn struct {
	pb.UnimplementedPolicyServiceServer
	arms     []uint32
	requests chan *pb.PlayRequest
}

func (s stubborn) Play(stream pb.PolicyService_PlayServer) error {
	for {
		request, err := stream.Recv()
		if err != nil {
			return err
		}
		s.requests <- request
		if err := stream.Send(&pb.PlayResponse{Chosen: sets(s.arms)}); err != nil {
			return err
		}
	}
}

// connect returns a conversation with a stubborn policy, and the requests that the policy gets.
func connect(t *testing.T, arms ...uint32) (*Policy, <-chan *pb.PlayRequest) {
	const bufferBytes = 1 << 16
	listener := bufconn.Listen(bufferBytes)
	service := stubborn{arms: arms, requests: make(chan *pb.PlayRequest, 1+clinicRounds)}
	server := grpc.NewServer()
	t.Cleanup(server.Stop)
	pb.RegisterPolicyServiceServer(server, service)
	go func() { _ = server.Serve(listener) }()

	dial := func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) }
	conn, err := grpc.NewClient("passthrough:///policy",
		grpc.WithContextDialer(dial), grpc.WithTransportCredentials(insecure.NewCredentials()))
	must(t, err)
	policy := NewPolicy(t.Context(), &launch.Plugin{Conn: conn}, Forever)
	t.Cleanup(func() { _ = policy.Close() })
	return policy, service.requests
}

func clinicStart() *pb.PolicyStart {
	return &pb.PolicyStart{Setting: textsAndCalls(3), Budget: clinicBudget, Runs: []*pb.PolicyRun{{}}}
}

func TestATurnHasItsOwnRoundsContextAndTheLastRoundsFeedback(t *testing.T) {
	var told []string
	loop := Loop{Source: startClinic(t), Rounds: clinicRounds, ObserveOnly: 1, ScoresFrom: 3}
	loop.Player = func(turn *pb.Turn) (*pb.PlayResponse, error) {
		told = append(told, fmt.Sprint(turn.Round, turn.ObserveOnly, turn.WantScores, turn.Contexts[0].Columns["day"].Values,
			turn.Unavailable.Arms, turn.Feedback.GetPlayed().GetArms(), turn.Feedback.GetOutcomes()))
		return &pb.PlayResponse{}, nil // the oracle chooses
	}
	must(t, loop.Run())
	want := []string{"1 true false [1] [0] [] []", "2 false false [2] [1] [1] [11]", "3 false true [3] [2] [2] [21]"}
	if !slices.Equal(told, want) {
		t.Errorf("the turns are %q, want %q", told, want)
	}
}

func TestFeedbackInAnOpeningReachesNoPlayer(t *testing.T) {
	environment := startClinic(t)
	environment.Opening().Feedback = &pb.Feedback{Outcomes: []float64{1}}
	errDone := errors.New("done")
	player := func(turn *pb.Turn) (*pb.PlayResponse, error) {
		if turn.Feedback != nil {
			t.Errorf("round %d has the feedback %v", turn.Round, turn.Feedback)
		}
		return nil, errDone
	}
	if err := (Loop{Source: environment, Player: player, Rounds: clinicRounds}).Run(); !errors.Is(err, errDone) {
		t.Errorf("the loop ended with %v", err)
	}
}

func TestAPolicyWithOnePlayGivesItsActionAndLosesPlaysOfUnavailableArms(t *testing.T) {
	policy, requests := connect(t, 1, 0)
	policy.Action = 2
	policy.IgnoresRoster = true
	must(t, policy.Start(clinicStart()))
	var outcomes []string
	loop := Loop{Source: startClinic(t), Player: policy.Turn, Rounds: clinicRounds}
	loop.AfterRound = func(round Round) error {
		outcomes = append(outcomes, fmt.Sprint(round.Result.Feedback.Played.Arms, round.Result.Feedback.Outcomes))
		return nil
	}
	must(t, loop.Run())

	if want := []string{"[1] [12]", "[0] [22]", "[0 1] [32 32]"}; !slices.Equal(outcomes, want) {
		t.Errorf("the rounds are %q, want %q", outcomes, want)
	}
	if warnings := policy.Warnings(); len(warnings) != 2 {
		t.Errorf("the warnings are %v", warnings)
	}
	start, _, second := <-requests, <-requests, <-requests
	want := &pb.Feedback{Played: sets([]uint32{1}), Outcomes: []float64{12}}
	if start.GetStart().Budget != 2 || !proto.Equal(second.GetTurn().Feedback, want) {
		t.Errorf("the policy was sent %v, and later %v", start, second)
	}
}

func TestAnUnavailableArmFailsWhoeverPromisedNotToPlayIt(t *testing.T) {
	policy, _ := connect(t, 1)
	must(t, policy.Start(clinicStart()))
	reckless := func(*pb.Turn) (*pb.PlayResponse, error) { return &pb.PlayResponse{Chosen: sets([]uint32{1})}, nil }
	for want, player := range map[string]Player{
		"round 2: chose arm 1, which is unavailable":    policy.Turn,
		"round 2: the environment failed: played arm 1": reckless,
	} {
		err := Loop{Source: startClinic(t), Player: player, Rounds: clinicRounds}.Run()
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestARewardThatIsNotFiniteIsTheEnvironmentsFailure(t *testing.T) {
	_, err := startClinic(t).Step(&pb.Step{Round: 1, Played: sets(nil)})
	if want := "round 1: the environment failed: gave NaN as the reward"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %q", err, want)
	}
}

// withNewField gives a message a field that this version of the protocol lacks.
func withNewField[M proto.Message](message M) M {
	field := protowire.AppendTag(nil, protowire.MaxValidNumber, protowire.VarintType)
	message.ProtoReflect().SetUnknown(protowire.AppendVarint(field, 1))
	return message
}

func TestNarrowingCarriesEveryFieldThatItDoesNotChange(t *testing.T) {
	start := func(setting *pb.Setting, budget uint32, rewards ...float64) *pb.PolicyStart {
		chains := withNewField(&pb.Chains{Sizes: []uint32{1}, Rewards: rewards, ChainOf: []uint32{0, 0, 0}})
		run := withNewField(&pb.PolicyRun{Seed: 5, Knowledge: withNewField(&pb.Knowledge{Chains: chains})})
		return withNewField(&pb.PolicyStart{Setting: withNewField(setting), Budget: budget, Runs: []*pb.PolicyRun{run}})
	}
	turn := func(actions ...uint32) *pb.Turn {
		played := withNewField(withActions(sets([]uint32{1}), actions...))
		feedback := withNewField(&pb.Feedback{Played: played, Observed: sets([]uint32{2}), States: []uint32{0}})
		return withNewField(&pb.Turn{Round: 2, Feedback: feedback})
	}

	policy, requests := connect(t, 0)
	policy.Action = 2
	must(t, policy.Start(start(textsAndCalls(3), clinicBudget, 10, 11, 12)))
	if got, want := (<-requests).GetStart(), start(&pb.Setting{Arms: 3}, 2, 10, 12); !proto.Equal(got, want) {
		t.Errorf("the start is %v, want %v", got, want)
	}
	given := turn(2)
	_, err := policy.Turn(given)
	must(t, err)
	if got := (<-requests).GetTurn(); !proto.Equal(got, turn()) || !proto.Equal(given, turn(2)) {
		t.Errorf("the turn is %v, and the one given has become %v", got, given)
	}
}
