package fast

import (
	"math"
	"testing"
)

func TestTabulatedLogisticIsExactToNineDigits(t *testing.T) {
	for z := -9.0; z < 9; z += 0.000731 {
		g, variance, softplus := logistic(z)
		want := 1 / (1 + math.Exp(-z))
		if worst := max(math.Abs(g/want-1), math.Abs(variance/(want*(1-want))-1), math.Abs(softplus/math.Log(1+math.Exp(z))-1)); !(worst < 1e-9) {
			t.Fatalf("at %v the relative error is %v", z, worst)
		}
	}
}
