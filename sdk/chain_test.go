package sdk

import (
	"slices"
	"testing"

	pb "cobrah/proto/cobrah/v1"
)

// lamps is two arms, of which the first starts in state 1. Each changes its state in every round.
type lamps struct {
	NoOracle
	states []int
}

func (*lamps) Known() Knowledge { return Knowledge{} }
func (l *lamps) States() []int  { return l.states }

func (*lamps) Chains() []*Chain {
	chain := &Chain{Rewards: [2][]float64{{0, 1}, {0, 1}}}
	return []*Chain{chain, chain}
}

func (l *lamps) Step(int, []int) Result {
	slices.Reverse(l.states)
	return Result{}
}

func TestAPolicySeesAllNewStatesOrElseThoseInWhichArmsWerePlayed(t *testing.T) {
	for fullFeedback, want := range map[bool][]uint32{true: {0, 1}, false: {1}} {
		world := &World{Setting: Setting{Arms: 2, FullFeedback: fullFeedback}}
		world.New = func(*Episode) Environment { return &lamps{states: []int{1, 0}} }
		plugin := EnvironmentPlugin{Open: func(Options) (*World, error) { return world, nil }}
		batch := environmentBatch{local: &localEnvironment{plugin: plugin}}
		batch.start(&pb.EnvironmentStart{Seeds: []uint64{1}})

		firstArm := &pb.ArmSets{Sizes: []uint32{1}, Arms: []uint32{0}}
		if got := batch.step(&pb.Step{Round: 1, Played: firstArm}).Feedback.States; !slices.Equal(got, want) {
			t.Errorf("with full feedback %v the states are %v, want %v", fullFeedback, got, want)
		}
	}
}
