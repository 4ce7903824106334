package cobrah

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"cobrah/rogue"
	"cobrah/sdk"
)

// oneOf draws one of its arguments.
func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// extremeArm draws a legal arm whose means may round to 0 or 1 over most of its box, or all of it.
func extremeArm(rng *rand.Rand) rogue.Arm {
	arm := rogue.NewArm(oneOf(rng,
		rogue.Dynamics{},
		rogue.Dynamics{D1: 1, D2: 1},
		rogue.Dynamics{D1: 1, D2: 0.99, Q1: -0.05, Q2: 0.05, K1: 0.02, K2: -0.01},
		rogue.Dynamics{D1: 0.6, D2: 0.8, Q1: -1, Q2: 0.7, K1: 0.3, K2: -0.2},
	))
	arm.Steepness = oneOf(rng, 10, 10, 6, 1, 0.01)
	arm.Theta = oneOf(rng,
		rogue.Interval{Min: -100, Max: 100},
		rogue.Interval{Min: -100, Max: 100},
		rogue.Interval{Min: -100, Max: 0},
		rogue.Interval{Min: 0, Max: 100},
		rogue.Interval{Min: -100, Max: -99},
		rogue.Interval{Min: 100, Max: 100},
	)
	return arm
}

// extremeOutcomes draws the outcome of each round: constant, late to change, or random.
func extremeOutcomes(rng *rand.Rand, low, high float64) func(round int) float64 {
	constant := oneOf(rng, low, high)
	changing := func(round int) float64 {
		if round < 5 {
			return constant
		}
		return low + high - constant
	}
	return oneOf(rng,
		func(int) float64 { return constant },
		changing,
		func(int) float64 { return oneOf(rng, low, high) },
	)
}

// opaque hides that a model is an Arm, so that the warm solver gets it.
type opaque struct{ rogue.Model }

// estimatorFor returns the run's estimator with the named solver.
func estimatorFor(run *sdk.Run, solver string) *rogue.Estimator {
	if solver == "fast" {
		return Estimator(run)
	}
	var models []rogue.Model
	for i, arm := range rogue.Arms(run.Known.Model) {
		var outcomes rogue.Distribution = rogue.Bernoulli{}
		if run.Model == "rogue-gaussian" {
			outcomes = rogue.Gaussian{Sigma: run.Known.Model["noise"][i]}
		}
		models = append(models, opaque{arm.Model(outcomes)})
	}
	if solver == "warm" {
		return rogue.NewModelEstimator(models, Radius(run.Options))
	}
	return rogue.NewPlainEstimator(models, Radius(run.Options))
}

// extremeRun draws a run of one or three arms, and each arm's outcomes.
func extremeRun(rng *rand.Rand) (*sdk.Run, []func(round int) float64) {
	size := oneOf(rng, 1, 3, 3)
	model := oneOf(rng, "rogue", "rogue", "rogue-gaussian")
	low, high := 0.0, 1.0
	if model == "rogue-gaussian" {
		low = oneOf(rng, 0, -1, -1e6)
		high = oneOf(rng, 1, 2, 1e6)
	}

	var arms []rogue.Arm
	var noise []float64
	var outcomes []func(int) float64
	for range size {
		arms = append(arms, extremeArm(rng))
		noise = append(noise, oneOf(rng, 0.001, 0.25, 100))
		outcomes = append(outcomes, extremeOutcomes(rng, low, high))
	}
	columns := rogue.Columns(arms)
	columns["noise"] = noise

	return &sdk.Run{
		Setting: sdk.Setting{Arms: size, Model: model, Objective: "sum"},
		Budget:  oneOf(rng, 1, size),
		Rand:    rng,
		Known:   sdk.Knowledge{Model: columns},
		Options: sdk.Options{
			"radius":      oneOf(rng, "tuned", "tuned", "theory"),
			"exploration": oneOf(rng, 1, 1, 0.2, 0, 1e6),
			"eta":         oneOf(rng, 1, 1, 1, 0, 1e6),
		},
	}, outcomes
}

func TestExtremeArmsGetBoundsThatAreMeans(t *testing.T) {
	for solver, runs := range map[string]int{"fast": 120, "warm": 30, "plain": 4} {
		for seed := range runs {
			t.Run(fmt.Sprint(solver, "/", seed), func(t *testing.T) {
				rng := rand.New(rand.NewPCG(20, uint64(seed)))
				run, outcomes := extremeRun(rng)
				policy := SemiBandit(run, estimatorFor(run, solver))
				if seed%2 == 1 {
					policy = FullFeedback(run, estimatorFor(run, solver), nil)
				}
				playExtremes(t, run, policy, outcomes)
			})
		}
	}
}

func playExtremes(t *testing.T, run *sdk.Run, policy sdk.Policy, outcomes []func(int) float64) {
	const accuracy = 1e-3 // of the solvers
	for round := 1; round <= 6; round++ {
		seen := sdk.Round{T: round, Played: policy.Select(round)}
		if len(seen.Played) != run.Budget {
			t.Fatalf("round %d: played %v of %+v", round, seen.Played, run)
		}
		for arm, bound := range policy.(sdk.Scorer).Scores(round) {
			if !(bound > -accuracy && bound < 1+accuracy) {
				t.Fatalf("round %d: arm %d has the bound %v in %+v", round, arm, bound, run)
			}
		}
		for _, arm := range seen.Played {
			seen.Outcomes = append(seen.Outcomes, sdk.Outcome{Arm: arm, Value: outcomes[arm](round), Played: true})
		}
		policy.Observe(seen)
	}
}
