package warm

import (
	"math"
	"slices"
)

const (
	// keptLoss is how far behind the best another local minimum of the loss is still followed.
	keptLoss = 2
	// largeGain in log-likelihood makes a step matter although it hardly moves a mean. That happens
	// where a mean is near 0 or 1 and the outcome says otherwise, which is far from an optimum.
	largeGain = 1
)

// findEstimate finds the maximum-likelihood estimate, and reports whether it could. scan may be nil.
func (s *Solver) findEstimate(scan *gridScan) bool {
	a := s.arm
	searches := a.estimateSearches
	for _, search := range searches {
		search.enlargeRadii()
	}
	if scan != nil {
		for _, point := range scan.starts(scan.sums(s.lossTerm)) {
			searches = append(searches, s.newSearch(point, noLobe))
		}
	}

	converged := searches[:0]
	for _, search := range searches {
		ok := s.converge(search, s.gaussNewtonStep)
		if ok {
			converged = append(converged, search)
		}
	}
	if len(converged) == 0 {
		return false
	}

	searches = distinctOptima(converged, a.meanTolerance)
	best := searches[0]
	a.estimateSearches = slices.DeleteFunc(searches, func(search *localSearch) bool {
		return search.step.predicted < best.step.predicted-keptLoss
	})
	s.setEstimate(best)
	return !math.IsNaN(a.information)
}

// setEstimate centres the region where a search's last step leads.
func (s *Solver) setEstimate(best *localSearch) {
	a := s.arm
	a.fittedMeans = a.fittedMeans[:0]
	a.shiftWeights = a.shiftWeights[:0]
	a.information = 0
	for k := range s.history.Outcomes {
		mean := best.meanAfter(k, best.step.move)
		slope := best.slope(k, 0)
		weight := slope / s.history.Model.Variance(mean)
		a.fittedMeans = append(a.fittedMeans, mean)
		a.shiftWeights = append(a.shiftWeights, weight)
		a.information += slope * weight
	}

	for _, search := range slices.Concat(a.boundSearches, a.estimateSearches) {
		search.sumsAreCurrent = false
	}
}

// lossTerm is an outcome's negative log-likelihood.
func (s *Solver) lossTerm(k int, mean float64) float64 {
	return -s.history.Model.LogLikelihood(s.history.Outcomes[k], mean)
}

// gaussNewtonStep is the subproblem for the estimate. Its objective is the log-likelihood.
func (s *Solver) gaussNewtonStep(at *iterate, _ float64, moves []interval, out *proposedStep) {
	at.linearizeSum(&s.loss, s.lossTerm)
	s.program.load(at.hessian, moves)
	s.program.minimize(s.loss.gradient)
	*out = proposedStep{
		move:      append(out.move[:0], s.program.x...),
		value:     -s.loss.value,
		predicted: -s.program.quadratic(&s.loss),
	}

	if !finite(out.predicted) {
		out.meanChange = math.NaN()
		return
	}
	if out.predicted-out.value > largeGain {
		out.meanChange = math.Inf(1)
		return
	}
	for k, mean := range at.centre.means {
		out.meanChange = max(out.meanChange, math.Abs(at.meanAfter(k, out.move)-mean))
	}
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
