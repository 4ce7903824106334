package fast

import (
	"math"
	"slices"

	"cobrah/internal/numeric"
)

// term is an observation's part in the likelihood, with its fit at some point. In a region that point is the estimate.
type term struct {
	observation
	logit, mean, variance, softplus float64 // z, g, v and ln(1 + eᶻ) at the point
}

// likelihood is one arm's evidence, laid out for solving. Its memory is reused from arm to arm.
//
// Clipping puts kinks into each logit as a function of b₀ and of a₀. Their places, the knots, cut the box into cells.
// Within a cell every logit is linear, so a Bernoulli loss is convex.
type likelihood struct {
	family
	steepness      float64
	box            cell
	terms          []term    // the early outcomes, and then the Chebyshev nodes
	earlyTerms     int       // how many terms are early outcomes, which may depend on the first state
	bKnots, aKnots []float64 // the edges of the cells along b₀ and a₀, in rising order

	fittedAt point // where the terms were last fitted
	// tangentGap is the most that the Bernoulli loss's tangent plane at the last estimate falls anywhere in the box.
	tangentGap float64

	// These are the state of the cutting-plane method in planes.go.
	bRise, aRise []float64 // how far the last plane rises from its point of contact to each knot
	candidates   []candidate
}

// load lays out an arm's evidence as terms, and finds its knots.
func (l *likelihood) load(arm *armState) {
	l.family = arm.family
	l.steepness = arm.steepness
	l.box = arm.box
	l.earlyTerms = len(arm.early)
	l.fittedAt = point{math.NaN()}

	l.terms = numeric.Resize(l.terms, l.earlyTerms+len(arm.later))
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
		t := &l.terms[l.earlyTerms+j]
		t.b = flatRamp(arm.chebyshev.nodes[j])
		t.a = ramp{}
		t.outcomeSums = folded
	}

	// The bound is a function of the coming round's state, whose kinks count too.
	l.bKnots = knotsOf(appendSpan(l.bKnots, &arm.state.b), l.box[axisB])
	l.aKnots = knotsOf(appendSpan(l.aKnots, &arm.state.a), l.box[axisA])
}

// fit sets each term's logit, mean, variance and softplus to their values at a point.
func (l *likelihood) fit(p point) {
	if p == l.fittedAt {
		return
	}
	l.fittedAt = p
	for i := range l.terms {
		t := &l.terms[i]
		t.logit = l.steepness * t.predictorAt(&p)
		t.mean, t.variance, t.softplus = logistic(t.logit)
	}
}

// sameKnot is the distance below which two knots differ only by rounding.
const sameKnot = 1e-7

// sameSpan reports whether a ramp's span equals an earlier ramp's, but for rounding. Spans only ever shrink.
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

// knotsOf turns the ends of the ramps' spans into at least two knots, in rising order and within a side of the box. It
// reuses the memory of ends. Beyond the outer knots no logit changes.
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

func (l *likelihood) cellCount() int { return (len(l.bKnots) - 1) * (len(l.aKnots) - 1) }

// Up to so many cells and early terms, it is as quick to search all as to rule some out.
// The paper's arms seldom have more.
const (
	fewCells = 4
	fewTerms = 16
)

// hasLongMemory reports whether the arm has many cells or many early outcomes.
func (l *likelihood) hasLongMemory() bool { return l.cellCount() > fewCells || l.earlyTerms > fewTerms }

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

// family is the outcomes' distribution as the solver needs it: how a term changes with its logit z. In its methods g =
// σ(z) is the mean, v = g(1 − g) is the mean's derivative, and r is an outcome.
//
// Gaussian outcomes are measured as if their standard deviation were ½, the largest that a Bernoulli outcome has, so
// that the same tolerances suit both families. The true deviation enters only the size of the region.
type family struct {
	sigma float64 // the deviation of Gaussian outcomes, or 0 for Bernoulli ones
}

// bernoulli reports whether the outcomes are 0 or 1. Only then is the log-likelihood concave in the logits.
func (f family) bernoulli() bool { return f.sigma == 0 }

// dispersion is the factor by which the losses, divergences and information here exceed the true ones.
func (f family) dispersion() float64 {
	if f.bernoulli() {
		return 1
	}
	return 4 * f.sigma * f.sigma
}

// scoreFactor is v / Var(r), which turns a residual r − g into the slope of the log-likelihood in z.
// It is at most 1.
func (f family) scoreFactor(v float64) float64 {
	if f.bernoulli() {
		return 1
	}
	return 4 * v
}

// informationRate is the most that the logarithm of a term's information changes with its logit.
// The information is v or 4v², and |d ln v / dz| = |1 − 2g| ≤ 1.
func (f family) informationRate() float64 {
	if f.bernoulli() {
		return 1
	}
	return 2
}

// loss is a term's negative log-likelihood, with its derivative and Fisher information. For one outcome r it is
//
//	Bernoulli  ln(1 + eᶻ) − r·z
//	Gaussian   2(g − r)², less a constant
func (f family) loss(t *term, z float64) (value, slope, information float64) {
	g, v, softplus := logistic(z)
	residual := t.count*g - t.sum
	if f.bernoulli() {
		return t.count*softplus - t.sum*z, residual, t.count * v
	}
	value = 2 * g * (t.count*g - 2*t.sum)
	return value, 4 * v * residual, 4 * t.count * v * v
}

// constraintTerm returns the least that a term adds to a ball's D − κ·shift, over a range of logits. It also returns
// the derivative in the logit there. One outcome adds
//
//	Bernoulli  KL(g ‖ ĝ) − κ(g − ĝ),     which is least at z = ẑ + κ
//	Gaussian   2(g − ĝ)² − 4κv̂(g − ĝ),   which is least at g = ĝ + κv̂
func (f family) constraintTerm(t *term, logits interval, kappa float64) (value, slope float64) {
	if f.bernoulli() {
		z := logits.Clamp(t.logit + kappa)
		g, v, softplus := logistic(z)
		divergence := g*(z-t.logit) - softplus + t.softplus
		value = t.count * (divergence - kappa*(g-t.mean))
		return value, t.count * v * (z - t.logit - kappa)
	}

	rise := kappa * t.mean * (1 - t.mean)
	g, _, _ := logistic(logits.Max)
	if logits.Min < logits.Max && g > t.mean+rise {
		lowest, _, _ := logistic(logits.Min)
		g = max(lowest, t.mean+rise)
	}
	v := g * (1 - g)
	value = 2 * t.count * (g - t.mean) * (g - t.mean - 2*rise)
	slope = 4 * t.count * v * (g - t.mean - rise)
	return value, slope
}

// exactLogistic returns g = σ(z), its derivative v = g(1 − g) and its integral softplus(z) = ln(1 + eᶻ). Unlike
// [numeric.Sigmoid] it gives all three from one exponential, and keeps the digits of v where g rounds to 1.
func exactLogistic(z float64) (g, v, softplus float64) {
	odds := math.Exp(-math.Abs(z)) // the odds of the rarer outcome
	commoner := 1 / (1 + odds)
	rarer := odds * commoner
	tail := math.Log1p(odds)
	if z > 0 {
		return commoner, rarer * commoner, z + tail
	}
	return rarer, rarer * commoner, tail
}

// The table covers logits from −tableEnd to tableEnd, with tableSteps to the unit.
const (
	tableEnd   = 8
	tableSteps = 64
)

var logisticTable = func() (table [2*tableEnd*tableSteps + 1]struct{ g, v, softplus float64 }) {
	for i := range table {
		row := &table[i]
		row.g, row.v, row.softplus = exactLogistic(float64(i)/tableSteps - tableEnd)
	}
	return table
}()

// logistic is exactLogistic to within 1e-9, by Taylor series around the nearest row of a table.
// The exponential and the logarithm would be half of the solver's time. The derivatives of σ are
//
//	σ′ = v,   σ″ = v(1 − 2g),   σ‴ = v(1 − 6v),   σ⁗ = v(1 − 2g)(1 − 12v).
func logistic(z float64) (g, v, softplus float64) {
	inTable := math.Abs(z) < tableEnd
	if !inTable {
		return exactLogistic(z)
	}
	i := int(z*tableSteps + (tableEnd*tableSteps + 0.5))
	row := &logisticTable[i]
	d := z - (float64(i)*(1./tableSteps) - tableEnd)

	// The first three derivatives of σ, each with its power of d.
	first := row.v * d
	second := first * d * (1 - 2*row.g)
	third := first * d * d * (1 - 6*row.v)

	g = row.g + first + second/2 + third*(1./6)
	v = row.v * (1 + d*(1-2*row.g+d*((1-6*row.v)/2+d*(1-2*row.g)*(1./6-2*row.v))))
	softplus = row.softplus + d*(row.g+first/2+second*(1./6)+third*(1./24))
	return g, v, softplus
}
