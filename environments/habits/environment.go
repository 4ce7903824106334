package habits

import (
	"cobrah/environments/internal/cohort"
	"cobrah/sdk"
)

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
		if isPlayed || e.allCount && e.present(arm, t) {
			chance := e.people[arm].chanceIn(t, isPlayed)
			outcome := cohort.Success(e.luck(forOutcome, arm, t), chance)
			e.outcomes = append(e.outcomes, sdk.Outcome{Arm: arm, Value: outcome})
			result.Reward += outcome
			result.Expected += chance
		}
		e.move(arm, t, isPlayed)
	}
	result.Outcomes = e.outcomes
	return result
}

func (p *person) chanceIn(t int, played bool) float64 {
	if p.gone {
		return 0
	}
	return shifted(p.chance(p.state, played), p.oddsRatio(t))
}

func (e *environment) move(arm, t int, played bool) {
	p := &e.people[arm]
	if p.gone {
		return
	}
	if played && p.optOut != nil && e.luck(forOptingOut, arm, t) < p.optOut(p.state) {
		p.state = state{gone: true}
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
