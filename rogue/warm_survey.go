package rogue

import (
	"math"
	"slices"
)

const (
	surveyPoints = 125
	surveyStarts = 6
)

// survey is an arm's trajectories from a coarse grid over its box.
type survey struct {
	box    []Interval
	grid   []sample
	lanes  []lane
	spread float64 // of all their means
}

func newSurvey(h *history, box []Interval, grid []sample) *survey {
	s := &survey{box: box, grid: grid}
	s.lanes = make([]lane, len(s.grid))
	n, d, all := len(h.outcomes), len(box)-1, Interval{math.Inf(1), math.Inf(-1)}
	memory, states := make([]float64, len(s.grid)*n), make([]float64, d*len(h.played))
	for i, at := range s.grid {
		l := &s.lanes[i]
		l.means = memory[i*n : i*n : (i+1)*n]
		l.start(at.point)
		for round, played := range h.played {
			// Once it meets the trajectory before it, the rest is the same.
			if before := states[round*d : (round+1)*d]; i == 0 || l.theta != s.lanes[i-1].theta || !slices.Equal(l.state, before) {
				copy(before, l.state)
			} else {
				l.means = append(l.means, s.lanes[i-1].means[len(l.means):]...)
				copy(l.state, s.lanes[i-1].state)
				break
			}
			if k := len(l.means); k < n && h.rounds[k] == round {
				l.means = append(l.means, h.model.Mean(l.theta, l.state))
				all = Interval{min(all.Min, l.means[k]), max(all.Max, l.means[k])}
			}
			h.model.Next(l.theta, l.state, played)
		}
		l.now = h.model.Mean(l.theta, l.state)
		all = Interval{min(all.Min, l.now), max(all.Max, l.now)}
	}
	s.spread = all.Width()
	return s
}

// sums returns Σ f(s, the mean of outcome s) for each point of the grid.
func (s *survey) sums(f func(s int, mean float64) float64) []float64 {
	sums, terms := make([]float64, len(s.lanes)), make([]float64, len(s.lanes[0].means))
	for i := range s.lanes {
		for k, mean := range s.lanes[i].means {
			if i == 0 || mean != s.lanes[i-1].means[k] {
				terms[k] = f(k, mean)
			}
			sums[i] += terms[k]
		}
	}
	return sums
}

// starts returns points from which to search for the least of some values: the best few of the grid, and
// the best θ at each extreme first state, where clipping makes dips too narrow for the grid.
func (s *survey) starts(values []float64) [][]float64 {
	for i := range s.grid {
		s.grid[i].value = values[i]
	}
	samples := ranked(s.grid)
	points := bestApart(samples, surveyStarts)
	var corners []*sample
	for _, at := range samples {
		extreme := len(s.box) <= 4
		for i, side := range s.box[1:] {
			extreme = extreme && min(at.point[i+1]-side.Min, side.Max-at.point[i+1]) <= 1e-9*side.Width()
		}
		if extreme && !slices.ContainsFunc(corners, func(c *sample) bool { return slices.Equal(c.point[1:], at.point[1:]) }) {
			if !slices.ContainsFunc(append(corners, samples[0]), func(c *sample) bool { return c.value == at.value }) {
				points = append(points, at.point)
			}
			corners = append(corners, at)
		}
	}
	return points
}

// jumps reports whether a mean leaps somewhere along two diagonals of the box, so that derivatives cannot
// be trusted. It keeps halving each towards the side that bends more, which for a continuous model is soon very little.
func (s *survey) jumps(h *history) bool {
	meansAt := func(share float64, across bool) []float64 {
		point, means := make([]float64, len(s.box)), make([]float64, len(h.outcomes))
		for i, side := range s.box {
			if point[i] = side.Min + share*side.Width(); across && i > 0 {
				point[i] = side.Max - share*side.Width()
			}
		}
		return append(means, h.trajectory(point, means))
	}
	bend := func(low, mid, high []float64) (most float64) {
		for k := range mid {
			most = max(most, math.Abs(low[k]-2*mid[k]+high[k]))
		}
		return most
	}
	return slices.ContainsFunc([]bool{false, true}, func(across bool) bool {
		from, half := 0.0, 0.5
		low, mid, high := meansAt(0, across), meansAt(0.5, across), meansAt(1, across)
		for ; half > 1e-9 && (half > 0.2 || bend(low, mid, high) > s.spread/50); half /= 2 {
			if left, right := meansAt(from+half/2, across), meansAt(from+half*1.5, across); bend(low, left, mid) > bend(mid, right, high) {
				mid, high = left, mid
			} else {
				from, low, mid = from+half, mid, right
			}
		}
		return half <= 1e-9
	})
}

// lookout is a point of the last survey, followed since then without its past.
type lookout struct {
	lane
	point []float64
	lobe  float64 // in which it lay then, or 0
}

// lookouts are kept to tell how high the mean can be, and where a search has missed something.
type lookouts struct {
	all   []lookout
	round int
}

// follow brings them up to the coming round, and returns the highest mean of all, and the highest
// that lay in the region, if any did. Of neighbours that have met, one is kept.
func (o *lookouts) follow(h *history) (ceiling float64, inside *lookout) {
	kept := o.all[:0]
	ceiling = math.Inf(-1)
	for _, l := range o.all {
		for _, played := range h.played[o.round:] {
			h.model.Next(l.theta, l.state, played)
		}
		if last := len(kept) - 1; last >= 0 && kept[last].theta == l.theta && !apart(kept[last].state, l.state, 1e-9) {
			if kept[last].lobe == 0 {
				kept[last].point, kept[last].lobe = l.point, l.lobe
			}
			continue
		}
		l.now = h.model.Mean(l.theta, l.state)
		kept, ceiling = append(kept, l), max(ceiling, l.now)
	}
	o.all, o.round = kept, len(h.played)
	for i := range kept {
		if l := &kept[i]; l.lobe != 0 && (inside == nil || l.now > inside.now) {
			inside = l
		}
	}
	return ceiling, inside
}
