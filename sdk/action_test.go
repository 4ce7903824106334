package sdk

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

var textAndCall = []Action{Rest(), {Name: "text", Cost: 1}, {Name: "call", Cost: 3}}

// exhaustive returns the most that the available arms from the given one on can gain within a budget.
func exhaustive(run *Run, gains [][]float64, arm, budget int) float64 {
	if arm == run.Arms {
		return 0
	}
	most := exhaustive(run, gains, arm+1, budget)
	for action := 1; action < len(gains); action++ {
		if cost := run.Actions[action].Cost; cost <= budget && run.Available(arm) {
			most = max(most, gains[action][arm]+exhaustive(run, gains, arm+1, budget-cost))
		}
	}
	return most
}

func TestBestGainsWhatExhaustiveSearchDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		run := &Run{Setting: Setting{Arms: 1 + rng.IntN(6)}, Budget: 1 + rng.IntN(20), Rand: rng}
		run.Actions = []Action{Rest()}
		gains := [][]float64{nil}
		for range 1 + rng.IntN(3) {
			run.Actions = append(run.Actions, Action{Cost: 1 + rng.IntN(7)})
			var row []float64
			for range run.Arms {
				row = append(row, float64(rng.IntN(12)-3))
			}
			gains = append(gains, row)
		}
		for range run.Arms {
			run.unavailable = append(run.unavailable, rng.IntN(5) == 0)
		}

		choice := run.Best(gains)
		gain, cost := 0.0, 0
		for i, arm := range choice.Arms {
			gain += gains[choice.Action(i)][arm]
			cost += run.Actions[choice.Action(i)].Cost
			if !run.Available(arm) {
				t.Fatalf("arm %d is away", arm)
			}
		}
		if want := exhaustive(run, gains, 0, run.Budget); gain != want || cost > run.Budget {
			t.Fatalf("%v of %v gains %v at the cost %d; want %v within %d", choice, gains, gain, cost, want, run.Budget)
		}
	}
}

func TestBestBreaksTiesAsTopDoes(t *testing.T) {
	run := &Run{Setting: Setting{Arms: 3}, Budget: 1, Actions: textAndCall, Rand: rand.New(rand.NewPCG(1, 2))}
	winners := func() int {
		seen := map[int]bool{}
		for range 50 {
			seen[run.Best([][]float64{nil, {1, 1, 1}, {2, 2, 2}}).Arms[0]] = true
		}
		return len(seen)
	}
	random := winners()
	run.Options = Options{"ties": "first"}
	if first := winners(); random != 3 || first != 1 {
		t.Errorf("%d arms won random ties, and %d the others", random, first)
	}
}

// scripted is a Chooser that answers as it is told to, and writes down what each arm got.
type scripted struct {
	*Run
	choice Choice
	gains  [][]float64
	got    *[]int
}

func (s scripted) Choose(int) Choice     { return s.choice }
func (s scripted) Gains(int) [][]float64 { return s.gains }

func (s scripted) Observe(Round) {
	for arm := range s.Arms {
		*s.got = append(*s.got, s.Action(arm))
	}
}

// startTwoRuns starts a script on three arms.
func startTwoRuns(script scripted) *policyBatch {
	batch := &policyBatch{plugin: PolicyPlugin{NewChooser: func(run *Run) Chooser {
		script.Run = run
		return script
	}}}
	actions, _ := writeActions(textAndCall)
	batch.start(&pb.PolicyStart{Setting: &pb.Setting{Arms: 3, Actions: actions}, Budget: 4, Runs: []*pb.PolicyRun{{}, {}}})
	return batch
}

func TestEachRunGetsAndGivesItsOwnActions(t *testing.T) {
	var got []int
	choice := Choice{Arms: []int{2, 0}, Actions: []int{1, 2}}
	batch := startTwoRuns(scripted{choice: choice, gains: [][]float64{nil, {1, 2, 3}, {4, 5, 6}}, got: &got})
	played := &pb.ArmSets{Sizes: []uint32{2, 1}, Arms: []uint32{0, 2, 1}, Actions: []uint32{1, 2, 2}}
	feedback := &pb.Feedback{Played: played, Outcomes: []float64{0, 0, 0}}
	response := batch.turn(&pb.Turn{Round: 2, Feedback: feedback, WantScores: true})

	all := fmt.Sprint(got, response.Chosen.Arms, response.Chosen.Actions, response.Scores)
	if want := "[1 0 2 0 2 0] [2 0 2 0] [1 2 1 2] [1 2 3 4 5 6 1 2 3 4 5 6]"; all != want {
		t.Errorf("%s\nwant %s", all, want)
	}
}

func TestAChoosersMistakesAreNamed(t *testing.T) {
	row := []float64{1, 2, 3}
	for want, script := range map[string]scripted{
		"arm 1 has the action 3":      {choice: Choice{Arms: []int{1}, Actions: []int{3}}},
		"arm 1 has the action 0":      {choice: Choice{Arms: []int{1}, Actions: []int{0}}},
		"1 actions for 2 played arms": {choice: Choice{Arms: []int{0, 1}, Actions: []int{1}}},
		"gains for 2 actions":         {gains: [][]float64{row, row}},
		"rest gains 1 for arm 0":      {gains: [][]float64{row, row, row}},
		"2 scores for 3 arms":         {gains: [][]float64{nil, row, {1, 2}}},
		"arm 2 is NaN":                {gains: [][]float64{nil, row, {1, 2, math.NaN()}}},
	} {
		failure := startTwoRuns(script).turn(&pb.Turn{Round: 1, WantScores: true}).Failure
		if !strings.Contains(failure.GetMessage(), want) {
			t.Errorf("got %q; want %q", failure.GetMessage(), want)
		}
	}
}

// priced has three arms in one state, each of which pays its action's number.
type priced struct {
	NoOracle
	episode *Episode
}

var pricedChain = &ActionChain{Rewards: [][]float64{{0}, {1}, {2}}, Transitions: [][][]float64{{{1}}, {{1}}, {{1}}}}

func (priced) Known() Knowledge { return Knowledge{} }
func (priced) States() []int    { return []int{0, 0, 0} }
func (priced) ActionChains() []*ActionChain {
	return []*ActionChain{pricedChain, pricedChain, pricedChain}
}

func (p priced) OracleChoice(int) Choice {
	return p.episode.Best([][]float64{nil, {0, 1, 2}, {9, 1, 2}})
}

func (p priced) Step(_ int, played []int) (result Result) {
	for _, arm := range played {
		result.Outcomes = append(result.Outcomes, Outcome{Arm: arm, Value: float64(p.episode.Action(arm))})
	}
	return result
}

func TestAnEnvironmentGetsActionsFromTheHostOrItsOracle(t *testing.T) {
	world := &World{
		Setting: Setting{Arms: 3},
		Actions: textAndCall,
		New:     func(episode *Episode) Environment { return priced{episode: episode} },
	}
	plugin := EnvironmentPlugin{Open: func(Options) (*World, error) { return world, nil }}
	batch := environmentBatch{local: &localEnvironment{plugin: plugin}}
	started := batch.start(&pb.EnvironmentStart{Budget: 4, Horizon: 2, Seeds: []uint64{1, 2}})

	ofOnePlay, chains := readChains(started.Knowledge[0].Chains, len(textAndCall))
	if ofOnePlay != nil || !reflect.DeepEqual(chains[2], pricedChain) || chains[0] != chains[2] {
		t.Errorf("the chains arrive as %v and %v", ofOnePlay, chains)
	}

	given := &pb.ArmSets{Actions: []uint32{2, 1, 1}}
	wire.Add(given, []int{1})
	wire.Add(given, []int{0, 2})
	for want, played := range map[string]*pb.ArmSets{
		"[1 0 2] [2 1 1] [2 1 1]":       given,
		"[0 2 0 2] [2 1 2 1] [2 1 2 1]": nil, // the oracle's
	} {
		feedback := batch.step(&pb.Step{Round: 1, Played: played}).Feedback
		if got := fmt.Sprint(feedback.Played.Arms, feedback.Played.Actions, feedback.Outcomes); got != want {
			t.Errorf("%s\nwant %s", got, want)
		}
	}
}
