package fast

import "math"

// exactLogistic returns g = σ(z), its derivative v = g(1 − g) and its integral
// softplus(z) = ln(1 + eᶻ), without overflow.
func exactLogistic(z float64) (g, v, softplus float64) {
	odds := math.Exp(-math.Abs(z)) // of the rarer outcome
	commoner := 1 / (1 + odds)
	rarer := odds * commoner
	tail := math.Log1p(odds)
	if z > 0 {
		return commoner, rarer * commoner, z + tail
	}
	return rarer, rarer * commoner, tail
}

// The table covers logits from −tableEnd to tableEnd, with tableSteps to the unit.
const (
	tableEnd   = 8
	tableSteps = 64
)

var logisticTable = func() (table [2*tableEnd*tableSteps + 1]struct{ g, v, softplus float64 }) {
	for i := range table {
		row := &table[i]
		row.g, row.v, row.softplus = exactLogistic(float64(i)/tableSteps - tableEnd)
	}
	return table
}()

// logistic is exactLogistic to within 1e-9, by Taylor series around the nearest row of a table.
// The exponential and the logarithm would be half of the solver's time. The derivatives of σ are
//
//	σ′ = v,   σ″ = v(1 − 2g),   σ‴ = v(1 − 6v),   σ⁗ = v(1 − 2g)(1 − 12v).
func logistic(z float64) (g, v, softplus float64) {
	inTable := math.Abs(z) < tableEnd
	if !inTable {
		return exactLogistic(z)
	}
	i := int(z*tableSteps + (tableEnd*tableSteps + 0.5))
	row := &logisticTable[i]
	d := z - (float64(i)*(1./tableSteps) - tableEnd)

	// The first three derivatives of σ, each with its power of d.
	first := row.v * d
	second := first * d * (1 - 2*row.g)
	third := first * d * d * (1 - 6*row.v)

	g = row.g + first + second/2 + third*(1./6)
	v = row.v * (1 + d*(1-2*row.g+d*((1-6*row.v)/2+d*(1-2*row.g)*(1./6-2*row.v))))
	softplus = row.softplus + d*(row.g+first/2+second*(1./6)+third*(1./24))
	return g, v, softplus
}
