package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
)

// This file has the likelihood of one person's outcomes under the paper's arm, and the posterior of their θ.

// trajectory is a person's states under some dynamics, from which the loss at any θ is quick to find.
// With u the term of an outcome's period, its logit is z = θ + b − a + u, so
//
//	P(success) = 1 / (1 + e^−θ · e^(a − b − u)).
//
// A trajectory reuses its memory from one person to the next.
type trajectory struct {
	terms               periodTerms
	points              []trajectoryPoint
	successes, failures float64
	sumAtFailures       float64 // Σ (b − a + u) over the failures
	lastOddsAgainst     float64 // e^(a − b) at the last outcome
}

// trajectoryPoint is an informative outcome, and the state in which it came about.
type trajectoryPoint struct {
	period               int32
	outcome              float64
	oddsAgainst          float64            // e^(a − b − u)
	probability          float64            // of a success; whoever calls derivatives sets it first
	gradientB, gradientA [perFactor]float64 // of each factor, by its own parameters
}

// follow sets the trajectory to that of a person's records under p's dynamics.
func (t *trajectory) follow(p *parameters, records series) {
	*t = trajectory{
		terms:           t.terms,
		points:          slices.Grow(t.points[:0], len(records)),
		lastOddsAgainst: 1,
	}
	p.walk(records, func(r *record, b, a *factor) {
		t.points = t.points[:len(t.points)+1]
		point := &t.points[len(t.points)-1]
		point.outcome = r.outcome
		point.period = r.period
		t.lastOddsAgainst = expUnit(a.value - b.value)
		point.oddsAgainst = t.lastOddsAgainst / t.terms.oddsRatio(r.period)
		for j := range perFactor { // A copy of the whole array would stall on the stores that have just made it.
			point.gradientB[j] = b.gradient[j]
			point.gradientA[j] = a.gradient[j]
		}
		t.successes += r.outcome
		t.sumAtFailures += (1 - r.outcome) * (b.value - a.value + t.terms.logit(r.period))
	})
	t.failures = float64(len(t.points)) - t.successes
}

// A sum of logarithms is taken as the logarithm of a product, which costs one logarithm in place of many. The product
// is moved into the sum once it passes largeProduct, which leaves a factor of 10¹⁰⁸ before it would overflow.
const largeProduct = 1e200

// loss is the outcomes' log-loss at a θ, given e^−θ too. It is Σ ln(1 + e^−z), plus the sum of z over the failures.
func (t *trajectory) loss(theta, expMinusTheta float64) float64 {
	sum := t.failures*theta + t.sumAtFailures
	product := 1.0
	for i := range t.points {
		product *= 1 + expMinusTheta*t.points[i].oddsAgainst
		if product > largeProduct {
			sum += math.Log(product)
			product = 1
		}
	}
	return sum + math.Log(product)
}

// lossAndDerivatives sets q to the outcomes' log-loss at a θ, with its derivatives.
func (t *trajectory) lossAndDerivatives(theta float64, q *quadratic) {
	expMinusTheta := math.Exp(-theta)
	for i := range t.points {
		t.points[i].probability = 1 / (1 + expMinusTheta*t.points[i].oddsAgainst)
	}
	t.derivatives(q)
	q.value = t.loss(theta, expMinusTheta)
}

// derivatives sets q to the gradient Σ (p − r)·∇z and the Gauss–Newton matrix Σ p·(1 − p)·∇z·∇zᵀ, where each point has
// the outcome r and the probability p. The logit's gradient is ∇z = (1, ∇b, −∇a), and a clipped factor adds nothing.
func (t *trajectory) derivatives(q *quadratic) {
	*q = quadratic{}
	for i := range t.points {
		point := &t.points[i]
		residual := point.probability - point.outcome
		weight := point.probability * (1 - point.probability)
		q.gradient[theta] += residual
		q.hessian[theta][theta] += weight

		b, a := &point.gradientB, &point.gradientA
		unclippedB := b[restDrift]+b[playDrift] > 0
		unclippedA := a[restDrift]+a[playDrift] > 0
		if unclippedB {
			addScaled(q.gradient.factor(factorB), residual, b)
			addScaled(q.hessian[theta].factor(factorB), weight, b)
			for j := range b {
				addScaled(q.hessian[factorB+j].factor(factorB), weight*b[j], b)
			}
		}
		if unclippedA {
			addScaled(q.gradient.factor(factorA), -residual, a)
			addScaled(q.hessian[theta].factor(factorA), -weight, a)
			for j := range a {
				addScaled(q.hessian[factorA+j].factor(factorA), weight*a[j], a)
			}
		}
		if unclippedB && unclippedA {
			for j := range b {
				addScaled(q.hessian[factorB+j].factor(factorA), -weight*b[j], a)
			}
		}
	}
}

// addScaled adds scale·v to a factor's three entries. It is unrolled, as it is in a fit's innermost loop.
func addScaled(to *[perFactor]float64, scale float64, v *[perFactor]float64) {
	to[0] += scale * v[0]
	to[1] += scale * v[1]
	to[2] += scale * v[2]
}

// expTable has eˣ for x from −1 to 1, in steps of 1/expSteps.
var expTable = func() (table [2*expSteps + 1]float64) {
	for i := range table {
		table[i] = math.Exp(float64(i)/expSteps - 1)
	}
	return table
}()

const expSteps = 256

// expUnit is eˣ on [−1, 1] to twelve digits, by a Taylor series around the
// nearest row of expTable. math.Exp would take a third of a fit's time.
func expUnit(x float64) float64 {
	i := int(x*expSteps + (expSteps + 0.5))
	d := x + 1 - float64(i)/expSteps
	return expTable[i] * (1 + d*(1+d*(0.5+d*(1./6))))
}

// These are empirical. The mode only centres the quadrature's nodes, so it need not be exact.
const (
	hermiteNodes  = 9
	mostModeSteps = 50 // of Newton's method
	modeTolerance = 1e-2
)

// hermite is the Gauss–Hermite rule: ∫ f(x)·e^(−x²) dx ≈ Σ weightₖ·f(xₖ).
var hermite = func() (rule struct{ x, weight [hermiteNodes]float64 }) {
	quad.Hermite{}.FixedLocations(rule.x[:], rule.weight[:], math.Inf(-1), math.Inf(1))
	return rule
}()

// thetaPosterior is the distribution of one person's θ, given their outcomes and the dynamics. With a dozen rare
// outcomes it is too skewed for its mode to stand for it. So it is held as weighted nodes around the mode, by adaptive
// Gauss–Hermite quadrature (Liu and Pierce, A Note on Gauss–Hermite Quadrature, 1994).
type thetaPosterior struct {
	trajectory
	mode           float64
	theta, weight  [hermiteNodes]float64
	expMinusTheta  [hermiteNodes]float64
	mean, variance float64
	logEvidence    float64 // of the person's outcomes, with θ integrated out
}

// findMode follows a person under p's dynamics, and finds the posterior's mode by Newton's method from start.
// The prior is normal, with p's θ for its mean. findMode returns the curvature of −ln of the posterior at the mode.
func (post *thetaPosterior) findMode(p *parameters, deviation float64, records series, start float64) float64 {
	post.follow(p, records)
	precision := 1 / (deviation * deviation)
	post.mode = start
	var curvature float64
	for range mostModeSteps {
		slope := precision*(post.mode-p[theta]) - post.successes
		curvature = precision
		expMinusTheta := math.Exp(-post.mode)
		for i := range post.points {
			probability := 1 / (1 + expMinusTheta*post.points[i].oddsAgainst)
			slope += probability
			curvature += probability * (1 - probability)
		}

		step := limitStep(slope / curvature)
		post.mode -= step
		if math.Abs(step) < modeTolerance {
			break
		}
	}
	return curvature
}

// update finds the mode, and then places and weighs the nodes. With width = √(2/curvature) and θₖ = mode + width·xₖ,
//
//	evidence ≈ width · Σ weightₖ · e^(xₖ²) · p(outcomes | θₖ) · prior(θₖ).
func (post *thetaPosterior) update(p *parameters, deviation float64, records series, start float64) {
	curvature := post.findMode(p, deviation, records, start)
	width := math.Sqrt(2 / curvature)

	var logSummands [hermiteNodes]float64
	for k, x := range hermite.x {
		node := post.mode + width*x
		post.theta[k] = node
		post.expMinusTheta[k] = math.Exp(-node)
		z := (node - p[theta]) / deviation
		logSummands[k] = x*x - z*z/2 - post.loss(node, post.expMinusTheta[k])
	}

	// The largest summand is factored out, so that the others do not underflow.
	highest := floats.Max(logSummands[:])
	for k, logSummand := range logSummands {
		post.weight[k] = hermite.weight[k] * math.Exp(logSummand-highest)
	}
	total := floats.Sum(post.weight[:])
	floats.Scale(1/total, post.weight[:])

	post.logEvidence = highest + math.Log(total*width/(deviation*math.Sqrt2*math.SqrtPi))
	post.mean, post.variance = stat.PopMeanVariance(post.theta[:], post.weight[:])
}

// predictive is the probability of a success, averaged over θ, in a state with the given e^(a − b − u).
func (post *thetaPosterior) predictive(oddsAgainst float64) (probability float64) {
	for k := range post.expMinusTheta {
		probability += post.weight[k] / (1 + post.expMinusTheta[k]*oddsAgainst)
	}
	return probability
}

// predictiveTheta is the θ that gives the predictive probability in the last outcome's state, in an average period.
// An arms file holds one θ for each person, and this θ has the least expected log-loss.
func (post *thetaPosterior) predictiveTheta() float64 {
	probability := post.predictive(post.lastOddsAgainst)
	return math.Log(post.lastOddsAgainst * probability / (1 - probability))
}
