package restless

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"cobrah/sdk"
)

func TestAModelWithoutItsChainsIsNamed(t *testing.T) {
	for want, chains := range map[string][]*sdk.ActionChain{"gives no chains": nil, "have no transitions": {{}}} {
		t.Run(want, func(t *testing.T) {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Error(got)
				}
			}()
			NewCohort(&sdk.Run{Setting: sdk.Setting{Arms: 1, Model: "markov"}, ActionChains: chains})
		})
	}
}

func TestAGuessedMoveIsNotLearntFrom(t *testing.T) {
	round := sdk.Round{T: 1, Played: []int{0, 1}, Outcomes: []sdk.Outcome{{Arm: 1, Played: true}}}
	for _, c := range []struct {
		model map[string][]float64
		want  []int
	}{
		{want: []int{0, 1, 2}},
		{model: map[string][]float64{"guessed_states": {1, 1, 1}}, want: []int{1}},
	} {
		run := &sdk.Run{Setting: sdk.Setting{Arms: 3}, Known: sdk.Knowledge{Model: c.model}, States: make([]int, 3)}
		run.ActionChains = slices.Repeat([]*sdk.ActionChain{{Rewards: [][]float64{{0}, {0}}}}, 3)
		learner := NewLearner(run)
		var moved []int
		learner.EachMove(round, func(arm, _, _, _ int) { moved = append(moved, arm) })
		if !slices.Equal(moved, c.want) {
			t.Errorf("with %v the arms %v moved, want %v", c.model, moved, c.want)
		}
	}
}

// The dearer action is as bad as the cheaper one is good, which is the widest gap that the subsidy must close.
func TestSpendAllBuysTheDearerActionHoweverMuchItLoses(t *testing.T) {
	for spendAll, want := range map[bool]int{false: 1, true: 2} {
		run := &sdk.Run{
			Setting: sdk.Setting{Arms: 1},
			Budget:  2,
			Actions: []sdk.Action{sdk.Rest(), {Cost: 1}, {Cost: 2}},
			Options: sdk.Options{"spend_all": spendAll},
		}
		if got := Best(run, [][]float64{nil, {5}, {-5}}); len(got.Arms) != 1 || got.Action(0) != want {
			t.Errorf("with spend_all %v the choice is %v, want action %d", spendAll, got, want)
		}
	}
}
