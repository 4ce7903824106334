package fast

import "cobrah/rogue/internal/problem"

// Dynamics is how one coordinate x of the state moves, which is b or a: x ← clip(Decay·x + drift).
type Dynamics struct {
	Decay       float64 // d
	RestDrift   float64 // k
	PlayedDrift float64 // k + q
}

// ramp is one coordinate of the state in some round, as a function of that coordinate's first value x. It is the line
// slope·x + offset, clamped to the interval between the trajectories from the two ends of the box. A clipped linear
// step turns a ramp into another ramp.
type ramp struct {
	slope, offset float64
	interval
}

// flatRamp returns the ramp of a coordinate that no longer depends on its first value.
func flatRamp(value float64) ramp { return ramp{interval: problem.Exactly(value)} }

func (r *ramp) at(x float64) float64 { return r.Clamp(r.slope*x + r.offset) }

func (r *ramp) slopeAt(x float64) float64 {
	line := r.slope*x + r.offset
	if line < r.Min || line > r.Max {
		return 0
	}
	return r.slope
}

// span returns the range of first values over which the ramp rises. The ends of that range are the ramp's kinks.
func (r *ramp) span() interval {
	return interval{Min: (r.Min - r.offset) / r.slope, Max: (r.Max - r.offset) / r.slope}
}

// clippedSince reports whether the ramp has new kinks: it rises over a shorter span than it did in an earlier round,
// and is not yet flat.
func (r *ramp) clippedSince(earlier *ramp) bool {
	return r.slope != 0 && !sameSpan(earlier.span(), r.span())
}

// step moves the ramp on by a round. It makes the ramp flat once its whole rise is less than negligible.
func (r *ramp) step(decay, drift, negligible float64) {
	r.slope *= decay
	r.offset = decay*r.offset + drift
	r.Min = problem.Clip(decay*r.Min + drift)
	r.Max = problem.Clip(decay*r.Max + drift)
	if r.Width() < negligible {
		*r = flatRamp(r.Mid())
	}
}

// restFlat is step for a flat ramp and a round of rest, which is by far the commonest case.
func (r *ramp) restFlat(dynamics *Dynamics) {
	r.Min = problem.Clip(dynamics.Decay*r.Min + dynamics.RestDrift)
	r.Max = r.Min
}

// stateMap is the state (b, a) in one round, as a function of the first state.
type stateMap struct{ b, a ramp }

// forgotFirstState reports whether all first states have led to the same state.
func (m *stateMap) forgotFirstState() bool { return m.b.slope == 0 && m.a.slope == 0 }

func (m *stateMap) clippedSince(earlier *stateMap) bool {
	return m.b.clippedSince(&earlier.b) || m.a.clippedSince(&earlier.a)
}

// spread returns the most by which the first state can change b − a.
func (m *stateMap) spread() float64 { return m.b.Width() + m.a.Width() }

// predictorAt returns θ + b − a at a point.
func (m *stateMap) predictorAt(p *point) float64 {
	return p[axisTheta] + m.b.at(p[axisB]) - m.a.at(p[axisA])
}

// predictorGradient returns the gradient of θ + b − a at a point.
func (m *stateMap) predictorGradient(p *point) point {
	return point{1, m.b.slopeAt(p[axisB]), -m.a.slopeAt(p[axisA])}
}

// predictorRange returns the range of θ + b − a over a cell.
func (m *stateMap) predictorRange(c *cell) interval {
	return interval{
		Min: c[axisTheta].Min + m.b.at(c[axisB].Min) - m.a.at(c[axisA].Max),
		Max: c[axisTheta].Max + m.b.at(c[axisB].Max) - m.a.at(c[axisA].Min),
	}
}

type interval = problem.Interval

// The coordinates of a point.
const (
	axisTheta = iota
	axisB
	axisA
)

// point is (θ, b₀, a₀), or a vector in that space.
type point [3]float64

func (p point) dot(q point) float64 { return p[0]*q[0] + p[1]*q[1] + p[2]*q[2] }

// addScaled returns p + scale·q.
func (p point) addScaled(scale float64, q point) point {
	return point{p[0] + scale*q[0], p[1] + scale*q[1], p[2] + scale*q[2]}
}

func (p point) scaled(scale float64) point { return point{scale * p[0], scale * p[1], scale * p[2]} }

func midpoint(p, q point) point {
	return point{(p[0] + q[0]) / 2, (p[1] + q[1]) / 2, (p[2] + q[2]) / 2}
}

// cell returns the cell that holds only p.
func (p point) cell() cell {
	return cell{problem.Exactly(p[0]), problem.Exactly(p[1]), problem.Exactly(p[2])}
}

// cell is a box of points: the whole box, one cell between knots, or a block of such cells.
type cell [3]interval

func (c *cell) clamp(p point) point {
	return point{c[0].Clamp(p[0]), c[1].Clamp(p[1]), c[2].Clamp(p[2])}
}

func (c *cell) centre() point { return point{c[0].Mid(), c[1].Mid(), c[2].Mid()} }

// bestCorner is the point with the largest mean in every round.
func (c *cell) bestCorner() point { return point{c[axisTheta].Max, c[axisB].Max, c[axisA].Min} }

// worstCorner is the point with the smallest mean in every round.
func (c *cell) worstCorner() point { return point{c[axisTheta].Min, c[axisB].Min, c[axisA].Max} }
