// Package habits has ways of tiring that are not the paper's: blocking, rotting, rising, recovering
// and others. Outcomes are 0 or 1, and policies are told no model.
package habits

import (
	"slices"

	"cobrah/environments/internal/dynamics"
	"cobrah/sdk"
)

const (
	// armBytes is the measured size of the oracle's plan for an arm, which is within half of this on all problems.
	armBytes = 45_000
	// mostArms keeps those plans within a laptop's memory.
	mostArms = 100_000
)

// Plugin returns the environment.
func Plugin() sdk.EnvironmentPlugin {
	var names []string
	for _, p := range problems {
		names = append(names, p.name)
	}
	return sdk.EnvironmentPlugin{
		Name:    "habits",
		Version: sdk.Version,
		Help:    "nine ways of tiring and recovering, of which policies are told nothing",
		Options: []sdk.Option{
			{Name: "problem", Default: names[0], Choices: names, Help: "how people respond to being played"},
			{
				Name: "arms", Default: 100, Min: new(1.0), Max: new(float64(mostArms)),
				Help: "how many arms to draw anew for each replication",
			},
			{
				Name: "absence", Default: 0.0, Min: new(0.0), Max: new(1.0),
				Help: "the chance that someone joins late, that they leave early, and that they are away in a round",
			},
			dynamics.Option(), // which changes nothing, as they are never told
		},
		Open: func(options sdk.Options) (*sdk.World, error) {
			problem := problems[slices.Index(names, options.Text("problem"))]
			return open(settings{problem: problem, arms: options.Int("arms"), absence: options.Float("absence")}), nil
		},
	}
}

// settings is the options, read.
type settings struct {
	problem
	arms    int
	absence float64
}

func open(s settings) *sdk.World {
	objective := "sum"
	if s.allCount {
		objective = "total"
	}
	return &sdk.World{
		Setting:      sdk.Setting{Arms: s.arms, FullFeedback: s.allCount, Objective: objective},
		OutcomeRange: &sdk.Range{Min: 0, Max: 1},
		PaysAtRest:   s.allCount,
		ArmBytes:     armBytes,
		Note:         "Each replication draws its arms anew. " + s.note,
		Oracle:       "An oracle that knows every arm, the seasons and who will be away, and plans ahead with them.",
		New: func(episode *sdk.Episode) sdk.Environment {
			if s.absence > 0 {
				return withAbsences{newEnvironment(s, episode)}
			}
			return newEnvironment(s, episode)
		},
		Bound: func(episode *sdk.Episode) float64 { return newEnvironment(s, episode).bound() },
	}
}
