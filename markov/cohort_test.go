package markov

import (
	"math"
	"testing"
)

func TestAScorerIsHandedTheArmThatTheCohortWasGiven(t *testing.T) {
	one := NewArm(1)
	other := NewArm(1)
	numbers := map[*Arm][]float64{one: {1}, other: {2}}
	cohort := NewCohort([]*Arm{one, other, one}, make([]int, 3), true)
	scores, err := cohort.Scorer(func(arm *Arm) ([]float64, error) { return numbers[arm], nil })
	if err != nil || [3]float64(scores()) != [3]float64{1, 2, 1} {
		t.Error(scores(), err)
	}
}

func TestABeliefFollowsTheKindOfPlay(t *testing.T) {
	p := readInstance(t, "two-process")
	p.alwaysSeen = false
	cohort := p.cohort()
	rewards := cohort.GainScorer(func(chain *ActionArm) [][]float64 { return chain.Rewards })
	cohort.ObserveActions([]int{0, 1}, func(arm int) int { return 1 + arm }, p.first)

	// These arms pay 1 when good, and stay so with these chances under action 1, action 2 and rest.
	for arm, want := range []float64{0.625, 0.99, 0.25} {
		if got := rewards()[Play][arm]; math.Abs(got-want) > 1e-12 {
			t.Errorf("arm %d is good with the chance %v, want %v", arm, got, want)
		}
	}
}
