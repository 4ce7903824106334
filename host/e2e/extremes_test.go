//go:build unix

package e2e

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	pb "cobrah/proto/cobrah/v1"
	"cobrah/rogue"
)

// Every folder of plugins/ that is a program is tried, so a new policy is covered as soon as it exists.
// The test speaks the protocol itself, as no experiment can send someone away or script the outcomes.
func TestNoBundledPolicyFailsOnAnExtremeProblem(t *testing.T) {
	t.Parallel()
	programs, err := filepath.Glob(filepath.Join(root, "plugins/*/main.go"))
	if err != nil || len(programs) == 0 {
		t.Fatalf("found no policies: %v", err)
	}
	for _, program := range programs {
		name := filepath.Base(filepath.Dir(program))
		t.Run(name, func(t *testing.T) {
			s := newSpace(t)
			client := s.listeningPolicy(name)
			policy, err := client.Describe(t.Context(), &pb.PolicyServiceDescribeRequest{})
			s.must(err)

			played := 0
			for seed, problem := range extremeProblems() {
				if !problem.suits(policy) {
					continue
				}
				played++
				ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // only ends a policy that hangs
				stream, err := client.Play(ctx)
				s.must(err)
				if err := problem.play(stream, policy, rand.New(rand.NewPCG(uint64(seed), 1))); err != nil {
					t.Errorf("%v: %.600v", problem, err)
				}
				cancel()
			}
			if played == 0 {
				t.Error("no problem suits the policy: add its setting to extremeSettings")
			}
		})
	}
}

// listeningPolicy starts a bundled policy on a socket of its own, until the test ends.
func (s *space) listeningPolicy(name string) pb.PolicyServiceClient {
	dir, err := os.MkdirTemp("", "policy") // the test's own folder is too long a path for a socket
	s.must(err)
	s.Cleanup(func() { _ = os.RemoveAll(dir) })

	socket := filepath.Join(dir, "socket")
	process := s.command("cobrah-policy-"+name, "--listen", socket)
	s.must(process.Start())
	s.Cleanup(func() { _ = process.Wait() })
	s.await("the policy listens", func() bool {
		_, err := os.Stat(socket)
		return err == nil
	})

	connection, err := grpc.NewClient("unix:"+socket, grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithDefaultCallOptions(grpc.WaitForReady(true)))
	s.must(err)
	s.Cleanup(func() { _ = connection.Close() })
	return pb.NewPolicyServiceClient(connection)
}

var extremeSettings = []*pb.Setting{
	{Model: "rogue", Objective: "sum"},
	{Model: "rogue", Objective: "sum", FullFeedback: true},
	{Model: "rogue", Objective: "enrollment", FullFeedback: true},
	{Model: "rogue", Objective: "coverage", FullFeedback: true},
	{Model: "rogue-gaussian", Objective: "sum"},
	{Model: "markov", Objective: "total"},
	{Model: "markov", Objective: "total", FullFeedback: true},
	{Objective: "sum"},
	{Objective: "total", FullFeedback: true},
}

// extremeLevels are the low and the high outcome of a problem, or the rewards of a Markov arm's two states.
// Only the first are legal under the model "rogue".
var extremeLevels = [][2]float64{{0, 1}, {-3, -2}, {-1e12, 1e12}, {0.5, -1e12}, {1e-300, 1e-30}, {-1e300, 1e300}}

// extremePatterns say whether an arm's outcome is the high one in round t. The late change comes after round 100,
// in which adaptive fixes the scale of the outcomes.
var extremePatterns = []struct {
	name   string
	rounds int
	high   func(rng *rand.Rand, arm, t int) bool
}{
	{"always low", 5, func(*rand.Rand, int, int) bool { return false }},
	{"always high", 5, func(*rand.Rand, int, int) bool { return true }},
	{"random", 12, func(rng *rand.Rand, _, _ int) bool { return rng.IntN(2) == 0 }},
	{"changing late", 115, func(_ *rand.Rand, arm, t int) bool { return t > 101+arm }},
}

// extremeShapes are the size of a problem, and the box and steepness of its arms if the model has those.
var extremeShapes = []extremeShape{
	{arms: 1, budget: 1, box: 1, steepness: 1},
	{arms: 3, budget: 3, box: 100, steepness: 0.01, away: true},
	{arms: 4, budget: 1, box: 100, steepness: 10},
	{arms: 5, budget: 2, box: 0, steepness: 10, away: true},
}

type extremeShape struct {
	arms, budget   int
	box, steepness float64 // θ is from −box to box
	away           bool    // some arms are away in every round, and all of them in the third
}

type extremeProblem struct {
	extremeShape
	setting *pb.Setting
	levels  [2]float64
	pattern int
}

// extremeProblems has every setting with every pattern. Outcomes of 0 and 1 meet every shape, and the
// other levels take the shapes in turn. To stay quick, each setting gets another third of the long problems.
func extremeProblems() (problems []extremeProblem) {
	for turn, setting := range extremeSettings {
		for pattern := range extremePatterns {
			add := func(shape extremeShape, levels [2]float64) {
				turn++
				if extremePatterns[pattern].rounds < 100 || turn%3 == 0 {
					problems = append(problems, extremeProblem{shape, setting, levels, pattern})
				}
			}
			for _, shape := range extremeShapes {
				add(shape, extremeLevels[0])
			}
			if setting.Model == "rogue" {
				continue
			}
			for i, levels := range extremeLevels[1:] {
				add(extremeShapes[(i+pattern)%len(extremeShapes)], levels)
			}
		}
	}
	return problems
}

func (p extremeProblem) String() string {
	return fmt.Sprintf("%v, %+v, outcomes %v, %s", p.setting, p.extremeShape, p.levels, extremePatterns[p.pattern].name)
}

func (p extremeProblem) suits(policy *pb.PolicyServiceDescribeResponse) bool {
	allows := func(kinds []string, kind string) bool { return len(kinds) == 0 || slices.Contains(kinds, kind) }
	return allows(policy.Models, p.setting.Model) && allows(policy.Objectives, p.setting.Objective) &&
		(p.setting.FullFeedback || !policy.NeedsFullFeedback)
}

func (p extremeProblem) knowledge(rng *rand.Rand) *pb.Knowledge {
	known := &pb.Knowledge{Model: map[string]*pb.Column{}, Objective: map[string]*pb.Column{}}
	if strings.HasPrefix(p.setting.Model, "rogue") {
		pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
		arms := make([]rogue.Arm, p.arms)
		for i := range arms {
			arms[i] = rogue.NewArm(rogue.Dynamics{
				D1: pick(0, 0.5, 1), Q1: pick(-100, -0.3, 0), K1: pick(0, 0.1, 100),
				D2: pick(0, 0.5, 1), Q2: pick(100, 0.3, 0), K2: pick(0, -0.1, -100),
			})
			arms[i].Steepness = p.steepness
			arms[i].Theta = rogue.Interval{Min: -p.box, Max: p.box}
		}
		for name, values := range rogue.Columns(arms) {
			known.Model[name] = &pb.Column{Values: values}
		}
	}
	if p.setting.Model == "rogue-gaussian" {
		known.Model["noise"] = &pb.Column{Values: slices.Repeat([]float64{0.5}, p.arms)}
	}
	if p.setting.Objective == "coverage" {
		known.Objective["group"] = &pb.Column{Values: make([]float64, p.arms)}
	}
	if p.setting.Model == "markov" {
		known.Chains = &pb.Chains{
			Sizes:       []uint32{2},
			Rewards:     slices.Repeat(p.levels[:], 2),
			Transitions: []float64{0.9, 0.1, 0.4, 0.6, 0.5, 0.5, 0.1, 0.9},
			ChainOf:     make([]uint32, p.arms),
			FirstStates: make([]uint32, p.arms),
		}
	}
	return known
}

// play runs the problem to its end with the policy's default options, and returns the first fault.
func (p extremeProblem) play(
	stream pb.PolicyService_PlayClient, policy *pb.PolicyServiceDescribeResponse, rng *rand.Rand,
) error {
	rounds := extremePatterns[p.pattern].rounds
	start := &pb.PolicyStart{
		Options: map[string]*pb.Value{},
		Setting: &pb.Setting{
			Arms: uint32(p.arms), Model: p.setting.Model, Objective: p.setting.Objective, FullFeedback: p.setting.FullFeedback,
		},
		Budget:  uint32(p.budget),
		Horizon: uint32(rounds),
		Runs:    []*pb.PolicyRun{{Seed: rng.Uint64(), Knowledge: p.knowledge(rng)}},
	}
	for _, option := range policy.About.Options {
		start.Options[option.Name] = option.DefaultValue
	}
	if _, err := askPolicy(stream, &pb.PlayRequest{Kind: &pb.PlayRequest_Start{Start: start}}); err != nil {
		return err
	}

	var feedback *pb.Feedback
	for t := 1; t <= rounds; t++ {
		turn := &pb.Turn{Round: uint32(t), Feedback: feedback, WantScores: true}
		if p.away && policy.Roster {
			turn.Unavailable = oneArmSet(p.awayIn(t))
		}
		response, err := askPolicy(stream, &pb.PlayRequest{Kind: &pb.PlayRequest_Turn{Turn: turn}})
		if err != nil {
			return fmt.Errorf("round %d: %w", t, err)
		}
		chosen := slices.Sorted(slices.Values(response.Chosen.GetArms()))
		away := turn.Unavailable.GetArms()
		choseAway := slices.ContainsFunc(chosen, func(arm uint32) bool { return slices.Contains(away, arm) })
		repeats := len(slices.Compact(slices.Clone(chosen))) < len(chosen)
		if choseAway || repeats || len(chosen) > p.budget || slices.ContainsFunc(response.Scores, math.IsNaN) {
			return fmt.Errorf("round %d: chose %v by the scores %v, with %v away", t, chosen, response.Scores, away)
		}
		feedback = p.feedback(rng, t, chosen, feedback)
	}
	return nil
}

// awayIn leaves one arm to choose in round 1, none in round 3, and all but one in the others.
func (p extremeProblem) awayIn(t int) (away []uint32) {
	for arm := range p.arms {
		if t == 1 && arm > 0 || t == 3 || t > 1 && arm == t%p.arms {
			away = append(away, uint32(arm))
		}
	}
	return away
}

func (p extremeProblem) feedback(rng *rand.Rand, t int, played []uint32, last *pb.Feedback) *pb.Feedback {
	feedback := &pb.Feedback{Played: oneArmSet(played)}
	var observed []uint32
	for arm := range uint32(p.arms) {
		watched := p.setting.FullFeedback
		if p.setting.Objective == "enrollment" {
			place := slices.Index(last.GetObserved().GetArms(), arm)
			watched = place >= 0 && last.Outcomes[place] == 1
		}
		if !watched && !slices.Contains(played, arm) {
			continue
		}
		state := uint32(0)
		if extremePatterns[p.pattern].high(rng, int(arm), t) {
			state = 1
		}
		observed = append(observed, arm)
		feedback.Outcomes = append(feedback.Outcomes, p.levels[state])
		if p.setting.Model == "markov" {
			feedback.States = append(feedback.States, state)
		}
	}
	feedback.Observed = oneArmSet(observed)
	return feedback
}

func oneArmSet(arms []uint32) *pb.ArmSets {
	return &pb.ArmSets{Arms: arms, Sizes: []uint32{uint32(len(arms))}}
}

func askPolicy(stream pb.PolicyService_PlayClient, request *pb.PlayRequest) (*pb.PlayResponse, error) {
	if err := stream.Send(request); err != nil {
		return nil, err
	}
	response, err := stream.Recv()
	if err == nil && response.Failure != nil {
		err = fmt.Errorf("the run failed: %s", response.Failure.Message)
	}
	return response, err
}
