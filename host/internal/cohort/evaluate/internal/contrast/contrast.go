// Package contrast estimates what a contact adds to an outcome, with a 95% interval, from rows whose
// contacts were drawn with known chances. It knows no log and no policy.
//
// Rows belong to units, which are people or clusters of them. A unit's rows may be alike in any way.
package contrast

import (
	"math"

	"cobrah/internal/numeric"
)

// Row is one person in one period.
type Row struct {
	Unit    int
	Played  bool
	Chance  float64 // of what was drawn: this contact, or none
	Outcome float64
	// Control is a forecast of the outcome on which the draw had no bearing. A good one removes noise.
	Control float64
}

// Estimate is what a contact did. What cannot be estimated is NaN.
type Estimate struct {
	Added, Half float64 // to the mean outcome, and the half-width of its interval
	Ratio       float64 // of the mean outcomes with a contact and without
	// Support is the fewer of the units with a contact and of those without. It counts those with
	// unequal weights as the number of equal ones that would be as precise: Kish's (Σ w)² / Σ w².
	Support float64
	// Lack says why there is no interval.
	Lack Lack
}

// Lack is what rows lack for an interval.
type Lack int

// What rows may lack.
const (
	Nothing   Lack = iota
	BothSides      // outcomes both with a contact and without
	Units          // enough units on each side
	Amounts        // enough amounts that differ from the rest
	Precision      // enough to rule out any difference of two chances
)

// The two sides of the comparison, which index every pair in this package.
const (
	rested = 0
	played = 1
)

// Tally sums up rows, in memory that grows only with the units.
type Tally struct {
	amounts bool // outcomes are any numbers, and not 0 or 1
	units   []unit
	sides   [2]side
	spread  spread
}

// NewTally returns a tally for units that are numbered from 0.
func NewTally(units int, amounts bool) *Tally {
	return &Tally{amounts: amounts, units: make([]unit, units)}
}

// unit has, for each side, the sums of its rows' weights w and of w r. A residual r is an outcome less its control.
type unit struct{ weight, residual [2]float64 }

// Add takes in a row, weighted by one over the chance of what was drawn.
func (t *Tally) Add(row Row) {
	weight := 1 / row.Chance
	residual := row.Outcome - row.Control

	s := numeric.IndicatorInt(row.Played)
	t.units[row.Unit].weight[s] += weight
	t.units[row.Unit].residual[s] += weight * residual
	t.sides[s].add(weight, row.Outcome, residual)
	t.spread.add(row.Outcome)
}

// Estimate gives the difference of the two weighted means of residuals, which is Hájek's estimator.
func (t *Tally) Estimate() Estimate {
	with, without := &t.sides[played], &t.sides[rested]
	e := Estimate{Added: math.NaN(), Half: math.NaN(), Ratio: math.NaN()}
	if with.rows == 0 || without.rows == 0 {
		e.Lack = BothSides
		return e
	}

	e.Added = with.meanResidual() - without.meanResidual()
	if with.meanOutcome() >= 0 && without.meanOutcome() > 0 {
		e.Ratio = with.meanOutcome() / without.meanOutcome()
	}
	e.Support = min(t.support(rested), t.support(played))
	e.Lack = t.lack(e.Support)
	if e.Lack != Nothing {
		return e
	}

	e.Half = t.halfWidth()
	if !t.amounts && e.Half >= 1+math.Abs(e.Added) {
		e.Half = math.NaN()
		e.Lack = Precision
	}
	return e
}

// Below these limits, intervals covered too seldom in simulations. TestLongIntervalsCover guards them.
const (
	// leastSupport is more than one unit, and lets two differ in weight by a factor of 3.7.
	leastSupport = 1.5
	// LeastAmounts is how many amounts must differ from a floor such as 0, to show how far they may.
	LeastAmounts = 10
)

func (t *Tally) lack(support float64) Lack {
	switch {
	case support < leastSupport:
		return Units
	case t.amounts && t.spread.varied() < LeastAmounts:
		return Amounts
	}
	return Nothing
}
