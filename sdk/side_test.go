package sdk

import (
	"fmt"
	"testing"

	pb "cobrah/proto/cobrah/v1"
)

// village has two arms and no oracle. Arm t mod 2 is away in round t.
type village struct {
	NoOracle
	*Episode
}

func (village) Known() Knowledge        { return Knowledge{} }
func (village) Step(int, []int) Result  { return Result{} }
func (village) Features() Columns       { return Columns{"age": {30, 60}} }
func (village) Unavailable(t int) []int { return []int{t % 2} }
func (v village) Context(t int) Columns {
	if t > v.Horizon {
		panic("asked past the horizon")
	}
	return Columns{"day": {float64(t)}}
}

type diarist struct {
	*Run
	notes *string
}

func (d diarist) Select(t int) []int {
	*d.notes += fmt.Sprintf("select %d %v; ", t, d.Context)
	return d.Top(d.Features["age"])
}

func (d diarist) Observe(round Round) {
	*d.notes += fmt.Sprintf("observe %d %v %v; ", round.T, d.Context, round.Played)
}

func TestSideInformationReachesAPolicyInItsRound(t *testing.T) {
	world := &World{Setting: Setting{Arms: 2}, New: func(e *Episode) Environment { return village{Episode: e} }}
	environments := environmentBatch{local: &localEnvironment{plugin: EnvironmentPlugin{Open: func(Options) (*World, error) { return world, nil }}}}
	told := environments.start(&pb.EnvironmentStart{Seeds: []uint64{1}, Horizon: 2})
	if !told.NoOracle {
		t.Error("it is taken to have an oracle")
	}

	notes := ""
	policies := policyBatch{plugin: PolicyPlugin{New: func(run *Run) Policy { return diarist{run, &notes} }}}
	policies.start(&pb.PolicyStart{Setting: &pb.Setting{Arms: 2}, Budget: 1, Runs: []*pb.PolicyRun{{Knowledge: told.Knowledge[0]}}})
	for round := uint32(1); round <= 2; round++ {
		answer := policies.turn(&pb.Turn{Round: round, Feedback: told.Feedback, Contexts: told.Contexts, Unavailable: told.Unavailable})
		told = environments.step(&pb.Step{Round: round, Played: answer.Chosen})
		if told.Failure != nil {
			t.Fatal(told.Failure)
		}
	}
	if want := "select 1 map[day:[1 1]]; observe 1 map[day:[1 1]] [0]; select 2 map[day:[2 2]]; "; notes != want {
		t.Errorf("%s\nwant %s", notes, want)
	}
}

func TestARoundsGeneratorDependsOnTheSeedAndTheRoundAlone(t *testing.T) {
	draws := map[uint64]bool{}
	for seed := range uint64(3) {
		episode := new(World).newEpisode(&pb.EnvironmentStart{Seeds: []uint64{seed}}, 0)
		draws[episode.Rand.Uint64()] = true
		for round := range 3 {
			draws[episode.RoundRand(round+1).Uint64()] = true
			episode.Rand.Uint64()
			draws[episode.RoundRand(round+1).Uint64()] = true
		}
	}
	if len(draws) != 3*(1+3) {
		t.Errorf("%d distinct draws", len(draws))
	}
}
