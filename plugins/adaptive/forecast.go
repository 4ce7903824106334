package main

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// This file turns an arm's posterior into the transitions that its plan chooses between.
//
// A plan's state holds only the action and the age of the last play, and the last outcome. The model knows more: a play
// also changes later outcomes through the lags, the dose and the wear. That later effect is paid to the play at once.
// With the mean outcome μ(η) at the linear predictor η,
//
//	rest's reward = μ(η at rest), or 0 if a rest's outcome does not count
//	play's reward = μ(η of the play, with its bonus) + n·(μ(η + L/n) − μ(η))
//
// L is the later effect: the discounted sum of what the play changes in the linear predictors of later outcomes that
// count. It is spread evenly over the n outcomes that count from one play to the next, and the last η is that of such
// an outcome. The arm is taken to go on being played at the interval that has just passed, which is its age.

// barredReward is the reward of a play that is not allowed.
const barredReward = -1e9

// forecaster forecasts the rewards of an arm's actions.
type forecaster struct {
	learner  *learner
	restPays bool    // whether a rest's outcome counts towards the reward; a play's always does
	discount float64 // β
	// lagTails has, for each age of the last play, what that play would still add to the lags if the arm were played
	// again now. It is the discounted sum over the later outcomes that count. recentTails is the same for the block
	// recent.
	lagTails    [maxAge + 1][len(lagKnots)]float64
	recentTails [maxAge + 1]float64

	// These are refilled for each arm or state, so that a round allocates little.
	x     []float64 // regressors
	parts predictorParts
}

// predictorParts is an arm's linear predictor, in parts, when its last play has some action and age.
type predictorParts struct {
	lastAction, age int
	rest            float64     // the predictor at rest, without the part of the last outcome
	plays           []playParts // by action; element 0 is unused
}

// playParts is what playing one action adds to an arm's linear predictors.
type playParts struct {
	immediate float64 // added to this round's predictor, if the model compares actions
	later     float64 // L, the later effect
	bonus     float64 // added to this round's predictor for exploration
}

// outcomeSpacing returns the number of rounds from one outcome that counts to the next, for an arm that is played at
// the given interval.
func (f *forecaster) outcomeSpacing(interval int) int {
	if f.restPays {
		return 1
	}
	return interval
}

// setDiscount sets β, and the tails that follow from it.
func (f *forecaster) setDiscount(discount float64) {
	if discount == f.discount {
		return
	}
	f.discount = discount
	for age := 1; age <= maxAge; age++ {
		tail := f.lagTails[age][:]
		clear(tail)
		f.recentTails[age] = 0
		for wait := f.outcomeSpacing(age); age+wait < maxAge; wait += f.outcomeSpacing(age) {
			weight := math.Pow(discount, float64(wait))
			floats.AddScaled(tail, weight, lagTents[age+wait])
			f.recentTails[age] += weight * recency[age+wait]
		}
	}
}

// predictors returns the parts of an arm's linear predictor, at the posterior mean of its weights, if its last play
// had the given action and age. bonuses has one curve for each action from 1. The result is valid until the next call.
func (f *forecaster) predictors(arm *learntArm, bonuses []bonusCurve, lastAction, age int) *predictorParts {
	l := f.learner
	w := arm.mean
	lagWeights := l.lagsOf(w)
	lagEffect := floats.Dot(lagWeights, f.lagTails[age][:])
	laterOutcomes := f.discount / (1 - f.discount) / float64(f.outcomeSpacing(age)) // their discounted number

	parts := &f.parts
	parts.lastAction, parts.age = lastAction, age
	parts.rest = l.levelOf(arm) + w[l.wear]*arm.wear.regressor()
	parts.rest += floats.Dot(l.agesOf(w), ageTents[age]) + floats.Dot(lagWeights, lagTents[age])
	tiring := 0.0
	if l.severalKinds() {
		tiring = w[l.tiring(lastAction)]
		parts.rest += w[l.recent(lastAction)] * recency[age]
		lagEffect += w[l.recent(lastAction)] * f.recentTails[age]
	}
	wearEffect := w[l.wear] * arm.wear.slope() * fatigue[age]
	for action := 1; action <= l.playActions; action++ {
		dose := &arm.exposureTo(action).dose
		parts.rest += w[l.dose(action)] * dose.regressor()
		lastingEffect := w[l.dose(action)]*dose.slope() + wearEffect // on every later outcome
		parts.plays[action] = playParts{
			immediate: w[l.play(action)] + (w[l.playFatigue(action)]+tiring)*fatigue[age],
			later:     lagEffect + lastingEffect*laterOutcomes,
			bonus:     bonuses[action-1].at(age),
		}
	}
	return parts
}

// writeTransitions writes the transition of each action, for an arm with the weights w. Its last outcome is on the
// scale from 0 to 1, and fresh is the share of that outcome that is left.
func (f *forecaster) writeTransitions(out []transition, w []float64, parts *predictorParts, last, fresh float64) {
	l := f.learner
	lastRegressor := (last - 0.5) * fresh
	baseEta := parts.rest + w[l.last]*lastRegressor
	restEta := baseEta
	if l.enrollment {
		restEta += parts.plays[parts.lastAction].bonus // a rest's outcome is then seen only thanks to a play
	}
	rest := transition{}
	if l.seesRests || f.restPays {
		rest = f.transition(restEta)
	}

	n := float64(parts.age / f.outcomeSpacing(parts.age)) // the outcomes that count from one play to the next
	for action := 1; action <= l.playActions; action++ {
		adds := parts.plays[action]
		playEta := baseEta + adds.bonus
		if l.comparesActions {
			playEta += adds.immediate + w[l.playLast(action)]*lastRegressor
		}
		play := f.transition(playEta)

		// The later outcomes are like this play's, or like a rest's if rests count and lie between the plays.
		laterEta, laterReward := playEta, play.reward
		if f.restPays && parts.age > 1 {
			laterEta, laterReward = restEta, rest.reward
		}
		play.reward += n * (f.transition(laterEta+adds.later/n).reward - laterReward)
		out[action] = play
	}

	notEnrolled := l.enrollment && last == 0 // then a rest has no outcome
	if notEnrolled || !f.restPays {
		rest.reward = 0
	}
	if notEnrolled || !l.seesRests {
		rest.success = last
	}
	out[0] = rest
}

// transition returns the reward and the probability of success of an arm whose linear predictor is eta. The reward is
// the mean outcome, divided by the size of the outcomes' unit.
func (f *forecaster) transition(eta float64) transition {
	scale := &f.learner.scale
	mean, success := f.learner.meanOutcome(eta)
	return transition{reward: scale.origin/scale.size + mean, success: success}
}

// fillProblem writes an arm's transitions in every state of its planning problem.
func (f *forecaster) fillProblem(problem *planningProblem, arm *learntArm, bonuses []bonusCurve) {
	for lastAction := 1; lastAction <= f.learner.playActions; lastAction++ {
		for age := 1; age <= maxAge; age++ {
			parts := f.predictors(arm, bonuses, lastAction, age)
			fresh := 1.0
			if !f.learner.seesRests { // the last outcome is then that of the last play
				fresh = freshness[age]
			}
			for last := range 2 {
				f.writeTransitions(problem.transitions(lastAction, age, last), arm.mean, parts, float64(last), fresh)
			}
			if f.learner.enrollment { // nobody enrolled is played
				plays := problem.transitions(lastAction, age, 1)[1:]
				for i := range plays {
					plays[i].reward = barredReward
				}
			}
		}
	}
}
