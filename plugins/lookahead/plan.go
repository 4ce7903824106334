package main

// A plan is one arm's best policy on its own, when each play costs a price λ. It is found by value iteration on a grid
// of states x = (b, a), with bilinear interpolation between the points. V is a state's value when not enrolled, and E
// how much more it is when enrolled. With the mean g and the discount β:
//
//	play = g + β·(V + g·E) at the state after a play
//	stay = g + β·(V + g·E) at the state after a rest
//	idle =     β·V         at the state after a rest
//
//	V = max(play − λ, idle)      V + E = max(play − λ, stay)
//
// Under the objective sum nobody is enrolled, and E stays 0.

import (
	"math"

	"cobrah/rogue"
)

// These are empirical. A solve starts from the last one's values, so a few sweeps go far.
const (
	discount  = 0.99
	damping   = 0.8 // the share of its step that a sweep takes, as the best plan is often periodic
	maxSweeps = 20
	tolerance = 0.005 // for the span of a sweep's changes, since values matter only by their differences
)

type plan struct {
	b, a         axis
	enrollment   bool
	values       []value // at the grid's points, row by row of b
	theta, price float64 // the θ and the price that the values were found for
}

// value is the values of one state: V if the arm is not enrolled, and E more if it is.
type value struct{ base, enrolled float64 }

// scratch is memory that all plans share. Its slices are laid out as a plan's values are.
type scratch struct {
	means []float64
	next  []value
}

func newPlan(arm *rogue.Arm, enrollment bool) plan {
	p := plan{
		b:          newAxis(arm.D1, arm.Q1, arm.K1),
		a:          newAxis(arm.D2, arm.Q2, arm.K2),
		enrollment: enrollment,
		theta:      math.Inf(1), // far from any θ, so that the plan is solved before it is used
	}
	p.values = make([]value, len(p.b.points)*len(p.a.points))
	return p
}

// mixWith returns the weighted mean of two values, in which the other has the given share.
func (v value) mixWith(other value, share float64) value {
	return value{
		base:     v.base + share*(other.base-v.base),
		enrolled: v.enrolled + share*(other.enrolled-v.enrolled),
	}
}

func (p *plan) interpolate(b, a position) value {
	lowRow := p.values[b.low*len(p.a.points):]
	highRow := p.values[b.high*len(p.a.points):]
	low := lowRow[a.low].mixWith(lowRow[a.high], a.share)
	high := highRow[a.low].mixWith(highRow[a.high], a.share)
	return low.mixWith(high, b.share)
}

// actionValues returns play, stay and idle, given the mean now and the values after a rest and after a play.
func actionValues(mean float64, rested, played value, beta float64) (play, stay, idle float64) {
	play = mean + beta*(played.base+mean*played.enrolled)
	stay = mean + beta*(rested.base+mean*rested.enrolled)
	idle = beta * rested.base
	return play, stay, idle
}

// solve runs value iteration from the values that the plan has.
func (p *plan) solve(arm *rogue.Arm, theta, price float64, s *scratch) {
	p.theta = theta
	p.price = price
	s.means = s.means[:0]
	for _, b := range p.b.points {
		for _, a := range p.a.points {
			s.means = append(s.means, arm.Mean(theta, rogue.State{B: b, A: a}))
		}
	}
	s.next = append(s.next[:0], p.values...)

	for range maxSweeps {
		if span := p.sweep(s); span < tolerance {
			return
		}
	}
}

// sweep is one damped step of value iteration. It returns the span of the full step's changes.
func (p *plan) sweep(s *scratch) (span float64) {
	least := math.Inf(1)
	most := math.Inf(-1)
	i := 0
	for b := range p.b.points {
		for a := range p.a.points {
			rested := p.interpolate(p.b.afterRest[b], p.a.afterRest[a])
			played := p.interpolate(p.b.afterPlay[b], p.a.afterPlay[a])
			play, stay, idle := actionValues(s.means[i], rested, played, discount)
			next := value{base: max(play-p.price, idle)}
			if p.enrollment {
				next.enrolled = max(play-p.price, stay) - next.base
			}

			old := p.values[i]
			change := next.base - old.base
			enrolledChange := change + next.enrolled - old.enrolled
			least = min(least, change, enrolledChange)
			most = max(most, change, enrolledChange)
			s.next[i] = old.mixWith(next, damping)
			i++
		}
	}
	copy(p.values, s.next)
	return most - least
}

// gain returns how much better it is to play than to rest in the state x, before the price.
// The future counts by the given weight.
func (p *plan) gain(arm *rogue.Arm, theta float64, x rogue.State, enrolled bool, weight float64) float64 {
	after := func(played bool) value {
		next := arm.Next(x, played)
		return p.interpolate(p.b.locate(next.B), p.a.locate(next.A))
	}
	play, stay, idle := actionValues(arm.Mean(theta, x), after(false), after(true), weight*discount)
	if enrolled {
		return play - stay
	}
	return play - idle
}

// These are empirical: they trade time for the accuracy of a plan.
const (
	// slowDecay is the d from which a state may never get near the levels that it tends to.
	slowDecay = 0.98
	// narrowestAxis is the width up to which one point serves.
	narrowestAxis = 0.01
	// longestMemory is the most rounds of memory, 1/(1 − d), that earn more points.
	longestMemory = 14
)

// axis is a grid over the values that b, or a, settles among. The two move
// independently, so each has its own.
type axis struct {
	rogue.Interval
	points               []float64
	afterRest, afterPlay []position // where each point moves
}

// position is a share of the way from one grid point to the next.
type position struct {
	low, high int
	share     float64
}

// newAxis lays out the coordinate x ← clip(d·x + k + q·y), with y = 1 for a play. It spans the levels that x tends to
// if always rested and if always played. The longer its memory, the more points it needs.
func newAxis(d, q, k float64) axis {
	unit := rogue.Interval{Min: 0, Max: 1}
	x := axis{Interval: unit}
	if d < slowDecay {
		rested := unit.Clamp(k / (1 - d))
		played := unit.Clamp((k + q) / (1 - d))
		x.Interval = rogue.Interval{Min: min(rested, played), Max: max(rested, played)}
	}

	x.points = []float64{x.Min}
	if x.Width() > narrowestAxis {
		memory := min(1/(1-d), longestMemory)
		steps := 1 + int(math.Ceil(x.Width()*memory))
		for i := 1; i <= steps; i++ {
			x.points = append(x.points, x.Min+x.Width()*float64(i)/float64(steps))
		}
	}

	for _, point := range x.points {
		x.afterRest = append(x.afterRest, x.locate(d*point+k))
		x.afterPlay = append(x.afterPlay, x.locate(d*point+k+q))
	}
	return x
}

// locate returns the position of a value, or that of the nearer end if it lies outside.
func (x *axis) locate(value float64) position {
	last := len(x.points) - 1
	if last == 0 {
		return position{}
	}
	at := (x.Clamp(value) - x.Min) / x.Width() * float64(last)
	low := min(int(at), last-1)
	return position{low: low, high: low + 1, share: at - float64(low)}
}
