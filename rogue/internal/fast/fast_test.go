package fast

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"cobrah/rogue/internal/problem"
)

func TestARampGivesTheStateFromEveryFirstValue(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	r := ramp{slope: 1, interval: interval{Min: 0, Max: 1}}
	firsts := []float64{0, 0.1, 0.5, 0.8, 1}
	states := slices.Clone(firsts)
	for round := range 30 {
		drift := 0.4*rng.Float64() - 0.18
		r.step(0.95, drift, 0)
		for i, first := range firsts {
			states[i] = problem.Clip(0.95*states[i] + drift)
			if got := r.at(first); math.Abs(got-states[i]) > 1e-12 {
				t.Fatalf("round %d: from %v the ramp gives %v, want %v", round, first, got, states[i])
			}
		}
	}
}

func TestFoldedOutcomesKeepTheirSumOfMeans(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, steepness := range []float64{0.01, 1, 4, maxFoldedSteepness} {
		mean := func(u float64) float64 { return 1 / (1 + math.Exp(-steepness*(0.3+u))) }
		grid := newChebyshev(steepness)
		tallies := make([]outcomeSums, len(grid.nodes))
		var got, want float64
		for range 100 {
			u := 2*rng.Float64() - 1
			grid.fold(u, 1, tallies)
			want += mean(u) / 100
		}
		for j, node := range grid.nodes {
			got += tallies[j].count * mean(node) / 100
		}
		if math.Abs(got-want) > 1/foldAccuracy {
			t.Errorf("steepness %v: the average mean is %v, want %v", steepness, got, want)
		}
	}
}

func TestKnotsRiseAndStayInTheBox(t *testing.T) {
	unit := interval{Min: 0, Max: 1}
	if got := knotsOf([]float64{-1, 2, 0, 0.7, 0.2, 0.7}, unit); !slices.Equal(got, []float64{0, 0.2, 0.7, 1}) {
		t.Errorf("the knots are %v", got)
	}
	if got := knotsOf(nil, unit); !slices.Equal(got, []float64{0, 0}) {
		t.Errorf("with no ramp the knots are %v", got)
	}
}

func TestANewtonStepStopsAtTheFirstWall(t *testing.T) {
	unit := interval{Min: 0, Max: 1}
	q := quadratic{gradient: point{-2, -0.4, 1}, hessian: [3]point{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}
	next, _, hitWall := q.newtonStep(&cell{unit, unit, unit}, point{})
	if !hitWall || next[axisTheta] != 1 || math.Abs(next[axisB]-0.2) > 1e-9 || next[axisA] != 0 {
		t.Errorf("the step leads to %v, want (1, 0.2, 0)", next)
	}
}

func TestTabulatedLogisticIsExactToNineDigits(t *testing.T) {
	for z := -9.0; z < 9; z += 0.000731 {
		g, variance, softplus := logistic(z)
		want := 1 / (1 + math.Exp(-z))
		if worst := max(math.Abs(g/want-1), math.Abs(variance/(want*(1-want))-1), math.Abs(softplus/math.Log(1+math.Exp(z))-1)); !(worst < 1e-9) {
			t.Fatalf("at %v the relative error is %v", z, worst)
		}
	}
}

// An arm with no state has had two successes in four rounds, so ĝ = ½, n = 4 and t = 5. Its region is wide enough for
// the variance to be capped at ¼, so its bound g solves KL(g ‖ ½) = exploration·√(¼·ln t / n).
func TestTheBoundOfAnArmWithNoStateFollowsItsFormula(t *testing.T) {
	const exploration = 0.6
	arm := Parameters{Steepness: 1, Theta: interval{Min: -5, Max: 5}}
	s := New([]Parameters{arm}, problem.Radius{Exploration: exploration, Eta: 1})
	for _, outcome := range []float64{1, 0, 0, 1} {
		s.Observe(0, outcome)
		s.Advance([]int{0})
	}
	g := s.ToMean(s.Narrow(0).Max)
	got := g*math.Log(2*g) + (1-g)*math.Log(2*(1-g))
	if want := exploration * math.Sqrt(0.25*math.Log(5)/4); math.Abs(got-want) > 1e-3 {
		t.Errorf("the bound %.4f has the divergence %.4f, want %.4f", g, got, want)
	}
}
