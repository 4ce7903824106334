package markov

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
)

func TestTheSlackIsTheGradientOfTheSmoothedDual(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 7))
	arms := []*ActionArm{drawActionArm(rng, 4, 3, 1), drawActionArm(rng, 4, 4, 0.3), drawActionArm(rng, 4, 2, 1)}
	prices := []float64{0.3, -0.1, 0, 0.7}
	for _, alwaysSeen := range []bool{true, false} {
		r := NewActionCohort(arms, []int{0, 2, 1, 3}, []int{0, 2, 1}, alwaysSeen).relax(4, len(prices), class.sparse)
		r.tau = 0.2
		slack := make([]float64, len(prices))
		dual := func(prices []float64) float64 { return r.smoothDual(prices, slack) }
		want := fd.Gradient(nil, dual, prices, &fd.Settings{Formula: fd.Central})
		dual(prices)
		if !floats.EqualApprox(slack, want, 1e-6) {
			t.Errorf("the slack is %v, and the gradient %v", slack, want)
		}
	}
}

func TestSoftMaxKeepsAPlayBesideAHugePenalty(t *testing.T) {
	if value, probability := softMax(-1e12, 0.1, 0); value != 0.1 || probability != 1 {
		t.Errorf("got %v with the chance %v", value, probability)
	}
	if value, probability := softMax(1, 1, 0.5); math.Abs(value-1-0.5*math.Ln2) > 1e-15 || probability != 0.5 {
		t.Errorf("a tie gives %v with the chance %v", value, probability)
	}
}

func TestStretchKeepsBothEnds(t *testing.T) {
	if got, want := stretch([]float64{9, 8, 1, 3, 7, 6}, 8), []float64{9, 8, 1, 2, 2, 3, 7, 6}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
