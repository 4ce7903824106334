package model

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

// Memory is the age at which a play is forgotten, but for its part in the dose and the wear.
const Memory = 24

// A function of a play's age is free at these knots, straight between them, and 0 from Memory on.
// The knots thin out, since a week's difference matters less after a month than after a day.
var (
	AgeKnots = [...]int{1, 2, 3, 4, 6, 8, 11, 16}
	lagKnots = [...]int{2, 3, 4, 6, 12}
)

// The places of the regressors x, and of their weights w. Two more follow for each column of the context.
const (
	Level     = iota // 1
	Play             // 1 if the arm is played in the round, where rests are seen too
	Last             // its last outcome less ½, which fades while none is seen
	PlayLast         // Play · Last
	PlayTired        // Play · tiredness
	Dose             // ln(1 + n/doseUnit), after n plays
	Wear             // the same, with each play counted by the tiredness that it met
	Lags             // and on: a tent function of a play's age for each of lagKnots, summed over all plays

	Ages    = Lags + len(lagKnots) // and on: a tent function of the last play's age for each of AgeKnots
	Context = Ages + len(AgeKnots) // and on: a column of the context, and Play times it
)

const (
	// recovery is the share of the tiredness that lasts a round, so that it is all but gone in a week. Only PlayTired
	// and Wear rest on it, and the tents are free.
	recovery = 0.6
	// staleness is the share of the last outcome that lasts a round in which none is seen. It is empirical.
	staleness = 0.7
	// doseUnit is the number of plays up to which each counts about the same. Later ones count ever less.
	doseUnit = 10
)

// These tables are indexed by an age, from 1 to Memory.
var (
	ageTents  = tents(AgeKnots[:])
	lagTents  = tents(lagKnots[:])
	tiredness = fading(recovery)
	freshness = fading(staleness)
)

// tents returns, for each age, the weights that interpolate between the knots.
func tents(knots []int) (table [Memory + 1][]float64) {
	for age := range table {
		table[age] = make([]float64, len(knots))
	}
	for age := 1; age < knots[0]; age++ {
		table[age][0] = 1
	}
	for k, from := range knots {
		to := Memory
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

// fading returns rate^(age − 1) for each age below Memory.
func fading(rate float64) (table [Memory + 1]float64) {
	for age := 1; age < Memory; age++ {
		table[age] = math.Pow(rate, float64(age-1))
	}
	return table
}

// AgeTents returns the regressors from Ages on, when the last play has some age.
func AgeTents(age int) []float64 { return ageTents[age] }

// LagTents returns what one play of some age adds to the regressors from Lags on.
func LagTents(age int) []float64 { return lagTents[age] }

// Tiredness is 1 in the round after a play, and fades with its age.
func Tiredness(age int) float64 { return tiredness[age] }

// Freshness is the share that is left of an outcome of some age.
func Freshness(age int) float64 { return freshness[age] }

// Past is what the regressors need of an arm's earlier rounds. The zero value is a newcomer's.
type Past struct {
	plays, seen uint32  // bit j says that it was played, or seen, j + 1 rounds ago
	count, worn float32 // its plays, and the sum of the tiredness that they met
	dose, wear  float32 // their regressors
	last        float32 // its last outcome on the scale from 0 to 1, less ½
}

// ageOf returns the age of the latest round among some bits, or Memory if that is less.
func ageOf(rounds uint32) int { return min(bits.TrailingZeros32(rounds)+1, Memory) }

// Age is the rounds since the last play, at most and at first Memory.
func (p *Past) Age() int { return ageOf(p.plays) }

// Last is the last outcome on the scale from 0 to 1, and the share of it that is left.
func (p *Past) Last() (outcome, fresh float64) {
	return float64(p.last) + 0.5, freshness[ageOf(p.seen)]
}

// Lasting returns the regressors Dose and Wear.
func (p *Past) Lasting() (dose, wear float64) { return float64(p.dose), float64(p.wear) }

// LastingSlopes returns what a play adds to Dose, and to Wear if it meets a tiredness of 1.
func (p *Past) LastingSlopes() (dose, wear float64) {
	return 1 / (doseUnit + float64(p.count)), 1 / (doseUnit + float64(p.worn))
}

// advance moves on by a round.
func (p *Past) advance(played bool) {
	tired := tiredness[p.Age()]
	p.plays <<= 1
	p.seen <<= 1
	if played {
		p.plays |= 1
		p.count++
		p.worn += float32(tired)
		p.dose = float32(math.Log1p(float64(p.count) / doseUnit))
		p.wear = float32(math.Log1p(float64(p.worn) / doseUnit))
	}
}

// see records the outcome of the round just ended, on the scale from 0 to 1.
func (p *Past) see(outcome float64) {
	p.seen |= 1
	p.last = float32(outcome - 0.5)
}

// fill writes the regressors of the coming round. play is the regressor Play.
func (p *Past) fill(x []float64, play float64, context []float64) {
	age := p.Age()
	x[Level] = 1
	x[Play] = play
	x[Last] = float64(p.last) * freshness[ageOf(p.seen)]
	x[PlayLast] = play * x[Last]
	x[PlayTired] = play * tiredness[age]
	x[Dose], x[Wear] = p.Lasting()

	clear(x[Lags:Ages])
	for rest := p.plays; ageOf(rest) < Memory; rest &= rest - 1 {
		floats.Add(x[Lags:Ages], lagTents[ageOf(rest)])
	}
	copy(x[Ages:Context], ageTents[age])

	for j, value := range context {
		x[Context+2*j] = value
		x[Context+2*j+1] = play * value
	}
}
