package fast

import (
	"math"
	"math/rand/v2"
	"testing"

	"cobrah/rogue/internal/problem"
)

// playLongMemory returns a solver for one arm that is slow to forget its first state, after a drawn past.
func playLongMemory(rng *rand.Rand, thetas interval, rounds int) *Solver {
	factor := func(playedSign float64) Dynamics {
		rest := -playedSign * 0.02 * rng.Float64()
		return Dynamics{Decay: min(1, 0.97+0.04*rng.Float64()), RestDrift: rest, PlayedDrift: rest + playedSign*0.06*rng.Float64()}
	}
	unit := interval{Min: 0, Max: 1}
	arm := Parameters{B: factor(-1), A: factor(1), Steepness: 1, Theta: thetas, B0: unit, A0: unit}
	s := New([]Parameters{arm}, problem.Radius{Exploration: 0.05 + rng.Float64(), Eta: 1})

	chance := problem.Clip(1.4*rng.Float64() - 0.2) // now and then all outcomes are the same
	for range rounds {
		var played []int
		if rng.Float64() < 0.4 {
			played = []int{0}
			s.Observe(0, math.Floor(chance+rng.Float64()))
		}
		s.Advance(played)
	}
	return s
}

func TestSQPFindsWhatBranchAndBoundFinds(t *testing.T) {
	const arms = 300
	boxes := []interval{{Min: 0, Max: 1}, {Min: 0.5, Max: 0.5}, {Min: -3, Max: 2}, {Min: -100, Max: 100}}
	suited := 0
	for seed := range arms {
		rng := rand.New(rand.NewPCG(5, uint64(seed)))
		s := playLongMemory(rng, boxes[seed%len(boxes)], 10+rng.IntN(150))
		a, r := &s.arms[0], &s.region
		r.load(a)
		r.centreAt(a, r.maximumLikelihood(point{}), s.radius, s.logT)
		if !r.suitsSQP() {
			continue
		}
		suited++

		want := boundSearch{region: r, state: &a.state, best: r.mle, bestPredictor: a.state.predictorAt(&r.mle)}
		for _, want.lobe = range []ball{r.upper, r.lower()} {
			want.branchAndBound(want.allCells())
		}
		for _, guess := range []point{r.mle, a.box.bestCorner(), a.box.worstCorner()} {
			highest := r.highestPoint(&a.state, r.mle, guess)
			got := a.state.predictorAt(&highest)
			if !(math.Abs(got-want.bestPredictor) < tolerance) {
				t.Errorf("seed %d: from %v the largest logit is %.5f, want %.5f", seed, guess, got, want.bestPredictor)
			}
		}
	}
	if suited < arms/2 {
		t.Errorf("only %d of %d arms suit SQP", suited, arms)
	}
}

func TestASubproblemStopsAtWallsAndAtBothBalls(t *testing.T) {
	wide := interval{Min: -9, Max: 9}
	p := subproblem{
		objective:     point{1, 1, 0},
		steps:         cell{wide, wide, wide},
		divergence:    quadratic{hessian: [3]point{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
		shiftGradient: point{1, 0, 0},
	}
	check := func(name string, got optimum, want point) {
		miss := got.step.addScaled(-1, want)
		if !got.feasible || miss.dot(miss) > 1e-8 {
			t.Errorf("%s: the optimum is %+v, want the step %v", name, got, want)
		}
	}

	// Both balls have the radius 1. The lobe's centre is at θ = 1.
	outer, lobe := ball{limit: 0.5}, ball{kappa: 1}
	check("one ball", p.solve(outer, outer), point{math.Sqrt(0.5), math.Sqrt(0.5), 0})
	p.objective = point{0.1, 1, 0}
	check("both balls", p.solve(lobe, outer), point{0.5, math.Sqrt(0.75), 0})
	p.steps[axisB].Max = 0.6
	check("a wall", p.solve(lobe, outer), point{0.8, 0.6, 0})

	p.steps[axisB] = interval{Min: 2, Max: 3}
	if got := p.solve(lobe, outer); got.feasible {
		t.Errorf("a cell outside the balls has the optimum %+v", got)
	}
}
