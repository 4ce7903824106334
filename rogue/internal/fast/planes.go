package fast

// This file is Kelley's cutting-plane method (1960) over the cells, which both the estimate and the bound use. Each
// minimises an objective that is convex in the logits. The minimum of one cell gives a tangent plane in the logits,
// which lies under the objective everywhere. At the knots j of b₀ and k of a₀, the plane is
//
//	height + bRise[j] + aRise[k]
//
// and it is linear between the knots, so its least value in a cell is at a corner. The next cell to search is the one
// that the planes so far leave lowest.

import (
	"math"
	"slices"
)

// candidate is a cell that may hold a better point, with a lower bound on the objective in that cell.
type candidate struct {
	at         cellIndex
	lowerBound float64
}

// listCells makes the first list of candidates, from the first plane. It takes every cell in each range of b₀ where
// that plane goes below cutoff.
func (l *likelihood) listCells(height, cutoff float64) {
	l.candidates = l.candidates[:0]
	lowestARise := slices.Min(l.aRise)
	for b := range len(l.bKnots) - 1 {
		if height+min(l.bRise[b], l.bRise[b+1])+lowestARise >= cutoff {
			continue
		}
		for a := range len(l.aKnots) - 1 {
			l.candidates = append(l.candidates, candidate{at: cellIndex{b: b, a: a}, lowerBound: math.Inf(-1)})
		}
	}
}

// nextCell raises the candidates' lower bounds to the latest plane. It drops the cell that has just been searched, and
// the cells that cannot go below cutoff. It returns the remaining cell with the lowest bound, if any remains.
func (l *likelihood) nextCell(searched cellIndex, height, cutoff float64) (at cellIndex, found bool) {
	open := l.candidates[:0]
	next := candidate{lowerBound: math.Inf(1)}
	for _, c := range l.candidates {
		bRise := min(l.bRise[c.at.b], l.bRise[c.at.b+1])
		aRise := min(l.aRise[c.at.a], l.aRise[c.at.a+1])
		c.lowerBound = max(c.lowerBound, height+bRise+aRise)
		if c.at != searched && c.lowerBound < cutoff {
			open = append(open, c)
			if c.lowerBound < next.lowerBound {
				next = c
			}
		}
	}
	l.candidates = open
	return next.at, len(open) > 0
}

// tangentPlane takes the tangent plane at p of a function f of the logits, which is given by its derivative f′ in each
// term's logit z. It sets bRise and aRise to how much the plane rises when b₀, or a₀, moves from p to each knot:
//
//	Σ over terms of f′(z) · (z at the knot − z at p).
//
// If f is convex in the logits, as the Bernoulli loss is, f rises at least as much. That rules out whole cells.
func (l *likelihood) tangentPlane(p point, derivative func(t *term) float64) {
	b := newRampSum(l.bKnots, l.bRise)
	a := newRampSum(l.aKnots, l.aRise)
	for i := range l.terms[:l.earlyTerms] {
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
	first, last    int // the knots between which the latest ramp rises; no later ramp rises outside them
}

func newRampSum(knots, memory []float64) rampSum {
	changes := append(memory[:0], knots...)
	clear(changes)
	return rampSum{knots: knots, changes: changes, last: len(knots) - 1}
}

// narrowTo finds the knots between which a ramp rises. Ramps must be given in the order of their rounds.
func (s *rampSum) narrowTo(r *ramp) {
	if r.slope == 0 {
		return
	}
	for s.first < s.last && s.lineAtMidpoint(r, s.first) < r.Min {
		s.first++
	}
	for s.first < s.last && s.lineAtMidpoint(r, s.last-1) > r.Max {
		s.last--
	}
}

// add adds a ramp with the given slope between the latest ramp's knots.
func (s *rampSum) add(slope float64) {
	s.changes[s.first] += slope
	s.changes[s.last] -= slope
}

// lineAtMidpoint returns the ramp's line, unclamped, halfway between knot k and the next.
func (s *rampSum) lineAtMidpoint(r *ramp, k int) float64 {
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
