package main

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"cobrah/plugins/adaptive/internal/model"
	"cobrah/plugins/adaptive/internal/plan"
)

// These are the factors on the bonus at an optimism of 1. They are empirical, and host/e2e's
// TestLongAdaptive… guard them.
const (
	// effectBonus is for arms that are seen at rest too, so that only a play's effect is in doubt.
	effectBonus = 0.55
	// forecastBonus is for the others. It is greater, since one that is underrated is not seen again.
	forecastBonus = 0.75
)

// barred is the reward of a play that is not allowed.
const barred = -1e9

// outlook turns what is believed of an arm into the moves that its plan chooses between.
type outlook struct {
	learner  *model.Learner
	restPays bool // a rest's outcome counts. A play's always does
	discount float64
	// tails has, for each age, what the last play would still add to the Lags of its kind if the arm
	// were played now: the discounted sum over the later outcomes that count.
	tails [model.Memory + 1][model.LagTentCount]float64

	// These are refilled for each arm or state, so that a round allocates little.
	x     []float64
	parts predictors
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

// bonuses returns those of an arm and a kind of play, with some rounds left. Each is a standard deviation, times
// a factor that grows with how much more those rounds could tell than is known.
func (o *outlook) bonuses(arm *model.Arm, kind int, optimism float64, roundsLeft int) (b bonuses) {
	factor := optimism * forecastBonus
	if o.seesEveryRest() {
		factor = optimism * effectBonus
	}
	toLearn := float64(roundsLeft) * o.learner.Information()
	for k := range b {
		age := model.Memory
		if k < len(model.AgeKnots) {
			age = model.AgeKnots[k]
		}
		variance := arm.Variance(o.doubted(arm, kind, age))
		b[k] = float32(factor * math.Sqrt(variance*math.Log1p(toLearn*variance)))
	}
	return b
}

// seesEveryRest reports whether an arm goes on showing its outcomes though it is never played.
func (o *outlook) seesEveryRest() bool { return o.learner.Watched && !o.learner.Gated }

// doubted returns the regressors whose weights only a play of some kind at some age brings to light.
func (o *outlook) doubted(arm *model.Arm, kind, age int) []float64 {
	l := o.learner
	x := o.x
	clear(x)
	if l.Compares {
		last, fresh := arm.Last()
		x[model.Play+kind] = 1
		x[l.PlayLast+kind] = (last - 0.5) * fresh
		x[l.PlayTired(kind, kind)] = model.Tiredness(age)
	}
	if o.seesEveryRest() {
		copy(l.LagsOf(x, kind), o.tails[age][:])
		return x
	}

	// The whole forecast is in doubt. Outcomes tell only the sum of its parts, so the variance
	// of the level alone would stay large however often the arm was played.
	x[model.Level] = 1
	for given := range arm.Doses {
		x[l.Dose+given], x[l.Wear+given] = arm.Doses[given].Lasting()
	}
	copy(l.LagsOf(x, kind), model.LagTents(age))
	copy(x[l.Ages:], model.AgeTents(age))
	return x
}

// predictors is an arm's linear predictor at some age, in parts.
type predictors struct {
	age, lastKind int
	rest          float64 // at rest, without the last outcome's part
	plays         []playParts
}

// playParts is what one kind of play adds.
type playParts struct {
	now float64 // to the predictor at rest, if it can be compared with another action
	// later is what it adds to the predictors of later outcomes that count, other than through the age.
	later float64
	bonus float64
}

// predictors returns those of an arm whose last play has some kind and age. They are valid until the next call.
func (o *outlook) predictors(arm *model.Arm, b []bonuses, lastKind, age int) *predictors {
	l := o.learner
	w := arm.Weights()
	lags := l.LagsOf(w, lastKind)
	tired := model.Tiredness(age)
	tail := floats.Dot(lags, o.tails[age][:])
	outcomes := o.discount / (1 - o.discount) / float64(o.spacing(age))

	p := &o.parts
	p.age, p.lastKind = age, lastKind
	p.rest = w[model.Level]
	for kind := range p.plays {
		ofDose, ofWear := w[l.Dose+kind], w[l.Wear+kind]
		dose, wear := arm.Doses[kind].Lasting()
		p.rest = p.rest + ofDose*dose + ofWear*wear

		moreDose, moreWear := arm.Doses[kind].LastingSlopes()
		lasting := ofDose*moreDose + ofWear*moreWear*tired
		p.plays[kind] = playParts{
			now:   w[model.Play+kind] + w[l.PlayTired(kind, lastKind)]*tired,
			later: tail + lasting*outcomes,
			bonus: b[kind].at(age),
		}
	}
	p.rest += floats.Dot(w[l.Ages:l.Context], model.AgeTents(age)) + floats.Dot(lags, model.LagTents(age))
	return p
}

// writeMoves writes that of each action, after some last outcome of which the share fresh is left.
func (o *outlook) writeMoves(moves []plan.Move, w []float64, p *predictors, last, fresh float64) {
	l := o.learner
	carried := (last - 0.5) * fresh
	baseEta := p.rest + w[l.Last]*carried
	restEta := baseEta
	if l.Gated {
		restEta += p.plays[p.lastKind].bonus // a rest's outcome is then seen only thanks to a play
	}
	rest := plan.Move{}
	if l.Watched || o.restPays {
		rest = o.move(restEta)
	}

	outcomes := float64(p.age / o.spacing(p.age))
	for kind, parts := range p.plays {
		playEta := baseEta + parts.bonus
		if l.Compares {
			playEta += parts.now + w[l.PlayLast+kind]*carried
		}
		play := o.move(playEta)

		// The later effect is spread evenly over the outcomes that count from one play to the next.
		eta, reward := playEta, play.Reward
		if o.restPays && p.age > 1 {
			eta, reward = restEta, rest.Reward
		}
		play.Reward += outcomes * (o.move(eta+parts.later/outcomes).Reward - reward)
		moves[1+kind] = play
	}

	silent := l.Gated && last == 0 // then a rest has no outcome
	if silent || !o.restPays {
		rest.Reward = 0
	}
	if silent || !l.Watched {
		rest.Success = last
	}
	moves[0] = rest
}

// move returns one whose outcome has some linear predictor. Its reward is in the size of the scale's unit.
func (o *outlook) move(eta float64) plan.Move {
	scale := &o.learner.Scale
	mean, success := o.learner.Mean(eta)
	return plan.Move{Reward: scale.Origin/scale.Size + mean, Success: success}
}

// fill writes an arm's moves in every state.
func (o *outlook) fill(problem *plan.Problem, arm *model.Arm, b []bonuses) {
	for lastKind := range b {
		for age := 1; age <= model.Memory; age++ {
			p := o.predictors(arm, b, lastKind, age)
			fresh := 1.0
			if !o.learner.Watched {
				fresh = model.Freshness(age)
			}
			for last := range 2 {
				o.writeMoves(problem.Moves(lastKind, age, last), arm.Weights(), p, float64(last), fresh)
			}
			if o.learner.Gated { // nobody enrolled is played
				plays := problem.Moves(lastKind, age, 1)[1:]
				for kind := range plays {
					plays[kind].Reward = barred
				}
			}
		}
	}
}
