package cobrah

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"cobrah/internal/numeric"
	"cobrah/rogue"
	"cobrah/sdk"
)

// Each rest raises b by 0.1 from 0, and θ is known to be 0, so an arm's bound is σ(0.1·the rounds since it joined).
func TestAnArmsStateStartsInTheRoundInWhichItJoins(t *testing.T) {
	arm := rogue.Arm{Dynamics: rogue.Dynamics{D1: 1, K1: 0.1}, Steepness: 1}
	estimator := rogue.NewEstimator([]rogue.Arm{arm, arm}, rogue.Radius{Exploration: 1, Eta: 1})
	p := newPolicy(&sdk.Run{Setting: sdk.Setting{Arms: 2}}, estimator)
	p.joining[3] = []int{1}
	for round := 1; round <= 4; round++ {
		p.Observe(sdk.Round{T: round})
	}
	want := []float64{numeric.Sigmoid(0.4), numeric.Sigmoid(0.2)}
	if got := p.Scores(5); !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("in round 5 the bounds are %v, want %v", got, want)
	}
}
