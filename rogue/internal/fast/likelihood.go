package fast

import (
	"math"
	"slices"

	"cobrah/internal/numeric"
)

// term is an observation with its fit at a point, which in a region is the estimate: ẑ, ĝ, v̂ and softplus(ẑ).
type term struct {
	observation
	logit, mean, variance, softplus float64
}

// likelihood is one arm's evidence laid out for solving. Its memory is reused from arm to arm.
//
// Clipping puts kinks into each logit as a function of b₀ and of a₀. Their places, the knots, cut
// the box into cells, within which every logit is linear, so that a Bernoulli log-likelihood is concave.
type likelihood struct {
	family
	steepness      float64
	box            cell
	terms          []term
	early          int       // how many of the terms, the first ones, may depend on the first state
	bKnots, aKnots []float64 // the cells' edges

	fittedAt point   // where the terms were last fitted
	gap      float64 // the most that the loss's tangent plane at the last Bernoulli maximum falls anywhere

	bRise, aRise []float64 // the result of tangentPlane
	candidates   []candidate
}

func (l *likelihood) load(arm *armState) {
	l.family = arm.family
	l.steepness = arm.steepness
	l.box = arm.box
	l.early = len(arm.early)
	l.fittedAt = point{math.NaN()}

	l.terms = numeric.Resize(l.terms, l.early+len(arm.later))
	l.bKnots = l.bKnots[:0]
	l.aKnots = l.aKnots[:0]
	for i := range arm.early {
		o := &arm.early[i]
		l.terms[i].observation = *o
		if o.newKinks {
			l.bKnots = appendSpan(l.bKnots, &o.b)
			l.aKnots = appendSpan(l.aKnots, &o.a)
		}
	}
	for j, folded := range arm.later {
		t := &l.terms[l.early+j]
		t.b = flat(arm.grid.nodes[j])
		t.a = ramp{}
		t.tally = folded
	}

	// The bound is a function of the coming round's state, whose kinks count too.
	l.bKnots = knotsOf(appendSpan(l.bKnots, &arm.now.b), l.box[axisB])
	l.aKnots = knotsOf(appendSpan(l.aKnots, &arm.now.a), l.box[axisA])
}

// fit fits the terms at a point.
func (l *likelihood) fit(p point) {
	if p == l.fittedAt {
		return
	}
	l.fittedAt = p
	for i := range l.terms {
		t := &l.terms[i]
		t.logit = l.steepness * t.at(&p)
		t.mean, t.variance, t.softplus = logistic(t.logit)
	}
}

// sameKnot is the distance below which two knots differ only by rounding.
const sameKnot = 1e-7

// sameSpan reports whether a span is an earlier one but for rounding. Spans only ever shrink.
func sameSpan(earlier, later interval) bool {
	return later.Min-earlier.Min < sameKnot && earlier.Max-later.Max < sameKnot
}

// appendSpan adds the two ends of a ramp's span to those of the earlier ramps.
func appendSpan(ends []float64, r *ramp) []float64 {
	if r.slope == 0 {
		return ends
	}
	span := r.span()
	n := len(ends)
	if n > 0 && sameSpan(interval{Min: ends[n-2], Max: ends[n-1]}, span) {
		return ends
	}
	return append(ends, span.Min, span.Max)
}

// knotsOf turns the ends of spans into at least two knots in rising order, in the same memory.
// Beyond the outer knots nothing changes.
func knotsOf(ends []float64, side interval) []float64 {
	n := len(ends)
	memory := append(ends, ends...)
	knots, spans := memory[:n], memory[n:]

	// Each span lies within the last, so the lower ends rise and the upper ones fall.
	for i := range n / 2 {
		side = interval{Min: side.Clamp(spans[2*i]), Max: side.Clamp(spans[2*i+1])}
		knots[i] = side.Min
		knots[n-1-i] = side.Max
	}
	knots = slices.CompactFunc(knots, func(x, y float64) bool { return math.Abs(x-y) < sameKnot })

	if len(knots) == 0 {
		knots = append(knots, side.Min)
	}
	if len(knots) == 1 {
		knots = append(knots, knots[0])
	}
	return knots
}

// cellIndex names a cell by its lower knots.
type cellIndex struct{ b, a int }

func (l *likelihood) cells() int { return (len(l.bKnots) - 1) * (len(l.aKnots) - 1) }

// Up to so many cells and early terms, it is as quick to search all as to rule some out.
// The paper's arms seldom have more.
const (
	fewCells = 4
	fewTerms = 16
)

// longMemory reports whether much of the evidence depends on the first state.
func (l *likelihood) longMemory() bool { return l.cells() > fewCells || l.early > fewTerms }

func (l *likelihood) cell(at cellIndex) cell {
	return cell{
		l.box[axisTheta],
		{Min: l.bKnots[at.b], Max: l.bKnots[at.b+1]},
		{Min: l.aKnots[at.a], Max: l.aKnots[at.a+1]},
	}
}

// indexOf returns the cell that holds a point, or is nearest to it.
func (l *likelihood) indexOf(p point) cellIndex {
	b, _ := slices.BinarySearch(l.bKnots[1:len(l.bKnots)-1], p[axisB])
	a, _ := slices.BinarySearch(l.aKnots[1:len(l.aKnots)-1], p[axisA])
	return cellIndex{b: b, a: a}
}
