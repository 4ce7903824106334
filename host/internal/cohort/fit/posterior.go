package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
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
	scale          [nodes]float64 // e^−θ
	mean, variance float64
	loss           float64 // −ln of the evidence
	trace
}

// peak follows p's dynamics and finds the mode, searching from start. It takes p's θ for the
// mean of a normal prior, and returns the curvature at the mode.
func (post *posterior) peak(p *parameters, spread float64, steps person, start float64) (curvature float64) {
	post.follow(p, steps)
	precision := 1 / (spread * spread)
	post.mode = start
	for range 50 {
		slope, scale := precision*(post.mode-p[theta])-post.successes, math.Exp(-post.mode)
		curvature = precision
		for i := range post.outcomes {
			mean := 1 / (1 + scale*post.outcomes[i].against)
			slope, curvature = slope+mean, curvature+mean*(1-mean)
		}
		if post.mode -= min(max(slope/curvature, -1), 1); math.Abs(slope/curvature) < 1e-2 {
			break
		}
	}
	return curvature
}

// update is peak, and then places and weighs the points.
func (post *posterior) update(p *parameters, spread float64, steps person, start float64) {
	width := math.Sqrt(2 / post.peak(p, spread, steps, start))
	for k, x := range hermite.x {
		value := post.mode + width*x
		z := (value - p[theta]) / spread
		post.theta[k], post.scale[k] = value, math.Exp(-value)
		post.weight[k] = x*x - z*z/2 - post.trace.loss(value, post.scale[k])
	}
	highest := floats.Max(post.weight[:])
	for k, weight := range post.weight {
		post.weight[k] = hermite.weight[k] * math.Exp(weight-highest)
	}
	total := floats.Sum(post.weight[:])
	floats.Scale(1/total, post.weight[:])
	post.loss = -highest - math.Log(total*width/(spread*math.Sqrt2*math.SqrtPi))
	post.mean, post.variance = stat.PopMeanVariance(post.theta[:], post.weight[:])
}

// chance is the expected mean of an outcome, given its e^(a − b).
func (post *posterior) chance(against float64) (chance float64) {
	for k := range post.scale {
		chance += post.weight[k] / (1 + post.scale[k]*against)
	}
	return chance
}

// predictive is the θ that gives the expected mean at the last outcome's state.
// An arms file holds one θ a person, and this one has the least expected log-loss.
func (post *posterior) predictive() float64 {
	against := 1.0
	if n := len(post.outcomes); n > 0 {
		against = post.outcomes[n-1].against
	}
	chance := post.chance(against)
	return math.Log(against * chance / (1 - chance))
}
