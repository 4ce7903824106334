package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const nodes = 9

// hermite is the Gauss–Hermite rule.
var hermite = func() (rule struct{ x, weight [nodes]float64 }) {
	quad.Hermite{}.FixedLocations(rule.x[:], rule.weight[:], math.Inf(-1), math.Inf(1))
	return rule
}()

// posterior is the belief about one person's θ given the other parameters, as
// weighted points around its mode (adaptive quadrature: Liu and Pierce, 1994).
// With a dozen rare outcomes it is too skewed for the mode alone to stand for it.
type posterior struct {
	mode           float64
	theta, weight  [nodes]float64
	mean, variance float64
	loss           float64   // −ln of the evidence
	against        []float64 // e^(a − b) at each outcome
}

// update takes p's θ for the mean of a normal prior, and searches from start.
func (post *posterior) update(p *parameters, spread float64, steps person, start float64) {
	var successes, failures, atFailure float64
	post.against = post.against[:0]
	p.walk(steps, func(s *step, b, a *factor) {
		post.against = append(post.against, math.Exp(a.value-b.value))
		successes, failures, atFailure = successes+s.outcome, failures+1-s.outcome, atFailure+(1-s.outcome)*(b.value-a.value)
	})
	precision, curvature := 1/(spread*spread), 0.0
	post.mode = start
	for range 50 {
		slope, scale := precision*(post.mode-p[theta])-successes, math.Exp(-post.mode)
		curvature = precision
		for _, odds := range post.against {
			mean := 1 / (1 + scale*odds)
			slope, curvature = slope+mean, curvature+mean*(1-mean)
		}
		if post.mode -= min(max(slope/curvature, -1), 1); math.Abs(slope/curvature) < 1e-4 {
			break
		}
	}
	width := math.Sqrt(2 / curvature)
	for k, x := range hermite.x {
		value := post.mode + width*x
		loss := softplusSum(math.Exp(-value), post.against, nil) + failures*value + atFailure
		post.theta[k] = value
		post.weight[k] = math.Log(hermite.weight[k]*width) + x*x + distuv.Normal{Mu: p[theta], Sigma: spread}.LogProb(value) - loss
	}
	post.loss = -floats.LogSumExp(post.weight[:])
	for k, weight := range post.weight {
		post.weight[k] = math.Exp(weight + post.loss)
	}
	post.mean, post.variance = stat.PopMeanVariance(post.theta[:], post.weight[:])
}

// chance is the expected mean of an outcome whose b − a is the given offset.
func (post *posterior) chance(offset float64) (chance float64) {
	for k, value := range post.theta {
		chance += post.weight[k] / (1 + math.Exp(-value-offset))
	}
	return chance
}

// predictive is the θ that gives the expected mean at the last outcome's state.
// An arms file holds one θ a person, and this one has the least expected log-loss.
func (post *posterior) predictive() float64 {
	offset := 0.0
	if n := len(post.against); n > 0 {
		offset = -math.Log(post.against[n-1])
	}
	chance := post.chance(offset)
	return math.Log(chance/(1-chance)) - offset
}

// softplusSum is Σ ln(1 + scale·x·y), with one logarithm for many terms. A nil y is all 1.
func softplusSum(scale float64, x, y []float64) (sum float64) {
	product := 1.0
	for i, v := range x {
		if y != nil {
			v *= y[i]
		}
		if product *= 1 + scale*v; product > 1e200 {
			sum, product = sum+math.Log(product), 1
		}
	}
	return sum + math.Log(product)
}
