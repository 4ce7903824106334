package rogue

import (
	"cmp"
	"math"
	"slices"
)

// warmSolver finds bounds for any Model, by local searches that go on from round to round: some
// for the estimate, and some for the bound. Where the derivatives at hand give the answer, nothing
// is simulated again. A survey of the box adds searches whenever the arm's past has grown by a share.
type warmSolver struct {
	histories
	arms   []warmArm
	radius Radius
	climbing
	program
	loss, mean, outer, lobe linear

	// The arm at work, and its region in the coming round.
	h           *history
	arm         *warmArm
	most, kappa float64
}

type warmArm struct {
	box       []Interval
	grid      []sample
	tolerance float64    // in means
	fitters   []*climber // searches for the estimate, the best first
	seekers   []*climber // searches for the bound
	lookouts  lookouts

	fitted, weights []float64 // as in [history.sensitivity]
	information     float64

	surveyed struct{ n, round int }
	skipped  bool // whether some of that survey's starts were left untried
	rough    bool // whether the model has been seen to jump
	solvedIn int  // the round of bound, from 1
	bound    float64
}

const (
	warmTolerance = 3e-4 // the change of a mean at which a search ends, if means span 1 or more
	surveyGrowth  = 1.1  // the factor by which an arm's past grows between surveys
)

func newWarmSolver(models []Model, radius Radius) *warmSolver {
	return &warmSolver{histories: newHistories(models), arms: make([]warmArm, len(models)), radius: radius, climbing: climbing{trial: &footing{}}}
}

func (s *warmSolver) restart(arm int) {
	s.histories.restart(arm)
	s.arms[arm] = warmArm{}
}

func (*warmSolver) toMean(value float64) float64 { return value }

func (*warmSolver) bracket(_ []int, out []Interval) {
	for i := range out {
		out[i] = Interval{math.Inf(-1), math.Inf(1)}
	}
}

func (s *warmSolver) narrow(arm int) Interval {
	s.h, s.arm = &s.histories[arm], &s.arms[arm]
	if a := s.arm; a.solvedIn != len(s.h.played)+1 {
		var ok bool
		if !a.rough {
			a.bound, ok = s.solve()
		}
		if !ok { // the model jumps, or no search settled
			*a = warmArm{bound: s.h.upperBound(s.radius), rough: a.rough}
		}
		a.solvedIn = len(s.h.played) + 1
	}
	return Interval{s.arm.bound, s.arm.bound}
}

// solve returns the bound of the arm at work.
func (s *warmSolver) solve() (bound float64, ok bool) {
	h, a := s.h, s.arm
	n, round := len(h.outcomes), len(h.played)
	var found *survey
	if a.box == nil {
		a.box, a.surveyed.n = h.model.Box(), -1
		a.grid = gridOver(a.box, surveyPoints)
	}
	if float64(n) > surveyGrowth*float64(a.surveyed.n) || s.remembers() && float64(round) > surveyGrowth*float64(a.surveyed.round) {
		a.surveyed.n, a.surveyed.round = n, round
		found = newSurvey(h, a.box, a.grid)
		if a.rough = found.jumps(h); a.rough {
			return 0, false
		}
		a.tolerance = max(warmTolerance*min(1, found.spread), 1e-7*found.spread)
	}
	refit := found != nil || len(a.fitted) != n
	if refit && !s.fit(found) {
		return 0, false
	}
	if s.most, s.kappa = math.Inf(1), math.Inf(1); n > 0 {
		s.most, s.kappa = s.radius.limits(a.box, n, h.logT(), a.information)
	}
	return s.seek(found, refit)
}

// remembers reports whether the first state counts in the coming round, as far as the searches know.
func (s *warmSolver) remembers() bool {
	remembers := func(c *climber) bool { return c.coming(&s.mean) }
	return slices.ContainsFunc(s.arm.fitters, remembers) || slices.ContainsFunc(s.arm.seekers, remembers)
}

func (s *warmSolver) newClimber(point []float64, lobe float64) *climber {
	c := &climber{footing: &footing{summedFor: -1}, lobe: lobe, cut: make([]bool, len(point))}
	for _, side := range s.arm.box {
		c.stride = append(c.stride, side.Width()/4)
	}
	c.place(s.h, s.arm.box, point)
	return c
}

// reaches climbs, and reports whether that led to an optimum in the region.
func (s *warmSolver) reaches(c *climber, aim planner) bool {
	return s.climb(c, s.h, s.arm.box, s.arm.tolerance, aim) && !math.IsInf(c.plan.price, 1)
}

// distinct returns a climber for each optimum, the highest first.
func (s *warmSolver) distinct(all []*climber) []*climber {
	slices.SortStableFunc(all, func(a, b *climber) int { return cmp.Compare(b.plan.promise, a.plan.promise) })
	kept := all[:0]
	for _, c := range all {
		if !slices.ContainsFunc(kept, func(k *climber) bool {
			return k.lobe == c.lobe && !apart(k.own.means, c.own.means, 5*s.arm.tolerance) && (c.lobe == 0 || math.Abs(k.own.now-c.own.now) <= 5*s.arm.tolerance)
		}) {
			kept = append(kept, c)
		}
	}
	return kept
}
