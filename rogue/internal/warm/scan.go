package warm

import (
	"math"
	"slices"

	"cobrah/rogue/internal/grid"
	"cobrah/rogue/internal/problem"
)

const (
	scanPoints   = 125
	scanStarts   = 6
	wallRounding = 1e-9 // the share of a side within which a point of the grid lies on its wall
)

// gridScan is an arm's trajectories from a coarse grid over its box.
type gridScan struct {
	box          []interval
	grid         []grid.Sample
	trajectories []trajectory // one for each point of the grid
	span         float64      // of all their means
}

func newGridScan(h *problem.History, box []interval, samples []grid.Sample) *gridScan {
	s := &gridScan{box: box, grid: samples, trajectories: make([]trajectory, len(samples))}
	n := len(h.Outcomes)
	size := len(box) - 1 // of a state
	means := make([]float64, len(samples)*n)
	states := make([]float64, len(h.Played)*size) // the previous trajectory's, round by round
	lowest := math.Inf(1)
	highest := math.Inf(-1)

	var previous *trajectory
	for i, sample := range samples {
		t := &s.trajectories[i]
		t.means = means[i*n : i*n : (i+1)*n]
		t.start(sample.Point)
		sameTheta := previous != nil && previous.theta == t.theta

		for round, played := range h.Played {
			previousState := states[round*size : (round+1)*size]
			if sameTheta && slices.Equal(t.state, previousState) { // they have met, so the rest is the same
				t.means = append(t.means, previous.means[len(t.means):]...)
				copy(t.state, previous.state)
				break
			}
			copy(previousState, t.state)

			seen := len(t.means)
			if seen < n && h.Rounds[seen] == round {
				mean := h.Model.Mean(t.theta, t.state)
				t.means = append(t.means, mean)
				lowest = min(lowest, mean)
				highest = max(highest, mean)
			}
			h.Model.Next(t.theta, t.state, played)
		}

		t.coming = h.Model.Mean(t.theta, t.state)
		lowest = min(lowest, t.coming)
		highest = max(highest, t.coming)
		previous = t
	}
	s.span = highest - lowest
	return s
}

// sums returns the sum of a term over the outcomes, for each point of the grid.
func (s *gridScan) sums(term outcomeTerm) []float64 {
	sums := make([]float64, len(s.trajectories))
	terms := make([]float64, len(s.trajectories[0].means))
	for i := range s.trajectories {
		for k, mean := range s.trajectories[i].means {
			if i == 0 || mean != s.trajectories[i-1].means[k] { // or else the previous point's term stands
				terms[k] = term(k, mean)
			}
			sums[i] += terms[k]
		}
	}
	return sums
}

// starts returns points from which to search for the least cost, given that of each point of the grid: the
// best few, and the best θ at each extreme first state, where clipping makes dips too narrow for the grid.
func (s *gridScan) starts(costs []float64) [][]float64 {
	for i := range s.grid {
		s.grid[i].Value = costs[i]
	}
	ranked := grid.Ranked(s.grid)
	points := grid.BestApart(ranked, scanStarts)
	if len(s.box) > grid.MaxCornerDimensions {
		return points
	}

	var corners []*grid.Sample
	for _, sample := range ranked {
		sameState := func(other *grid.Sample) bool { return slices.Equal(other.Point[1:], sample.Point[1:]) }
		if !s.hasExtremeState(sample.Point) || slices.ContainsFunc(corners, sameState) {
			continue
		}
		sameCost := func(other *grid.Sample) bool { return other.Value == sample.Value }
		if !sameCost(ranked[0]) && !slices.ContainsFunc(corners, sameCost) {
			points = append(points, sample.Point)
		}
		corners = append(corners, sample)
	}
	return points
}

// hasExtremeState reports whether a point's first state is a corner of its box.
func (s *gridScan) hasExtremeState(point []float64) bool {
	for i := 1; i < len(point); i++ {
		side := s.box[i]
		if min(point[i]-side.Min, side.Max-point[i]) > wallRounding*side.Width() {
			return false
		}
	}
	return true
}
