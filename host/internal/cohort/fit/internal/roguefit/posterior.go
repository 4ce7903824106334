package roguefit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/cohort/fit/internal/binomial"
	"cobrah/host/internal/cohort/fit/internal/series"
)

// These are empirical. The mode only centres the nodes, so it need not be exact.
const (
	nodes          = 9
	maxNewtonSteps = 50
	modeTolerance  = 1e-2
)

// hermite is the Gauss–Hermite rule: ∫ f(x)·e^(−x²) dx ≈ Σ weight·f(x).
var hermite = func() (rule struct{ x, weight [nodes]float64 }) {
	quad.Hermite{}.FixedLocations(rule.x[:], rule.weight[:], math.Inf(-1), math.Inf(1))
	return rule
}()

// posterior is the belief about one person's θ given the other parameters, as weighted nodes around
// its mode. With a dozen rare outcomes it is too skewed for the mode alone to stand for it.
type posterior struct {
	trace
	mode           float64
	theta, weight  [nodes]float64
	expMinusTheta  [nodes]float64
	mean, variance float64
	logEvidence    float64
}

// findMode traces a person under p's dynamics, and finds the mode by Newton's method from start. The prior is normal,
// with p's θ for its mean. It returns the curvature of −ln of the posterior at the mode.
func (post *posterior) findMode(p *parameters, deviation float64, steps series.Person, start float64) float64 {
	post.follow(p, steps)
	precision := 1 / (deviation * deviation)
	post.mode = start
	var curvature float64
	for range maxNewtonSteps {
		slope := precision*(post.mode-p[theta]) - post.successes
		curvature = precision
		expMinusTheta := math.Exp(-post.mode)
		for i := range post.outcomes {
			mean := 1 / (1 + expMinusTheta*post.outcomes[i].oddsAgainst)
			slope += mean
			curvature += mean * (1 - mean)
		}

		step := binomial.NewtonStep(slope, curvature)
		post.mode -= step
		if math.Abs(step) < modeTolerance {
			break
		}
	}
	return curvature
}

// update is findMode, and then places and weighs the nodes. With width = √(2/curvature) and θₖ = mode + width·xₖ,
//
//	evidence ≈ width · Σ weightₖ · e^(xₖ²) · p(outcomes | θₖ) · prior(θₖ).
func (post *posterior) update(p *parameters, deviation float64, steps series.Person, start float64) {
	curvature := post.findMode(p, deviation, steps, start)
	width := math.Sqrt(2 / curvature)

	var logTerms [nodes]float64
	for k, x := range hermite.x {
		node := post.mode + width*x
		post.theta[k] = node
		post.expMinusTheta[k] = math.Exp(-node)
		z := (node - p[theta]) / deviation
		logTerms[k] = x*x - z*z/2 - post.loss(node, post.expMinusTheta[k])
	}

	// The largest term is taken out, so that the others do not underflow.
	highest := floats.Max(logTerms[:])
	for k, logTerm := range logTerms {
		post.weight[k] = hermite.weight[k] * math.Exp(logTerm-highest)
	}
	total := floats.Sum(post.weight[:])
	floats.Scale(1/total, post.weight[:])

	post.logEvidence = highest + math.Log(total*width/(deviation*math.Sqrt2*math.SqrtPi))
	post.mean, post.variance = stat.PopMeanVariance(post.theta[:], post.weight[:])
}

// chance is the expected mean of an outcome, given its e^(a − b − u).
func (post *posterior) chance(oddsAgainst float64) (chance float64) {
	for k := range post.expMinusTheta {
		chance += post.weight[k] / (1 + post.expMinusTheta[k]*oddsAgainst)
	}
	return chance
}

// predictiveTheta is the θ that gives the expected mean at the last outcome's state, in an average period.
// An arms file holds one θ a person, and this one has the least expected log-loss.
func (post *posterior) predictiveTheta() float64 {
	chance := post.chance(post.lastOddsAgainst)
	return math.Log(post.lastOddsAgainst * chance / (1 - chance))
}
