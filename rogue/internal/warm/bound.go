package warm

import (
	"math"
	"slices"
)

const (
	// The rise is the bound less the mean at the estimate. These are shares of it.
	keptRise      = 0.2 // a lower local maximum must reach this share, to be followed further
	promisingRise = 0.5 // an unsearched lobe is searched if one step into it falls short by less than this

	meanRounding = 1e-12

	// A maximum on a kink may be neared from outside, with radii that end too short to enter the region.
	kinkRetries     = 3
	kinkRadiusParts = 1000 // a retry's radii are at least the box's sides divided by this
	kinkRegionParts = 20   // a retry is made if the violation is below the region's size divided by this
	kinkViolation   = 1e-4 // the violation that is accepted in the end, as a share of the region's size

	leastRegionSize = 1e-9 // stands for a smaller size of the region, as violations are divided by the size
)

// searchStart is the point and the lobe from which a search for the bound begins.
type searchStart struct {
	point []float64
	lobe  float64
}

// maxima collects the local maxima that a round's searches find.
type maxima struct {
	solver            *Solver
	searches          []*localSearch
	bound             float64 // the highest maximum so far, or the mean at the estimate
	boxMaximum        float64 // the highest mean that the whole box is known to allow
	reachedBoxMaximum bool    // whether a search has reached boxMaximum, so that no other can do better
}

// run runs a search, and keeps it if it ends at a maximum.
func (m *maxima) run(search *localSearch) {
	found := m.solver.convergeToMaximum(search)
	if !found {
		return
	}
	m.searches = append(m.searches, search)
	m.bound = max(m.bound, search.step.predicted)
	if search.step.multiplier == 0 && m.bound >= m.boxMaximum-meanRounding {
		m.reachedBoxMaximum = true
	}
}

// runFrom runs a new search from a point, unless a search has already reached the box's maximum.
func (m *maxima) runFrom(point []float64, lobe float64) {
	if !m.reachedBoxMaximum {
		m.run(m.solver.newSearch(point, lobe))
	}
}

// resume runs the searches of an earlier round, and returns those that can wait because the box's maximum was reached.
func (m *maxima) resume(searches []*localSearch, refit bool) (waiting []*localSearch) {
	for _, search := range searches {
		search.catchUp(m.solver.history)
		if refit || search.remembersFirstState() {
			search.enlargeRadii()
		}
		if m.reachedBoxMaximum {
			waiting = append(waiting, search)
		} else {
			m.run(search)
		}
	}
	return waiting
}

func (m *maxima) hasLobe(lobe float64) bool {
	return slices.ContainsFunc(m.searches, func(search *localSearch) bool { return search.lobe == lobe })
}

// findBound returns the highest mean in the current arm's region. scan is nil unless the grid has just been scanned,
// and refit says whether the estimate has changed since the last call.
func (s *Solver) findBound(scan *gridScan, refit bool) (bound float64, ok bool) {
	a := s.arm
	lobes := []float64{1, -1}
	if !s.region.HasLobes() {
		lobes = lobes[:1]
	}
	var starts []searchStart
	if scan != nil {
		starts = s.startsOf(scan, lobes)
		a.skippedStarts = false
	}
	boxMaximum, inside := a.tracked.catchUp(s.history)
	estimate := a.estimateSearches[0]
	estimate.catchUp(s.history)

	// Search from the last round's maxima, and from the scan's starts.
	found := maxima{solver: s, bound: estimate.centre.comingMean, boxMaximum: boxMaximum}
	waiting := found.resume(a.boundSearches, refit)
	for _, from := range starts {
		found.runFrom(from.point, from.lobe)
	}

	// Search from a point of the grid that is now higher than those.
	if inside != nil && inside.comingMean > found.bound+a.meanTolerance {
		found.runFrom(inside.point, inside.lobe)
		if inside.comingMean > found.bound+a.meanTolerance { // so it has left the region
			inside.lobe = noLobe
		}
	}

	// Search from the estimate, in a lobe that has no search, or in any after a scan.
	for _, lobe := range lobes {
		covered := scan == nil && found.hasLobe(lobe)
		if !found.reachedBoxMaximum && !covered && s.lobeIsPromising(estimate, lobe, found.bound) {
			found.runFrom(estimate.point, lobe)
		}
	}

	// Keep the maxima that may matter in later rounds.
	lowestKept := estimate.centre.comingMean + (found.bound-estimate.centre.comingMean)*keptRise
	tooLow := func(search *localSearch) bool { return search.step.predicted < lowestKept }
	a.boundSearches = slices.DeleteFunc(distinctOptima(found.searches, a.meanTolerance), tooLow)
	if scan == nil {
		a.boundSearches = append(a.boundSearches, waiting...)
	}

	if found.reachedBoxMaximum && len(starts) > 0 {
		a.skippedStarts = true
	}
	if a.skippedStarts && !found.reachedBoxMaximum { // they matter now, so scan again
		a.scanned = false
		return s.solve()
	}
	return found.bound, finite(found.bound)
}

// lobeIsPromising reports whether one step from the estimate into a lobe, with no trust region, comes near the bound.
func (s *Solver) lobeIsPromising(estimate *localSearch, lobe, bound float64) bool {
	s.moves = s.moves[:0]
	for i, side := range s.arm.box {
		s.moves = append(s.moves, interval{Min: side.Min - estimate.point[i], Max: side.Max - estimate.point[i]})
	}
	s.sqpStep(estimate.iterate, lobe, s.moves, &s.trialStep)
	rise := bound - estimate.centre.comingMean
	return s.trialStep.predicted > bound-rise*promisingRise
}

// convergeToMaximum runs a search for the bound, and reports whether it ends at a local maximum in the region.
func (s *Solver) convergeToMaximum(search *localSearch) bool {
	for range kinkRetries {
		converged := s.converge(search, s.sqpStep)
		if converged {
			return true
		}
		near := search.step.violation < s.regionSize()/kinkRegionParts
		if !near {
			return false
		}
		for i, side := range s.arm.box {
			search.radii[i] = max(search.radii[i], side.Width()/kinkRadiusParts)
			search.shrunk[i] = false
		}
	}

	// Take the point as it is, if it lies only just outside.
	search.step.predicted = search.step.value
	search.step.multiplier = math.Inf(1)
	return search.step.violation < kinkViolation*s.regionSize()
}

// regionSize is about the largest divergence in the region.
func (s *Solver) regionSize() float64 {
	if !s.region.HasLobes() {
		return s.region.Limit
	}
	return max(s.region.Size(s.arm.information), leastRegionSize)
}

// startsOf returns the points of a scan from which to search for the bound: those with the highest
// mean less a quadratic penalty. It also has the arm track the scan's points, each with its lobe.
func (s *Solver) startsOf(scan *gridScan, lobes []float64) (starts []searchStart) {
	divergences := scan.sums(s.divergenceTerm)
	shifts := scan.sums(s.shiftTerm)
	s.arm.tracked = track(scan, len(s.history.Played))

	for _, lobe := range lobes {
		costs := make([]float64, len(scan.grid))
		for i := range costs {
			limit := s.region.Limit
			if s.region.HasLobes() {
				limit = min(limit, lobe*s.region.Kappa*shifts[i])
			}
			violation := max(0, divergences[i]-limit) / s.regionSize()
			costs[i] = scan.meanRange*violation*violation - scan.trajectories[i].comingMean
			if violation == 0 {
				s.arm.tracked.points[i].lobe = lobe
			}
		}
		for _, point := range scan.starts(costs) {
			starts = append(starts, searchStart{point: point, lobe: lobe})
		}
	}
	return starts
}

const (
	// noLimit stands for the infinite limit of an arm with no outcome.
	noLimit = 1e100
	// Where no move is feasible, a step matters if it removes one part in so many of the violation.
	restorationParts = 30
	// A violation of one part in so many of the region's size always counts as much as the tolerance.
	violationParts = 200
)

// sqpStep is the subproblem for the bound. Its objective is the mean in the coming round.
func (s *Solver) sqpStep(at *iterate, lobe float64, moves []interval, out *proposedStep) {
	if !at.sumsAreCurrent {
		at.linearizeSum(&at.divergence, s.divergenceTerm)
		at.linearizeSum(&at.shift, s.shiftTerm)
		at.sumsAreCurrent = true
	}
	at.linearizeComing(&s.mean)

	// The constraints are D − limit ≤ 0 and D ∓ κ·shift ≤ 0.
	outer := &s.outer
	outer.setCopy(&at.divergence)
	outer.value -= min(s.region.Limit, noLimit)
	inner := outer
	if s.region.HasLobes() {
		inner = &s.lobe
		inner.setSum(1, &at.divergence, -lobe*s.region.Kappa, &at.shift)
	}

	s.program.load(at.hessian, moves)
	multiplier := s.program.maximize(s.mean.gradient, inner, outer)
	*out = proposedStep{
		move:       append(out.move[:0], s.program.x...),
		value:      s.mean.value,
		predicted:  s.mean.at(s.program.x),
		violation:  max(0, inner.value, outer.value),
		multiplier: multiplier,
	}

	tolerance := s.arm.meanTolerance
	if math.IsInf(multiplier, 1) { // the step only restores feasibility
		remaining := max(s.program.quadratic(inner), s.program.quadratic(outer))
		out.meanChange = (1 - remaining/out.violation) * restorationParts * tolerance
		return
	}
	if out.violation > 0 { // even where the constraint costs nothing, only a point in the region proves its mean
		out.multiplier = max(multiplier, violationParts*tolerance/s.regionSize())
	}
	gainAlongEdge := out.predicted - out.value + multiplier*out.violation
	out.meanChange = math.Abs(gainAlongEdge) + out.multiplier*out.violation
}

// divergenceTerm is an outcome's part in D.
func (s *Solver) divergenceTerm(k int, mean float64) float64 {
	return s.history.Model.KL(mean, s.arm.fittedMeans[k])
}

// shiftTerm is an outcome's part in the shift.
func (s *Solver) shiftTerm(k int, mean float64) float64 {
	return s.arm.shiftWeights[k] * (mean - s.arm.fittedMeans[k])
}
