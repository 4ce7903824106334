package session

import (
	"slices"
	"strings"
	"testing"

	pb "cobrah/proto/cobrah/v1"
)

// threeLamps has arms that a play turns on for the next round, and that then pay 1, 2 and 3.
func threeLamps(t *testing.T) *solver {
	chains := &pb.Chains{Sizes: []uint32{2, 2, 2}, ChainOf: []uint32{0, 1, 2}, FirstStates: []uint32{0, 0, 0}}
	for _, reward := range []float64{1, 2, 3} {
		chains.Rewards = append(chains.Rewards, 0, reward, 0, reward)
		chains.Transitions = append(chains.Transitions, 1, 0, 1, 0, 0, 1, 0, 1)
	}
	opening := &pb.SimulateResponse{Knowledge: []*pb.Knowledge{{Chains: chains}}}
	start := &pb.EnvironmentStart{Budget: 2, Horizon: 10}
	s, failure := newSolver(start, &pb.Setting{Arms: 3, FullFeedback: true}, opening)
	if failure != nil {
		t.Fatal(failure)
	}
	return s
}

func oneSet(arms ...uint32) *pb.ArmSets {
	return &pb.ArmSets{Sizes: []uint32{uint32(len(arms))}, Arms: arms}
}

func TestTheHostsOraclePassesOverUnavailableArms(t *testing.T) {
	s := threeLamps(t)
	if arms := s.choose(1, oneSet(2)).Arms; !slices.Equal(arms, []uint32{0, 1}) {
		t.Errorf("without arm 2 it chose %v", arms)
	}
	if arms := s.choose(1, nil).Arms; !slices.Equal(arms, []uint32{1, 2}) {
		t.Errorf("with all arms it chose %v", arms)
	}
	if bound := s.bounds()[0]; bound < 4.5 || bound > 4.5*1.002 {
		t.Errorf("the bound is %v, want 5 in all rounds but the first", bound)
	}
}

func TestAnEnvironmentIsHeldToItsChains(t *testing.T) {
	round := func(expected float64, states ...uint32) *pb.SimulateResponse {
		return &pb.SimulateResponse{Feedback: &pb.Feedback{Played: oneSet(1), States: states}, ExpectedRewards: []float64{expected}}
	}
	for want, second := range map[string]*pb.SimulateResponse{
		"":                                    round(2, 0, 1, 0),
		"its expected reward is 3":            round(3, 0, 1, 0),
		"arm 2 moved from state 0 to 1 under": round(2, 0, 1, 1),
	} {
		s := threeLamps(t)
		if failure := s.observe(round(0, 0, 1, 0)); failure != nil {
			t.Fatal(failure)
		}
		if failure := s.observe(second); (failure == nil) != (want == "") || failure != nil && !strings.Contains(failure.Cause, want) {
			t.Errorf("got %v, want %q", failure, want)
		}
	}
}

func TestTheHostSolvesOnlyChainsWhoseRewardsAddUp(t *testing.T) {
	for want, problem := range map[string]*pb.InspectResponse{
		`must be "total"`:    {Setting: &pb.Setting{Objective: "sum"}, States: 2},
		"must have chains":   {Setting: &pb.Setting{Objective: "total"}},
		"a bound of its own": {Setting: &pb.Setting{Objective: "total"}, States: 2, HasBound: true},
	} {
		if failure := adoptProblem(problem); failure == nil || !strings.Contains(failure.Cause, want) {
			t.Errorf("got %v, want %q", failure, want)
		}
	}
}
