// Package habits has ways of tiring that are not the paper's: blocking, rotting, rising, recovering
// and others. Outcomes are 0 or 1, and policies are told no model.
package habits

import (
	"slices"

	"cobrah/environments/internal/simulation"
	"cobrah/sdk"
)

const (
	// armBytes is the measured size of the oracle's plan for an arm, which is within half of this on all problems.
	armBytes = 45_000
	// maxArms keeps those plans within a laptop's memory.
	maxArms = 100_000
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
				Name: "arms", Default: 100, Min: new(1.0), Max: new(float64(maxArms)),
				Help: "how many arms to draw anew for each replication",
			},
			{
				Name: "absence", Default: 0.0, Min: new(0.0), Max: new(1.0),
				Help: "the probability that someone joins late, that they leave early, and that they are away in a round",
			},
			simulation.DynamicsOption(), // which changes nothing, as they are never told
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
	if s.restsCount {
		objective = "total"
	}
	return &sdk.World{
		Setting:      sdk.Setting{Arms: s.arms, FullFeedback: s.restsCount, Objective: objective},
		OutcomeRange: &sdk.Range{Min: 0, Max: 1},
		PaysAtRest:   s.restsCount,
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

// person is an arm in motion.
type person struct {
	habit
	state
	joins, leaves int // their first and last round in the programme
}

type environment struct {
	*sdk.Episode
	settings
	people   []person
	outcomes []sdk.Outcome
	oracle   oracle
}

// The things that an arm has luck for in each round.
const (
	forOutcome = iota
	forOptingOut
	forBeingAway
)

// luck gives each purpose luck of its own, which no play can change.
func (e *environment) luck(purpose, arm, t int) float64 { return e.Luck(purpose*e.arms+arm, t) }

func newEnvironment(s settings, episode *sdk.Episode) *environment {
	e := &environment{Episode: episode, settings: s, people: make([]person, s.arms)}
	for arm := range e.people {
		e.people[arm] = person{habit: s.habit(drawTraits(e.Rand)), state: firstState, joins: 1, leaves: e.Horizon}
	}
	// These draws come last, so that the option absence leaves the habits as they are.
	for arm := range e.people {
		p := &e.people[arm]
		if e.Rand.Float64() < s.absence {
			p.joins = 1 + e.Rand.IntN(e.Horizon)
		}
		if e.Rand.Float64() < s.absence {
			p.leaves = p.joins + e.Rand.IntN(e.Horizon-p.joins+1)
		}
	}
	return e
}

// present reports whether an arm can be played in round t. One that cannot has no outcome either.
func (e *environment) present(arm, t int) bool {
	if e.absence == 0 {
		return true
	}
	p := &e.people[arm]
	return p.joins <= t && t <= p.leaves && e.luck(forBeingAway, arm, t) >= e.absence
}

func (e *environment) Known() sdk.Knowledge { return sdk.Knowledge{} }

func (e *environment) Context(t int) sdk.Columns {
	if e.context == nil {
		return nil
	}
	return e.context(t)
}

func (e *environment) Step(t int, played []int) (result sdk.Result) {
	e.outcomes = e.outcomes[:0]
	for arm := range e.people {
		isPlayed := len(played) > 0 && played[0] == arm
		if isPlayed {
			played = played[1:]
		}
		if isPlayed || e.restsCount && e.present(arm, t) {
			probability := e.people[arm].probabilityIn(t, isPlayed)
			outcome := simulation.BernoulliOutcome(e.luck(forOutcome, arm, t), probability)
			e.outcomes = append(e.outcomes, sdk.Outcome{Arm: arm, Value: outcome})
			result.Reward += outcome
			result.Expected += probability
		}
		e.move(arm, t, isPlayed)
	}
	result.Outcomes = e.outcomes
	return result
}

func (p *person) probabilityIn(t int, played bool) float64 {
	if p.optedOut {
		return 0
	}
	return withOddsRatio(p.probability(p.state, played), p.oddsRatio(t))
}

func (e *environment) move(arm, t int, played bool) {
	p := &e.people[arm]
	if p.optedOut {
		return
	}
	if played && p.optOut != nil && e.luck(forOptingOut, arm, t) < p.optOut(p.state) {
		p.state = state{optedOut: true}
		return
	}
	p.state = p.next(p.state, played)
}

// withAbsences is an environment that tells policies who is not present.
type withAbsences struct{ *environment }

func (e withAbsences) Unavailable(t int) (away []int) {
	for arm := range e.people {
		if !e.present(arm, t) {
			away = append(away, arm)
		}
	}
	return away
}
