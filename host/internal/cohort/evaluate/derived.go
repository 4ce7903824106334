package evaluate

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// This file has what is derived from several contrasts over the same units.
//
// Each contrast has its own half-width h, which allows for skew and for few units. The half-width of a sum
// Σ cᵢ θᵢ is recovered from those, as in Zou and Donner's method of variance estimates recovery (MOVER):
//
//	h² = Σᵢ Σⱼ cᵢ cⱼ ρᵢⱼ hᵢ hⱼ,
//
// where ρᵢⱼ is the correlation of two contrasts' jackknife estimates.

// covariance is ρ hᵢ hⱼ for two contrasts.
func covariance(a, b Estimate) float64 {
	if a.influence == nil || b.influence == nil {
		return 0
	}
	return floats.Dot(a.influence, b.influence) * a.HalfWidth * b.HalfWidth
}

// combine returns Σ cᵢ θᵢ, for the coefficients c and the contrasts θ.
func combine(coefficients []float64, contrasts []Estimate) (sum Interval) {
	square := 0.0
	for i, a := range contrasts {
		c := coefficients[i]
		sum.Difference += c * a.Difference
		square += c * c * a.HalfWidth * a.HalfWidth
		for j, b := range contrasts[:i] {
			square += 2 * c * coefficients[j] * covariance(a, b)
		}
	}
	const rounding = 1e-12 // all that remains of the difference of two equal contrasts
	if square < rounding*contrasts[0].HalfWidth*contrasts[0].HalfWidth {
		square = 0
	}
	sum.HalfWidth = math.Sqrt(square)
	return sum
}

// leastReach is how many of its half-widths a draw's effect on contacts must be. That is an F statistic of about 15,
// where the usual rule for a weak instrument asks for 10. TestLongAProgrammesIntervalsCover guards it.
const leastReach = 2

// ifReached returns the effect of a contact on those who got one because they were drawn. It is Wald's ratio β = y / d,
// of the draw's effect y on the outcome to its effect d on the share of rows with a contact.
//
// Its interval is Fieller's. That has each b for which y − b d cannot be told from 0:
//
//	(y − b d)² ≤ h_y² − 2 b ρ h_y h_d + b² h_d².
//
// It is wider than h_y / d, and lopsided, where few are reached. The half-width reaches its further end.
func ifReached(y, d Estimate) Interval {
	if !(d.Difference > leastReach*d.HalfWidth) {
		return unknown
	}
	ratio := y.Difference / d.Difference

	// The interval's ends are the roots of A b² − 2 B b + C.
	a := d.Difference*d.Difference - d.HalfWidth*d.HalfWidth
	b := y.Difference*d.Difference - covariance(y, d)
	c := y.Difference*y.Difference - y.HalfWidth*y.HalfWidth
	centre := b / a
	radius := math.Sqrt(max(0, b*b-a*c)) / a
	return Interval{Difference: ratio, HalfWidth: math.Abs(centre-ratio) + radius}
}
