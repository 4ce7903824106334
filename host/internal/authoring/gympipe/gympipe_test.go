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
