package rogue

import (
	"math"
	"testing"
)

// still is an arm with no state, whose mean is θ.
type still struct{ Gaussian }

func (still) Box() []Interval                         { return []Interval{{-10, 10}} }
func (still) Next(float64, []float64, bool)           {}
func (still) Mean(theta float64, _ []float64) float64 { return theta }

// For a still Gaussian arm D/n = δ²/2σ² and V = δ²/σ², so the bound has a closed form.
func TestPlainSolverMatchesTheGaussianClosedForm(t *testing.T) {
	for _, c := range []struct{ n, sigma, exploration float64 }{{1, 1, 1}, {10, 0.5, 1}, {200, 2, 1}, {50, 0.1, 0.2}} {
		e, total := NewPlainEstimator([]Model{still{Gaussian{c.sigma}}}, tuned(c.exploration)), 0.0
		for i := range int(c.n) {
			total += math.Sin(float64(i))
			e.Observe(0, math.Sin(float64(i)))
			e.Advance([]int{0})
		}
		rate := c.exploration * math.Sqrt(math.Log(c.n+1)/c.n)
		if got, want := e.UpperBound(0), total/c.n+c.sigma*min(2*rate, math.Sqrt(rate)); math.Abs(got-want) > 1e-3 {
			t.Errorf("%+v: the bound is %v, want %v", c, got, want)
		}
	}
}
