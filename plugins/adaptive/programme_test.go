package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"cobrah/plugins/adaptive/internal/model"
	"cobrah/sdk"
)

// programme describes a log to draw. An outcome's predictor is the person's level, plus the period's term, plus for
// a contact their lift times 1 − 0.4·tired. Contacts are random within a period.
type programme struct {
	people, newcomers, periods int
	// period returns a period's term and its chance of a contact. If nil, they are 0 and 0.3.
	period func(t int, rng *rand.Rand) (term, chance float64)
	// features says that the policy is told three features, and telling that they move the level and the lift.
	features, telling bool
	// amount, if set, draws an outcome with some mean, which is 3,000 times e^(predictor/2).
	amount   func(mean float64, rng *rand.Rand) float64
	noEffect bool
}

func ramp(t int, _ *rand.Rand) (term, chance float64) {
	share := min(1, float64(t-1)/39)
	return 1.2 - 2.4*share, 0.05 + 0.6*share
}

func season(t int, _ *rand.Rand) (term, chance float64) { return 1.3 * math.Sin(float64(t)/3), 0.3 }

func campaign(_ int, rng *rand.Rand) (term, chance float64) {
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

type person struct{ level, lift, tired float64 }

func (p programme) mean(who person, term float64, contacted bool) float64 {
	predictor := who.level + term
	if contacted {
		predictor += who.lift * (1 - 0.4*who.tired)
	}
	if p.amount != nil {
		return 3000 * math.Exp(predictor/2)
	}
	return model.Sigmoid(predictor)
}

func (p programme) drawPeople(rng *rand.Rand) ([]person, sdk.Columns) {
	people := make([]person, p.people+p.newcomers)
	features := sdk.Columns{}
	for i := range people {
		age, distance, east := rng.NormFloat64(), rng.NormFloat64(), float64(rng.IntN(2))
		people[i] = person{level: 0.3 + 1.3*rng.NormFloat64(), lift: 0.9 + 0.5*rng.NormFloat64()}
		if p.telling {
			people[i].level = 0.3 - 0.7*distance + rng.NormFloat64()
			people[i].lift = 0.3 + 0.6*age + 0.7*east + 0.2*rng.NormFloat64()
		}
		if p.noEffect {
			people[i].lift = 0
		}
		if p.features {
			features["age"] = append(features["age"], 40+12*age)
			features["metres"] = append(features["metres"], 3000+1000*distance)
			features["east"] = append(features["east"], east)
			features["west"] = append(features["west"], 1-east)
			features["same"] = append(features["same"], 7)
		}
	}
	return people, features
}

// list is what the policy makes of a log, beside what a contact in the next period really adds to each person.
type list struct {
	chosen          []int
	budget          int
	scores, effects []float64
}

// recommend draws a log, and asks the policy for a tenth of the people, as `cobrah recommend` does.
func (p programme) recommend(seed uint64, optimism float64) list {
	rng := rand.New(rand.NewPCG(seed, 1))
	people, features := p.drawPeople(rng)
	run := &sdk.Run{
		Setting:  sdk.Setting{Arms: len(people), FullFeedback: true, Objective: "total"},
		Budget:   len(people) / 10,
		Horizon:  p.periods + 21,
		Options:  sdk.Options{"optimism": optimism},
		Rand:     rand.New(rand.NewPCG(seed, 2)),
		Features: features,
		Actions:  []sdk.Action{sdk.Rest(), {Name: "play", Cost: 1}},
	}
	adaptive := newPolicy(run)

	term, chance := 0.0, 0.3
	for t := 1; t <= p.periods+1; t++ {
		if p.period != nil {
			term, chance = p.period(t, rng)
		}
		if t <= p.periods {
			adaptive.observe(p.drawRound(people[:p.people], term, chance, rng), func(int) int { return 1 })
		}
	}

	l := list{chosen: slices.Clone(adaptive.Choose(p.periods + 1).Arms), budget: run.Budget}
	l.scores = adaptive.Gains(p.periods + 1)[1]
	for _, who := range people {
		l.effects = append(l.effects, p.mean(who, term, true)-p.mean(who, term, false))
	}
	return l
}

func (p programme) drawRound(people []person, term, chance float64, rng *rand.Rand) (round sdk.Round) {
	for i := range people {
		contacted := rng.Float64() < chance
		mean := p.mean(people[i], term, contacted)
		outcome := sdk.Outcome{Arm: i, Played: contacted}
		if p.amount != nil {
			outcome.Value = p.amount(mean, rng)
		} else if rng.Float64() < mean {
			outcome.Value = 1
		}
		round.Outcomes = append(round.Outcomes, outcome)

		people[i].tired /= 2
		if contacted {
			people[i].tired += 0.5
			round.Played = append(round.Played, i)
		}
	}
	return round
}

// worth is the share of the way from a random list's effect to the best one's.
func (l list) worth() float64 {
	listed := 0.0
	for _, i := range l.chosen {
		listed += l.effects[i] / float64(l.budget)
	}
	sorted := slices.Sorted(slices.Values(l.effects))
	best := stat.Mean(sorted[len(sorted)-l.budget:], nil)
	random := stat.Mean(sorted, nil)
	return (listed - random) / (best - random)
}
