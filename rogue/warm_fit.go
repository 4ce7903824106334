package rogue

import (
	"math"
	"slices"
)

// rivalLoss is how far behind the best another dip of the loss is still followed.
const rivalLoss = 2

// fit finds the maximum-likelihood estimate.
func (s *warmSolver) fit(found *survey) bool {
	a := s.arm
	for _, c := range a.fitters {
		c.loosen()
	}
	if found != nil {
		for _, point := range found.starts(found.sums(s.lossOf)) {
			a.fitters = append(a.fitters, s.newClimber(point, 0))
		}
	}
	a.fitters = s.distinct(slices.DeleteFunc(a.fitters, func(c *climber) bool { return !s.reaches(c, s.planFit) }))
	if len(a.fitters) == 0 {
		return false
	}
	best := a.fitters[0]
	a.fitters = slices.DeleteFunc(a.fitters, func(c *climber) bool { return c.plan.promise < best.plan.promise-rivalLoss })
	a.fitted, a.weights, a.information = a.fitted[:0], a.weights[:0], 0
	for k := range s.h.outcomes {
		mean, slope := best.moved(k, best.plan.step), best.slope(k, 0)
		weight := slope / s.h.model.Variance(mean)
		a.fitted, a.weights, a.information = append(a.fitted, mean), append(a.weights, weight), a.information+slope*weight
	}
	for _, c := range slices.Concat(a.seekers, a.fitters) {
		c.summedFor = -1
	}
	return !math.IsNaN(a.information)
}

func (s *warmSolver) lossOf(k int, mean float64) float64 {
	return -s.h.model.LogLikelihood(s.h.outcomes[k], mean)
}

// planFit is a Gauss–Newton step.
func (s *warmSolver) planFit(at *footing, _ float64, room []Interval, out *plan) {
	at.sum(&s.loss, s.lossOf)
	s.load(at.hessian, room)
	s.least(s.loss.gradient)
	*out = plan{step: append(out.step[:0], s.x...), value: -s.loss.value, promise: -s.at(&s.loss)}
	for k, mean := range at.own.means {
		out.effect = max(out.effect, math.Abs(at.moved(k, s.x)-mean))
	}
	out.effect += 0 * out.promise // NaN unless that is finite
}
