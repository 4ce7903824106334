// Package rogue is the paper's synthetic environment, and its variations.
package rogue

import (
	"errors"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/environments/internal/ceiling"
	"cobrah/environments/internal/cohort"
	"cobrah/environments/internal/secret"
	"cobrah/internal/topk"
	model "cobrah/rogue"
	"cobrah/sdk"
)

// Plugin returns the environment.
func Plugin() sdk.EnvironmentPlugin {
	return sdk.EnvironmentPlugin{
		Name: "rogue", Version: sdk.Version,
		Help: "arms that tire when played and recover at rest; the reward is the played arms' outcomes",
		Options: append(table1.Options(),
			sdk.Option{Name: "feedback", Default: "semi-bandit", Choices: []string{"semi-bandit", "full"},
				Help: "whose outcomes a policy sees: the played arms', or all"},
			sdk.Option{Name: "outcome", Default: "bernoulli", Choices: []string{"bernoulli", "gaussian"},
				Help: "how outcomes are spread around the mean"},
			sdk.Option{Name: "noise", Default: 0.5, Min: new(0.001), Max: new(1000.0), Help: "the standard deviation of gaussian outcomes"},
			sdk.Option{Name: "objective", Default: "sum", Choices: []string{"sum", "coverage"},
				Help: "the reward: the sum of outcomes, or the number of groups with a success"},
			sdk.Option{Name: "groups", Default: 10, Min: new(1.0),
				Help: "for coverage: arm i is in group i mod this, unless the arms file has a group column"},
			sdk.Option{Name: "dynamics_error", Default: 0.0, Min: new(0.0), Max: new(1.0),
				Help: "tell policies each d, q and k off by a uniform share of up to this"},
		),
		Open: open,
	}
}

// table1 is the paper's Table 1.
var table1 = cohort.Recipe{
	Arms: 100,
	Note: "Each replication draws its arms from the paper's Table 1.",
	Draw: func(rng *rand.Rand) cohort.Arm {
		u := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
		k1, k2 := u(0.1, 2), u(0.1, 2)
		return cohort.Arm{
			Arm:       model.NewArm(model.Dynamics{D1: u(0.5, 1), D2: u(0.5, 1), Q1: -u(0.1, 2) - k1, Q2: u(0.1, 2) - k2, K1: k1, K2: k2}),
			TrueTheta: u(0, 1), Start: model.State{B: u(0, 1), A: u(0, 1)},
		}
	},
}

// rules is what the options say beyond the arms.
type rules struct {
	full          bool
	noise         float64 // 0 for Bernoulli outcomes
	groups        []int   // nil unless the objective is coverage
	dynamicsError float64
}

func open(options sdk.Options) (*sdk.World, error) {
	source, err := table1.Open(options)
	if err != nil {
		return nil, err
	}
	r := rules{full: options.Text("feedback") == "full", dynamicsError: options.Float("dynamics_error")}
	world := &sdk.World{
		Setting:           sdk.Setting{Arms: source.Arms, FullFeedback: r.full, Model: "rogue", Objective: options.Text("objective")},
		Oracle:            "A myopic oracle: it knows every θ and state, takes the highest expected reward each round, and follows its own trajectory.",
		Note:              source.Note,
		IDs:               source.IDs,
		Warnings:          source.Warnings,
		OracleIgnoresSeed: source.File != nil, BoundIgnoresSeed: source.File != nil,
	}
	if options.Text("outcome") == "gaussian" {
		world.Model, r.noise = "rogue-gaussian", options.Float("noise")
	}
	if world.Objective == "coverage" {
		if r.noise > 0 {
			return nil, errors.New("objective coverage counts successes, so it needs outcome bernoulli")
		}
		r.groups = groupsOf(source, options.Int("groups"))
	}
	world.New = func(episode *sdk.Episode) sdk.Environment {
		e := &environment{rules: r, Episode: episode, People: cohort.Start(source.Cohort(episode))}
		if r.groups != nil {
			e.coverage = newCoverage(r.groups)
		}
		return e
	}
	world.Bound = func(episode *sdk.Episode) float64 {
		bound := ceiling.Sum(source.Cohort(episode), episode.Budget, episode.Horizon)
		if r.groups != nil { // a group's success is at least one arm's
			bound = min(bound, float64(slices.Max(r.groups)+1))
		}
		return bound
	}
	return secret.Keep(world, options), nil
}

type environment struct {
	rules
	*sdk.Episode
	cohort.People
	coverage *coverage
	outcomes []sdk.Outcome
	scores   []float64
	selector topk.Selector
}

func (e *environment) Known() sdk.Knowledge {
	arms := cohort.Known(e.Arms)
	for i := 0; i < len(arms) && e.dynamicsError > 0; i++ {
		off := func(v float64) float64 { return v * (1 + e.dynamicsError*(2*e.Rand.Float64()-1)) }
		d := &arms[i].Dynamics
		*d = model.Dynamics{D1: min(1, off(d.D1)), D2: min(1, off(d.D2)), Q1: off(d.Q1), Q2: off(d.Q2), K1: off(d.K1), K2: off(d.K2)}
	}
	known := sdk.Knowledge{Model: model.Columns(arms), Objective: map[string][]float64{}}
	if e.noise > 0 {
		known.Model["noise"] = slices.Repeat([]float64{e.noise}, len(arms))
	}
	for _, group := range e.groups {
		known.Objective["group"] = append(known.Objective["group"], float64(group))
	}
	return known
}

// draw replaces each mean by an outcome.
func (e *environment) draw(t int, means []sdk.Outcome) {
	for i := range means {
		if o := &means[i]; e.noise > 0 {
			o.Value = distuv.Normal{Mu: o.Value, Sigma: e.noise}.Quantile(e.Luck(o.Arm, t))
		} else {
			o.Value = cohort.Success(e.Luck(o.Arm, t), o.Value)
		}
	}
}

func total(outcomes []sdk.Outcome) (sum float64) {
	for _, o := range outcomes {
		sum += o.Value
	}
	return sum
}

func (e *environment) Step(t int, played []int) (result sdk.Result) {
	outcomes := e.outcomes[:0]
	for _, arm := range played {
		outcomes = append(outcomes, sdk.Outcome{Arm: arm, Value: e.Mean(arm)})
	}
	result.Expected = total(outcomes)
	e.draw(t, outcomes)
	result.Reward = total(outcomes)
	if e.coverage != nil {
		result.Reward, result.Expected = e.coverage.reward(outcomes, e.Mean)
	}
	if e.full {
		outcomes = outcomes[:0]
		for arm := range e.Arms {
			outcomes = append(outcomes, sdk.Outcome{Arm: arm, Value: e.Mean(arm)})
		}
		e.draw(t, outcomes)
	}
	e.Move(played)
	e.outcomes, result.Outcomes = outcomes, outcomes
	return result
}

func (e *environment) Oracle(int) []int {
	e.scores = e.scores[:0]
	for arm := range e.Arms {
		e.scores = append(e.scores, e.Appeal(arm))
	}
	if e.coverage != nil {
		e.coverage.gains(e.scores, e.Mean)
	}
	return e.selector.Select(e.scores, e.Budget, nil)
}
