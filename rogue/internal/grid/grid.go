// Package grid lays an even grid over a box, from which the plain and warm solvers pick their starts.
package grid

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"cobrah/rogue/internal/problem"
)

// MaxCornerDimensions is the most coordinates, θ among them, for which a search is started
// from each corner of the first state's box. There are eight such corners.
const MaxCornerDimensions = 4

// The least and most points along a side: its two walls, and an empirical cap for boxes of one dimension.
const (
	minSteps = 2
	maxSteps = 25
)

// Sample is a point of a grid, with a function's value there.
type Sample struct {
	Point []float64
	Value float64
	index []float64 // its place along each side
}

// Over returns about so many points, evenly spaced from wall to wall. The last coordinate changes fastest.
func Over(box []problem.Interval, points float64) []Sample {
	steps := stepsPerSide(box, points)
	sizes := make([]int, len(box))
	for i, side := range box {
		sizes[i] = steps
		if side.Width() == 0 {
			sizes[i] = 1
		}
	}

	var samples []Sample
	for _, places := range combin.Cartesian(sizes) {
		var s Sample
		s.index = make([]float64, len(box))
		s.Point = make([]float64, len(box))
		for i, side := range box {
			s.index[i] = float64(places[i])
			s.Point[i] = side.Min + side.Width()*s.index[i]/float64(steps-1)
		}
		samples = append(samples, s)
	}
	return samples
}

func stepsPerSide(box []problem.Interval, points float64) int {
	dimensions := 0
	for _, side := range box {
		if side.Width() > 0 {
			dimensions++
		}
	}
	const rounding = 1e-9 // so that the cube root of 125 is 5
	root := math.Pow(points, 1/float64(max(dimensions, 1)))
	return max(minSteps, min(maxSteps, int(root+rounding)))
}

// Ranked returns the samples from the lowest value to the highest. Equal ones keep their order.
func Ranked(samples []Sample) []*Sample {
	order := make([]int, len(samples))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(samples[i].Value, samples[j].Value), i-j)
	})

	ranked := make([]*Sample, len(samples))
	for rank, i := range order {
		ranked[rank] = &samples[i]
	}
	return ranked
}

// BestApart returns the points of the first few ranked samples.
// No two are neighbours or have the same value, since such points would lead to the same optimum.
func BestApart(ranked []*Sample, few int) (points [][]float64) {
	var kept []*Sample
	for _, s := range ranked {
		if len(kept) == few {
			break
		}
		if !slices.ContainsFunc(kept, s.resembles) {
			kept = append(kept, s)
			points = append(points, s.Point)
		}
	}
	return points
}

func (s *Sample) resembles(other *Sample) bool {
	return s.Value == other.Value || floats.Distance(s.index, other.index, math.Inf(1)) <= 1
}
