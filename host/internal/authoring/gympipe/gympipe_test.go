package gympipe

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	pb "cobrah/proto/cobrah/v1"
	"cobrah/sdk"
)

// counter pays the number of steps that it has taken.
type counter struct{ steps float64 }

func (*counter) Known() sdk.Knowledge { return sdk.Knowledge{} }
func (*counter) Oracle(int) []int     { return nil }

func (c *counter) Step(int, []int) sdk.Result {
	c.steps++
	return sdk.Result{Reward: c.steps}
}

var counting = sdk.EnvironmentPlugin{
	Name: "counting",
	Open: func(sdk.Options) (*sdk.World, error) {
		return &sdk.World{
			Setting: sdk.Setting{Arms: 1, Objective: "sum"},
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

func TestPlaysAreHeldToTheActionsAndTheBudget(t *testing.T) {
	actions := []*pb.Action{{Name: "rest"}, {Name: "text", Cost: 1}, {Name: "call", Cost: 3}}
	s := server{setting: &pb.Setting{Actions: actions}, budget: 4}
	must(t, s.checkActions(&pb.ArmSets{}))
	must(t, s.checkActions(&pb.ArmSets{Arms: []uint32{0, 1}, Actions: []uint32{2, 1}}))
	for want, given := range map[string][]uint32{
		"too old":                     nil,
		"1 actions for 2":             {1},
		"no play 3":                   {1, 3},
		"cost 6, but the budget is 4": {2, 2},
	} {
		err := s.checkActions(&pb.ArmSets{Arms: []uint32{0, 1}, Actions: given})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v; want one with %q", err, want)
		}
	}
}

func TestAStartBeginsAnewAndAnErrorEndsNothing(t *testing.T) {
	start := &pb.SimulateRequest{Kind: &pb.SimulateRequest_Start{
		Start: &pb.EnvironmentStart{Budget: 1, Horizon: 5, Seeds: []uint64{1}},
	}}
	step := &pb.SimulateRequest{Kind: &pb.SimulateRequest_Step{Step: &pb.Step{Round: 1}}}
	var in, out bytes.Buffer
	must(t, writeMessage(&in, 'X', nil))
	for _, request := range []*pb.SimulateRequest{step, start, step, step, start, step} {
		body, err := proto.Marshal(request)
		must(t, err)
		must(t, writeMessage(&in, kindSimulate, body))
	}
	must(t, Serve(t.Context(), counting.InProcess(), &in, &out))

	for _, want := range []string{"kind 'X'", "before any start"} {
		kind, body, err := readMessage(&out)
		if err != nil || kind != kindError || !strings.Contains(string(body), want) {
			t.Fatalf("got %q, %q and %v; want an error with %q", kind, body, err, want)
		}
	}
	for i, want := range [][]float64{nil, {1}, {2}, nil, {1}} {
		_, body, err := readMessage(&out)
		must(t, err)
		response := &pb.SimulateResponse{}
		must(t, proto.Unmarshal(body, response))
		if !slices.Equal(response.Rewards, want) {
			t.Errorf("answer %d has the rewards %v; want %v", i, response.Rewards, want)
		}
	}
}
