// Package enrollment is the paper's case study: visits that enrol people in a
// programme, from which they drop out again.
//
// A person has an outcome in a round only if visited, or enrolled in the round
// before, and is enrolled if that outcome is 1. The reward is the number enrolled.
package enrollment

import (
	"math"
	"math/rand/v2"

	"cobrah/environments/internal/simulation"
	"cobrah/internal/topk"
	"cobrah/rogue"
	"cobrah/sdk"
)

// Plugin returns the environment.
func Plugin() sdk.EnvironmentPlugin {
	return sdk.EnvironmentPlugin{
		Name:    "enrollment",
		Version: sdk.Version,
		Help:    "a visit may enrol a person, who stays while outcomes are good; the reward is the number enrolled",
		Options: synthetic.Options(),
		Open:    open,
	}
}

var synthetic = simulation.Generator{
	Arms: 378,
	Note: "The paper's patient data is private, so each replication draws a synthetic cohort.",
	Draw: drawPerson,
}

// drawPerson follows the case study's signs: a visit lowers b and raises a, and rest does the opposite.
// The order of the draws fixes every seeded result.
func drawPerson(rng *rand.Rand) simulation.Member {
	var d rogue.Dynamics
	d.K1 = rng.Float64()
	d.K2 = -rng.Float64()
	d.D1 = rng.Float64()
	d.D2 = rng.Float64()
	d.Q1 = -rng.Float64() - d.K1
	d.Q2 = rng.Float64() - d.K2
	return simulation.Member{Arm: rogue.NewArm(d), TrueTheta: rng.Float64()}
}

func open(options sdk.Options) (*sdk.World, error) {
	source, err := synthetic.Open(options)
	if err != nil {
		return nil, err
	}
	world := &sdk.World{
		Setting: sdk.Setting{Arms: source.Arms, FullFeedback: true, Model: "rogue", Objective: "enrollment"},
		Oracle: "A myopic oracle: it knows every θ and state, visits the likeliest people who are not enrolled, " +
			"and follows its own trajectory.",
		Note:         source.Note,
		IDs:          source.IDs,
		Warnings:     source.Warnings,
		OutcomeRange: &sdk.Range{Min: 0, Max: 1},
		Headcount:    &sdk.Headcount{State: "enrolled", Title: "Enrollment", Window: 5},
		New: func(episode *sdk.Episode) sdk.Environment {
			return &environment{
				Episode:  episode,
				Cohort:   simulation.Start(source.Members(episode)),
				features: source.Features,
				enrolled: make([]bool, source.Arms),
			}
		},
		Bound: func(episode *sdk.Episode) float64 {
			return simulation.EnrollmentBound(source.Members(episode), episode.Budget, episode.Horizon)
		},
		BoundIgnoresSeed: source.Fixed(),
	}
	simulation.HideDynamicsIfAsked(world, options)
	return world, nil
}

type environment struct {
	*sdk.Episode
	simulation.Cohort
	features sdk.Columns
	enrolled []bool

	outcomes []sdk.Outcome
	scores   []float64
	selector topk.Selector
}

func (e *environment) Features() sdk.Columns { return e.features }

func (e *environment) Known() sdk.Knowledge {
	return sdk.Knowledge{Model: rogue.Columns(simulation.Known(e.Members))}
}

// Step reports only those who were visited or enrolled. Everyone else's 0 is
// certain, and so says nothing about them.
func (e *environment) Step(t int, played []int) (result sdk.Result) {
	for _, arm := range played {
		e.enrolled[arm] = true // until the outcome says otherwise
	}

	e.outcomes = e.outcomes[:0]
	for arm, hasOutcome := range e.enrolled {
		if !hasOutcome {
			continue
		}
		mean := e.Mean(arm)
		outcome := simulation.BernoulliOutcome(e.Luck(arm, t), mean)
		e.enrolled[arm] = outcome == 1
		e.outcomes = append(e.outcomes, sdk.Outcome{Arm: arm, Value: outcome})
		result.Reward += outcome
		result.Expected += mean
	}

	e.Move(played)
	result.Outcomes = e.outcomes
	return result
}

func (e *environment) Oracle(int) []int {
	e.scores = e.Predictors(e.scores)
	for arm, enrolled := range e.enrolled {
		if enrolled {
			e.scores[arm] = math.Inf(-1)
		}
	}
	return e.selector.Select(e.scores, e.Budget, nil)
}
