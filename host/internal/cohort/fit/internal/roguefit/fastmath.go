package roguefit

import "math"

// A sum of logarithms is taken as the logarithm of a product, for the cost of one. The product is
// moved into the sum once it passes largeProduct, which leaves a factor of 10¹⁰⁸ before it would overflow.
const largeProduct = 1e200

// softplusSum is Σ ln(1 + scale·x·y).
func softplusSum(scale float64, x, y []float64) (sum float64) {
	product := 1.0
	for i := range x {
		product *= 1 + scale*(x[i]*y[i])
		if product > largeProduct {
			sum += math.Log(product)
			product = 1
		}
	}
	return sum + math.Log(product)
}

// expSteps is how many rows of expTable there are to the unit.
const expSteps = 256

var expTable = func() (table [2*expSteps + 1]float64) {
	for i := range table {
		table[i] = math.Exp(float64(i)/expSteps - 1)
	}
	return table
}()

// expUnit is eˣ on [−1, 1] to twelve digits, by a Taylor series around the
// nearest row of a table. math.Exp would be a third of a fit's time.
func expUnit(x float64) float64 {
	i := int(x*expSteps + (expSteps + 0.5))
	d := x + 1 - float64(i)/expSteps
	return expTable[i] * (1 + d*(1+d*(0.5+d*(1./6))))
}
