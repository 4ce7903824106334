package main

import (
	"math"

	"cobrah/rogue"
)

const (
	discount = 0.99
	damping  = 0.8
	// A solve starts from the last one's values, so a few sweeps go far.
	sweeps    = 20
	tolerance = 0.005
)

// scratch is memory that all plans share.
type scratch struct {
	means []float64
	fresh []worth
}

// plan is the value of each state to an arm on its own, which pays a price for
// each play. Values are interpolated on a grid, and matter only by their differences.
type plan struct {
	b, a         axis
	gated        bool
	values       []worth // row by row of b
	theta, price float64 // that they were found for
}

// worth is a state's value when not enrolled, and how much more it is when enrolled.
type worth struct{ idle, extra float64 }

func newPlan(arm *rogue.Arm, gated bool) plan {
	p := plan{b: newAxis(arm.D1, arm.Q1, arm.K1), a: newAxis(arm.D2, arm.Q2, arm.K2), gated: gated, theta: math.Inf(1)}
	p.values = make([]worth, len(p.b.points)*len(p.a.points))
	return p
}

func (w worth) toward(other worth, share float64) worth {
	return worth{w.idle + share*(other.idle-w.idle), w.extra + share*(other.extra-w.extra)}
}

func (p *plan) at(b, a place) worth {
	low, high := p.values[b.low*len(p.a.points):], p.values[b.high*len(p.a.points):]
	return low[a.low].toward(low[a.high], a.share).toward(high[a.low].toward(high[a.high], a.share), b.share)
}

// choices returns what a play, a rest while enrolled and a rest otherwise are
// worth before the price, given the mean now and the values of the next states.
func choices(mean float64, rested, played worth, future float64) (play, stay, idle float64) {
	return mean + future*(played.idle+mean*played.extra), mean + future*(rested.idle+mean*rested.extra), future * rested.idle
}

// solve runs value iteration from the values that it has. It is damped, because
// the best plan is often periodic.
func (p *plan) solve(arm *rogue.Arm, theta, price float64, s *scratch) {
	p.theta, p.price, s.means, s.fresh = theta, price, s.means[:0], append(s.fresh[:0], p.values...)
	for _, b := range p.b.points {
		for _, a := range p.a.points {
			s.means = append(s.means, arm.Mean(theta, rogue.State{B: b, A: a}))
		}
	}
	for range sweeps {
		least, most, i := math.Inf(1), math.Inf(-1), 0
		for b := range p.b.points {
			for a := range p.a.points {
				play, stay, idle := choices(s.means[i], p.at(p.b.next[0][b], p.a.next[0][a]), p.at(p.b.next[1][b], p.a.next[1][a]), discount)
				old, next := p.values[i], worth{idle: max(play-price, idle)}
				if p.gated {
					next.extra = max(play-price, stay) - next.idle
				}
				change := next.idle - old.idle
				least, most = min(least, change, change+next.extra-old.extra), max(most, change, change+next.extra-old.extra)
				s.fresh[i] = old.toward(next, damping)
				i++
			}
		}
		if copy(p.values, s.fresh); most-least < tolerance {
			return
		}
	}
}

// gain returns how much better it is to play than to rest, before the price.
// The future counts by the given weight.
func (p *plan) gain(arm *rogue.Arm, theta float64, x rogue.State, enrolled bool, weight float64) float64 {
	after := func(played bool) worth {
		next := arm.Next(x, played)
		return p.at(p.b.locate(next.B), p.a.locate(next.A))
	}
	play, stay, idle := choices(arm.Mean(theta, x), after(false), after(true), weight*discount)
	if enrolled {
		return play - stay
	}
	return play - idle
}
