package fit

import (
	"math"
	"slices"
)

// The paper's grid covers [0, 1] in each parameter. The paper does not say how fine it is.
const (
	gridIntervals  = 5  // for each parameter of the dynamics
	thetaIntervals = 20 // for θ
)

// gridTie is the difference within which two losses tie, so that the earlier point of the grid wins.
const gridTie = 1e-9

// fitGrid is the paper's method: each person's maximum likelihood on a grid. One person cannot show what a period
// does to everyone, so the periods' terms are those of the pooled method's population.
func fitGrid(w worker, people panel) *rogueModel {
	pop := selectPopulation(w, people, populationShare)
	fitted := make([]parameters, len(people))
	w.each(len(people), 1-populationShare, func(i int) { fitted[i] = searchGrid(people[i], &pop.terms) })
	return newRogueModel(fitted, "personal", &pop)
}

// searchGrid tries every path of b with every path of a, each pair with its best θ.
func searchGrid(records series, terms *periodTerms) (best parameters) {
	_, successes := records.tally()
	pathsOfA := gridPaths(records, -1)
	addTerms(pathsOfA, records, terms)
	least := math.Inf(1)
	point := thetaIntervals / 2 // Each search for θ starts where the last one ended.
	for _, b := range gridPaths(records, 1) {
		for _, a := range pathsOfA {
			// With the logit z = θ + b − a, the loss is Σ ln(1 + eᶻ), less the sum of z over the successes.
			lossAt := func(point int) float64 {
				theta := float64(point) / thetaIntervals
				softplus := softplusSum(math.Exp(theta), b.odds, a.odds)
				return softplus - theta*successes - b.sumAtSuccesses - a.sumAtSuccesses
			}
			var loss float64
			point, loss = walkDownhill(lossAt, point)
			if loss < least-gridTie {
				least = loss
				best[theta] = float64(point) / thetaIntervals
				*best.factor(factorB) = b.parameters
				*best.factor(factorA) = a.parameters
			}
		}
	}
	return best
}

// factorPath is what one factor adds to the logit at each of a person's outcomes. That is x = b, or x = −a.
type factorPath struct {
	parameters     [perFactor]float64
	odds           []float64 // eˣ at each outcome
	sumAtSuccesses float64   // Σ x over the successes
}

// gridPaths returns the distinct paths of b (for the sign 1) or of a (for the sign −1). The signs of the
// paper's case study make a rest raise b and lower a, and a play do the opposite.
func gridPaths(records series, sign float64) (paths []factorPath) {
	value := func(point int) float64 { return float64(point) / gridIntervals }
	for played := range gridIntervals + 1 {
		for rested := range gridIntervals + 1 {
			for d := range gridIntervals + 1 {
				own := [perFactor]float64{
					decay:     value(d),
					restDrift: sign * value(rested),
					playDrift: -sign * value(played),
				}
				path := newFactorPath(records, own, sign)
				isSame := func(known factorPath) bool { return slices.Equal(known.odds, path.odds) }
				if !slices.ContainsFunc(paths, isSame) {
					paths = append(paths, path)
				}
			}
		}
	}
	return paths
}

func newFactorPath(records series, own [perFactor]float64, sign float64) factorPath {
	path := factorPath{parameters: own}
	var p parameters
	*p.factor(factorB) = own // The factors b and a follow the same equation, so b stands for either.
	p.walk(records, func(r *record, f, _ *factor) {
		path.odds = append(path.odds, math.Exp(sign*f.value))
		path.sumAtSuccesses += r.outcome * sign * f.value
	})
	return path
}

// addTerms multiplies the paths' odds by those of each outcome's period. The terms' sum
// over the successes is left out, as it is the same at every point of the grid.
func addTerms(paths []factorPath, records series, terms *periodTerms) {
	outcome := 0
	for _, r := range records {
		if !r.informative {
			continue
		}
		for _, path := range paths {
			path.odds[outcome] *= terms.oddsRatio(r.period)
		}
		outcome++
	}
}

// softplusSum is Σ ln(1 + scale·xᵢ·yᵢ), taken as [largeProduct] describes.
func softplusSum(scale float64, x, y []float64) (sum float64) {
	product := 1.0
	for i := range x {
		product *= 1 + scale*(x[i]*y[i])
		if product > largeProduct {
			sum += math.Log(product)
			product = 1
		}
	}
	return sum + math.Log(product)
}

// walkDownhill returns the point of θ's grid at which a convex loss is least, and the loss there.
func walkDownhill(lossAt func(point int) float64, point int) (int, float64) {
	here := lossAt(point)
	for _, direction := range []int{1, -1} {
		for next := point + direction; next >= 0 && next <= thetaIntervals; next += direction {
			there := lossAt(next)
			if there >= here {
				break
			}
			point, here = next, there
		}
	}
	return point, here
}
