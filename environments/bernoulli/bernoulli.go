// Package bernoulli is the classic bandit, whose arms neither tire nor recover.
package bernoulli

import (
	"math"
	"slices"

	"cobrah/environments/internal/cohort"
	"cobrah/environments/internal/secret"
	"cobrah/internal/limit"
	"cobrah/internal/topk"
	"cobrah/rogue"
	"cobrah/sdk"
)

// Means are uniform from least to 1 − least.
const least = 0.1

// Plugin returns the environment.
func Plugin() sdk.EnvironmentPlugin {
	return sdk.EnvironmentPlugin{
		Name: "bernoulli", Version: sdk.Version,
		Help: "arms that ignore being played: stationary, or with abrupt changes",
		Options: []sdk.Option{
			{Name: "arms", Default: 100, Min: new(1.0), Max: new(float64(limit.Arms)), Help: "how many arms to draw anew for each replication"},
			{Name: "changes", Default: 0, Min: new(0.0), Max: new(float64(limit.Horizon)), Help: "how often all means are drawn again, at even intervals"},
			secret.Option(),
		},
		Open: open,
	}
}

func open(options sdk.Options) (*sdk.World, error) {
	start := func(episode *sdk.Episode) *environment {
		return &environment{Episode: episode, changes: options.Int("changes"), stretch: -1, means: make([]float64, options.Int("arms"))}
	}
	return secret.Keep(&sdk.World{
		Setting: sdk.Setting{Arms: options.Int("arms"), Model: "rogue", Objective: "sum"},
		Oracle:  "An oracle that knows every mean and plays the highest, which is optimal here.",
		Note:    "Each replication draws means from 0.1 to 0.9. A policy that is told the dynamics is told that the arms never change.",
		New:     func(episode *sdk.Episode) sdk.Environment { return start(episode) },
		Bound: func(episode *sdk.Episode) (total float64) {
			e := start(episode)
			for t := 1; t <= e.Horizon; t++ {
				total += e.Step(t, e.Oracle(t)).Expected
			}
			return total / float64(e.Horizon)
		},
	}, options), nil
}

type environment struct {
	*sdk.Episode
	changes, stretch int
	means            []float64
	outcomes         []sdk.Outcome
	selector         topk.Selector
}

// Known describes the arms as the paper's with no state, so that the mean is σ(θ).
func (e *environment) Known() sdk.Knowledge {
	edge := math.Log((1 - least) / least)
	arm := rogue.Arm{Steepness: 1, Theta: rogue.Interval{Min: -edge, Max: edge}}
	return sdk.Knowledge{Model: rogue.Columns(slices.Repeat([]rogue.Arm{arm}, len(e.means)))}
}

// enter draws the means anew if round t starts a stretch.
func (e *environment) enter(t int) {
	if stretch := (t - 1) * (e.changes + 1) / e.Horizon; stretch != e.stretch {
		e.stretch = stretch
		for arm := range e.means {
			e.means[arm] = least + (1-2*least)*e.Rand.Float64()
		}
	}
}

func (e *environment) Step(t int, played []int) (result sdk.Result) {
	e.enter(t)
	e.outcomes = e.outcomes[:0]
	for _, arm := range played {
		value := cohort.Success(e.Luck(arm, t), e.means[arm])
		e.outcomes = append(e.outcomes, sdk.Outcome{Arm: arm, Value: value})
		result.Reward, result.Expected = result.Reward+value, result.Expected+e.means[arm]
	}
	result.Outcomes = e.outcomes
	return result
}

func (e *environment) Oracle(t int) []int {
	e.enter(t)
	return e.selector.Select(e.means, e.Budget, nil)
}
