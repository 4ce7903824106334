// Package plain is the solver that checks the other two. It follows the definitions in package
// [problem] word for word, and simulates the arm's whole history for every point that it tries.
//
// The estimate minimises the loss −Σ ln p(rₛ | gₛ). The bound maximises gₜ over each lobe of the region, by
// the quadratic penalty method (Nocedal and Wright, Numerical Optimization, chapter 17): it minimises
//
//	μ · max(violation, 0)² − gₜ,   where violation = D − min(limit, ±κ·shift),
//
// for a rising μ. Every minimisation is gonum's simplex method of Nelder and Mead (1965), from several
// starts, since clipping leaves kinks, plateaus and several local optima.
package plain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"cobrah/rogue/internal/problem"
)

type interval = problem.Interval

const (
	thetaStep = 1e-6 // of the central difference that gives ∂ĝ/∂θ̂
	leastSize = 1e-9 // stands for the size of a region that has none, as violations are divided by it
)

// Solver finds the bounds of one arm, whose history may only grow. The zero value is ready to use.
type Solver struct {
	estimate []float64
	outcomes int // how many outcomes the estimate was fitted to
}

// UpperBound returns the largest mean that the arm can have in the coming round.
func (s *Solver) UpperBound(h *problem.History, radius problem.Radius) float64 {
	bound := s.highestMean(h, radius)
	if math.IsNaN(bound) || math.IsInf(bound, 0) {
		panic("rogue: the model gave a mean that is not finite")
	}
	return bound
}

// Estimate returns the maximum-likelihood estimate (θ̂, x̂₀).
func (s *Solver) Estimate(h *problem.History) []float64 {
	if s.estimate != nil && s.outcomes == len(h.Outcomes) {
		return s.estimate
	}
	means := make([]float64, len(h.Outcomes))
	s.outcomes = len(h.Outcomes)
	s.estimate = minimize(h.Box(), func(point []float64) (loss float64) {
		h.Simulate(point, means)
		for i, outcome := range h.Outcomes {
			loss -= h.Model.LogLikelihood(outcome, means[i])
		}
		return loss
	})
	return s.estimate
}

func (s *Solver) highestMean(h *problem.History, radius problem.Radius) float64 {
	box := h.Box()
	n := len(h.Outcomes)
	bestOfBox := minimize(box, func(point []float64) float64 { return -h.Simulate(point, nil) })
	highestOfBox := h.Simulate(bestOfBox, nil)
	if n == 0 {
		return highestOfBox
	}

	estimate := s.Estimate(h)
	fitted := make([]float64, n)
	bound := h.Simulate(estimate, fitted)
	weights, information := sensitivity(h, estimate, fitted)
	region := radius.Region(box, n, h.LogT(), information)
	size := region.Size(information)
	if size <= 0 || math.IsNaN(size) {
		size = leastSize
	}

	means := make([]float64, n)
	for _, lobe := range []float64{1, -1} {
		inLobe := func(point []float64) (mean, violation float64) {
			mean = h.Simulate(point, means)
			var divergence, shift float64
			for i, g := range means {
				divergence += h.Model.KL(g, fitted[i])
				shift += weights[i] * (g - fitted[i])
			}
			limit := region.Limit
			if region.HasLobes() {
				limit = min(limit, lobe*region.Kappa*shift)
			}
			return mean, (divergence - limit) / size
		}
		bound = max(bound, maximize(box, estimate, bestOfBox, inLobe))
		if !region.HasLobes() || bound >= highestOfBox-negligible {
			break
		}
	}
	return bound
}

// sensitivity returns the weights of the shift, w = (∂ĝ/∂θ̂) / Var(ĝ), and the
// Fisher information about θ at the estimate, Σ (∂ĝ/∂θ̂)² / Var(ĝ).
func sensitivity(h *problem.History, estimate, fitted []float64) (weights []float64, information float64) {
	thetas := h.Box()[0]
	low := slices.Clone(estimate)
	low[0] = thetas.Clamp(estimate[0] - thetaStep)
	high := slices.Clone(estimate)
	high[0] = thetas.Clamp(estimate[0] + thetaStep)
	if low[0] == high[0] { // θ is known, so the box leaves no room for a difference
		high[0] += thetaStep
	}

	below := make([]float64, len(fitted))
	h.Simulate(low, below)
	above := make([]float64, len(fitted))
	h.Simulate(high, above)

	weights = make([]float64, len(fitted))
	for i := range weights {
		slope := (above[i] - below[i]) / (high[0] - low[0])
		weights[i] = slope / h.Model.Variance(fitted[i])
		information += slope * weights[i]
	}
	return weights, information
}

// The searches' settings are empirical. TestAllSolversMatchBruteForce in package rogue guards them.
const (
	gridPoints = 350
	gridStarts = 6 // how many of the grid's points a search starts from

	// The sizes of a first simplex, in radians; a side of the box is π/2 long.
	cornerSimplex = 0.3
	coarseSimplex = 0.1
	edgeSimplex   = 0.05
	fineSimplex   = 0.02

	// Nelder–Mead ends when so many iterations gain less than the tolerance, or its evaluations run out.
	simplexTolerance        = 1e-9
	iterationsPerDimension  = 10
	evaluationsPerDimension = 500

	// The penalty's weight μ.
	gridPenalty   = 1 // for ranking the grid
	firstPenalty  = 3.0
	penaltyGrowth = 30
	lastPenalty   = 1e7
	hardPenalty   = 1e6 // for following the region's edge
	simplexShrink = 4   // at each rise of μ

	allowedViolation = 2e-5 // as a share of the region's size
	negligible       = 1e-6 // a gain in the mean that is not worth a further search
)

// objective is a function of a point, to be minimised.
type objective func(point []float64) float64

// constrained gives a value to be maximised, and a violation that is positive where the point is not feasible.
type constrained func(point []float64) (value, violation float64)

// minimize returns the point of the box at which f is least.
func minimize(box []interval, f objective) []float64 {
	starts := bestOfGrid(box, f)
	starts = append(starts, bestOfCorners(box, f)...)

	var best []float64
	least := math.Inf(1)
	for _, start := range starts {
		point := nelderMead(box, f, start, coarseSimplex)
		point = nelderMead(box, f, point, fineSimplex)
		value := f(point)
		if best == nil || value < least {
			best, least = point, value
		}
	}
	return best
}

// maximize returns the largest feasible value of f in the box. It is given a
// feasible point, and the point at which f is largest if the constraint is ignored.
func maximize(box []interval, feasible, unconstrained []float64, f constrained) float64 {
	upperBound, violation := f(unconstrained)
	if violation <= 0 {
		return upperBound
	}

	// The answer is the best value of all the feasible points that any search tries.
	best := math.Inf(-1)
	penalized := func(penalty float64) objective {
		return func(point []float64) float64 {
			value, violation := f(point)
			if violation <= allowedViolation {
				best = max(best, value)
			}
			violation = max(violation, 0)
			return penalty*violation*violation - value
		}
	}

	// Go from the feasible point to the region's edge along θ alone, and then along that edge.
	hard := penalized(hardPenalty)
	line := alongTheta(box, feasible)
	edge := nelderMead(line, hard, bestOfGrid(line, hard)[0], edgeSimplex)
	nelderMead(box, hard, edge, fineSimplex)

	starts := bestOfGrid(box, penalized(gridPenalty))
	for _, point := range append(starts, feasible, edge) {
		simplex := coarseSimplex
		for penalty := firstPenalty; penalty < lastPenalty && best < upperBound-negligible; penalty *= penaltyGrowth {
			loss := penalized(penalty)
			point = nelderMead(box, loss, point, simplex)
			reached := -loss(point)
			if reached < best+negligible {
				break // a higher penalty can only lower this optimum
			}
			simplex /= simplexShrink
		}
	}
	return best
}

// alongTheta returns the line of the box that passes through a point.
func alongTheta(box []interval, point []float64) []interval {
	line := slices.Clone(box)
	for i := 1; i < len(line); i++ {
		line[i] = problem.Exactly(point[i])
	}
	return line
}

// bestOfGrid returns the grid points at which f is least, no two of them neighbours.
func bestOfGrid(box []interval, f objective) [][]float64 {
	samples := problem.Grid(box, gridPoints)
	for i := range samples {
		samples[i].Value = f(samples[i].Point)
	}
	return problem.BestApart(problem.RankByValue(samples), gridStarts)
}

// bestOfCorners returns the best θ at each extreme first state, where clipping makes dips too narrow for the grid.
func bestOfCorners(box []interval, f objective) (points [][]float64) {
	if len(box) > problem.MaxCornerDimensions {
		return nil
	}
	states := box[1:]
	var seen []float64
	for bits := range 1 << len(states) { // bit i says at which end of side i the corner lies
		corner := []float64{box[0].Mid()}
		for i, side := range states {
			corner = append(corner, side.Min+side.Width()*float64(bits>>i&1))
		}
		value := f(corner)
		if slices.Contains(seen, value) {
			continue
		}
		seen = append(seen, value)
		points = append(points, nelderMead(alongTheta(box, corner), f, corner, cornerSimplex))
	}
	return points
}

// nelderMead minimises f from start. It works in angles u, with each coordinate
// at Min + Width·sin²u, so that every step stays in the box.
func nelderMead(box []interval, f objective, start []float64, simplex float64) []float64 {
	point := slices.Clone(start)
	var free []int
	var angles []float64
	for i, side := range box {
		if side.Width() > 0 {
			share := problem.Clip((start[i] - side.Min) / side.Width())
			free = append(free, i)
			angles = append(angles, math.Asin(math.Sqrt(share)))
		}
	}
	if len(free) == 0 {
		return point
	}

	pointAt := func(angles []float64) []float64 {
		for j, i := range free {
			sin := math.Sin(angles[j])
			point[i] = box[i].Min + box[i].Width()*sin*sin
		}
		return point
	}
	inAngles := optimize.Problem{Func: func(angles []float64) float64 { return f(pointAt(angles)) }}
	settings := &optimize.Settings{
		Converger: &optimize.FunctionConverge{
			Absolute:   simplexTolerance,
			Iterations: iterationsPerDimension * len(free),
		},
		FuncEvaluations: evaluationsPerDimension * len(free),
	}
	result, err := optimize.Minimize(inAngles, angles, settings, &optimize.NelderMead{SimplexSize: simplex})
	if err != nil {
		panic("rogue: the model gave a value that is not finite: " + err.Error())
	}
	return pointAt(result.X)
}
