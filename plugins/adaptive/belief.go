package main

import "math"

// normal is a distribution of weights.
type normal struct {
	mean       vector
	covariance matrix
}

// evidence is a log-likelihood of weights w, taken as shift·w − ½·wᵀ·precision·w.
type evidence struct {
	shift     vector
	precision matrix
}

// belief is what is known of one arm's weights. The evidence is kept beside the
// posterior, so that the prior can change under it.
type belief struct {
	normal
	evidence
}

func sigmoid(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// flatten returns the factor on a logit that allows for its variance (MacKay 1992).
func flatten(variance float64) float64 { return 1 / math.Sqrt(1+math.Pi/8*variance) }

// variance is that of the logit at x.
func (n *normal) variance(x *vector) float64 { return max(0, n.covariance.quadratic(x)) }

// predict returns the expected outcome at x.
func (n *normal) predict(x *vector) float64 { return sigmoid(n.mean.dot(x) * flatten(n.variance(x))) }

// take adds an outcome's log-likelihood, expanded around a logit that gives it the mean p. Its variance is noise·p(1 − p).
func (e *evidence) take(x *vector, outcome, logit, p, noise float64) (slope, information float64) {
	slope, information = (outcome-p)/noise, p*(1-p)/noise
	e.shift.add(slope+information*logit, x)
	e.precision.addOuter(information, x)
	return slope, information
}

// learn is a step of the extended Kalman filter. It returns the outcome that was expected.
func (b *belief) learn(x *vector, outcome, noise float64) float64 {
	spread, logit := b.covariance.times(x), b.mean.dot(x)
	variance := max(0, spread.dot(x))
	p := sigmoid(logit * flatten(variance))
	slope, information := b.take(x, outcome, logit, p, noise)
	damping := 1 / (1 + information*variance)
	b.mean.add(damping*slope, &spread)
	b.covariance.addOuter(-damping*information, &spread)
	return p
}

// reconsider adds an outcome to the evidence alone, around a posterior that has learnt it already.
func (b *belief) reconsider(x *vector, outcome, noise float64) float64 {
	p := b.predict(x)
	b.take(x, outcome, b.mean.dot(x), p, noise)
	return p
}

// forgetLevel keeps of the evidence what would hold at any level: the Schur complement of the level's precision.
//
// That leaves nothing in the level's row, and the row is cleared so that rounding leaves nothing either. After a
// forecast near 0 or 1 the level's next precision is far below such a remainder, and the next call divides by it.
func (e *evidence) forgetLevel() {
	row := e.precision.times(&vector{level: 1})
	if row[level] <= 0 {
		return
	}
	var centre vector // the mean of the features, weighted by their outcomes' information
	for i := range centre {
		centre[i] = row[i] / row[level]
	}
	e.shift.add(-e.shift[level], &centre)
	e.precision.addOuter(-row[level], &centre)
	for i := range features {
		*e.precision.at(level, i) = 0
	}
}
