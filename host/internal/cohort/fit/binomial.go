package fit

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"cobrah/internal/numeric"
)

// This file has the statistics of outcomes that are 0 or 1, which both models and their baselines share.
// σ is the logistic function, σ(z) = 1 / (1 + e⁻ᶻ).

// logitOf is the inverse of σ: ln(p / (1 − p)).
func logitOf(probability float64) float64 { return math.Log(probability / (1 - probability)) }

// logLoss is −ln of the probability that the logit z gives the outcome r. That is ln(1 + eᶻ) − r·z,
// written so that it cannot overflow.
func logLoss(logit, outcome float64) float64 {
	return max(logit, 0) + math.Log1p(math.Exp(-math.Abs(logit))) - outcome*logit
}

// limitStep cuts a step of Newton's method on a logit to 1 either way. Over that distance the
// curvature changes by at most a factor of e, so the method cannot run away.
func limitStep(step float64) float64 { return min(max(step, -1), 1) }

// binomial counts some of a person's outcomes, and the successes among them.
type binomial struct {
	outcomes, successes float64
	priorRate           float64 // the rate of success to expect before any outcome
}

// addAdjusted counts an outcome whose probability of success was p as evidence about another probability p̄, that of
// an average period. The two logits differ by a known term. A success has the weight (1 − p)/(1 − p̄), and a failure
// p/p̄. At p̄, the count then has the outcome's own score and expected information.
func (b *binomial) addAdjusted(outcome, probability, average float64) {
	if outcome == 0 {
		b.outcomes += probability / average
		return
	}
	weight := (1 - probability) / (1 - average)
	b.outcomes += weight
	b.successes += weight
}

// score returns the derivative of the log-likelihood by the logit, and the Fisher information.
// For k successes in n outcomes, and p = σ(logit), they are k − n·p and n·p·(1 − p).
func (b binomial) score(logit float64) (score, information float64) {
	p := numeric.Sigmoid(logit)
	return b.successes - b.outcomes*p, b.outcomes * p * (1 - p)
}

// shrunkRate is the rate of success after adding weight outcomes at the prior rate.
// It is the posterior mean under the prior Beta(weight·priorRate, weight·(1 − priorRate)).
func (b binomial) shrunkRate(weight float64) float64 {
	return (b.successes + weight*b.priorRate) / (b.outcomes + weight)
}

// shrinkageWeight tries a geometric series of weights, from next to no pooling to next to complete pooling.
const (
	leastWeight = 0.25
	mostWeight  = 1e4
	weightRatio = 1.2
)

// shrinkageWeight returns the weight for [binomial.shrunkRate] that makes the counts likeliest (empirical Bayes).
// With the prior Beta(α, β), k successes in n have the beta-binomial likelihood B(α + k, β + n − k) / B(α, β).
func shrinkageWeight(counts []binomial) (best float64) {
	highest := math.Inf(-1)
	for weight := leastWeight; weight < mostWeight; weight *= weightRatio {
		logEvidence := 0.0
		for _, c := range counts {
			alpha := weight * c.priorRate
			beta := weight * (1 - c.priorRate)
			logEvidence += mathext.Lbeta(alpha+c.successes, beta+c.outcomes-c.successes) - mathext.Lbeta(alpha, beta)
		}
		if logEvidence > highest {
			highest, best = logEvidence, weight
		}
	}
	return best
}
