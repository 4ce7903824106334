package model

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

// Past is what the regressors need of an arm's earlier rounds.
type Past struct {
	Doses       []Dose  // for each kind of play
	plays, seen uint32  // bit j says that it was played, or seen, j + 1 rounds ago
	last        float32 // its last outcome on the scale from 0 to 1, less ½
	lastKind    uint8
}

// Dose is an arm's plays of one kind.
type Dose struct {
	plays       uint32  // as in Past
	count, worn float32 // their number, and the sum of the tiredness that they met
	dose, wear  float32 // the regressors of those
}

// Lasting returns the regressors Dose and Wear.
func (d *Dose) Lasting() (dose, wear float64) { return float64(d.dose), float64(d.wear) }

// LastingSlopes returns what a play adds to Dose, and to Wear if it meets a tiredness of 1.
func (d *Dose) LastingSlopes() (dose, wear float64) {
	return 1 / (doseUnit + float64(d.count)), 1 / (doseUnit + float64(d.worn))
}

// add takes in a play in the round just ended, which met some tiredness.
func (d *Dose) add(tired float64) {
	d.plays |= 1
	d.count++
	d.worn += float32(tired)
	d.dose = float32(math.Log1p(float64(d.count) / doseUnit))
	d.wear = float32(math.Log1p(float64(d.worn) / doseUnit))
}

// ageOf returns the age of the latest round among some bits, or Memory if that is less.
func ageOf(rounds uint32) int { return min(bits.TrailingZeros32(rounds)+1, Memory) }

// Age is the rounds since the last play, at most and at first Memory.
func (p *Past) Age() int { return ageOf(p.plays) }

// LastKind is that of the last play. At the age Memory it makes no difference.
func (p *Past) LastKind() int { return int(p.lastKind) }

// Last is the last outcome on the scale from 0 to 1, and the share of it that is left.
func (p *Past) Last() (outcome, fresh float64) {
	return float64(p.last) + 0.5, freshness[ageOf(p.seen)]
}

// reset makes it a newcomer's.
func (p *Past) reset() {
	clear(p.Doses)
	*p = Past{Doses: p.Doses}
}

// advance moves on by a round, in which the arm got some action.
func (p *Past) advance(action int) {
	tired := tiredness[p.Age()]
	p.plays <<= 1
	p.seen <<= 1
	for kind := range p.Doses {
		p.Doses[kind].plays <<= 1
	}
	if action > 0 {
		p.plays |= 1
		p.lastKind = uint8(action - 1)
		p.Doses[p.lastKind].add(tired)
	}
}

// see records the outcome of the round just ended, on the scale from 0 to 1.
func (p *Past) see(outcome float64) {
	p.seen |= 1
	p.last = float32(outcome - 0.5)
}

// fill writes the regressors of the coming round, under some action.
func (p *Past) fill(x []float64, at *Layout, action int, context []float64) {
	clear(x)
	age := p.Age()
	x[Level] = 1
	x[at.Last] = float64(p.last) * freshness[ageOf(p.seen)]
	for kind := range p.Doses {
		dose := &p.Doses[kind]
		x[at.Dose+kind], x[at.Wear+kind] = dose.Lasting()
		lags := at.LagsOf(x, kind)
		for rest := dose.plays; ageOf(rest) < Memory; rest &= rest - 1 {
			floats.Add(lags, lagTents[ageOf(rest)])
		}
	}
	copy(x[at.Ages:], ageTents[age])

	if action > 0 {
		kind := action - 1
		x[Play+kind] = 1
		x[at.PlayLast+kind] = x[at.Last]
		x[at.PlayTired(kind, p.LastKind())] = tiredness[age]
	}
	for j, value := range context {
		byAction := at.ofContext(x, j)
		byAction[0] = value
		byAction[action] = value
	}
}
