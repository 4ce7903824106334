package rogue

import (
	"math"
	"math/rand/v2"
	"testing"

	"cobrah/internal/numeric"
	"cobrah/rogue/internal/fast"
)

// scanBound is the tuned bound of an arm whose first state is known, by scanning θ in steps of a
// two-hundredth of a logit. offsets holds b − a at each outcome, and next holds it in the coming round.
func scanBound(arm Arm, d Distribution, radius Radius, offsets, outcomes []float64, next float64) float64 {
	var thetas []float64
	if d == (Bernoulli{}) { // only its divergence tells apart estimates whose means round to 0
		thetas = append(thetas, arm.Theta.Min)
	}
	for logit := -arm.Steepness - 14; logit < arm.Steepness+14; logit += 0.005 {
		thetas = append(thetas, arm.Theta.Clamp(logit/arm.Steepness))
	}
	mean := func(theta, offset float64) float64 { return arm.Mean(theta, State{B: offset}) }

	estimate, highest := 0.0, math.Inf(-1)
	for _, theta := range thetas {
		likelihood := 0.0
		for s, outcome := range outcomes {
			likelihood += d.LogLikelihood(outcome, mean(theta, offsets[s]))
		}
		if likelihood > highest {
			estimate, highest = theta, likelihood
		}
	}

	n := float64(len(outcomes))
	bound := mean(estimate, next)
	for _, theta := range thetas {
		var divergence, shift, information float64
		for _, offset := range offsets {
			g := mean(theta, offset)
			fitted := mean(estimate, offset)
			slope := fitted * (1 - fitted)
			divergence += d.KL(g, fitted)
			shift += slope / d.Variance(fitted) * (g - fitted)
			information += slope * slope / d.Variance(fitted)
		}
		variance := radius.Eta / 4
		if information > 0 {
			variance = min(variance, shift*shift/(n*information))
		}
		if divergence/n <= radius.Exploration*math.Sqrt(variance*math.Log(n+1)/n) {
			bound = max(bound, mean(theta, next))
		}
	}
	return bound
}

func TestWideBoxesGetTheRightBound(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(9, seed))
		arm := drawArm(rng, int(seed))
		arm.B0, arm.A0 = Interval{}, Interval{}
		arm.Steepness = pick(rng, 10, 10, 6, 1.0)
		arm.Theta = pick(rng, Interval{-100, 100}, Interval{-100, 1}, Interval{-1, 100})
		d := pick[Distribution](rng, Bernoulli{}, Bernoulli{}, Gaussian{0.25})
		radius := pick(rng, tuned(1), tuned(0.2))
		e := NewModelEstimator([]Model{arm.Model(d)}, radius)

		// The outcomes are constant at first, which drives the estimate to a wall of the box.
		constant := pick(rng, 0, 1.0)
		change := pick(rng, 1, 3, 10)
		var state State
		var offsets, outcomes []float64
		for round := range change + pick(rng, 0, 1, 5) {
			outcome := constant
			if round >= change {
				outcome = pick(rng, 1-constant, 1-constant, constant)
			}
			if d != (Bernoulli{}) {
				outcome *= 1.1 // or a 0 and a 1 could make two estimates equally likely
			}
			offsets = append(offsets, state.B-state.A)
			outcomes = append(outcomes, outcome)
			e.UpperBound(0)
			e.Observe(0, outcome)
			e.Advance([]int{0})
			state = arm.Next(state, true)
		}

		got := e.UpperBound(0)
		want := scanBound(arm, d, radius, offsets, outcomes, state.B-state.A)
		if !(math.Abs(got-want) < 2e-3) {
			t.Errorf("seed %d: the bound is %.4f, want %.4f, after %v of %+v with %T", seed, got, want, outcomes, arm, d)
		}
	}
}

// wideArm has no dynamics, and a box whose walls are equally far from a mean of ½.
func wideArm(wall, steepness float64) Arm {
	return Arm{Steepness: steepness, Theta: Interval{-wall, wall}}
}

// boundAfter asks for a bound in every round, so that each search starts where the last one ended.
func boundAfter(e *Estimator, outcomes ...float64) float64 {
	for _, outcome := range outcomes {
		e.UpperBound(0)
		e.Observe(0, outcome)
		e.Advance([]int{0})
	}
	return e.UpperBound(0)
}

// After a success and a failure both walls are equally likely, and Newton's step leads from each to the other.
func TestAnEstimateLeavesTheWallsOfASymmetricBox(t *testing.T) {
	for _, arm := range []Arm{wideArm(5, 1), wideArm(100, 1), wideArm(1, 10), wideArm(100, 10)} {
		for _, outcomes := range [][]float64{{0, 1}, {1, 0}} {
			got := boundAfter(NewEstimator([]Arm{arm}, tuned(1)), outcomes...)
			want := scanBound(arm, Bernoulli{}, tuned(1), []float64{0, 0}, outcomes, 0)
			if !(math.Abs(got-want) < 2e-3) {
				t.Errorf("after %v of %+v the bound is %.4f, want %.4f", outcomes, arm, got, want)
			}
		}
	}
}

func TestTheWarmSolverTakesNoEstimateAtWhichAnOutcomeIsImpossible(t *testing.T) {
	for _, steepness := range []float64{1, 6, 10} {
		got := boundAfter(warmFor([]Arm{wideArm(100, steepness)}, tuned(1)), 1, 1, 1)
		if !(got > 0.999) {
			t.Errorf("at steepness %v the bound after three successes is %v", steepness, got)
		}
	}
}

func TestBracketsHoldOnWideBoxes(t *testing.T) {
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(3, seed))
		steepness := pick(rng, 10, 6, 1.0)
		var subjects []*subject
		for range 4 {
			arm := drawArm(rng, int(seed%2))
			arm.Steepness = steepness
			arm.Theta = Interval{-100, 100}
			subjects = append(subjects, withNoise(arm, 0, pick(rng, -3, -1, 0, 0.2, 1, 3), 0.5, 0.5))
		}
		play(rng, subjects, tuned(1), 2, 30, func(e *Estimator, _ []int) {
			for arm := range subjects {
				want := numeric.Sigmoid(e.solver.(*fast.Solver).SolveAfresh(arm))
				if got := e.UpperBound(arm); !(math.Abs(got-want) < 1e-3) {
					t.Fatalf("seed %d, arm %d: the bound is %.4f, and %.4f if solved afresh", seed, arm, got, want)
				}
			}
		})
	}
}
