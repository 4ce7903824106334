package markov

import (
	"math"
	"slices"
	"testing"

	"cobrah/internal/knapsack"
)

// firstPlan returns the actions that a new planner gives, and its gains.
func (p instance) firstPlan(horizon int) (actions []int, gains [][]float64) {
	gains = p.cohort().Planner(p.budget, horizon, 10).Gains(horizon)
	return knapsack.Best(gains, p.costs, p.budget, nil), gains
}

func TestThePlanDoesNotDependOnTheUnitOfCost(t *testing.T) {
	p := readInstance(t, "four-action-40")
	p.budget = 20
	want, _ := p.firstPlan(50)
	p.costs, p.budget = []int{0, 10_000, 30_000, 70_000}, 200_000
	if got, _ := p.firstPlan(50); !slices.Equal(got, want) || slices.Max(want) < 2 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestThePlanDoesNotCountOnAPlayThatTheBudgetCannotBuy(t *testing.T) {
	p := readInstance(t, "four-action-40")
	p.budget = 6
	_, with := p.firstPlan(50)

	p.costs = p.costs[:3]
	for _, arm := range p.arms {
		arm.Rewards, arm.Transitions = arm.Rewards[:3], arm.Transitions[:3]
	}
	_, without := p.firstPlan(50)
	if !slices.Equal(with[1], without[1]) || !slices.Equal(with[2], without[2]) || !math.IsInf(with[3][0], -1) {
		t.Errorf("the gains are %v with the dear play, and %v without", with, without)
	}
}

// Each arm is played once. A play of the second kind pays more, but only after one more play in the next round, and
// that round's budget allows five of those. So the plan must divide arms that are alike, at the same cost now.
func TestArmsThatAreAlikeAreDividedBetweenTwoPlays(t *testing.T) {
	const fresh, waiting, done = 0, 1, 2
	arm := NewActionArm(4, 3)
	for action := range 4 {
		for state := range 3 {
			arm.Transitions[action][state][done] = 1
		}
	}
	arm.Rewards[1][fresh] = 1
	arm.Transitions[2][fresh] = []float64{waiting: 1, done: 0}
	arm.Rewards[3][waiting] = 2

	p := instance{
		arms: slices.Repeat([]*ActionArm{arm}, 20), first: make([]int, 20),
		costs: []int{0, 1, 1, 4}, budget: 20, alwaysSeen: true,
	}
	actions, _ := p.firstPlan(2)
	counts := make([]int, 4)
	for _, action := range actions {
		counts[action]++
	}
	if want := []int{0, 15, 5, 0}; !slices.Equal(counts, want) {
		t.Errorf("the actions are taken %v times, want %v", counts, want)
	}
}

// The arm has one opportunity. A play makes it pay 1 in every later round, and a rest makes it pay nothing for ever. So
// the play gains the number of rounds left after this one, whether those lie in the window or beyond it. Up to two
// rounds beyond the window, the planner's values are exact.
func TestAPlayGainsOnlyOverTheRoundsThatAreLeft(t *testing.T) {
	const undecided, paying, lost = 0, 1, 2
	arm := NewArm(3)
	for action := range 2 {
		arm.Rewards[action][paying] = 1
		arm.Transitions[action][paying][paying] = 1
		arm.Transitions[action][lost][lost] = 1
	}
	arm.Transitions[Play][undecided][paying] = 1
	arm.Transitions[Rest][undecided][lost] = 1

	for _, window := range []int{1, 3} {
		planner := NewCohort([]*Arm{arm}, []int{undecided}, true).Planner(1, 100, window)
		for left := window + 2; left >= 1; left-- {
			if got, want := planner.Scores(left)[0], float64(left-1); math.Abs(got-want) > 1e-6 {
				t.Errorf("with a window of %d and %d rounds left, the play gains %v, want %v", window, left, got, want)
			}
		}
	}
}
