package main

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"cobrah/plugins/adaptive/internal/model"
	"cobrah/plugins/adaptive/internal/plan"
)

const (
	// bonusShare is the factor on the bonus at an optimism of 1.
	// It is empirical, and host/e2e's TestLongAdaptive… guard it.
	bonusShare = 0.55
	// barred is the reward of a play that is not allowed.
	barred = -1e9
)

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

// bonuses returns those of an arm, with some rounds left. Each is a standard deviation, times a factor that grows with
// how much more those rounds could tell than is known.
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
	if o.learner.Watched {
		last, fresh := arm.Last()
		x[model.Play] = 1
		x[model.PlayLast] = (last - 0.5) * fresh
		x[model.PlayTired] = model.Tiredness(age)
	}
	if o.learner.Watched && !o.learner.Gated {
		copy(x[model.Lags:], o.tails[age][:])
	} else {
		x[model.Level] = 1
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
	p.later = floats.Dot(lags, o.tails[age][:]) + lasting*outcomes
	return p
}

// choice returns the rest and the play after some last outcome, of which the share fresh is left.
func (o *outlook) choice(w []float64, p predictors, last, fresh float64) plan.Choice {
	l := o.learner
	carried := (last - 0.5) * fresh
	restEta := p.rest + w[model.Last]*carried
	playEta := restEta + p.bonus
	if l.Watched {
		playEta += p.play + w[model.PlayLast]*carried
	}
	if l.Gated {
		restEta += p.bonus // a rest's outcome is then seen only thanks to a play
	}

	play := o.move(playEta)
	rest := plan.Move{}
	if l.Watched || o.restPays {
		rest = o.move(restEta)
	}

	// The later effect is spread evenly over the outcomes that count from one play to the next.
	eta, reward := playEta, play.Reward
	if o.restPays && p.age > 1 {
		eta, reward = restEta, rest.Reward
	}
	outcomes := float64(p.age / o.spacing(p.age))
	play.Reward += outcomes * (o.move(eta+p.later/outcomes).Reward - reward)

	silent := l.Gated && last == 0 // then a rest has no outcome
	if silent || !o.restPays {
		rest.Reward = 0
	}
	if silent || !l.Watched {
		rest.Success = last
	}
	return plan.Choice{Rest: rest, Play: play}
}

// move returns one whose outcome has some linear predictor. Its reward is in the size of the scale's unit.
func (o *outlook) move(eta float64) plan.Move {
	scale := &o.learner.Scale
	mean, success := scale.Mean(eta)
	return plan.Move{Reward: scale.Origin/scale.Size + mean, Success: success}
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
