package rogue

import (
	"math"
	"slices"
)

// rivalRise is the share of the bound's rise over the estimate that another peak needs, to be followed still.
const rivalRise = 0.2

// seek finds the highest mean in the region.
func (s *warmSolver) seek(found *survey, refit bool) (bound float64, ok bool) {
	a, estimate, lobes := s.arm, s.arm.fitters[0], []float64{1, -1}
	if math.IsInf(s.kappa, 1) {
		lobes = lobes[:1]
	}
	var fresh []start
	if found != nil {
		fresh = s.startsIn(found, lobes)
	}
	ceiling, inside := a.lookouts.follow(s.h)
	estimate.follow(s.h)
	bound = estimate.own.now
	old, topped := a.seekers, false
	a.seekers = nil
	raise := func(c *climber) {
		if s.peaks(c) {
			a.seekers, bound = append(a.seekers, c), max(bound, c.plan.promise)
			topped = topped || c.plan.price == 0 && bound >= ceiling-1e-12
		}
	}
	launch := func(from start) {
		if !topped {
			raise(s.newClimber(from.point, from.lobe))
		}
	}
	// Once a search is at the top of the whole box, the others can wait.
	var waiting []*climber
	for _, c := range old {
		if c.follow(s.h); refit || c.coming(&s.mean) {
			c.loosen()
		}
		if topped {
			waiting = append(waiting, c)
		} else {
			raise(c)
		}
	}
	for _, from := range fresh {
		launch(from)
	}
	if inside != nil && inside.now > bound+a.tolerance {
		if launch(start{inside.point, inside.lobe}); inside.now > bound+a.tolerance {
			inside.lobe = 0
		}
	}
	// A lobe is searched from the estimate if no search is in it, and it promises enough.
	for _, lobe := range lobes {
		if topped || found == nil && slices.ContainsFunc(a.seekers, func(c *climber) bool { return c.lobe == lobe }) {
			continue
		}
		s.room = s.room[:0]
		for i, side := range a.box {
			s.room = append(s.room, Interval{side.Min - estimate.point[i], side.Max - estimate.point[i]})
		}
		if s.planSeek(estimate.footing, lobe, s.room, &s.next); s.next.promise > bound-(bound-estimate.own.now)/2 {
			launch(start{estimate.point, lobe})
		}
	}
	a.seekers = slices.DeleteFunc(s.distinct(a.seekers), func(c *climber) bool { return c.plan.promise < estimate.own.now+(bound-estimate.own.now)*rivalRise })
	if found == nil {
		a.seekers = append(a.seekers, waiting...)
	}
	if a.skipped = a.skipped || topped && len(fresh) > 0; a.skipped && !topped {
		a.surveyed.n = -1 // the starts that were skipped matter now, so survey again
		return s.solve()
	}
	return bound, !math.IsNaN(bound) && !math.IsInf(bound, 0)
}

// peaks reports whether a search for the bound comes to a peak of the region. One on a kink may be neared
// from outside, with strides that end too short to enter. It then gets longer ones, and a hair outside will do.
func (s *warmSolver) peaks(c *climber) bool {
	for range 3 {
		if s.reaches(c, s.planSeek) {
			return true
		} else if !(c.plan.excess < s.size()/20) {
			return false
		}
		for i, side := range s.arm.box {
			c.stride[i], c.cut[i] = max(c.stride[i], side.Width()/1000), false
		}
	}
	c.plan.promise, c.plan.price = c.plan.value, math.Inf(1)
	return c.plan.excess < 1e-4*s.size()
}

// size is about the largest divergence in the region.
func (s *warmSolver) size() float64 {
	if math.IsInf(s.kappa, 1) {
		return s.most
	}
	return max(min(s.most, s.kappa*s.kappa*s.arm.information), 1e-9)
}

// start is where a search for the bound begins.
type start struct {
	point []float64
	lobe  float64
}

// startsIn returns where in a survey to search for the bound, and makes its points the arm's lookouts.
func (s *warmSolver) startsIn(found *survey, lobes []float64) (starts []start) {
	a, divergences, shifts := s.arm, found.sums(s.divergenceOf), found.sums(s.shiftOf)
	a.lookouts, a.skipped = lookouts{make([]lookout, len(found.grid)), len(s.h.played)}, false
	for _, lobe := range lobes {
		values := make([]float64, len(found.grid))
		for i, l := range found.lanes {
			limit := s.most
			if len(lobes) > 1 {
				limit = min(limit, lobe*s.kappa*shifts[i])
			}
			excess, out := max(0, divergences[i]-limit)/s.size(), &a.lookouts.all[i]
			values[i], out.lane, out.point = found.spread*excess*excess-l.now, lane{theta: l.theta, state: l.state}, found.grid[i].point
			if excess == 0 {
				out.lobe = lobe
			}
		}
		for _, point := range found.starts(values) {
			starts = append(starts, start{point, lobe})
		}
	}
	return starts
}

// planSeek is a step of sequential quadratic programming.
func (s *warmSolver) planSeek(at *footing, lobe float64, room []Interval, out *plan) {
	a := s.arm
	if at.summedFor != len(a.fitted) {
		at.sum(&at.divergence, s.divergenceOf)
		at.sum(&at.shift, s.shiftOf)
		at.summedFor = len(a.fitted)
	}
	at.coming(&s.mean)
	s.outer.set(1, &at.divergence, 0, &at.shift)
	s.outer.value -= min(s.most, 1e100)
	limit := &s.outer
	if !math.IsInf(s.kappa, 1) {
		limit = &s.lobe
		limit.set(1, &at.divergence, -lobe*s.kappa, &at.shift)
	}
	s.load(at.hessian, room)
	price := s.highestOfTwo(s.mean.gradient, limit, &s.outer)
	*out = plan{step: append(out.step[:0], s.x...), value: s.mean.value, promise: s.mean.at(s.x), excess: max(0, limit.value, s.outer.value), price: price}
	if math.IsInf(price, 1) { // it goes on for as long as it nears the region
		out.effect = (1 - max(s.at(limit), s.at(&s.outer))/out.excess) * 30 * a.tolerance
	} else {
		if out.excess > 0 { // even where the limit costs nothing, only a point in the region proves its mean
			out.price = max(price, 200*a.tolerance/s.size())
		}
		out.effect = math.Abs(out.promise-out.value+price*out.excess) + out.price*out.excess
	}
}

func (s *warmSolver) divergenceOf(k int, mean float64) float64 {
	return s.h.model.KL(mean, s.arm.fitted[k])
}

func (s *warmSolver) shiftOf(k int, mean float64) float64 {
	return s.arm.weights[k] * (mean - s.arm.fitted[k])
}
