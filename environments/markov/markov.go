// Package markov is the restless bandit of the literature: each arm is a Markov
// chain, which pays and moves in every round, whether it is played or not.
package markov

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"cobrah/environments/internal/secret"
	"cobrah/internal/indicator"
	"cobrah/internal/limit"
	model "cobrah/markov"
	"cobrah/sdk"
)

// Plugin returns the environment.
func Plugin() sdk.EnvironmentPlugin {
	return sdk.EnvironmentPlugin{
		Name: "markov", Version: sdk.Version,
		Help: "arms with numbered states, which all pay and move in every round; the reward is the total",
		Options: []sdk.Option{
			{Name: "problem", Default: "auto", Choices: append([]string{"auto"}, slices.Sorted(maps.Keys(problems))...),
				Help: "a standard problem; auto is the file's arms, or else two-state"},
			{Name: "arms", Default: 0, Min: new(0.0), Max: new(float64(limit.Arms)), Help: "how many arms a problem has; 0 is its usual number"},
			{Name: "file", Default: "", File: true, Help: "a table of arms, in place of a problem"},
			{Name: "observe", Default: "auto", Choices: []string{"auto", "all", "played"},
				Help: "whose states a policy sees; auto is as in the problem's source, and all for a file"},
			secret.Option(),
		},
		Open: open,
	}
}

// source returns the problem that the options name, with its number of arms set.
func source(options sdk.Options) (p problem, err error) {
	name, path, arms := options.Text("problem"), options.Text("file"), options.Int("arms")
	switch {
	case path == "":
		p = problems[strings.Replace(name, "auto", "two-state", 1)]
		p.arms = cmp.Or(arms, p.arms)
	case name != "auto":
		err = errors.New("give only one of problem and file")
	default:
		if p, err = fromFile(path); err == nil && arms > 0 && arms != p.arms {
			err = fmt.Errorf("arms is %d but %s has %d; give only one of arms and file", arms, path, p.arms)
		}
	}
	return p, err
}

func open(options sdk.Options) (*sdk.World, error) {
	p, err := source(options)
	if err != nil {
		return nil, err
	}
	always := options.Text("observe") == "all" || options.Text("observe") == "auto" && !p.seenWhenPlayed
	start := func(episode *sdk.Episode) *environment {
		e := &environment{Episode: episode, always: always, hidden: secret.Asked(options), arms: make([]*model.Arm, p.arms), states: make([]int, p.arms)}
		for i := range e.arms {
			e.arms[i], e.states[i] = p.draw(episode.Rand, i, p.arms)
		}
		return e
	}
	world := &sdk.World{
		Setting:  sdk.Setting{Arms: p.arms, FullFeedback: always, Model: "markov", Objective: "total"},
		IDs:      p.ids,
		Warnings: p.warnings,
		Oracle: "Whittle's policy on the true arms, or the linear programme's priorities if one of them has no index. " +
			"It sees the states that a policy sees, and follows its own trajectory.",
		Note: p.note, States: p.states, PaysAtRest: true, BoundIgnoresSeed: !p.random,
		New: func(episode *sdk.Episode) sdk.Environment { return start(episode) },
		Bound: func(episode *sdk.Episode) float64 {
			e := start(episode)
			return model.NewCohort(e.arms, e.states, always).Bound(e.Budget, e.Horizon)
		},
	}
	if secret.Asked(options) {
		world.Model = "markov-hidden"
	}
	return world, nil
}

type environment struct {
	*sdk.Episode
	always, hidden bool
	arms           []*model.Arm
	states         []int
	outcomes       []sdk.Outcome
	oracle         *oracle // nil until it is asked
}

func (*environment) Known() sdk.Knowledge { return sdk.Knowledge{} }

func (e *environment) States() []int { return e.states }

// Chains groups hidden arms by their rewards alone, as it would give something away to say which move alike.
func (e *environment) Chains() []*sdk.Chain {
	chains, byRewards := make([]*sdk.Chain, len(e.arms)), map[string]*sdk.Chain{}
	var key []byte
	for i, arm := range e.arms {
		if chains[i] = (*sdk.Chain)(arm); e.hidden {
			key, _ = binary.Append(key[:0], binary.LittleEndian, slices.Concat(arm.Rewards[:]...))
			if byRewards[string(key)] == nil {
				byRewards[string(key)] = &sdk.Chain{Rewards: arm.Rewards}
			}
			chains[i] = byRewards[string(key)]
		}
	}
	return chains
}

func (e *environment) Step(t int, played []int) (result sdk.Result) {
	if e.oracle != nil && !e.always {
		e.oracle.Observe(played, e.states)
	}
	outcomes, rest := e.outcomes[:0], played
	for i, arm := range e.arms {
		action := model.Rest
		if len(rest) > 0 && rest[0] == i {
			action, rest = model.Play, rest[1:]
		}
		reward := arm.Rewards[action][e.states[i]]
		if result.Reward += reward; e.always || action == model.Play {
			outcomes = append(outcomes, sdk.Outcome{Arm: i, Value: reward})
		}
		e.states[i] = move(arm.Transitions[action][e.states[i]], e.Luck(i, t))
	}
	if e.oracle != nil && e.always {
		e.oracle.Observe(played, e.states)
	}
	e.outcomes, result.Outcomes, result.Expected = outcomes, outcomes, result.Reward
	return result
}

// move returns the state whose share of the unit interval holds luck.
func move(chances []float64, luck float64) (state int) {
	for _, chance := range chances[:len(chances)-1] {
		luck -= chance
		state += indicator.Int(luck >= 0)
	}
	for chances[state] == 0 { // the row's sum was rounded down
		state--
	}
	return state
}

func (e *environment) Oracle(t int) []int {
	if e.oracle == nil {
		e.oracle = newOracle(model.NewCohort(e.arms, e.states, e.always), e.Budget, e.Horizon)
	}
	return e.oracle.choose(e.Budget, e.Horizon-t+1)
}
