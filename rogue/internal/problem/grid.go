package problem

// The plain and warm solvers start their local searches from the best points of an even grid over the box.

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
)

// MaxCornerDimensions is the greatest dimension of a box, θ included, for which a search is started from each corner of
// the first state's range. There are then eight such corners.
const MaxCornerDimensions = 4

// The least and most points along a side: its two walls, and an empirical cap for boxes of one dimension.
const (
	minGridSteps = 2
	maxGridSteps = 25
)

// GridPoint is a point of a grid, with the value of some function there.
type GridPoint struct {
	Point []float64
	Value float64
	place []float64 // its number along each side of the box
}

// Grid returns a grid with about the given number of points, evenly spaced from one end of each side of the box to the
// other. The last coordinate changes fastest.
func Grid(box []Interval, points float64) []GridPoint {
	steps := stepsPerSide(box, points)
	sizes := make([]int, len(box))
	for i, side := range box {
		sizes[i] = steps
		if side.Width() == 0 {
			sizes[i] = 1
		}
	}

	var samples []GridPoint
	for _, places := range combin.Cartesian(sizes) {
		var s GridPoint
		s.place = make([]float64, len(box))
		s.Point = make([]float64, len(box))
		for i, side := range box {
			s.place[i] = float64(places[i])
			s.Point[i] = side.Min + side.Width()*s.place[i]/float64(steps-1)
		}
		samples = append(samples, s)
	}
	return samples
}

func stepsPerSide(box []Interval, points float64) int {
	dimensions := 0
	for _, side := range box {
		if side.Width() > 0 {
			dimensions++
		}
	}
	const rounding = 1e-9 // so that the cube root of 125 is 5
	root := math.Pow(points, 1/float64(max(dimensions, 1)))
	return max(minGridSteps, min(maxGridSteps, int(root+rounding)))
}

// RankByValue returns the grid's points from the lowest value to the highest. Points with equal values keep their
// order.
func RankByValue(samples []GridPoint) []*GridPoint {
	order := make([]int, len(samples))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(samples[i].Value, samples[j].Value), i-j)
	})

	ranked := make([]*GridPoint, len(samples))
	for rank, i := range order {
		ranked[rank] = &samples[i]
	}
	return ranked
}

// BestApart returns the coordinates of the first few of the ranked points. No two of them are neighbours on the grid or
// have the same value, since searches from such points would reach the same optimum.
func BestApart(ranked []*GridPoint, few int) (points [][]float64) {
	var kept []*GridPoint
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

func (s *GridPoint) resembles(other *GridPoint) bool {
	return s.Value == other.Value || floats.Distance(s.place, other.place, math.Inf(1)) <= 1
}
