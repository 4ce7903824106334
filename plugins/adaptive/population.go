package main

// population is the prior that all arms share.
type population struct {
	normal
	natural evidence // the same, in the form that adds to an arm's evidence
}

// vague is the prior before anything is seen. Afterwards it still counts for half an arm in the population's mean.
var vague = func() (n normal) {
	for i, variance := range (vector{level: 1, atOnce: 1, carried: 0.2, together: 0.1, burden: 0.005, echo: 0.1, 0.1, 0.1}) {
		*n.covariance.at(i, i) = variance
	}
	return n
}()

func (p *population) set(n normal) {
	p.normal, p.natural.precision = n, n.covariance.inverse()
	p.natural.shift = p.natural.precision.times(&n.mean)
}

// posterior joins an arm's evidence to the prior.
func (p *population) posterior(e evidence) (n normal) {
	e.shift.add(1, &p.natural.shift)
	e.precision.add(1, &p.natural.precision)
	n.covariance = e.precision.inverse()
	n.mean = n.covariance.times(&e.shift)
	return n
}

// presumed returns how much arms are taken to differ in a weight, and for how many arms that counts. In a play's
// later effects they differ in proportion to the mean. So where there is none, noise does not pass for one.
func presumed(feature int, mean float64) (variance, arms float64) {
	if variance = *vague.covariance.at(feature, feature); feature < burden {
		return variance, 0.3
	}
	return variance/100 + mean*mean/2, 10
}

// improve is a step towards the prior that makes the arms' evidence likeliest. It has the fixed points of EM,
// which crawls where arms say little. The mean takes Newton's step, and the covariance Σ solves Σ·W·Σ = S,
// where S is the scatter of the arms' means and W the sum of their marginal precisions.
func (p *population) improve(arms []*belief) {
	var offset vector
	var explained, scatter matrix
	for _, b := range arms {
		away := b.mean
		away.add(-1, &p.mean)
		offset.add(1, &away)
		scatter.addOuter(1, &away)
		explained.add(1, &p.covariance)
		explained.add(-1, &b.covariance)
	}
	weight := p.natural.precision.around(&explained)
	curvature, slope := weight, p.natural.precision.times(&offset)
	for i := range features {
		pull := 0.5 / *vague.covariance.at(i, i)
		*curvature.at(i, i) += pull
		slope[i] -= pull * p.mean[i]
	}
	doubt, next := curvature.inverse(), p.normal
	step := doubt.times(&slope)
	next.mean.add(1, &step)

	for i := range features {
		variance, arms := presumed(i, next.mean[i])
		*scatter.at(i, i) += arms * variance
		*weight.at(i, i) += arms / variance
	}
	root, unroot := weight.power(0.5), weight.power(-0.5)
	scatter = root.around(&scatter)
	scatter = scatter.power(0.5)
	next.covariance = unroot.around(&scatter)
	p.set(next)
}
