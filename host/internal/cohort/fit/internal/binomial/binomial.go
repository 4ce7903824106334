// Package binomial is the statistics of outcomes that are 0 or 1, which both fits and their baseline share.
package binomial

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Chance is the logistic function σ.
func Chance(logit float64) float64 { return 1 / (1 + math.Exp(-logit)) }

// Logit is the inverse of Chance.
func Logit(chance float64) float64 { return math.Log(chance / (1 - chance)) }

// LogLoss is −ln of the chance that a logit gives an outcome: ln(1 + eᶻ) − r·z, without overflow.
func LogLoss(logit, outcome float64) float64 {
	return max(logit, 0) + math.Log1p(math.Exp(-math.Abs(logit))) - outcome*logit
}

// NewtonStep is Newton's step for a logit, cut to 1 either way. Over that
// distance the curvature changes by at most a factor of e, so the step cannot run away.
func NewtonStep(slope, curvature float64) float64 { return min(max(slope/curvature, -1), 1) }

// Count is a person's outcomes of some kind, and the rate to expect before any.
type Count struct{ Outcomes, Successes, Prior float64 }

// AddAdjusted counts an outcome that had one chance as evidence about another, the average, whose logit differs
// from it by a known term. A success weighs (1 − chance)/(1 − average), and a failure chance/average. At the average,
// the count then has the outcome's own score and expected information.
func (c *Count) AddAdjusted(outcome, chance, average float64) {
	if outcome == 0 {
		c.Outcomes += chance / average
		return
	}
	weight := (1 - chance) / (1 - average)
	c.Outcomes += weight
	c.Successes += weight
}

// Score returns the derivative of the count's log-likelihood by its logit, and the Fisher information.
func (c Count) Score(logit float64) (score, information float64) {
	p := Chance(logit)
	return c.Successes - c.Outcomes*p, c.Outcomes * p * (1 - p)
}

// Shrunk is the count's rate after adding so many outcomes at the prior rate.
// It is the posterior mean under the prior Beta(weight·Prior, weight·(1 − Prior)).
func (c Count) Shrunk(weight float64) float64 {
	return (c.Successes + weight*c.Prior) / (c.Outcomes + weight)
}

// The weights that Shrinkage tries, from next to no pooling to next to all.
const (
	leastWeight = 0.25
	mostWeight  = 1e4
	weightRatio = 1.2
)

// Shrinkage returns the weight for Shrunk that makes the counts likeliest (empirical Bayes).
// With the prior Beta(α, β), k successes in n have the beta-binomial likelihood B(α + k, β + n − k) / B(α, β).
func Shrinkage(counts []Count) (best float64) {
	highest := math.Inf(-1)
	for weight := leastWeight; weight < mostWeight; weight *= weightRatio {
		evidence := 0.0
		for _, c := range counts {
			alpha := weight * c.Prior
			beta := weight * (1 - c.Prior)
			evidence += mathext.Lbeta(alpha+c.Successes, beta+c.Outcomes-c.Successes) - mathext.Lbeta(alpha, beta)
		}
		if evidence > highest {
			highest, best = evidence, weight
		}
	}
	return best
}
