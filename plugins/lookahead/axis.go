package main

import (
	"math"

	"cobrah/rogue"
)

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
