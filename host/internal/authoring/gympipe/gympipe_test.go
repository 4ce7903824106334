package gympipe

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"cobrah/environments/markov"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	pb "cobrah/proto/cobrah/v1"
	"cobrah/sdk"
)

// counter pays the number of steps that it has taken. Its last arm is never available.
type counter struct{ steps float64 }

func (*counter) Known() sdk.Knowledge  { return sdk.Knowledge{} }
func (*counter) Unavailable(int) []int { return []int{2} }
func (*counter) Oracle(int) []int      { return nil }

func (c *counter) Step(int, []int) sdk.Result {
	c.steps++
	return sdk.Result{Reward: c.steps}
}

// counting has three arms, which can be texted for 1 or called for 3.
var counting = sdk.EnvironmentPlugin{
	Name: "counting",
	Open: func(sdk.Options) (*sdk.World, error) {
		return &sdk.World{
			Setting: sdk.Setting{Arms: 3, Objective: "sum"},
			Actions: []sdk.Action{sdk.Rest(), {Name: "text", Cost: 1}, {Name: "call", Cost: 3}},
			New:     func(*sdk.Episode) sdk.Environment { return &counter{} },
		}, nil
	},
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var start = &pb.SimulateRequest{Kind: &pb.SimulateRequest_Start{
	Start: &pb.EnvironmentStart{Budget: 4, Horizon: 2, Seeds: []uint64{1}},
}}

func step(arms, actions []uint32) *pb.SimulateRequest {
	played := &pb.ArmSets{Sizes: []uint32{uint32(len(arms))}, Arms: arms, Actions: actions}
	return &pb.SimulateRequest{Kind: &pb.SimulateRequest_Step{Step: &pb.Step{Played: played}}}
}

// answers serves some requests, of which nil is one of an unknown type. For each it returns the text of the error,
// or else the arms that were played and the rewards.
func answers(t *testing.T, requests ...*pb.SimulateRequest) (texts []string) {
	var in, out bytes.Buffer
	for _, request := range requests {
		if request == nil {
			must(t, writeMessage(&in, 'X', nil))
			continue
		}
		body, err := proto.Marshal(request)
		must(t, err)
		must(t, writeMessage(&in, typeSimulate, body))
	}
	must(t, Serve(session.Bundled(t.Context(), counting.InProcess()), &launch.Log{}, &in, &out))

	for range requests {
		answer := readMessage(&out)
		must(t, answer.err)
		if answer.Type == typeError {
			texts = append(texts, string(answer.body))
			continue
		}
		response := &pb.SimulateResponse{}
		must(t, proto.Unmarshal(answer.body, response))
		texts = append(texts, fmt.Sprint(response.Feedback.GetPlayed().GetArms(), response.Rewards))
	}
	return texts
}

func TestPlaysAreHeldToTheActionsAndTheBudget(t *testing.T) {
	for want, request := range map[string]*pb.SimulateRequest{
		"[] [1]":              step(nil, nil),
		"[0 1] [1]":           step([]uint32{1, 0}, []uint32{2, 1}),
		"[1] [1]":             step([]uint32{1, 2}, []uint32{2, 1}), // the play of an unavailable arm is lost
		"too old":             step([]uint32{0, 1}, nil),
		"1 actions for 2":     step([]uint32{0, 1}, []uint32{1}),
		"the action 3":        step([]uint32{0, 1}, []uint32{1, 3}),
		"but the budget is 4": step([]uint32{0, 1}, []uint32{2, 2}),
		"arm 0 twice":         step([]uint32{0, 0}, []uint32{1, 1}),
		"out of range":        step([]uint32{3}, []uint32{1}),
	} {
		if got := answers(t, start, request)[1]; !strings.Contains(got, want) {
			t.Errorf("the answer is %q; want %q", got, want)
		}
	}
}

func TestAStartBeginsAnewAndAnErrorLeavesThePipeOpen(t *testing.T) {
	rest := step(nil, nil)
	got := answers(t, nil, rest, start, rest, start, rest, rest, rest, start, rest)
	want := []string{"kind 'X'", "before any start", "[] []", "[1]", "[] []", "[1]", "[2]", "had ended", "[] []", "[1]"}
	if !slices.EqualFunc(got, want, strings.Contains) {
		t.Errorf("the answers are %q; want %q", got, want)
	}
}

func TestOnlySeveralRunsGoWithoutTheirObservedArms(t *testing.T) {
	environment := session.Bundled(t.Context(), markov.Plugin().InProcess())
	about, err := environment.Describe()
	must(t, err)
	options := map[string]*pb.Value{}
	for _, option := range about.Options {
		options[option.Name] = option.DefaultValue
	}

	for runs, wantObserved := range map[int]bool{1: true, 2: false} {
		var in, out bytes.Buffer
		begin := &pb.EnvironmentStart{Options: options, Budget: 1, Horizon: 2, Seeds: make([]uint64, runs)}
		rest := &pb.Step{Played: &pb.ArmSets{Sizes: make([]uint32, runs)}}
		for _, request := range []*pb.SimulateRequest{
			{Kind: &pb.SimulateRequest_Start{Start: begin}}, {Kind: &pb.SimulateRequest_Step{Step: rest}},
		} {
			body, err := proto.Marshal(request)
			must(t, err)
			must(t, writeMessage(&in, typeSimulate, body))
		}
		must(t, Serve(environment, &launch.Log{}, &in, &out))

		must(t, readMessage(&out).err)
		response := &pb.SimulateResponse{}
		must(t, proto.Unmarshal(readMessage(&out).body, response))
		if feedback := response.Feedback; len(feedback.Outcomes) == 0 || (feedback.Observed != nil) != wantObserved {
			t.Errorf("%d runs get %d outcomes, of the arms %v", runs, len(feedback.Outcomes), feedback.Observed)
		}
	}
}
