package main

import (
	"math"

	"cobrah/rogue"
)

// axis is a grid over the values that b, or a, settles among. The two move
// independently, so each has its own.
type axis struct {
	rogue.Interval
	points []float64
	next   [2][]place // where each point moves at rest, and when played
}

// place is a share of the way from one grid point to the next.
type place struct {
	low, high int
	share     float64
}

// newAxis lays out the coordinate x ← clip(d·x + k + q·y). The longer its memory,
// the more points it needs.
func newAxis(d, q, k float64) axis {
	unit := rogue.Interval{Max: 1}
	x := axis{Interval: unit}
	if d < slowest {
		rested, played := unit.Clamp(k/(1-d)), unit.Clamp((k+q)/(1-d))
		x.Interval = rogue.Interval{Min: min(rested, played), Max: max(rested, played)}
	}
	count := 1
	if x.Width() > 0.01 {
		count = 2 + int(math.Ceil(x.Width()*min(1/(1-d), 14)))
	}
	for i := range count {
		x.points = append(x.points, x.Min+x.Width()*float64(i)/float64(max(1, count-1)))
	}
	for y := range x.next {
		for _, point := range x.points {
			x.next[y] = append(x.next[y], x.locate(d*point+k+q*float64(y)))
		}
	}
	return x
}

// slowest is the d from which a state may never get near the levels that it tends to.
const slowest = 0.98

func (x *axis) locate(value float64) place {
	last := len(x.points) - 1
	if last == 0 {
		return place{}
	}
	at := (x.Clamp(value) - x.Min) / x.Width() * float64(last)
	low := min(int(at), last-1)
	return place{low, low + 1, at - float64(low)}
}
