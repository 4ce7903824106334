package fit

import (
	"math"
	"slices"
)

// The paper's grid covers [0, 1] in each parameter; it gives no step.
const (
	gridSteps  = 5
	thetaSteps = 20
)

// grid is the paper's method: each person's maximum likelihood on a grid.
func grid(w worker, all []person, _ int) fitted {
	result := fitted{make([]parameters, len(all)), "personal"}
	w.each(len(all), 1, func(i int) { result.people[i] = gridPerson(all[i]) })
	return result
}

// path is one factor's part in the logit at each outcome.
type path struct {
	own       [3]float64
	odds      []float64 // e to its power
	atSuccess float64   // its sum over the successes
}

// paths returns the distinct paths of b (sign 1) or of a (sign −1). The case
// study's signs make rest raise b and lower a, and a play do the opposite.
func paths(steps person, sign float64) (all []path) {
	const points = gridSteps + 1
	for i := range points * points * points {
		value := func(index int) float64 { return float64(index%points) / gridSteps }
		next := path{own: [3]float64{value(i), sign * value(i/points), -sign * value(i/points/points)}}
		var p parameters
		copy(p[forB:], next.own[:])
		p.walk(steps, func(s *step, f, _ *factor) {
			next.odds, next.atSuccess = append(next.odds, math.Exp(sign*f.value)), next.atSuccess+s.outcome*sign*f.value
		})
		if !slices.ContainsFunc(all, func(known path) bool { return slices.Equal(known.odds, next.odds) }) {
			all = append(all, next)
		}
	}
	return all
}

func gridPerson(steps person) (best parameters) {
	_, successes := steps.tally()
	least, level, ofA := math.Inf(1), thetaSteps/2, paths(steps, -1)
	for _, b := range paths(steps, 1) {
		for _, a := range ofA {
			loss := func(level int) float64 {
				value := float64(level) / thetaSteps
				return softplusSum(math.Exp(value), b.odds, a.odds) - value*successes - b.atSuccess - a.atSuccess
			}
			// The loss is convex in θ, so walking downhill finds its least.
			here := loss(level)
			for _, way := range []int{1, -1} {
				for ; level+way >= 0 && level+way <= thetaSteps; level += way {
					there := loss(level + way)
					if there >= here {
						break
					}
					here = there
				}
			}
			if here < least-1e-9 {
				least, best = here, parameters{float64(level) / thetaSteps, b.own[0], b.own[1], b.own[2], a.own[0], a.own[1], a.own[2]}
			}
		}
	}
	return best
}

// softplusSum is Σ ln(1 + scale·x·y), with one logarithm for many terms.
func softplusSum(scale float64, x, y []float64) (sum float64) {
	product := 1.0
	for i, v := range x {
		if product *= 1 + scale*(v*y[i]); product > 1e200 {
			sum, product = sum+math.Log(product), 1
		}
	}
	return sum + math.Log(product)
}
