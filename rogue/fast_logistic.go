package rogue

import "math"

func sigmoid(z float64) float64 { return 1 / (1 + math.Exp(-z)) }

// exactLogistic returns g = σ(z), its derivative g(1 − g) and its integral
// softplus(z) = ln(1 + eᶻ), without overflow.
func exactLogistic(z float64) (g, variance, softplus float64) {
	e := math.Exp(-math.Abs(z))
	high, tail := 1/(1+e), math.Log1p(e)
	if z > 0 {
		return high, e * high * high, z + tail
	}
	return e * high, e * high * high, tail
}

// The table covers logits from −tableEnd to tableEnd, with tableSteps to the unit.
const tableEnd, tableSteps = 8, 64

var logisticTable = func() (table [2*tableEnd*tableSteps + 1]struct{ g, variance, softplus float64 }) {
	for i := range table {
		table[i].g, table[i].variance, table[i].softplus = exactLogistic(float64(i)/tableSteps - tableEnd)
	}
	return table
}()

// logistic is exactLogistic to within 1e-9, by Taylor series from a table. The
// exponential and the logarithm would be half of the fast solver's time.
func logistic(z float64) (g, variance, softplus float64) {
	if !(math.Abs(z) < tableEnd) {
		return exactLogistic(z)
	}
	i := int(z*tableSteps + (tableEnd*tableSteps + 0.5))
	at, d := &logisticTable[i], z-(float64(i)*(1./tableSteps)-tableEnd)
	// The derivatives of σ, each with its power of d.
	first := at.variance * d
	second, third := first*d*(1-2*at.g), first*d*d*(1-6*at.variance)
	return at.g + first + second/2 + third*(1./6),
		at.variance * (1 + d*(1-2*at.g+d*((1-6*at.variance)/2+d*(1-2*at.g)*(1./6-2*at.variance)))),
		at.softplus + d*(at.g+first/2+second*(1./6)+third*(1./24))
}
