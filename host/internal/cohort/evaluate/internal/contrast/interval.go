package contrast

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/internal/stats"
)

// The directions in which a side's true mean may lie from its estimate.
const (
	up   = 1.0
	down = -1.0
)

// halfWidth reaches the further end of a score interval.
//
// With rare or skewed outcomes, a side that by luck lacks its large ones has both too low a mean and too low a
// variance, so ± t standard errors cover too seldom. A score interval judges each possible mean by the variance that
// would go with it. Each side gets one, and they are joined as in Newcombe's (1998) interval for two proportions:
// the difference may be higher by √(d₁² + d₀²), if the played side may be higher by d₁ and the rested lower by d₀.
// Without skew, this is t times the jackknife's standard error.
func (t *Tally) halfWidth() float64 {
	quantile := stats.Quantile(t.freedom())
	designEffect := t.designEffect()
	reach := func(s int, direction float64) float64 {
		variance := designEffect * t.sides[s].variance()
		slope := max(1, designEffect) * t.sides[s].rowShare() * t.skew(s, direction)
		if t.isConstant() {
			slope = t.skew(s, direction) / t.support(s) // nothing shows that a unit's rows tell more than one would
		}
		return scoreReach(quantile, variance, t.slopeFactor(), slope)
	}

	above := math.Hypot(reach(played, up), reach(rested, down))
	below := math.Hypot(reach(played, down), reach(rested, up))
	return max(above, below)
}

// scoreReach is how far a true mean may lie from its estimate, if at the distance d the estimate would have the
// variance v + slope × d. It solves d² = t² v + c × slope × d, where Wilson (1927) has one normal quantile z
// for both: t² = c = z². Here t allows for the noise in v.
func scoreReach(t, v, c, slope float64) float64 {
	shift := c * slope / 2
	return shift + math.Sqrt(shift*shift+t*t*v)
}

// slopeFactor is the c of [scoreReach]. An interval that is stretched both ways for the sake of one end misses almost
// only at that end, which may therefore have the whole 5%. For chances that gives the rule of three: after no success
// in n rows, −ln(0.05) / n. A sample of amounts understates their skew, so they keep Wilson's larger z².
func (t *Tally) slopeFactor() float64 {
	if t.amounts {
		z := distuv.UnitNormal.Quantile(1 - stats.Level/2)
		return z * z
	}
	return -math.Log(stats.Level)
}

// designEffect is the jackknife's variance over that of independent rows.
func (t *Tally) designEffect() float64 {
	independent := t.sides[rested].variance() + t.sides[played].variance()
	if independent == 0 {
		return 1
	}
	return t.jackknifeVariance() / independent
}

// isConstant reports whether each side has only successes or only failures.
func (t *Tally) isConstant() bool {
	for _, s := range t.sides {
		rate := s.meanOutcome()
		if t.amounts || rate > 0 && rate < 1 {
			return false
		}
	}
	return true
}

// skew is how fast one row's variance grows as a side's mean moves in a direction. In an exponential family that
// is the third central moment over the second, which for a chance p is 1 − 2p.
//
// A side's own amounts may lack the large ones, so it is given the skew of both sides together if that is greater.
func (t *Tally) skew(s int, direction float64) float64 {
	if !t.amounts {
		return direction * (1 - 2*t.sides[s].meanOutcome())
	}
	own := direction * skewOf(t.sides[s])
	pooled := direction * skewOf(t.sides[:]...)
	return max(own, pooled)
}

// skewOf is the third central moment over the second, of some sides' rows. It is 0 if they do not vary.
func skewOf(sides ...side) float64 {
	var squares, cubes float64
	for _, s := range sides {
		second, third := s.moments()
		squares += float64(s.rows) * second
		cubes += float64(s.rows) * third
	}
	if squares == 0 {
		return 0
	}
	return cubes / squares
}
