package stats

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestHolmStepsDownAndNeverReorders(t *testing.T) {
	got := Holm([]float64{0.04, math.NaN(), 0.01, 0.011, 0.9})
	if want := []float64{0.08, math.NaN(), 0.04, 0.04, 0.9}; !floats.Same(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}
