package main

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

// This file makes the regressors x of an arm in a round, from the arm's past, its action and the round's context.
// The arm's weights w have the same layout. With K actions other than rest, the blocks are:
//
//	level        1     the constant 1
//	play         K     1 for the action that the arm gets in the round, if the model compares actions
//	last         1     the arm's last outcome, on a scale from 0 to 1, less ½; it fades while no outcome is seen
//	playLast     K     play · last
//	playFatigue  K     play · fatigue
//	tiring       K′    for the action of the last play: the fatigue, if the arm is played now
//	recent       K′    for each action: its plays, each faded by its age
//	dose         K     ln(1 + n/doseUnit), after n plays of the action
//	wear         1     like dose, with every play counted by the fatigue that it met
//	lags         5     tent functions of a play's age, summed over all plays
//	ages         8     tent functions of the age of the last play
//	aim          1     how much others have favoured the arm with their plays (aim.go)
//	context      1+K   for each column of the context: its value, and play times its value
//
// The actions share the shape of their later effects, so the size grows only in line with K. The blocks tiring and
// recent say how an action differs from that shape. So K′ is K where there are several kinds of play, and else 0.
//
// A tent function is 1 at its knot, and falls linearly to 0 at the neighbouring knots. So a weighted sum of tents can
// be any function that is linear between the knots.

// maxAge is the age at which a play is forgotten, except in the dose and the wear.
const maxAge = 24

// A function of a play's age is free at these knots, linear between them, and 0 from maxAge on.
// The knots thin out, since a week's difference matters less after a month than after a day.
var (
	ageKnots = [...]int{1, 2, 3, 4, 6, 8, 11, 16}
	lagKnots = [...]int{2, 3, 4, 6, 12}
)

const (
	// fatigueDecay is the share of an arm's fatigue that lasts a round, so that it is all but gone in a week. Only
	// playFatigue and wear assume this rate; the tents can take any shape.
	fatigueDecay = 0.6
	// freshnessDecay is the share of the last outcome that lasts a round in which no outcome is seen. It is empirical.
	freshnessDecay = 0.7
	// recentDecay is the share of a play that lasts a round in the block recent, which so spans the lags' middle knot.
	recentDecay = 0.75
	// doseUnit is the number of plays up to which each adds about the same to the dose. Later plays add ever less.
	doseUnit = 10
)

// These tables are indexed by an age, from 1 to maxAge.
var (
	ageTents  = tents(ageKnots[:])     // the block ages, when the last play has that age
	lagTents  = tents(lagKnots[:])     // what one play of that age adds to the lags
	fatigue   = fading(fatigueDecay)   // 1 in the round after a play, and then ever less
	recency   = fading(recentDecay)    // what one play of that age adds to the block recent
	freshness = fading(freshnessDecay) // the share that is left of an outcome of that age
)

// tents returns, for each age, the weights that interpolate between the knots.
func tents(knots []int) (table [maxAge + 1][]float64) {
	for age := range table {
		table[age] = make([]float64, len(knots))
	}
	for age := 1; age < knots[0]; age++ {
		table[age][0] = 1
	}
	for k, from := range knots {
		to := maxAge
		if k+1 < len(knots) {
			to = knots[k+1]
		}
		for age := from; age < to; age++ {
			share := float64(age-from) / float64(to-from)
			table[age][k] = 1 - share
			if k+1 < len(knots) {
				table[age][k+1] = share
			}
		}
	}
	return table
}

// fading returns rate^(age − 1) for each age below maxAge.
func fading(rate float64) (table [maxAge + 1]float64) {
	for age := 1; age < maxAge; age++ {
		table[age] = math.Pow(rate, float64(age-1))
	}
	return table
}

// level is the place of the constant among the regressors.
const level = 0

// layout gives the place of each regressor in x, and of its weight in w. Its methods take an action other than rest.
type layout struct {
	k int // K, the number of actions other than rest

	// These are where the blocks start.
	last, playFatigues, tirings, recents, doses, wear, lags, ages, aim, contexts int

	size int // the number of regressors
}

func newLayout(playActions, contextColumns int) layout {
	at := layout{k: playActions}
	differences := 0 // K′
	if at.severalKinds() {
		differences = at.k
	}
	at.last = 1 + at.k
	at.playFatigues = at.last + 1 + at.k
	at.tirings = at.playFatigues + at.k
	at.recents = at.tirings + differences
	at.doses = at.recents + differences
	at.wear = at.doses + at.k
	at.lags = at.wear + 1
	at.ages = at.lags + len(lagKnots)
	at.aim = at.ages + len(ageKnots)
	at.contexts = at.aim + 1
	at.size = at.contexts + contextColumns*(1+at.k)
	return at
}

func (at *layout) severalKinds() bool { return at.k > 1 }

func (*layout) play(action int) int { return level + action }

func (at *layout) playLast(action int) int { return at.last + action }

func (at *layout) playFatigue(action int) int { return at.playFatigues + action - 1 }

func (at *layout) tiring(lastAction int) int { return at.tirings + lastAction - 1 }

func (at *layout) recent(action int) int { return at.recents + action - 1 }

func (at *layout) dose(action int) int { return at.doses + action - 1 }

// lagsOf returns the part of some regressors, or of their weights, that is the lags.
func (at *layout) lagsOf(x []float64) []float64 { return x[at.lags:at.ages] }

// agesOf returns the part of some regressors, or of their weights, that is the block ages.
func (at *layout) agesOf(x []float64) []float64 { return x[at.ages:at.aim] }

// ofContext returns the part of some regressors, or of their weights, that belongs to a column of the context.
// Its element 0 is for the column's value, and element a for that value times the play of action a.
func (at *layout) ofContext(x []float64, column int) []float64 {
	return x[at.contexts+column*(1+at.k):][:1+at.k]
}

// armPast is what the regressors need to know of an arm's earlier rounds.
type armPast struct {
	exposures   []exposure // for each action from 1
	wear        lastingSum // of the fatigue that the plays met
	plays, seen uint32     // bit j is set if the arm was played, or its outcome seen, j + 1 rounds ago
	last        float32    // the last outcome seen, on the scale from 0 to 1, less ½
	lastPlay    uint8      // the action of the last play, or 0 if there has been none
}

// exposure is an arm's past plays of one action.
type exposure struct {
	plays uint32     // bit j is set if the arm got the action j + 1 rounds ago
	dose  lastingSum // of 1 for each of those plays
}

func (p *armPast) exposureTo(action int) *exposure { return &p.exposures[action-1] }

// lastingSum is a sum that never fades, with its regressor ln(1 + sum/doseUnit).
type lastingSum struct{ sum, logarithm float32 }

func (s *lastingSum) regressor() float64 { return float64(s.logarithm) }

// slope returns about what the regressor gains if the sum gains 1.
func (s *lastingSum) slope() float64 { return 1 / (doseUnit + float64(s.sum)) }

func (s *lastingSum) add(amount float64) {
	s.sum += float32(amount)
	s.logarithm = float32(math.Log1p(float64(s.sum) / doseUnit))
}

// ageOf returns how many rounds ago the latest round in a set of bits was, or maxAge if that is less.
func ageOf(rounds uint32) int { return min(bits.TrailingZeros32(rounds)+1, maxAge) }

// age returns the number of rounds since the arm's last play. It is at most maxAge, as it is before the first play.
func (p *armPast) age() int { return ageOf(p.plays) }

// lastAction returns the action of the arm's last play. Before the first play it is 1, which at the age maxAge
// changes no regressor.
func (p *armPast) lastAction() int { return max(1, int(p.lastPlay)) }

// lastOutcome returns the arm's last outcome on the scale from 0 to 1, and the share of that outcome that is left.
func (p *armPast) lastOutcome() (outcome, fresh float64) {
	return float64(p.last) + 0.5, freshness[ageOf(p.seen)]
}

// reset makes the past that of an arm which has never been played or seen.
func (p *armPast) reset() {
	clear(p.exposures)
	*p = armPast{exposures: p.exposures}
}

// advance moves the past on by a round, in which the arm got the given action.
func (p *armPast) advance(action int) {
	fatigueMet := fatigue[p.age()]
	p.plays <<= 1
	p.seen <<= 1
	for i := range p.exposures {
		p.exposures[i].plays <<= 1
	}
	if action > 0 {
		p.plays |= 1
		p.lastPlay = uint8(action)
		p.wear.add(fatigueMet)
		p.exposureTo(action).plays |= 1
		p.exposureTo(action).dose.add(1)
	}
}

// see records the outcome of the round just ended, on the scale from 0 to 1.
func (p *armPast) see(outcome float64) {
	p.seen |= 1
	p.last = float32(outcome - 0.5)
}

// fillLasting writes to x the regressors that never fade: the level, the doses and the wear.
func (p *armPast) fillLasting(x []float64, at *layout) {
	x[level] = 1
	for given := 1; given <= at.k; given++ {
		x[at.dose(given)] = p.exposureTo(given).dose.regressor()
	}
	x[at.wear] = p.wear.regressor()
}

// fillPlay writes to x the regressors of a play in its own round. The last play had the given action and age, and last
// is the regressor of the last outcome.
func (at *layout) fillPlay(x []float64, action, lastAction, age int, last float64) {
	x[at.play(action)] = 1
	x[at.playLast(action)] = last
	x[at.playFatigue(action)] = fatigue[age]
	if at.severalKinds() {
		x[at.tiring(lastAction)] = fatigue[age]
	}
}

// fill writes to x the regressors of the coming round but for the aim, if the arm gets the given action.
func (p *armPast) fill(x []float64, at *layout, action int, context []float64) {
	clear(x)
	age := p.age()
	p.fillLasting(x, at)
	x[at.last] = float64(p.last) * freshness[ageOf(p.seen)]
	for plays := p.plays; ageOf(plays) < maxAge; plays &= plays - 1 { // each step drops the latest play
		floats.Add(at.lagsOf(x), lagTents[ageOf(plays)])
	}
	for given := 1; given <= at.k && at.severalKinds(); given++ {
		for plays := p.exposureTo(given).plays; ageOf(plays) < maxAge; plays &= plays - 1 {
			x[at.recent(given)] += recency[ageOf(plays)]
		}
	}
	copy(at.agesOf(x), ageTents[age])

	if action > 0 {
		at.fillPlay(x, action, p.lastAction(), age, x[at.last])
	}
	for j, value := range context {
		byAction := at.ofContext(x, j)
		byAction[0] = value
		byAction[action] = value
	}
}
