package runner

import (
	"context"
	"fmt"
	"math"
	"net"
	"os"
	"slices"
	"sync/atomic"
	"testing"

	"google.golang.org/grpc"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/machine"
	"cobrah/internal/progress"
	"cobrah/internal/splitmix"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// The experiment of these tests has this seed, and these numbers of arms, rounds and replications.
const testSeed, testArms, testRounds, testReplications = 7, 5, 6, 4

// rotating is a policy that the host attaches to in this process. It plays one arm after another, from one that
// its seed picks. It reports that arm, and says that it has read the file data.txt.
type rotating struct {
	pb.UnimplementedPolicyServiceServer
	failingSeed atomic.Uint64 // of a run that fails in round 3
	runs        atomic.Int64  // started so far
}

func policySeed(replication int) uint64 { return splitmix.Seed(testSeed, "policy", replication) }

func armOf(seed uint64, round int) int { return (int(seed%testArms) + round) % testArms }

func (*rotating) Describe(context.Context, *pb.PolicyServiceDescribeRequest) (*pb.PolicyServiceDescribeResponse, error) {
	return &pb.PolicyServiceDescribeResponse{About: &pb.About{Name: "rotating"}}, nil
}

func (p *rotating) Play(stream pb.PolicyService_PlayServer) error {
	var runs []*pb.PolicyRun
	for {
		request, err := stream.Recv()
		if err != nil {
			return err
		}
		response := &pb.PlayResponse{Inputs: []string{"data.txt"}}
		if start := request.GetStart(); start != nil {
			runs = start.Runs
			p.runs.Add(int64(len(runs)))
		} else {
			response = p.choose(runs, int(request.GetTurn().Round))
		}
		if err := stream.Send(response); err != nil {
			return err
		}
	}
}

func (p *rotating) choose(runs []*pb.PolicyRun, round int) *pb.PlayResponse {
	response := &pb.PlayResponse{Chosen: &pb.ArmSets{}}
	for i, run := range runs {
		if round == 3 && run.Seed == p.failingSeed.Load() {
			return &pb.PlayResponse{Failure: &pb.Failure{Run: uint32(i), Message: "it broke"}}
		}
		arm := armOf(run.Seed, round)
		wire.Add(response.Chosen, []int{arm})
		response.Metrics = append(response.Metrics, &pb.Metric{Run: uint32(i), Name: "arm", Value: float64(arm)})
	}
	return response
}

// trial is an experiment of that policy on a bundled environment, and its results folder.
type trial struct {
	*testing.T
	policy *rotating
	plan   *plan.Plan
	folder *results.Folder
	series results.Series // the policy's
}

func newTrial(t *testing.T) *trial {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("data.txt", []byte("old"), 0o600))
	tr := &trial{T: t, policy: &rotating{}}
	listener, err := net.Listen("unix", "policy.sock")
	must(t, err)
	server := grpc.NewServer()
	t.Cleanup(server.Stop)
	pb.RegisterPolicyServiceServer(server, tr.policy)
	go func() { _ = server.Serve(listener) }()

	text := fmt.Sprintf("seed: %d\nhorizon: %d\nreplications: %d\nbudget: 1\nbound: false\n"+
		"environments: [{use: rogue, with: {arms: %d}}]\npolicies: [{attach: policy.sock}]",
		testSeed, testRounds, testReplications, testArms)
	e, err := experiment.Parse("e.yaml", []byte(text))
	must(t, err)
	launcher, err := launch.New()
	must(t, err)
	t.Cleanup(launcher.Close)
	tr.plan, err = plan.Make(t.Context(), launcher, e)
	must(t, err)
	tr.series = tr.plan.Manifest.Problems()[0].Policies[0]
	tr.folder, err = results.Claim("out")
	must(t, err)
	t.Cleanup(tr.folder.Close)
	must(t, tr.folder.Begin(tr.plan.Manifest, nil))
	return tr
}

// run plays what the folder lacks, and returns how many runs failed and how many the policy was asked to start.
func (tr *trial) run() (failed, started int) {
	tr.policy.runs.Store(0)
	const workers = 2
	room := machine.Memory{Own: math.MaxInt32, Together: math.MaxInt32}
	failed, err := Run(tr.Context(), tr.plan, tr.folder, workers, room, &progress.Meter{})
	must(tr.T, err)
	return failed, int(tr.policy.runs.Load())
}

// checkRecord compares a saved run with the same plays made on the environment directly, alone in its batch.
func (tr *trial) checkRecord(replication int) {
	tr.Helper()
	record, _, err := tr.folder.Load(tr.series, replication)
	must(tr.T, err)
	plugin := tr.plan.Environments[tr.series.Environment.Key]
	environment, err := plugin.Environment(tr.Context(), nil)
	must(tr.T, err)
	defer func() { _ = environment.Close() }()
	seeds := []uint64{splitmix.Seed(testSeed, "environment", replication)}
	start := &pb.EnvironmentStart{Options: plugin.Options, Budget: 1, Horizon: testRounds, Seeds: seeds}
	_, err = environment.Start(start, tr.plan.Problem(tr.series.Environment))
	must(tr.T, err)

	var expected, realised, reported []float64
	var choices []byte
	for round := 1; round <= testRounds; round++ {
		played := &pb.ArmSets{}
		wire.Add(played, []int{armOf(policySeed(replication), round)})
		result, err := environment.Step(&pb.Step{Round: uint32(round), Played: played})
		must(tr.T, err)
		expected = append(expected, result.ExpectedRewards[0])
		realised = append(realised, result.Rewards[0])
		reported = append(reported, float64(played.Arms[0]))
		choices = append(choices, 1, byte(played.Arms[0]))
	}
	if !slices.Equal(record.ExpectedRewards, expected) || !slices.Equal(record.Rewards, realised) {
		tr.Errorf("replication %d is %v; want the rewards %v, expected to be %v", replication, record, realised, expected)
	}
	if !slices.Equal(record.Choices, choices) || !slices.Equal(record.Curves[0].Values, reported) {
		tr.Errorf("replication %d is %v; want it to have played and reported %v", replication, record, reported)
	}
}

func TestEachRunIsSavedAsItsEnvironmentPlayedIt(t *testing.T) {
	tr := newTrial(t)
	if failed, _ := tr.run(); failed != 0 {
		t.Fatalf("%d runs failed", failed)
	}
	for replication := 1; replication <= testReplications; replication++ {
		tr.checkRecord(replication)
	}
}

func TestAFailureCostsOnlyItsOwnRunWhichIsTriedAgain(t *testing.T) {
	tr := newTrial(t)
	tr.policy.failingSeed.Store(policySeed(4)) // which is not the first of its batch
	failed, _ := tr.run()
	_, failure, err := tr.folder.Load(tr.series, 4)
	must(t, err)
	if failed != 1 || failure == nil || failure.Round != 3 || failure.Cause != "it broke" {
		t.Fatalf("%d runs failed, and the last with %+v", failed, failure)
	}
	for _, replication := range []int{1, 2, 3} {
		tr.checkRecord(replication)
	}

	tr.policy.failingSeed.Store(0)
	if failed, started := tr.run(); failed != 0 || started != 1 {
		t.Errorf("the second time %d runs started, and %d failed", started, failed)
	}
	tr.checkRecord(4)
}

func TestSavedRunsAreKeptUntilAFileThatTheyReadChanges(t *testing.T) {
	tr := newTrial(t)
	tr.run()
	if _, started := tr.run(); started != 0 {
		t.Errorf("with nothing changed, %d runs started", started)
	}
	must(t, os.WriteFile("data.txt", []byte("edited"), 0o600))
	if _, started := tr.run(); started < testReplications {
		t.Errorf("after an edit, %d runs started", started)
	}
}

func TestTheOracleSpendsTheBudgetAndTheBaselinePlaysNothing(t *testing.T) {
	text := "horizon: 3\nbudget: 2\nenvironments: [{use: markov, with: {arms: 5}}]\npolicies: [none]"
	e, err := experiment.Parse("e.yaml", []byte(text))
	must(t, err)
	e.Policies = nil // so no process is needed
	p, err := plan.Make(t.Context(), nil, e)
	must(t, err)
	problem := p.Manifest.Problems()[0]
	for plays, series := range map[int]results.Series{2: problem.Oracle, 0: *problem.Rest} {
		records, err := Play(t.Context(), p, Batch{Task: results.Task{Series: series, Replications: []int{1}}}, nil, Watch{})
		must(t, err)
		must(t, results.EachChoice(series, records[0], func(round int, arms []int) {
			if len(arms) != plays {
				t.Errorf("%v plays %v in round %d", series, arms, round)
			}
		}))
	}
}
