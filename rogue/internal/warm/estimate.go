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
	for _, local := range searches {
		local.enlarge()
	}
	if scan != nil {
		for _, point := range scan.starts(scan.sums(s.lossTerm)) {
			searches = append(searches, s.newSearch(point, noLobe))
		}
	}

	converged := searches[:0]
	for _, local := range searches {
		ok := s.converge(local, s.gaussNewtonStep)
		if ok {
			converged = append(converged, local)
		}
	}
	if len(converged) == 0 {
		return false
	}

	searches = distinct(converged, a.tolerance)
	best := searches[0]
	a.estimateSearches = slices.DeleteFunc(searches, func(local *search) bool {
		return local.step.predicted < best.step.predicted-keptLoss
	})
	s.setEstimate(best)
	return !math.IsNaN(a.information)
}

// setEstimate centres the region where a search's last step leads.
func (s *Solver) setEstimate(best *search) {
	a := s.arm
	a.fitted = a.fitted[:0]
	a.weights = a.weights[:0]
	a.information = 0
	for k := range s.history.Outcomes {
		mean := best.meanAfter(k, best.step.move)
		slope := best.slope(k, 0)
		weight := slope / s.history.Model.Variance(mean)
		a.fitted = append(a.fitted, mean)
		a.weights = append(a.weights, weight)
		a.information += slope * weight
	}

	for _, local := range slices.Concat(a.boundSearches, a.estimateSearches) {
		local.summed = false
	}
}

// lossTerm is an outcome's negative log-likelihood.
func (s *Solver) lossTerm(k int, mean float64) float64 {
	return -s.history.Model.LogLikelihood(s.history.Outcomes[k], mean)
}

// gaussNewtonStep is the subproblem for the estimate. Its objective is the log-likelihood.
func (s *Solver) gaussNewtonStep(at *iterate, _ float64, moves []interval, out *step) {
	at.linearizeSum(&s.loss, s.lossTerm)
	s.program.Load(at.hessian, moves)
	s.program.Minimize(s.loss.Gradient)
	*out = step{
		move:      append(out.move[:0], s.program.X...),
		value:     -s.loss.Value,
		predicted: -s.program.Quadratic(&s.loss),
	}

	if !finite(out.predicted) {
		out.size = math.NaN()
		return
	}
	if out.predicted-out.value > largeGain {
		out.size = math.Inf(1)
		return
	}
	for k, mean := range at.own.means {
		out.size = max(out.size, math.Abs(at.meanAfter(k, out.move)-mean))
	}
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
