package markov

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"cobrah/internal/numeric"
	model "cobrah/markov"
	"cobrah/sdk"
)

func TestNamedProblemsAreTheReferenceTables(t *testing.T) {
	for _, name := range []string{"circulant", "restart", "three-state-cycle", "conveyor", "two-process"} {
		file, err := fromFile("../../testdata/cases/markov/" + name + ".csv")
		if err != nil {
			t.Fatal(err)
		}
		numbers := func(p problem) (all []float64) {
			drawn := p.draw(nil, p.arms)
			for i, arm := range drawn.arms {
				all = append(all, slices.Concat(arm.Rewards...)...)
				all = append(all, slices.Concat(slices.Concat(arm.Transitions...)...)...)
				all = append(all, float64(drawn.states[i]))
			}
			return all
		}
		if !slices.Equal(problems[name].actions, file.actions) {
			t.Errorf("%s has the actions %v, want %v", name, problems[name].actions, file.actions)
		}
		if got, want := numbers(problems[name]), numbers(file); !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestDrawnProblemsFollowTheirSources(t *testing.T) {
	const n = 2000
	rng, responsive, types := rand.New(rand.NewPCG(1, 1)), 0, map[*model.ActionArm]int{}
	for _, name := range slices.Sorted(maps.Keys(problems)) {
		p := problems[name]
		drawn := p.draw(rng, n)
		for i, arm := range drawn.arms {
			first := drawn.states[i]
			for _, row := range slices.Concat(arm.Transitions...) {
				if math.Abs(floats.Sum(row)-1) > 1e-12 || floats.Min(row) < 0 || len(row) != p.states ||
					first >= p.states || len(arm.Rewards) != len(p.costs()) {
					t.Fatalf("%s: %v, starting in %d", name, arm, first)
				}
			}
			good := func(action, state int) float64 { return arm.Transitions[action][state][1] }
			switch name {
			case "two-state", "cpap":
				if good(1, 0) < good(0, 0) || good(1, 1) < good(0, 1) || good(0, 1) < good(0, 0) || good(1, 1) < good(1, 0) || name == "cpap" && i%10 >= 7 && good(0, 1) > 0.666 {
					t.Fatalf("%s: %v", name, arm)
				}
			case "collapsing":
				responsive += numeric.IndicatorInt(good(1, 0) >= 0.8)
			case "maternal":
				types[arm]++
			case "recovering":
				if want := 8.5 * (1 - math.Exp(-0.4*3)); i%4 == 1 && math.Abs(arm.Rewards[model.Play][2]-want) > 1e-12 {
					t.Fatalf("a play after three rounds pays %v, want %v", arm.Rewards[model.Play][2], want)
				}
			}
		}
	}
	if math.Abs(float64(responsive)/n-0.6) > 0.04 || types[mothers[0]] != n/5 || types[mothers[2]] != 3*n/5 {
		t.Errorf("%d of %d collapsing arms respond, and the mothers are %v", responsive, n, types)
	}
}

func TestAMoveNeverTakesAChanceOfZero(t *testing.T) {
	for luck, want := range map[float64]int{1e-9: 1, 0.49: 1, 0.51: 3, 1 - 1e-16: 3} {
		if got := nextState([]float64{0, 0.5, 0, 0.5 - 1e-15, 0}, luck); got != want {
			t.Errorf("luck %v moves to %d, want %d", luck, got, want)
		}
	}
}

// A recovering arm pays nothing at rest, and most·(1 − e^(−rate·z)) for a play z rounds after its last. The first two
// arms have (10, 0.2) and (8.5, 0.4), and start at z = 1.
func TestARoundPaysEachArmForItsStateAndItsAction(t *testing.T) {
	p := problems["recovering"]
	p.arms = 2
	e := newEnvironment(&sdk.Episode{Budget: 1, Horizon: 3}, p, false)
	for i, round := range []struct {
		played   int
		outcomes []float64
	}{
		{0, []float64{10 * (1 - math.Exp(-0.2)), 0}},
		{1, []float64{0, 8.5 * (1 - math.Exp(-0.4*2))}},
		{1, []float64{0, 8.5 * (1 - math.Exp(-0.4))}},
	} {
		result := e.Step(i+1, []int{round.played})
		got := []float64{result.Outcomes[0].Value, result.Outcomes[1].Value, result.Reward, result.Expected}
		total := floats.Sum(round.outcomes)
		if want := append(round.outcomes, total, total); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("round %d has the outcomes, reward and expected reward %v, want %v", i+1, got, want)
		}
	}
}
