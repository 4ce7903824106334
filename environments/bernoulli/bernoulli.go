// Package bernoulli is the classic bandit, whose arms neither tire nor recover.
package bernoulli

import (
	"math"
	"slices"

	"cobrah/environments/internal/simulation"
	"cobrah/internal/limit"
	"cobrah/internal/topk"
	"cobrah/rogue"
	"cobrah/sdk"
)

// Means are drawn uniformly between these.
const (
	lowestMean  = 0.1
	highestMean = 1 - lowestMean
)

// Plugin returns the environment.
func Plugin() sdk.EnvironmentPlugin {
	return sdk.EnvironmentPlugin{
		Name:    "bernoulli",
		Version: sdk.Version,
		Help:    "arms that ignore being played: stationary, or with abrupt changes",
		Options: []sdk.Option{
			{
				Name: "arms", Default: 100, Min: new(1.0), Max: new(float64(limit.Arms)),
				Help: "how many arms to draw anew for each replication",
			},
			{
				Name: "changes", Default: 0, Min: new(0.0), Max: new(float64(limit.Horizon)),
				Help: "how often all means are drawn again, at even intervals",
			},
			simulation.DynamicsOption(),
		},
		Open: open,
	}
}

func open(options sdk.Options) (*sdk.World, error) {
	world := &sdk.World{
		Setting:      sdk.Setting{Arms: options.Int("arms"), Model: "rogue", Objective: "sum"},
		OutcomeRange: &sdk.Range{Min: 0, Max: 1},
		Oracle:       "An oracle that knows every mean and plays the highest, which is optimal here.",
		Note: "Each replication draws means from 0.1 to 0.9. " +
			"A policy that is told the dynamics is told that the arms never change.",
		New:   func(episode *sdk.Episode) sdk.Environment { return newEnvironment(episode, options) },
		Bound: func(episode *sdk.Episode) float64 { return newEnvironment(episode, options).oracleReward() },
	}
	simulation.HideDynamicsIfAsked(world, options)
	return world, nil
}

// environment cuts the horizon into equal segments, in each of which the means stay the same.
type environment struct {
	*sdk.Episode
	segments int
	segment  int // that the means were drawn for, from 0
	means    []float64

	outcomes []sdk.Outcome
	selector topk.Selector
}

func newEnvironment(episode *sdk.Episode, options sdk.Options) *environment {
	return &environment{
		Episode:  episode,
		segments: options.Int("changes") + 1,
		segment:  -1,
		means:    make([]float64, options.Int("arms")),
	}
}

// Known describes the arms as the paper's with no state, so that the mean is σ(θ).
func (e *environment) Known() sdk.Knowledge {
	highestTheta := math.Log(highestMean / lowestMean)
	arm := rogue.Arm{Steepness: 1, Theta: rogue.Interval{Min: -highestTheta, Max: highestTheta}}
	arms := slices.Repeat([]rogue.Arm{arm}, len(e.means))
	return sdk.Knowledge{Model: rogue.Columns(arms)}
}

// updateMeans draws the means anew if round t is in a new segment.
func (e *environment) updateMeans(t int) {
	segment := (t - 1) * e.segments / e.Horizon
	if segment == e.segment {
		return
	}
	e.segment = segment
	for arm := range e.means {
		e.means[arm] = lowestMean + (highestMean-lowestMean)*e.Rand.Float64()
	}
}

func (e *environment) Step(t int, played []int) (result sdk.Result) {
	e.updateMeans(t)
	e.outcomes = e.outcomes[:0]
	for _, arm := range played {
		outcome := simulation.BernoulliOutcome(e.Luck(arm, t), e.means[arm])
		e.outcomes = append(e.outcomes, sdk.Outcome{Arm: arm, Value: outcome})
		result.Reward += outcome
		result.Expected += e.means[arm]
	}
	result.Outcomes = e.outcomes
	return result
}

func (e *environment) Oracle(t int) []int {
	e.updateMeans(t)
	return e.selector.Select(e.means, e.Budget, nil)
}

// oracleReward plays the whole episode as the oracle does, and returns its expected reward a round.
func (e *environment) oracleReward() float64 {
	total := 0.0
	for t := 1; t <= e.Horizon; t++ {
		total += e.Step(t, e.Oracle(t)).Expected
	}
	return total / float64(e.Horizon)
}
