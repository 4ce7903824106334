package rogue

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// The plain solver's searches. Clipping leaves kinks, plateaus and several local
// optima, so each runs Nelder–Mead from the best few points of a grid.
const (
	gridPoints = 350
	starts     = 6
)

// minimize returns the point of the box at which f is least.
func minimize(box []Interval, f func([]float64) float64) []float64 {
	var best []float64
	least := math.Inf(1)
	for _, start := range append(promising(box, f), corners(box, f)...) {
		point := descend(box, f, descend(box, f, start, 0.1), 0.02)
		if value := f(point); best == nil || value < least {
			best, least = point, value
		}
	}
	return best
}

// maximize returns the largest value that f takes in the box while its excess is
// not positive, by a quadratic penalty that stiffens in steps. It searches from
// the feasible point `from` too, at first along θ alone. `ideal` is where f is
// largest in the whole box.
func maximize(box []Interval, from, ideal []float64, f func([]float64) (value, excess float64)) float64 {
	const slack = 2e-5
	best := math.Inf(-1)
	penalized := func(stiffness float64) func([]float64) float64 {
		return func(point []float64) float64 {
			value, excess := f(point)
			if excess <= slack {
				best = max(best, value)
			}
			return stiffness*max(excess, 0)*max(excess, 0) - value
		}
	}
	ceiling, excess := f(ideal)
	if excess <= 0 {
		return ceiling
	}
	line := alongTheta(box, from)
	edge := descend(line, penalized(1e6), promising(line, penalized(1e6))[0], 0.05)
	descend(box, penalized(1e6), edge, 0.02)
	for _, point := range append(promising(box, penalized(1)), from, edge) {
		size := 0.1
		for stiffness := 3.0; stiffness < 1e7 && best < ceiling-1e-6; stiffness *= 30 {
			loss := penalized(stiffness)
			if point = descend(box, loss, point, size); -loss(point) < best+1e-6 {
				break // a stiffer penalty can only lower this optimum
			}
			size /= 4
		}
	}
	return best
}

// alongTheta returns the line of the box that passes through a point.
func alongTheta(box []Interval, point []float64) []Interval {
	line := slices.Clone(box)
	for i := 1; i < len(line); i++ {
		line[i] = Interval{point[i], point[i]}
	}
	return line
}

// corners returns the best θ at each extreme first state, where clipping makes
// dips too narrow for the grid. Past three coordinates they are too many.
func corners(box []Interval, f func([]float64) float64) (points [][]float64) {
	if len(box) > 4 {
		return nil
	}
	var values []float64
	for bits := range 1 << (len(box) - 1) {
		corner := []float64{box[0].Mid()}
		for i, side := range box[1:] {
			corner = append(corner, side.Min+side.Width()*float64(bits>>i&1))
		}
		if value := f(corner); !slices.Contains(values, value) {
			values, points = append(values, value), append(points, descend(alongTheta(box, corner), f, corner, 0.3))
		}
	}
	return points
}

// promising returns the grid points at which f is least, no two of them neighbours.
func promising(box []Interval, f func([]float64) float64) [][]float64 {
	samples := gridOver(box, gridPoints)
	for i := range samples {
		samples[i].value = f(samples[i].point)
	}
	return bestApart(ranked(samples), starts)
}

// descend runs Nelder–Mead from start. It works in angles u, with each coordinate
// at Min + Width·sin²u, so that every step stays in the box.
func descend(box []Interval, f func([]float64) float64, start []float64, size float64) []float64 {
	point := slices.Clone(start)
	var free []int
	var angles []float64
	for i, side := range box {
		if side.Width() > 0 {
			free = append(free, i)
			angles = append(angles, math.Asin(math.Sqrt(clip((start[i]-side.Min)/side.Width()))))
		}
	}
	if len(free) == 0 {
		return point
	}
	place := func(angles []float64) []float64 {
		for j, i := range free {
			sin := math.Sin(angles[j])
			point[i] = box[i].Min + box[i].Width()*sin*sin
		}
		return point
	}
	result, err := optimize.Minimize(
		optimize.Problem{Func: func(angles []float64) float64 { return f(place(angles)) }}, angles,
		&optimize.Settings{Converger: &optimize.FunctionConverge{Absolute: 1e-9, Iterations: 10 * len(free)}, FuncEvaluations: 500 * len(free)},
		&optimize.NelderMead{SimplexSize: size})
	if err != nil {
		panic("rogue: the model gave a value that is not finite: " + err.Error())
	}
	return place(result.X)
}
