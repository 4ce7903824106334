package fast

// precision is how near a search comes to the largest logit: a quarter of a bracket's [tolerance].
const precision = 2e-4

// maxConvexSteepness is that up to which the divergence is near enough to convex for its tangents to be trusted.
// It is empirical.
const maxConvexSteepness = 1

// search looks for the point of a region with the largest θ + b − a in the coming round, which is called its value.
type search struct {
	*region
	now  *track
	lobe ball

	best  point
	value float64 // at best
}

// highestPoint returns the point of the region with the largest mean in the coming round.
// start is feasible, and guess is any point that may be near the answer.
func (r *region) highestPoint(now *track, start, guess point) point {
	s := search{region: r, now: now, lobe: r.upper, best: start, value: now.at(&start)}
	s.searchLobe(guess)
	if r.lower() == r.upper {
		return s.best
	}

	s.lobe = r.lower()
	_, promising := s.bound(s.allCells()) // it seldom is
	if promising {
		s.searchLobe(s.best)
	}
	return s.best
}

func (s *search) searchLobe(guess point) {
	if s.suitsSQP() {
		finished := s.cuttingPlanes(guess)
		if finished {
			return
		}
	}
	if s.cells() > fewCells {
		s.ellipsoid(s.box) // blind to the kinks, but a good point rules out most cells
	}
	s.branch(s.allCells())
}

// suitsSQP reports whether the arm has a long memory, and a region small enough to be taken for convex in the logits.
func (r *region) suitsSQP() bool {
	if !r.bernoulli() || r.steepness > maxConvexSteepness || !r.longMemory() {
		return false
	}
	width := min(r.approximateWidth(r.upper), r.approximateWidth(r.outer), r.box[axisTheta].Width())
	return r.steepness*width <= trustedWidth
}

// offer makes a feasible point the best, if it is better.
func (s *search) offer(p point) {
	value := s.now.at(&p)
	if value > s.value {
		s.best, s.value = p, value
	}
}

// toBeat is the least value that is worth searching for.
func (s *search) toBeat() float64 { return s.value + precision/s.steepness }
