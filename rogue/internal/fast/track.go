package fast

import "cobrah/rogue/internal/problem"

// Factor is the dynamics of b or of a: x ← clip(Decay·x + drift).
type Factor struct {
	Decay       float64 // d
	RestDrift   float64 // k
	PlayedDrift float64 // k + q
}

// ramp is b or a in one round, as a function of its first value x: the line slope·x + offset,
// clamped between the trajectories from the two ends of the box. Clipped linear steps keep that form.
type ramp struct {
	slope, offset float64
	interval
}

// flat returns the ramp of a value that does not depend on the first.
func flat(value float64) ramp { return ramp{interval: problem.Exactly(value)} }

func (r *ramp) at(x float64) float64 { return r.Clamp(r.slope*x + r.offset) }

func (r *ramp) slopeAt(x float64) float64 {
	line := r.slope*x + r.offset
	if line < r.Min || line > r.Max {
		return 0
	}
	return r.slope
}

// span is the range of first values over which the ramp rises. Its ends are the ramp's kinks.
func (r *ramp) span() interval {
	return interval{Min: (r.Min - r.offset) / r.slope, Max: (r.Max - r.offset) / r.slope}
}

// clippedSince reports whether the ramp rises over less than it did in an earlier round, and is not yet flat.
func (r *ramp) clippedSince(earlier *ramp) bool {
	return r.slope != 0 && !sameSpan(earlier.span(), r.span())
}

// step moves the ramp on a round, and makes it flat once it rises by less than negligible.
func (r *ramp) step(decay, drift, negligible float64) {
	r.slope *= decay
	r.offset = decay*r.offset + drift
	r.Min = problem.Clip(decay*r.Min + drift)
	r.Max = problem.Clip(decay*r.Max + drift)
	if r.Width() < negligible {
		*r = flat(r.Mid())
	}
}

// restFlat is step for a flat ramp and a round of rest, which is by far the commonest case.
func (r *ramp) restFlat(f *Factor) {
	r.Min = problem.Clip(f.Decay*r.Min + f.RestDrift)
	r.Max = r.Min
}

// track is the state in one round as a function of the first state.
type track struct{ b, a ramp }

// forgotten reports whether all first states have led to the same state.
func (k *track) forgotten() bool { return k.b.slope == 0 && k.a.slope == 0 }

func (k *track) clippedSince(earlier *track) bool {
	return k.b.clippedSince(&earlier.b) || k.a.clippedSince(&earlier.a)
}

// spread is the most that the first state can change b − a by.
func (k *track) spread() float64 { return k.b.Width() + k.a.Width() }

// at is θ + b − a.
func (k *track) at(p *point) float64 { return p[axisTheta] + k.b.at(p[axisB]) - k.a.at(p[axisA]) }

// gradient is that of θ + b − a.
func (k *track) gradient(p *point) point {
	return point{1, k.b.slopeAt(p[axisB]), -k.a.slopeAt(p[axisA])}
}

// over is the range of θ + b − a in a cell.
func (k *track) over(c *cell) interval {
	return interval{
		Min: c[axisTheta].Min + k.b.at(c[axisB].Min) - k.a.at(c[axisA].Max),
		Max: c[axisTheta].Max + k.b.at(c[axisB].Max) - k.a.at(c[axisA].Min),
	}
}
