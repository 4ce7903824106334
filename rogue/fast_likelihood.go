package rogue

import (
	"math"
	"slices"
)

// term is an observation with its fit at the estimate.
type term struct {
	observation
	logit, mean, softplus float64
}

// likelihood is one arm's evidence laid out for solving. Its memory is reused
// from arm to arm.
//
// Clipping puts kinks into each logit as a function of b₀ and of a₀. They cut
// the box into cells, within which every logit is linear, so that a Bernoulli
// log-likelihood is concave. The best of the cells' maxima is the global one.
type likelihood struct {
	family
	steepness      float64
	box, told      cell
	terms          []term // the early ones first
	early          int
	bKnots, aKnots []float64 // the cells' edges
	bTilt, aTilt   []float64
	rivals         []rival
	straining      bool // whether to minimise a ball's constraint, and not the loss
	kappa          float64
}

func (l *likelihood) load(arm *fastArm) {
	e := &arm.evidence
	l.told = arm.told
	l.family, l.steepness, l.box, l.early = arm.family, arm.Steepness, cell{arm.Theta, arm.B0, arm.A0}, len(e.early)
	l.terms, l.bKnots, l.aKnots = l.terms[:0], l.bKnots[:0], l.aKnots[:0]
	for i := range e.early {
		o := &e.early[i]
		l.terms = append(l.terms, term{observation: *o})
		l.bKnots, l.aKnots = addKnots(l.bKnots, &o.b), addKnots(l.aKnots, &o.a)
	}
	l.terms = slices.Grow(l.terms, len(e.later))[:l.early+len(e.later)]
	for j, node := range e.later {
		t := &l.terms[l.early+j]
		t.b, t.a, t.weight, t.total = flat(arm.grid.nodes[j]), ramp{}, node.weight, node.total
	}
	l.bKnots, l.aKnots = edges(addKnots(l.bKnots, &e.now.b), arm.B0), edges(addKnots(l.aKnots, &e.now.a), arm.A0)
}

const sameKnot = 1e-7

func addKnots(knots []float64, r *ramp) []float64 {
	if r.slope == 0 {
		return knots
	}
	span := r.span()
	if n := len(knots); n > 0 && span.Min-knots[n-2] < sameKnot && knots[n-1]-span.Max < sameKnot {
		return knots // spans only ever shrink, and this one has not
	}
	return append(knots, span.Min, span.Max)
}

// edges turns the ends of spans into at least two edges. Beyond the outer ones nothing changes.
func edges(knots []float64, side Interval) []float64 {
	// Spans only shrink, so their starts and then their ends backwards are in order.
	n := len(knots)
	knots = append(knots, knots...)
	for i := range n / 2 {
		side = Interval{side.Clamp(knots[n+2*i]), side.Clamp(knots[n+2*i+1])}
		knots[i], knots[n-1-i] = side.Min, side.Max
	}
	knots = slices.CompactFunc(knots[:n], func(a, b float64) bool { return math.Abs(a-b) < sameKnot })
	if len(knots) == 0 {
		knots = append(knots, side.Min)
	}
	if len(knots) == 1 {
		knots = append(knots, knots[0])
	}
	return knots
}

func (l *likelihood) cells() int { return (len(l.bKnots) - 1) * (len(l.aKnots) - 1) }

func (l *likelihood) cell(at [2]int) cell {
	return cell{l.box[0], {l.bKnots[at[0]], l.bKnots[at[0]+1]}, {l.aKnots[at[1]], l.aKnots[at[1]+1]}}
}

// measure is a term's part in what is minimised, with its derivative and about its curvature.
func (l *likelihood) measure(t *term, z float64) (value, slope, curvature float64) {
	if l.straining {
		return l.strain(t, Interval{z, z}, l.kappa)
	}
	return l.family.loss(t, z)
}

// tilt evaluates, at each knot, how much the tangent plane at p of a function of
// the logits rises, given each term's derivative. If the function is convex in
// them, as the loss is, it rises at least as much: that rules out whole cells.
func (l *likelihood) tilt(p point, derivative func(t *term, z float64) float64) {
	b, a := newBends(l.bKnots, l.bTilt), newBends(l.aKnots, l.aTilt)
	for i := range l.terms[:l.early] {
		t := &l.terms[i]
		slope := l.steepness * derivative(t, l.steepness*t.at(&p))
		b.add(&t.b, slope)
		a.add(&t.a, -slope)
	}
	l.bTilt, l.aTilt = b.rises(p[1]), a.rises(p[2])
}

// bends is a sum of ramps, as the change of its slope at each knot.
type bends struct {
	knots, change []float64
	first, last   int // the knots of the latest ramp, whose span no later one exceeds
}

func newBends(knots, memory []float64) bends {
	memory = append(memory[:0], knots...)
	clear(memory)
	return bends{knots, memory, 0, len(knots) - 1}
}

func (b *bends) add(r *ramp, factor float64) {
	if r.slope == 0 {
		return
	}
	for b.first < b.last && r.slope*(b.knots[b.first]+b.knots[b.first+1])/2+r.offset < r.Min {
		b.first++
	}
	for b.first < b.last && r.slope*(b.knots[b.last-1]+b.knots[b.last])/2+r.offset > r.Max {
		b.last--
	}
	b.change[b.first] += factor * r.slope
	b.change[b.last] -= factor * r.slope
}

// rises returns the sum at each knot, less that at from. It uses up the changes.
func (b *bends) rises(from float64) []float64 {
	var slope, value, base float64
	for k, knot := range b.knots {
		slope, b.change[k] = slope+b.change[k], value
		if k+1 < len(b.knots) {
			value += slope * (b.knots[k+1] - knot)
			base += slope * (Interval{knot, b.knots[k+1]}.Clamp(from) - knot)
		}
	}
	for k := range b.change {
		b.change[k] -= base
	}
	return b.change
}
