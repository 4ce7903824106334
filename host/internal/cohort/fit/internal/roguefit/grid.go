package roguefit

import (
	"math"
	"slices"

	"cobrah/host/internal/cohort/fit/internal/periods"
	"cobrah/host/internal/cohort/fit/internal/series"
)

// The paper's grid covers [0, 1] in each parameter; it gives no step.
const (
	gridSteps  = 5
	thetaSteps = 20
)

// sameLoss is the difference within which two losses tie, so that the first point of the grid wins.
const sameLoss = 1e-9

// Grid is the paper's method: each person's maximum likelihood on a grid.
// One person cannot show what a period does to all, so the terms are those of the pooled method's population.
func Grid(w Worker, all series.People) *Model {
	pop := selectPopulation(w, all, populationShare)
	people := make([]parameters, len(all))
	w.each(len(all), 1-populationShare, func(i int) { people[i] = searchGrid(all[i], &pop.terms) })
	return newModel(people, "personal", &pop)
}

// path is one factor's part in the logit at each outcome: b, or −a.
type path struct {
	parameters  [perFactor]float64
	odds        []float64 // e to its power
	atSuccesses float64   // its sum over the successes
}

// gridPaths returns the distinct paths of b (sign 1) or of a (sign −1). The case
// study's signs make rest raise b and lower a, and a play do the opposite.
func gridPaths(steps series.Person, sign float64) (all []path) {
	value := func(step int) float64 { return float64(step) / gridSteps }
	for played := range gridSteps + 1 {
		for rested := range gridSteps + 1 {
			for d := range gridSteps + 1 {
				own := [perFactor]float64{
					decay:      value(d),
					atRest:     sign * value(rested),
					whenPlayed: -sign * value(played),
				}
				next := newPath(steps, own, sign)
				if !slices.ContainsFunc(all, func(known path) bool { return slices.Equal(known.odds, next.odds) }) {
					all = append(all, next)
				}
			}
		}
	}
	return all
}

func newPath(steps series.Person, own [perFactor]float64, sign float64) path {
	result := path{parameters: own}
	var p parameters
	*p.factor(forB) = own // b and a move alike, so b stands for either
	p.walk(steps, func(s *series.Step, f, _ *factor) {
		result.odds = append(result.odds, math.Exp(sign*f.value))
		result.atSuccesses += s.Outcome * sign * f.value
	})
	return result
}

// addTerms puts each outcome's term in the paths' odds. The terms' sum
// over the successes is left out, as it is the same at every point of the grid.
func addTerms(paths []path, steps series.Person, terms *periods.Terms) {
	outcome := 0
	for _, s := range steps {
		if !s.Counts {
			continue
		}
		for _, p := range paths {
			p.odds[outcome] *= terms.Odds(s.Period)
		}
		outcome++
	}
}

// searchGrid tries every pair of paths, each with its best θ.
func searchGrid(steps series.Person, terms *periods.Terms) (best parameters) {
	_, successes := steps.Tally()
	pathsOfA := gridPaths(steps, -1)
	addTerms(pathsOfA, steps, terms)
	least := math.Inf(1)
	step := thetaSteps / 2 // each search for θ starts where the last ended
	for _, b := range gridPaths(steps, 1) {
		for _, a := range pathsOfA {
			// With the logit z, the loss is Σ ln(1 + eᶻ) − Σ z over the successes.
			lossAt := func(step int) float64 {
				level := float64(step) / thetaSteps
				return softplusSum(math.Exp(level), b.odds, a.odds) - level*successes - b.atSuccesses - a.atSuccesses
			}
			var loss float64
			step, loss = walkDownhill(lossAt, step)
			if loss < least-sameLoss {
				least = loss
				best[theta] = float64(step) / thetaSteps
				*best.factor(forB) = b.parameters
				*best.factor(forA) = a.parameters
			}
		}
	}
	return best
}

// walkDownhill returns the step of θ's grid at which a convex loss is least, and the loss there.
func walkDownhill(lossAt func(step int) float64, step int) (int, float64) {
	here := lossAt(step)
	for _, direction := range []int{1, -1} {
		for next := step + direction; next >= 0 && next <= thetaSteps; next += direction {
			there := lossAt(next)
			if there >= here {
				break
			}
			step, here = next, there
		}
	}
	return step, here
}
