// Package rogue is the paper's synthetic environment, and its variations.
package rogue

import (
	"errors"
	"math/rand/v2"

	"cobrah/environments/internal/simulation"
	model "cobrah/rogue"
	"cobrah/sdk"
)

// Plugin returns the environment.
func Plugin() sdk.EnvironmentPlugin {
	variations := []sdk.Option{
		{
			Name: "feedback", Default: "semi-bandit", Choices: []string{"semi-bandit", "full"},
			Help: "whose outcomes a policy sees: the played arms', or all",
		},
		{
			Name: "outcome", Default: "bernoulli", Choices: []string{"bernoulli", "gaussian"},
			Help: "how outcomes are spread around the mean",
		},
		{
			Name: "noise", Default: 0.5, Min: new(0.001), Max: new(1000.0),
			Help: "the standard deviation of gaussian outcomes",
		},
		{
			Name: "objective", Default: "sum", Choices: []string{"sum", "coverage"},
			Help: "the reward: the sum of outcomes, or the number of groups with a success",
		},
		{
			Name: "groups", Default: 10, Min: new(1.0),
			Help: "for coverage: arm i is in group i mod this, unless the arms file has a group column",
		},
		{
			Name: "dynamics_error", Default: 0.0, Min: new(0.0), Max: new(1.0),
			Help: "tell policies each d, q and k off by a uniform share of up to this",
		},
	}
	return sdk.EnvironmentPlugin{
		Name:    "rogue",
		Version: sdk.Version,
		Help:    "arms that tire when played and recover at rest; the reward is the played arms' outcomes",
		Options: append(table1.Options(), variations...),
		Open:    open,
	}
}

var table1 = simulation.Generator{
	Arms: 100,
	Note: "Each replication draws its arms from the paper's Table 1.",
	Draw: drawFromTable1,
}

// drawFromTable1 has the ranges of the paper's Table 1. The order of the draws fixes every seeded result.
func drawFromTable1(rng *rand.Rand) simulation.Member {
	uniform := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	var d model.Dynamics
	d.K1 = uniform(0.1, 2)
	d.K2 = uniform(0.1, 2)
	d.D1 = uniform(0.5, 1)
	d.D2 = uniform(0.5, 1)
	d.Q1 = -uniform(0.1, 2) - d.K1
	d.Q2 = uniform(0.1, 2) - d.K2
	return simulation.Member{
		Arm:       model.NewArm(d),
		TrueTheta: uniform(0, 1),
		Start:     model.State{B: uniform(0, 1), A: uniform(0, 1)},
	}
}

// variation is what the options say beyond the arms.
type variation struct {
	features      sdk.Columns // the groups of a file
	fullFeedback  bool
	noise         float64 // 0 for Bernoulli outcomes
	groups        []int   // the group of each arm; nil unless the objective is coverage
	dynamicsError float64
}

func readVariation(options sdk.Options, source *simulation.Source) (variation, error) {
	v := variation{
		features:      source.Features,
		fullFeedback:  options.Text("feedback") == "full",
		dynamicsError: options.Float("dynamics_error"),
	}
	if options.Text("outcome") == "gaussian" {
		v.noise = options.Float("noise")
	}
	if options.Text("objective") == "coverage" {
		if v.gaussian() {
			return v, errors.New("objective coverage counts successes, so it needs outcome bernoulli")
		}
		v.groups = groupsOf(source, options.Int("groups"))
	}
	return v, nil
}

func (v *variation) gaussian() bool { return v.noise > 0 }

func open(options sdk.Options) (*sdk.World, error) {
	source, err := table1.Open(options)
	if err != nil {
		return nil, err
	}
	v, err := readVariation(options, source)
	if err != nil {
		return nil, err
	}

	world := &sdk.World{
		Setting: sdk.Setting{
			Arms:         source.Arms,
			FullFeedback: v.fullFeedback,
			Model:        "rogue",
			Objective:    options.Text("objective"),
		},
		Oracle: "A myopic oracle: it knows every θ and state, takes the highest expected reward each round, " +
			"and follows its own trajectory.",
		Note:     source.Note,
		IDs:      source.IDs,
		Warnings: source.Warnings,
		New: func(episode *sdk.Episode) sdk.Environment {
			return newEnvironment(episode, source.Members(episode), v)
		},
		Bound: func(episode *sdk.Episode) float64 {
			successes := simulation.SumBound(source.Members(episode), episode.Budget, episode.Horizon)
			if v.groups == nil {
				return successes
			}
			return min(successes, float64(countGroups(v.groups))) // each covered group takes a success
		},
		OracleIgnoresSeed: source.Fixed(),
		BoundIgnoresSeed:  source.Fixed(),
	}
	if v.gaussian() {
		world.Model = "rogue-gaussian"
	}
	if options.Text("outcome") == "bernoulli" {
		world.OutcomeRange = &sdk.Range{Min: 0, Max: 1}
	}
	simulation.HideDynamicsIfAsked(world, options)
	return world, nil
}
