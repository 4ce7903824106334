package stats

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestHolmStepsDownAndNeverReorders(t *testing.T) {
	got := Holm([]float64{0.04, math.NaN(), 0.01, 0.011, 0.9}, 0)
	if want := []float64{0.08, math.NaN(), 0.04, 0.04, 0.9}; !floats.Same(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}

func TestASampleFarFromZeroKeepsItsSpread(t *testing.T) {
	var s Sample
	if !math.IsNaN(s.Mean()) {
		t.Errorf("no values have the mean %v", s.Mean())
	}
	s.Add(1e9 + 1)
	if !math.IsNaN(s.HalfWidth()) || !math.IsNaN(s.P()) {
		t.Errorf("one value has the interval %v and the p-value %v", s.HalfWidth(), s.P())
	}
	s.Add(1e9 + 2)
	s.Add(1e9 + 3)
	const student2 = 4.302653 // the 97.5% point with two degrees of freedom
	if s.Mean() != 1e9+2 || math.Abs(s.HalfWidth()-student2/math.Sqrt(3)) > 1e-6 {
		t.Errorf("%v ± %v", s.Mean(), s.HalfWidth())
	}
}
