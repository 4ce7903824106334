package rogue

import "math"

// forgotten is the spread of logits below which a first state no longer matters, given n outcomes.
// The fewer they are, the more each one's error counts.
func forgotten(n int) float64 { return min(2e-5*float64(n+1), 1e-3) }

// ramp is one coordinate of the state as a function of its first value x: the
// line slope·x + offset, clamped to the trajectories from the ends of the box.
// Clipped linear steps keep that form.
type ramp struct {
	slope, offset float64
	Interval
}

func flat(value float64) ramp { return ramp{Interval: Interval{value, value}} }

func (r *ramp) at(x float64) float64 { return r.Clamp(r.slope*x + r.offset) }

func (r *ramp) slopeAt(x float64) float64 {
	if v := r.slope*x + r.offset; v < r.Min || v > r.Max {
		return 0
	}
	return r.slope
}

// span is the range of first values over which the ramp is not level.
func (r *ramp) span() Interval {
	return Interval{(r.Min - r.offset) / r.slope, (r.Max - r.offset) / r.slope}
}

// step moves the ramp on a round, and makes it flat once it spans less than least.
func (r *ramp) step(d, drift, least float64) {
	*r = ramp{d * r.slope, d*r.offset + drift, Interval{clip(d*r.Min + drift), clip(d*r.Max + drift)}}
	if r.Width() < least {
		*r = flat(r.Mid())
	}
}

// track is the state in one round as a function of the first state.
type track struct{ b, a ramp }

// point is (θ, b₀, a₀), and cell is a box of points.
type (
	point [3]float64
	cell  [3]Interval
)

func (p point) cell() cell { return cell{{p[0], p[0]}, {p[1], p[1]}, {p[2], p[2]}} }

func (c *cell) clamp(p point) point {
	return point{c[0].Clamp(p[0]), c[1].Clamp(p[1]), c[2].Clamp(p[2])}
}

func (k *track) merged() bool { return k.b.slope == 0 && k.a.slope == 0 }

func (k *track) step(d *Dynamics, played bool, least float64) {
	b, a := d.K1, d.K2
	if played {
		b, a = b+d.Q1, a+d.Q2
	}
	k.b.step(d.D1, b, least)
	k.a.step(d.D2, a, least)
}

// at is θ + b − a.
func (k *track) at(p *point) float64 { return p[0] + k.b.at(p[1]) - k.a.at(p[2]) }

func (k *track) gradient(p *point) point { return point{1, k.b.slopeAt(p[1]), -k.a.slopeAt(p[2])} }

// over is the range of θ + b − a in a cell.
func (k *track) over(c *cell) Interval {
	return Interval{c[0].Min + k.b.at(c[1].Min) - k.a.at(c[2].Max), c[0].Max + k.b.at(c[1].Max) - k.a.at(c[2].Min)}
}

// observation is the outcomes that fell in one state: their number and their sum.
type observation struct {
	track
	weight, total float64
}

// evidence is an arm's outcomes, in a form that stops growing once the arm has
// forgotten its first state.
//
// Until then each outcome is kept. From then on u = b − a is known, and all
// that the solver needs are sums Σ f(θ + u) and Σ r·f(θ + u) of smooth functions f.
// Interpolating f at Chebyshev nodes turns any number of outcomes into a few weighted ones.
type evidence struct {
	now   track
	n     int
	early []observation
	later []folded // one for each node
}

// folded is a node's share of the later outcomes' number and of their sum.
type folded struct{ weight, total float64 }

func (e *evidence) add(outcome float64, grid *chebyshev) {
	e.n++
	if grid == nil || !e.now.merged() {
		e.early = append(e.early, observation{e.now, 1, outcome})
		return
	}
	if e.later == nil {
		e.later = make([]folded, len(grid.nodes))
	}
	grid.spread(e.now.b.Min-e.now.a.Min, outcome, e.later)
}

// chebyshev interpolates on [−1, 1] by the barycentric formula (Berrut and
// Trefethen, 2004).
type chebyshev struct{ nodes, factors, scratch []float64 }

// newChebyshev returns enough nodes to hold σ(s·u) to six digits, which its
// poles at ±iπ/s dictate. For a mean so steep that its tails are smaller than
// that, it returns nil.
func newChebyshev(steepness float64) *chebyshev {
	if steepness > 6 {
		return nil
	}
	n := max(4, int(math.Ceil((math.Log(1e6)+2*(steepness-1))/math.Asinh(math.Pi/steepness))))
	c := &chebyshev{make([]float64, n), make([]float64, n), make([]float64, n)}
	for j := range n {
		c.factors[j], c.nodes[j] = math.Sincos(math.Pi * (float64(j) + 0.5) / float64(n))
		c.factors[j] *= float64(1 - j%2*2)
	}
	return c
}

// spread gives each node the share of an outcome that it has in f(u).
func (c *chebyshev) spread(u, outcome float64, nodes []folded) {
	total := 0.0
	for j, node := range c.nodes {
		if u == node {
			nodes[j] = folded{nodes[j].weight + 1, nodes[j].total + outcome}
			return
		}
		c.scratch[j] = c.factors[j] / (u - node)
		total += c.scratch[j]
	}
	scale := 1 / total
	for j, share := range c.scratch {
		nodes[j].weight += share * scale
		nodes[j].total += share * scale * outcome
	}
}
