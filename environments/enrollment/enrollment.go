// Package enrollment is the paper's case study: visits that enrol people in a
// programme, from which they drop out again.
package enrollment

import (
	"math"
	"math/rand/v2"

	"cobrah/environments/internal/ceiling"
	"cobrah/environments/internal/cohort"
	"cobrah/environments/internal/secret"
	"cobrah/internal/topk"
	"cobrah/rogue"
	"cobrah/sdk"
)

// Plugin returns the environment.
func Plugin() sdk.EnvironmentPlugin {
	return sdk.EnvironmentPlugin{
		Name: "enrollment", Version: sdk.Version,
		Help:    "a visit may enrol a person, who stays while outcomes are good; the reward is the number enrolled",
		Options: synthetic.Options(),
		Open:    open,
	}
}

// synthetic has the case study's signs: a visit lowers b and raises a, and rest
// does the opposite.
var synthetic = cohort.Recipe{
	Arms: 378,
	Note: "The paper's patient data is private, so each replication draws a synthetic cohort.",
	Draw: func(rng *rand.Rand) cohort.Arm {
		u := rng.Float64
		k1, k2 := u(), -u()
		return cohort.Arm{Arm: rogue.NewArm(rogue.Dynamics{D1: u(), D2: u(), Q1: -u() - k1, Q2: u() - k2, K1: k1, K2: k2}), TrueTheta: u()}
	},
}

func open(options sdk.Options) (*sdk.World, error) {
	source, err := synthetic.Open(options)
	if err != nil {
		return nil, err
	}
	return secret.Keep(&sdk.World{
		Setting:   sdk.Setting{Arms: source.Arms, FullFeedback: true, Model: "rogue", Objective: "enrollment"},
		Oracle:    "A myopic oracle: it knows every θ and state, visits the likeliest people who are not enrolled, and follows its own trajectory.",
		Note:      source.Note,
		IDs:       source.IDs,
		Warnings:  source.Warnings,
		Headcount: &sdk.Headcount{State: "enrolled", Title: "Enrollment", Window: 5},
		New: func(episode *sdk.Episode) sdk.Environment {
			return &environment{Episode: episode, People: cohort.Start(source.Cohort(episode)), enrolled: make([]bool, source.Arms)}
		},
		Bound: func(episode *sdk.Episode) float64 {
			return ceiling.Enrollment(source.Cohort(episode), episode.Budget, episode.Horizon)
		},
		BoundIgnoresSeed: source.File != nil,
	}, options), nil
}

type environment struct {
	*sdk.Episode
	cohort.People
	enrolled []bool
	outcomes []sdk.Outcome
	scores   []float64
	selector topk.Selector
}

func (e *environment) Known() sdk.Knowledge {
	return sdk.Knowledge{Model: rogue.Columns(cohort.Known(e.Arms))}
}

// Step reports only those who were visited or enrolled. Everyone else's 0 is
// certain, and so says nothing about them.
func (e *environment) Step(t int, played []int) (result sdk.Result) {
	for _, arm := range played {
		e.enrolled[arm] = true
	}
	e.outcomes = e.outcomes[:0]
	for arm, reached := range e.enrolled {
		if reached {
			mean := e.Mean(arm)
			z := cohort.Success(e.Luck(arm, t), mean)
			e.enrolled[arm], e.outcomes = z == 1, append(e.outcomes, sdk.Outcome{Arm: arm, Value: z})
			result.Reward, result.Expected = result.Reward+z, result.Expected+mean
		}
	}
	e.Move(played)
	result.Outcomes = e.outcomes
	return result
}

func (e *environment) Oracle(int) []int {
	e.scores = e.scores[:0]
	for arm, enrolled := range e.enrolled {
		if e.scores = append(e.scores, e.Appeal(arm)); enrolled {
			e.scores[arm] = math.Inf(-1)
		}
	}
	return e.selector.Select(e.scores, e.Budget, nil)
}
