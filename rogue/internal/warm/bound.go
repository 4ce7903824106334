package warm

import (
	"math"
	"slices"
)

const (
	// Shares of the bound's rise over the estimate's mean.
	keptRise      = 0.2 // that another local maximum needs, to be followed still
	promisingRise = 0.5 // by which one step into an empty lobe may fall short, for it to be searched

	meanRounding = 1e-12

	// A maximum on a kink may be neared from outside, with radii that end too short to enter the region.
	kinkRetries     = 3
	kinkRadiusParts = 1000 // a retry's radii are at least the box's sides over this
	kinkRegionParts = 20   // it is made if the violation is below the region's size over this
	kinkViolation   = 1e-4 // the share of that size which is accepted in the end

	leastRegionSize = 1e-9 // violations are divided by it
)

// start is where a search for the bound begins.
type start struct {
	point []float64
	lobe  float64
}

// maxima collects the local maxima that a round's searches find.
type maxima struct {
	solver   *Solver
	searches []*search
	bound    float64 // the highest of them, or the estimate's mean
	boxTop   float64 // the highest mean that the whole box is known to allow
	atBoxTop bool    // whether a search has reached that, so that no other can do better
}

// run runs a search, and keeps it if it ends at a maximum.
func (m *maxima) run(local *search) {
	found := m.solver.convergeToMaximum(local)
	if !found {
		return
	}
	m.searches = append(m.searches, local)
	m.bound = max(m.bound, local.step.predicted)
	if local.step.multiplier == 0 && m.bound >= m.boxTop-meanRounding {
		m.atBoxTop = true
	}
}

// runFrom runs a new search, unless it could do no better.
func (m *maxima) runFrom(point []float64, lobe float64) {
	if !m.atBoxTop {
		m.run(m.solver.newSearch(point, lobe))
	}
}

// resume runs the searches of an earlier round, and returns those that can wait because the box's top was reached.
func (m *maxima) resume(searches []*search, refit bool) (waiting []*search) {
	for _, local := range searches {
		local.catchUp(m.solver.history)
		if refit || local.remembersFirstState() {
			local.enlarge()
		}
		if m.atBoxTop {
			waiting = append(waiting, local)
		} else {
			m.run(local)
		}
	}
	return waiting
}

func (m *maxima) hasLobe(lobe float64) bool {
	return slices.ContainsFunc(m.searches, func(local *search) bool { return local.lobe == lobe })
}

// findBound finds the highest mean in the region. scan may be nil, and refit says whether the estimate is new.
func (s *Solver) findBound(scan *gridScan, refit bool) (bound float64, ok bool) {
	a := s.arm
	lobes := []float64{1, -1}
	if !s.region.HasLobes() {
		lobes = lobes[:1]
	}
	var starts []start
	if scan != nil {
		starts = s.startsOf(scan, lobes)
		a.skippedStarts = false
	}
	boxTop, inside := a.tracked.catchUp(s.history)
	estimate := a.estimateSearches[0]
	estimate.catchUp(s.history)

	// Search from the last round's maxima, and from the scan's starts.
	found := maxima{solver: s, bound: estimate.own.coming, boxTop: boxTop}
	waiting := found.resume(a.boundSearches, refit)
	for _, from := range starts {
		found.runFrom(from.point, from.lobe)
	}

	// Search from a point of the grid that is now higher than those.
	if inside != nil && inside.coming > found.bound+a.tolerance {
		found.runFrom(inside.point, inside.lobe)
		if inside.coming > found.bound+a.tolerance { // so it has left the region
			inside.lobe = noLobe
		}
	}

	// Search from the estimate, in a lobe that has no search, or in any after a scan.
	for _, lobe := range lobes {
		covered := scan == nil && found.hasLobe(lobe)
		if !found.atBoxTop && !covered && s.lobePromises(estimate, lobe, found.bound) {
			found.runFrom(estimate.point, lobe)
		}
	}

	// Keep the maxima that may matter in later rounds.
	lowestKept := estimate.own.coming + (found.bound-estimate.own.coming)*keptRise
	a.boundSearches = slices.DeleteFunc(distinct(found.searches, a.tolerance), func(local *search) bool {
		return local.step.predicted < lowestKept
	})
	if scan == nil {
		a.boundSearches = append(a.boundSearches, waiting...)
	}

	if found.atBoxTop && len(starts) > 0 {
		a.skippedStarts = true
	}
	if a.skippedStarts && !found.atBoxTop { // they matter now, so scan again
		a.scanned = false
		return s.solve()
	}
	return found.bound, finite(found.bound)
}

// lobePromises reports whether one step from the estimate into a lobe, with no trust region, comes near the bound.
func (s *Solver) lobePromises(estimate *search, lobe, bound float64) bool {
	s.moves = s.moves[:0]
	for i, side := range s.arm.box {
		s.moves = append(s.moves, interval{Min: side.Min - estimate.point[i], Max: side.Max - estimate.point[i]})
	}
	s.sqpStep(estimate.iterate, lobe, s.moves, &s.trialStep)
	rise := bound - estimate.own.coming
	return s.trialStep.predicted > bound-rise*promisingRise
}

// convergeToMaximum runs a search for the bound, and reports whether it ends at a local maximum in the region.
func (s *Solver) convergeToMaximum(local *search) bool {
	for range kinkRetries {
		converged := s.converge(local, s.sqpStep)
		if converged {
			return true
		}
		near := local.step.violation < s.regionSize()/kinkRegionParts
		if !near {
			return false
		}
		for i, side := range s.arm.box {
			local.radii[i] = max(local.radii[i], side.Width()/kinkRadiusParts)
			local.shrunk[i] = false
		}
	}

	// Take the point as it is, if it lies only just outside.
	local.step.predicted = local.step.value
	local.step.multiplier = math.Inf(1)
	return local.step.violation < kinkViolation*s.regionSize()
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
func (s *Solver) startsOf(scan *gridScan, lobes []float64) (starts []start) {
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
			costs[i] = scan.span*violation*violation - scan.trajectories[i].coming
			if violation == 0 {
				s.arm.tracked.points[i].lobe = lobe
			}
		}
		for _, point := range scan.starts(costs) {
			starts = append(starts, start{point: point, lobe: lobe})
		}
	}
	return starts
}
