package rogue

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
)

// sample is a point of a grid, with a function's value there.
type sample struct {
	index, point []float64
	value        float64
}

// gridOver returns about so many points, evenly spaced from wall to wall.
func gridOver(box []Interval, points float64) (samples []sample) {
	free := 0
	for _, side := range box {
		if side.Width() > 0 {
			free++
		}
	}
	steps := max(2, min(25, int(math.Pow(points, 1/float64(max(free, 1)))+1e-9)))
	sizes := make([]int, len(box))
	for i, side := range box {
		if sizes[i] = steps; side.Width() == 0 {
			sizes[i] = 1
		}
	}
	for _, cell := range combin.Cartesian(sizes) {
		s := sample{index: make([]float64, len(box)), point: make([]float64, len(box))}
		for i, side := range box {
			s.index[i], s.point[i] = float64(cell[i]), side.Min+side.Width()*float64(cell[i])/float64(steps-1)
		}
		samples = append(samples, s)
	}
	return samples
}

// ranked returns the samples from the lowest value to the highest.
func ranked(samples []sample) []*sample {
	order := make([]int, len(samples))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(samples[i].value, samples[j].value), i-j) })
	sorted := make([]*sample, len(samples))
	for k, i := range order {
		sorted[k] = &samples[i]
	}
	return sorted
}

// bestApart returns the points of the first few ranked samples, no two of them neighbours.
func bestApart(samples []*sample, few int) (points [][]float64) {
	var kept []*sample
	for _, s := range samples {
		if len(kept) < few && !slices.ContainsFunc(kept, func(k *sample) bool {
			return k.value == s.value || floats.Distance(k.index, s.index, math.Inf(1)) <= 1
		}) {
			kept, points = append(kept, s), append(points, s.point)
		}
	}
	return points
}
