// Package stats is the t intervals and tests that reports, checks and fits share.
package stats

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"
)

// Level is the probability of any false verdict in a family of tests, and of an interval missing.
const Level = 0.05

// Sample sums up independent values, in constant memory (Welford, 1962).
type Sample struct {
	N       int
	mean    float64
	squares float64 // the sum of squared distances from the mean
}

// Add takes in a value.
func (s *Sample) Add(value float64) {
	s.N++
	fromOldMean := value - s.mean
	s.mean += fromOldMean / float64(s.N)
	s.squares += fromOldMean * (value - s.mean)
}

// Mean is NaN for no values.
func (s Sample) Mean() float64 {
	if s.N == 0 {
		return math.NaN()
	}
	return s.mean
}

// StandardError is that of the mean.
func (s Sample) StandardError() float64 {
	variance := s.squares / float64(s.N-1)
	return math.Sqrt(variance / float64(s.N))
}

func student(freedom float64) distuv.StudentsT { return distuv.StudentsT{Sigma: 1, Nu: freedom} }

// Quantile is the factor on a standard error that gives a 95% t interval.
func Quantile(freedom float64) float64 { return student(freedom).Quantile(1 - Level/2) }

// quantiles remembers the t quantile for each sample size, since curves ask for thousands.
var quantiles sync.Map

// HalfWidth is the half-width of the 95% t interval of the mean. It is NaN for fewer than two values.
func (s Sample) HalfWidth() float64 {
	if s.N < 2 {
		return math.NaN()
	}
	quantile, ok := quantiles.Load(s.N)
	if !ok {
		quantile = Quantile(float64(s.N - 1))
		quantiles.Store(s.N, quantile)
	}
	return quantile.(float64) * s.StandardError()
}

// P is the p-value of the two-sided t test that the mean is 0. It is NaN for
// fewer than two values, and 1 if all are 0.
func (s Sample) P() float64 {
	switch {
	case s.N < 2:
		return math.NaN()
	case s.mean == 0:
		return 1
	case s.squares == 0:
		return 0
	}
	t := math.Abs(s.mean) / s.StandardError()
	return 2 * student(float64(s.N-1)).CDF(-t)
}

// Holm adjusts p-values so that rejecting those below a level has at most that
// probability of any false rejection (Holm, 1979). A NaN is no test, and stays NaN.
//
// Of m tests, the smallest p is multiplied by m, the next by m − 1, and so on. None may end below the one before it.
// The family may have further tests that were not made. They count as p = 1, so no result is below what it would be
// with them.
func Holm(p []float64, further int) []float64 {
	var order []int
	for i := range p {
		if !math.IsNaN(p[i]) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(p[a], p[b]) })

	adjusted := slices.Clone(p)
	previous := 0.0
	for rank, i := range order {
		scaled := min(1, float64(len(order)+further-rank)*p[i])
		adjusted[i] = max(previous, scaled)
		previous = adjusted[i]
	}
	return adjusted
}
