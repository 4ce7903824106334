package fast

// tangentPlane takes a function f of the logits, given by each term's derivative, and sets bRise and aRise
// to how much its tangent plane at p rises when b₀, or a₀, moves from p to each knot:
//
//	Σ over terms of f′(z) · (z at the knot − z at p).
//
// If f is convex in the logits, as the Bernoulli loss is, it rises at least as much. That rules out whole cells.
func (l *likelihood) tangentPlane(p point, derivative func(t *term) float64) {
	b := newRampSum(l.bKnots, l.bRise)
	a := newRampSum(l.aKnots, l.aRise)
	for i := range l.terms[:l.early] {
		t := &l.terms[i]
		if t.newKinks {
			b.narrowTo(&t.b)
			a.narrowTo(&t.a)
		}
		slope := l.steepness * derivative(t)
		b.add(slope * t.b.slope)
		a.add(-slope * t.a.slope)
	}
	l.bRise = b.risesFrom(p[axisB])
	l.aRise = a.risesFrom(p[axisA])
}

// rampSum is a weighted sum of ramps, held as the change of its slope at each knot.
type rampSum struct {
	knots, changes []float64
	first, last    int // the knots of the latest ramp, whose span no later one exceeds
}

func newRampSum(knots, memory []float64) rampSum {
	changes := append(memory[:0], knots...)
	clear(changes)
	return rampSum{knots: knots, changes: changes, last: len(knots) - 1}
}

// narrowTo finds the knots of a ramp. Ramps must come in the order of their rounds.
func (s *rampSum) narrowTo(r *ramp) {
	if r.slope == 0 {
		return
	}
	for s.first < s.last && s.lineAmid(r, s.first) < r.Min {
		s.first++
	}
	for s.first < s.last && s.lineAmid(r, s.last-1) > r.Max {
		s.last--
	}
}

// add adds a ramp with the given slope between the latest ramp's knots.
func (s *rampSum) add(slope float64) {
	s.changes[s.first] += slope
	s.changes[s.last] -= slope
}

// lineAmid is the ramp's line, unclamped, halfway between knot k and the next.
func (s *rampSum) lineAmid(r *ramp, k int) float64 {
	return r.slope*(s.knots[k]+s.knots[k+1])/2 + r.offset
}

// risesFrom returns the sum at each knot, less the sum at x. It overwrites the changes.
func (s *rampSum) risesFrom(x float64) []float64 {
	rises := s.changes
	var slope, atKnot, atX float64
	for k, knot := range s.knots {
		slope += s.changes[k]
		rises[k] = atKnot
		if k+1 < len(s.knots) {
			piece := interval{Min: knot, Max: s.knots[k+1]}
			atKnot += slope * piece.Width()
			atX += slope * (piece.Clamp(x) - knot)
		}
	}
	for k := range rises {
		rises[k] -= atX
	}
	return rises
}
