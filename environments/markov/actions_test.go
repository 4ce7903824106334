package markov

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"cobrah/internal/stats"
	model "cobrah/markov"
)

func TestTheInfectedRecoverAndTheWellCatchIt(t *testing.T) {
	arm := communityArm(5, 1)
	rest := arm.Transitions[model.Rest]
	if rest[0][community] != 1 || rest[community][community] != 1 {
		t.Errorf("with all infected come %v, and with none %v", rest[0], rest[community])
	}
	// Two are well, and each escapes the other eight with the chance e^(−0.8).
	escapes := math.Exp(-0.8)
	want := []float64{8: (1 - escapes) * (1 - escapes), 9: 2 * escapes * (1 - escapes), 10: escapes * escapes}
	if got := arm.Transitions[model.Play][2]; !floats.EqualApprox(got, want, 1e-12) || arm.Rewards[model.Play][2] != 0.2 {
		t.Errorf("got %v, want %v", got, want)
	}
}

// One of five uniform Dirichlet chances has the mean square 2/(5·6), and the least of five uniform rewards the mean
// 1/6.
func TestRandomActionsAreUniform(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var squares, least stats.Sample
	for range 4000 {
		arm, _ := uniformArm(rng, 0, 0)
		rewards := arm.Rewards[model.Rest]
		if !slices.IsSorted(rewards) || !slices.Equal(rewards, arm.Rewards[3]) {
			t.Fatalf("the rewards are %v", arm.Rewards)
		}
		probability := arm.Transitions[3][1][2]
		squares.Add(probability * probability)
		least.Add(rewards[0])
	}
	for want, got := range map[float64]stats.Sample{2.0 / 30: squares, 1.0 / 6: least} {
		if math.Abs(got.Mean()-want) > 3*got.StandardError() {
			t.Errorf("a mean is %.4f ± %.4f, want %.4f", got.Mean(), got.HalfWidth(), want)
		}
	}
}
