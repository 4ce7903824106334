package main

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"cobrah/plugins/adaptive/internal/model"
	"cobrah/plugins/adaptive/internal/plan"
)

var bonusShare = float64(0.65)
var lumpK = float64(1)
var lastK = float64(1)

// barred is the reward of a play that is not allowed.
const barred = -1e9

// outlook turns what is believed of an arm into the moves that its plan chooses between.
type outlook struct {
	learner  *model.Learner
	restPays bool // a rest's outcome counts. A play's always does
	discount float64
	// tails has, for each age, what the last play would still add to the regressors from model.Lags on if the arm
	// were played now: the discounted sum over the later outcomes that count.
	tails [model.Memory + 1][model.Ages - model.Lags]float64
	x     []float64
}

// bonuses is what is added to a play's linear predictor for being uncertain, at each of the age's knots and at its end.
type bonuses [len(model.AgeKnots) + 1]float32

func (b *bonuses) at(age int) float64 {
	oldest := float64(b[len(b)-1])
	sum := oldest
	for k, tent := range model.AgeTents(age) {
		sum += tent * (float64(b[k]) - oldest)
	}
	return sum
}

// spacing is the rounds between outcomes that count, for an arm that is played at some interval.
func (o *outlook) spacing(interval int) int {
	if o.restPays {
		return 1
	}
	return interval
}

func (o *outlook) setDiscount(discount float64) {
	if discount == o.discount {
		return
	}
	o.discount = discount
	for age := 1; age <= model.Memory; age++ {
		tail := o.tails[age][:]
		clear(tail)
		for wait := o.spacing(age); age+wait < model.Memory; wait += o.spacing(age) {
			floats.AddScaled(tail, math.Pow(discount, float64(wait)), model.LagTents(age+wait))
		}
	}
}

// bonuses returns those of an arm, with some rounds left.
func (o *outlook) bonuses(arm *model.Arm, optimism float64, roundsLeft int) (b bonuses) {
	toLearn := float64(roundsLeft) * o.learner.Information()
	for k := range b {
		age := model.Memory
		if k < len(model.AgeKnots) {
			age = model.AgeKnots[k]
		}
		variance := arm.Variance(o.doubted(arm, age))
		b[k] = float32(optimism * bonusShare * math.Sqrt(variance*math.Log1p(toLearn*variance)))
	}
	return b
}

// doubted returns the regressors whose weights only a play at some age brings to light.
func (o *outlook) doubted(arm *model.Arm, age int) []float64 {
	x := o.x
	clear(x)
	copy(x[model.Lags:], o.tails[age][:])
	if o.learner.Watched {
		x[model.Play] = 1
		x[model.PlayTired] = model.Tiredness(age)
		last, fresh := arm.Last()
		x[model.PlayLast] = (last - 0.5) * fresh * lastK
	}
	if !o.learner.Watched || o.learner.Gated {
		x[model.Level] = 1
		x[model.Dose], x[model.Wear] = arm.Lasting()
		floats.Add(x[model.Lags:model.Ages], model.LagTents(age))
		copy(x[model.Ages:], model.AgeTents(age))
	}
	return x
}

// predictors is an arm's linear predictor at some age, in parts.
type predictors struct {
	age  int
	rest float64 // at rest, without the last outcome's part
	play float64 // what a play adds to that, if rests are seen
	// later is what a play adds to the predictors of later outcomes that count, other than through the age.
	later float64
	bonus float64
}

func (o *outlook) predictors(arm *model.Arm, b *bonuses, age int) predictors {
	w := arm.Weights()
	lags := w[model.Lags:model.Ages]
	dose, wear := arm.Lasting()
	p := predictors{age: age, bonus: b.at(age)}
	p.rest = w[model.Level] + w[model.Dose]*dose + w[model.Wear]*wear
	p.rest += floats.Dot(w[model.Ages:model.Context], model.AgeTents(age)) + floats.Dot(lags, model.LagTents(age))
	p.play = w[model.Play] + w[model.PlayTired]*model.Tiredness(age)

	moreDose, moreWear := arm.LastingSlopes()
	lasting := w[model.Dose]*moreDose + w[model.Wear]*moreWear*model.Tiredness(age)
	outcomes := o.discount / (1 - o.discount) / float64(o.spacing(age))
	p.later = floats.Dot(lags, o.tails[age][:]) + lumpK*lasting*outcomes
	return p
}

// choice returns the rest and the play after some last outcome, of which the share fresh is left.
func (o *outlook) choice(w []float64, p predictors, last, fresh float64) (c plan.Choice) {
	l := o.learner
	scale := &l.Scale
	origin := scale.Origin / scale.Size
	carried := (last - 0.5) * fresh
	rest := p.rest + w[model.Last]*carried
	play := rest + p.bonus
	if l.Watched {
		play += p.play + w[model.PlayLast]*carried
	}

	mean, success := scale.Mean(play)
	c.Play = plan.Move{Reward: origin + mean, Success: success}
	c.Rest.Success = last
	if l.Gated {
		rest += p.bonus
	}
	restMean := 0.0
	if l.Watched || o.restPays {
		restMean, success = scale.Mean(rest)
	}
	if !l.Gated || last > 0 {
		if o.restPays {
			c.Rest.Reward = origin + restMean
		}
		if l.Watched {
			c.Rest.Success = success
		}
	}

	// The later effect is spread evenly over the outcomes of a cycle.
	from := play
	if o.restPays && p.age > 1 {
		from, mean = rest, restMean
	}
	outcomes := float64(p.age / o.spacing(p.age))
	moved, _ := scale.Mean(from + p.later/outcomes)
	c.Play.Reward += outcomes * (moved - mean)
	return c
}

// fill writes an arm's choices in every state.
func (o *outlook) fill(problem *plan.Problem, arm *model.Arm, b *bonuses) {
	for age := 1; age <= model.Memory; age++ {
		p := o.predictors(arm, b, age)
		fresh := 1.0
		if !o.learner.Watched {
			fresh = model.Freshness(age)
		}
		choices := &problem.Choices[age-1]
		for last := range choices {
			choices[last] = o.choice(arm.Weights(), p, float64(last), fresh)
		}
		if o.learner.Gated {
			choices[1].Play.Reward = barred // nobody enrolled is played
		}
	}
}
