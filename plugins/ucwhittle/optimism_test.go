package main

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"cobrah/markov"
)

func TestTheBestRowTakesFromTheWorstStatesFirst(t *testing.T) {
	for _, c := range []struct {
		counts []float64
		radius float64
		want   []float64
	}{
		{[]float64{5, 1, 4}, 0.6, []float64{0.8, 0, 0.2}},
		{[]float64{5, 1, 4}, 9, []float64{1, 0, 0}},
		{[]float64{0, 0, 0}, 0, []float64{1.0 / 3, 1.0 / 3, 1.0 / 3}},
	} {
		row := make([]float64, 3)
		optimisticRow(row, c.counts, c.radius, []int{1, 2, 0})
		if !floats.EqualApprox(row, c.want, 1e-12) {
			t.Errorf("%v within %v gives %v, want %v", c.counts, c.radius, row, c.want)
		}
	}
}

// Every state keeps to itself, except that the last, which holds the penalty, leads to state 0.
func TestAPenaltyDoesNotEndValueIterationEarly(t *testing.T) {
	arm := markov.NewArm(3)
	rewards := []float64{0, 1, -1e12}
	arm.Rewards = [2][]float64{rewards, rewards}
	counts := [][]float64{{1, 0, 0}, {0, 1, 0}, {1, 0, 0}}
	radii := make([]float64, 3)
	values := make([]float64, 3)
	confidenceRegion{counts: [2][][]float64{counts, counts}, radii: [2][]float64{radii, radii}}.maximize(arm, values, 0, 0.9)
	if want := []float64{0, 10}; !floats.EqualApprox(values[:2], want, 0.01) {
		t.Errorf("the values are %v, want %v", values, want)
	}
}
