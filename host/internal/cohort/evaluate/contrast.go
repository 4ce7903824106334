package evaluate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/internal/numeric"
	"cobrah/internal/stats"
)

// This file estimates what a contact adds to an outcome, with a 95% interval, from rows whose contacts were drawn
// with known propensities. It knows no log and no policy.
//
// Rows belong to units, which are people or clusters of people. A unit's rows may be correlated in any way.

// observation is one person's row in one period.
type observation struct {
	unit       int
	played     bool
	propensity float64 // the probability of what was drawn, which is this contact or none
	outcome    float64
	// control is a forecast of the outcome on which the draw had no bearing. A good forecast removes noise.
	control float64
}

// Interval is an estimate with its 95% interval. A number that cannot be estimated is NaN.
type Interval struct{ Difference, HalfWidth float64 }

var unknown = Interval{Difference: math.NaN(), HalfWidth: math.NaN()}

// Estimate is what a contact did.
type Estimate struct {
	Interval         // of what a contact adds to the mean outcome
	Ratio    float64 // the mean outcome with a contact, over the mean outcome without

	// effectiveUnits is that of the side which has fewer. See [contrast.effectiveUnits].
	effectiveUnits float64
	// missing says why there is no interval.
	missing missing
	// freedom is the interval's degrees of freedom.
	freedom float64
	// influence has how far leaving out each unit moves the estimate, scaled to the length 1. It is nil if none moves it.
	influence []float64
}

// missing is what the rows lack for an interval.
type missing int

const (
	missingNothing   missing = iota
	missingSide              // outcomes both with a contact and without
	missingUnits             // enough units on each side
	missingAmounts           // enough amounts that differ from the rest
	missingPrecision         // enough precision to rule out any difference of two probabilities
)

// These are the two sides of the comparison, which index every pair in this file.
const (
	untreated = 0 // the rows without a contact
	treated   = 1 // the rows with a contact
)

// contrast sums up observations, in memory that grows only with the units.
type contrast struct {
	amounts bool // whether outcomes are any numbers, and not 0 or 1
	units   []unitSums
	sides   [2]sideSums
	// lowest is the least outcome, and highest is the least of the outcomes' negatives.
	lowest, highest minimum
}

// newContrast is for so many units, which are numbered from 0.
func newContrast(units int, amounts bool) *contrast {
	return &contrast{amounts: amounts, units: make([]unitSums, units)}
}

// unitSums has Σ w and Σ w r over a unit's rows on each side. A row has the weight w, and its residual r is its
// outcome less its control.
type unitSums struct{ weight, residual [2]float64 }

// add takes in a row, with the inverse-propensity weight w = 1 / propensity.
func (c *contrast) add(row observation) {
	weight := 1 / row.propensity
	residual := row.outcome - row.control

	side := numeric.IndicatorInt(row.played)
	c.units[row.unit].weight[side] += weight
	c.units[row.unit].residual[side] += weight * residual
	c.sides[side].add(weight, row.outcome, residual)
	c.lowest.add(row.outcome)
	c.highest.add(-row.outcome)
}

// Below these limits, intervals covered too seldom in simulations. TestLongIntervalsCover guards them.
const (
	// leastEffectiveUnits is more than one unit, and lets two units differ in weight by a factor of 3.7.
	leastEffectiveUnits = 1.5
	// leastAmounts is how many amounts must differ from a floor such as 0, to show how far amounts may differ.
	leastAmounts = 10
)

// estimate gives the difference of the two sides' weighted mean residuals, which is Hájek's estimator:
//
//	Σ w r / Σ w over the treated rows  −  Σ w r / Σ w over the untreated rows.
func (c *contrast) estimate() Estimate {
	with, without := &c.sides[treated], &c.sides[untreated]
	e := Estimate{Interval: unknown, Ratio: math.NaN()}
	if with.rows == 0 || without.rows == 0 {
		e.missing = missingSide
		return e
	}

	e.Difference = with.meanResidual() - without.meanResidual()
	if with.meanOutcome() >= 0 && without.meanOutcome() > 0 {
		e.Ratio = with.meanOutcome() / without.meanOutcome()
	}

	e.effectiveUnits = min(c.effectiveUnits(untreated), c.effectiveUnits(treated))
	if e.effectiveUnits < leastEffectiveUnits {
		e.missing = missingUnits
		return e
	}
	// Amounts may pile up at a floor or at a ceiling. Only those outside the larger pile show how they vary.
	varied := with.rows + without.rows - max(c.lowest.count, c.highest.count)
	if c.amounts && varied < leastAmounts {
		e.missing = missingAmounts
		return e
	}

	var variance float64
	variance, e.influence = c.jackknife()
	e.freedom = c.degreesOfFreedom()
	e.HalfWidth = c.halfWidth(variance, e.freedom)
	if !c.amounts && e.HalfWidth >= 1+math.Abs(e.Difference) {
		e.HalfWidth = math.NaN()
		e.missing = missingPrecision
	}
	return e
}

// effectiveUnits is Kish's effective sample size, (Σ w)² / Σ w², where w is a unit's weight on the given sides
// together. It counts units of unequal weight as the number of equal ones that would be as precise.
func (c *contrast) effectiveUnits(sides ...int) float64 {
	var sum, squares float64
	for _, unit := range c.units {
		weight := 0.0
		for _, side := range sides {
			weight += unit.weight[side]
		}
		sum += weight
		squares += weight * weight
	}
	return sum * sum / squares
}

// These are the directions in which a side's true mean may lie from its estimate.
const (
	up   = 1.0
	down = -1.0
)

// halfWidth is the distance from the estimate to the further end of a score interval.
//
// With rare or skewed outcomes, a side that by luck lacks its large outcomes has both too low a mean and too low a
// variance, so ± t standard errors cover too seldom. A score interval judges each possible mean by the variance that
// would go with it. Each side gets such an interval, and the two are joined as in Newcombe's (1998) interval for two
// proportions: the difference may be higher by √(d₁² + d₀²), if the treated side may be higher by d₁ and the
// untreated side lower by d₀. Without skew, the half-width is t times the jackknife's standard error.
func (c *contrast) halfWidth(jackknifeVariance, freedom float64) float64 {
	quantile := stats.Quantile(freedom)
	designEffect := c.designEffect(jackknifeVariance)
	distance := func(side int, direction float64) float64 {
		variance := designEffect * c.sides[side].variance()
		slope := max(1, designEffect) * c.sides[side].rowShare() * c.varianceSlope(side, direction)
		if c.isConstant() {
			// Nothing shows that a unit's rows tell more than one row would.
			slope = c.varianceSlope(side, direction) / c.effectiveUnits(side)
		}
		return scoreDistance(quantile, variance, c.slopeFactor(), slope)
	}

	above := math.Hypot(distance(treated, up), distance(untreated, down))
	below := math.Hypot(distance(treated, down), distance(untreated, up))
	return max(above, below)
}

// scoreDistance is how far a true mean may lie from its estimate, if at the distance d the estimate would have the
// variance v + slope × d. It solves d² = t² v + c × slope × d, where Wilson (1927) has one normal quantile z
// for both: t² = c = z². Here Student's quantile t allows for the noise in v.
func scoreDistance(t, v, c, slope float64) float64 {
	shift := c * slope / 2
	return shift + math.Sqrt(shift*shift+t*t*v)
}

// slopeFactor is the c of [scoreDistance]. An interval that is stretched both ways for the sake of one end misses
// almost only at that end, which may therefore have the whole 5%. For outcomes of 0 and 1 that gives the rule of
// three: after no success in n rows, −ln(0.05) / n. A sample of amounts understates their skew, so amounts keep
// Wilson's larger z².
func (c *contrast) slopeFactor() float64 {
	if c.amounts {
		z := distuv.UnitNormal.Quantile(1 - stats.Level/2)
		return z * z
	}
	return -math.Log(stats.Level)
}

// isConstant reports whether each side has only successes or only failures.
func (c *contrast) isConstant() bool {
	for _, side := range c.sides {
		rate := side.meanOutcome()
		if c.amounts || rate > 0 && rate < 1 {
			return false
		}
	}
	return true
}

// varianceSlope is how fast one row's variance grows as a side's mean moves in a direction. In an exponential family
// that is the third central moment over the second, which for a probability p is 1 − 2p.
//
// A side's own amounts may lack the large ones, so it is given the slope of both sides together if that is greater.
func (c *contrast) varianceSlope(side int, direction float64) float64 {
	if !c.amounts {
		return direction * (1 - 2*c.sides[side].meanOutcome())
	}
	own := direction * thirdOverSecondMoment(c.sides[side])
	pooled := direction * thirdOverSecondMoment(c.sides[:]...)
	return max(own, pooled)
}

// thirdOverSecondMoment is the ratio of the central moments of some sides' residuals. It is 0 if they do not vary.
func thirdOverSecondMoment(sides ...sideSums) float64 {
	var squares, cubes float64
	for _, side := range sides {
		second, third := side.centralMoments()
		squares += float64(side.rows) * second
		cubes += float64(side.rows) * third
	}
	if squares == 0 {
		return 0
	}
	return cubes / squares
}

// designEffect is the jackknife's variance, over the variance that independent rows would have.
func (c *contrast) designEffect(jackknifeVariance float64) float64 {
	independent := c.sides[untreated].variance() + c.sides[treated].variance()
	if independent == 0 {
		return 1
	}
	return jackknifeVariance / independent
}

// jackknife leaves out each of the n units in turn. The variance is (n − 1) / n times the sum of the squared distances
// of those estimates from their mean. Unlike the plain sandwich estimator, it is not too small where units are few or
// unequal (MacKinnon, Nielsen and Webb, 2023). The influence is those distances, as an [Estimate] has them.
func (c *contrast) jackknife() (variance float64, influence []float64) {
	meanWithout := func(unit unitSums, side int) float64 {
		all := &c.sides[side]
		return (all.w[1] - unit.residual[side]) / (all.weight() - unit.weight[side])
	}
	var estimates stats.Sample
	influence = make([]float64, len(c.units))
	for i, unit := range c.units {
		if unit.weight != [2]float64{} {
			influence[i] = meanWithout(unit, treated) - meanWithout(unit, untreated)
			estimates.Add(influence[i])
		}
	}
	for i, unit := range c.units {
		if unit.weight != [2]float64{} {
			influence[i] -= estimates.Mean()
		}
	}

	length := floats.Norm(influence, 2)
	if length == 0 {
		return 0, nil
	}
	floats.Scale(1/length, influence)
	n := float64(estimates.N)
	return (n - 1) / n * length * length, influence
}

// degreesOfFreedom are those of the jackknife's variance. They are Welch's for two samples of equal variance, whose
// sizes k₀ and k₁ are the sides' effective units:
//
//	(1/k₀ + 1/k₁)² / (1 / (k₀² (k₀ − 1)) + 1 / (k₁² (k₁ − 1)))
//
// Like Bell and McCaffrey's (2002), they rest on the design and not on the outcomes. A unit may be on
// both sides, so they are at most the effective units of both sides together, less one.
func (c *contrast) degreesOfFreedom() float64 {
	var variance, squares float64
	for side := range c.sides {
		k := c.effectiveUnits(side)
		variance += 1 / k
		squares += 1 / (k * k * (k - 1))
	}
	welch := variance * variance / squares
	return max(1, min(welch, c.effectiveUnits(untreated, treated)-1))
}

// sideSums sums up the rows of one side. A row has the weight w, the outcome y and the residual r.
type sideSums struct {
	rows int
	wy   float64    // Σ w y
	w    [4]float64 // Σ w rᵏ, by k
	ww   [3]float64 // Σ w² rᵏ, by k
	www  float64    // Σ w³
}

func (s *sideSums) add(w, y, r float64) {
	s.rows++
	s.wy += w * y

	powers := [...]float64{1, r, r * r, r * r * r}
	for k := range s.w {
		s.w[k] += w * powers[k]
	}
	for k := range s.ww {
		s.ww[k] += w * w * powers[k]
	}
	s.www += w * w * w
}

func (s *sideSums) weight() float64       { return s.w[0] }
func (s *sideSums) meanOutcome() float64  { return s.wy / s.weight() }
func (s *sideSums) meanResidual() float64 { return s.w[1] / s.weight() }

// variance is that of the mean residual m, if the rows were independent: Σ w² (r − m)² / (Σ w)².
func (s *sideSums) variance() float64 {
	m := s.meanResidual()
	squares := s.ww[2] - 2*m*s.ww[1] + m*m*s.ww[0]
	return max(0, squares) / (s.weight() * s.weight())
}

// centralMoments returns the second and third central moments of the residuals.
func (s *sideSums) centralMoments() (second, third float64) {
	m := s.meanResidual()
	meanSquare := s.w[2] / s.weight()
	meanCube := s.w[3] / s.weight()
	second = max(0, meanSquare-m*m)
	third = meanCube - 3*m*meanSquare + 2*m*m*m
	return second, third
}

// rowShare is one row's share of the side's mean, which is 1 / rows if their weights are equal.
// Otherwise each row counts by its part in the variance: Σ w³ / (Σ w² Σ w).
func (s *sideSums) rowShare() float64 { return s.www / (s.ww[0] * s.weight()) }

// minimum is the least of some values, and how often it occurs.
type minimum struct {
	value float64
	count int
}

func (m *minimum) add(value float64) {
	if m.count == 0 || value < m.value {
		*m = minimum{value: value}
	}
	if value == m.value {
		m.count++
	}
}
