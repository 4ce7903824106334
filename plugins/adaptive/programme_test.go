package main

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"cobrah/sdk"
)

// programme describes a log to draw. An outcome's predictor is the person's level, plus the period's term, plus for
// a contact their lift of its kind times 1 − 0.4·tired. Contacts are random within a period, unless they are aimed.
type programme struct {
	people, newcomers, periods int
	// period returns a period's term and its chance of a contact. If nil, they are 0 and 0.3.
	period func(t int, rng *rand.Rand) (effect, chance float64)
	// features says that the policy is told three features, and telling that they move the level and the lift.
	features, telling bool
	// idleFeatures is the number of further features, which say nothing.
	idleFeatures int
	// contexts is the number of columns of context, each drawn anew for each person and period. The first adds to the
	// lift, and the others say nothing.
	contexts int
	// aim, if set, returns what staff add to a person's log-odds of a contact.
	aim func(who person) float64
	// staggered says that equally many people join in each period, and have no outcomes before it.
	staggered bool
	// amount, if set, draws an outcome with some mean, which is 3,000 times e^(predictor/2).
	amount   func(mean float64, rng *rand.Rand) float64
	noEffect bool
	// kinds, if set, are the kinds of contact. The budget is then two thirds of the people, and else a tenth.
	contacts []contactType
}

// contactType is a kind of contact, whose lift is normal around lift + byAge·age.
type contactType struct {
	cost                int
	share               float64 // of the log's contacts
	lift, byAge, spread float64
	tires               float64 // where 1 is as the single contact does
}

func ramp(t int, _ *rand.Rand) (effect, probability float64) {
	share := min(1, float64(t-1)/39)
	return 1.2 - 2.4*share, 0.05 + 0.6*share
}

func season(t int, _ *rand.Rand) (effect, probability float64) {
	return 1.3 * math.Sin(float64(t)/3), 0.3
}

func campaign(_ int, rng *rand.Rand) (effect, probability float64) {
	if rng.Float64() < 0.3 {
		return -1.8, 0.7
	}
	return 0, 0.1
}

func skewed(mean float64, rng *rand.Rand) float64 {
	return math.Round(mean * math.Exp(0.5*rng.NormFloat64()-0.125))
}

func oftenZero(mean float64, rng *rand.Rand) float64 {
	if rng.Float64() < 0.4 {
		return 0
	}
	return skewed(mean/0.6, rng)
}

func signed(mean float64, rng *rand.Rand) float64 { return mean - 4000 + 2000*rng.NormFloat64() }

type person struct {
	level, tired  float64
	last, context float64   // the last outcome, and the first column of this period's context
	lifts         []float64 // by action
}

func (p programme) mean(who person, effect float64, action int) float64 {
	predictor := who.level + effect + who.lifts[action]*(1-0.4*who.tired)
	if action > 0 {
		predictor += who.context
	}
	if p.amount != nil {
		return 3000 * math.Exp(predictor/2)
	}
	return clampedSigmoid(predictor)
}

func (p programme) drawPeople(rng *rand.Rand) ([]person, sdk.Columns) {
	people := make([]person, p.people+p.newcomers)
	features := sdk.Columns{}
	for i := range people {
		age := rng.NormFloat64()
		distance := rng.NormFloat64()
		east := float64(rng.IntN(2))
		level, lift := 0.3+1.3*rng.NormFloat64(), 0.9+0.5*rng.NormFloat64()
		if p.telling {
			level = 0.3 - 0.7*distance + rng.NormFloat64()
			lift = 0.3 + 0.6*age + 0.7*east + 0.2*rng.NormFloat64()
		}
		if p.noEffect {
			lift = 0
		}
		people[i] = person{level: level, lifts: []float64{0}}
		for _, k := range p.contacts {
			people[i].lifts = append(people[i].lifts, k.lift+k.byAge*age+k.spread*rng.NormFloat64())
		}
		if p.contacts == nil {
			people[i].lifts = append(people[i].lifts, lift)
		}
		if p.features {
			features["age"] = append(features["age"], 40+12*age)
			features["metres"] = append(features["metres"], 3000+1000*distance)
			features["east"] = append(features["east"], east)
			features["west"] = append(features["west"], 1-east)
			features["same"] = append(features["same"], 7)
		}
		for j := range p.idleFeatures {
			name := "idle" + strconv.Itoa(j)
			features[name] = append(features[name], rng.NormFloat64())
		}
	}
	return people, features
}

// list is what the policy makes of a log, beside what a contact in the next period really adds to each person.
type list struct {
	*sdk.Run
	chosen          sdk.Choice
	scores, effects [][]float64 // by action, and then by person
}

func (p programme) newRun(features sdk.Columns, seed uint64, optimism float64) *sdk.Run {
	arms := p.people + p.newcomers
	run := &sdk.Run{
		Setting:  sdk.Setting{Arms: arms, FullFeedback: true, Objective: "total"},
		Budget:   arms * 2 / 3,
		Horizon:  p.periods + 21,
		Options:  sdk.Options{"optimism": optimism},
		Rand:     rand.New(rand.NewPCG(seed, 2)),
		Features: features,
		Actions:  []sdk.Action{sdk.Rest()},
	}
	for _, k := range p.contacts {
		run.Actions = append(run.Actions, sdk.Action{Cost: k.cost})
	}
	if p.contacts == nil {
		run.Budget = arms / 10
		run.Actions = append(run.Actions, sdk.Action{Cost: 1})
	}
	return run
}

// recommend draws a log, and asks the policy for the next period's list, as `cobrah recommend` does.
func (p programme) recommend(seed uint64, optimism float64) list {
	rng := rand.New(rand.NewPCG(seed, 1))
	people, features := p.drawPeople(rng)
	run := p.newRun(features, seed, optimism)
	adaptive := newPolicy(run)

	effect, probability := 0.0, 0.3
	for t := 1; t <= p.periods+1; t++ {
		if p.period != nil {
			effect, probability = p.period(t, rng)
		}
		run.Context = p.drawContext(people, rng)
		choose := func(arm int) int { return p.drawAction(p.aimedAt(people[arm], probability), rng) }
		joined := p.people
		if p.staggered {
			joined = p.people * t / p.periods
		}
		if t <= p.periods {
			p.play(adaptive, people[:joined], effect, rng, choose)
		}
	}
	return p.ask(adaptive, p.periods+1, people, effect)
}

func (p programme) drawContext(people []person, rng *rand.Rand) sdk.Columns {
	context := sdk.Columns{}
	for j := range p.contexts {
		column := make([]float64, len(people))
		for i := range people {
			column[i] = rng.NormFloat64()
			if j == 0 {
				people[i].context = column[i]
			}
		}
		context[strconv.Itoa(j)] = column
	}
	return context
}

// aimedAt returns a person's chance of a contact, where that of a person whom staff do not single out is given.
func (p programme) aimedAt(who person, probability float64) float64 {
	if p.aim == nil {
		return probability
	}
	return clampedSigmoid(math.Log(probability/(1-probability)) + p.aim(who))
}

func atNeed(who person) float64 { return -who.level }

func afterFailure(who person) float64 { return 0.5 - 2*who.last }

func (p programme) ask(adaptive *policy, t int, people []person, effect float64) list {
	l := list{Run: adaptive.Run, chosen: adaptive.Choose(t), effects: newGains(adaptive.Run)}
	l.chosen.Arms = slices.Clone(l.chosen.Arms)
	l.scores = adaptive.Gains(t)
	for action, effects := range l.effects {
		for i := range effects {
			effects[i] = p.mean(people[i], effect, action) - p.mean(people[i], effect, 0)
		}
	}
	return l
}

// online lets the policy choose in every period, and returns its lists.
func (p programme) online(seed uint64) (lists []list) {
	rng := rand.New(rand.NewPCG(seed, 1))
	people, features := p.drawPeople(rng)
	run := p.newRun(features, seed, 1)
	run.Horizon = p.periods
	adaptive := newPolicy(run)
	for t := 1; t <= p.periods; t++ {
		l := p.ask(adaptive, t, people, 0)
		lists = append(lists, l)
		actions := make([]int, len(people))
		for k, arm := range l.chosen.Arms {
			actions[arm] = l.chosen.Action(k)
		}
		p.play(adaptive, people, 0, rng, func(arm int) int { return actions[arm] })
	}
	return lists
}

// drawAction returns a contact with some chance.
func (p programme) drawAction(probability float64, rng *rand.Rand) int {
	draw := rng.Float64() / probability
	if p.contacts == nil && draw < 1 {
		return 1
	}
	for i, k := range p.contacts {
		draw -= k.share
		if draw < 0 {
			return 1 + i
		}
	}
	return 0
}

// play draws a period's outcomes, and shows them to the policy. It calls choose once for each person.
func (p programme) play(adaptive *policy, people []person, effect float64, rng *rand.Rand, choose func(arm int) int) {
	var round sdk.Round
	actions := make([]int, len(people))
	for i := range people {
		actions[i] = choose(i)
		mean := p.mean(people[i], effect, actions[i])
		outcome := sdk.Outcome{Arm: i, Played: actions[i] > 0}
		if p.amount != nil {
			outcome.Value = p.amount(mean, rng)
		} else if rng.Float64() < mean {
			outcome.Value = 1
		}
		round.Outcomes = append(round.Outcomes, outcome)

		people[i].last = outcome.Value
		people[i].tired /= 2
		if outcome.Played {
			people[i].tired += p.tiring(actions[i]) / 2
			round.Played = append(round.Played, i)
		}
	}
	adaptive.observe(round, func(arm int) int { return actions[arm] })
}

func (p programme) tiring(action int) float64 {
	if p.contacts == nil {
		return 1
	}
	return p.contacts[action-1].tires
}

// effect is what a choice really adds, for each unit of the budget.
func (l list) effect(choice sdk.Choice) (sum float64) {
	for k, arm := range choice.Arms {
		sum += l.effects[choice.Action(k)][arm]
	}
	return sum / float64(l.Budget)
}

// spent is the share of the budget that the list spends on an action.
func (l list) spent(action int) (share float64) {
	for k := range l.chosen.Arms {
		if l.chosen.Action(k) == action {
			share += float64(l.Actions[action].Cost) / float64(l.Budget)
		}
	}
	return share
}

// worth is the share of the way from a random list's effect to the best one's. The random list gives
// each kind of contact to as many people.
func (l list) worth() float64 {
	effect, cost := 0.0, 0
	for action := 1; action < len(l.Actions); action++ {
		effect += stat.Mean(l.effects[action], nil)
		cost += l.Actions[action].Cost
	}
	random := effect / float64(cost)
	return (l.effect(l.chosen) - random) / (l.effect(l.Best(l.effects)) - random)
}
