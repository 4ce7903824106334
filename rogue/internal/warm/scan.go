package warm

import (
	"math"
	"slices"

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
	grid         []problem.GridPoint
	trajectories []trajectory // one for each point of the grid
	meanRange    float64      // the highest mean of all the trajectories, less the lowest
}

func newGridScan(h *problem.History, box []interval, samples []problem.GridPoint) *gridScan {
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

		t.comingMean = h.Model.Mean(t.theta, t.state)
		lowest = min(lowest, t.comingMean)
		highest = max(highest, t.comingMean)
		previous = t
	}
	s.meanRange = highest - lowest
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
	ranked := problem.RankByValue(s.grid)
	points := problem.BestApart(ranked, scanStarts)
	if len(s.box) > problem.MaxCornerDimensions {
		return points
	}

	var corners []*problem.GridPoint
	for _, sample := range ranked {
		sameState := func(other *problem.GridPoint) bool { return slices.Equal(other.Point[1:], sample.Point[1:]) }
		if !s.hasExtremeState(sample.Point) || slices.ContainsFunc(corners, sameState) {
			continue
		}
		sameCost := func(other *problem.GridPoint) bool { return other.Value == sample.Value }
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

const (
	jumpParts = 50 // a second difference above the means' range divided by this may be a jump

	// These are half-lengths of a piece of the box's diagonal, as shares of the whole diagonal.
	alwaysHalved = 0.2  // a longer piece is halved even if it looks straight
	shortestHalf = 1e-9 // a second difference that lasts down to this is a jump
)

// findsJump reports whether a mean jumps somewhere along two diagonals of the box.
// Derivatives cannot then be trusted.
func (s *gridScan) findsJump(h *problem.History) bool {
	return s.jumpsAlong(h, false) || s.jumpsAlong(h, true)
}

// jumpsAlong bisects a diagonal towards the half with the larger second difference, which
// for a continuous model soon vanishes. Along it θ rises, and the first state rises or falls.
func (s *gridScan) jumpsAlong(h *problem.History, stateFalls bool) bool {
	meansAt := func(share float64) []float64 {
		point := make([]float64, len(s.box))
		for i, side := range s.box {
			point[i] = side.Min + share*side.Width()
			if stateFalls && i > 0 {
				point[i] = side.Max - share*side.Width()
			}
		}
		means := make([]float64, len(h.Outcomes))
		coming := h.Simulate(point, means)
		return append(means, coming)
	}

	low := meansAt(0)
	middle := meansAt(0.5)
	high := meansAt(1)
	from := 0.0
	for half := 0.5; half > shortestHalf; half /= 2 {
		suspect := half > alwaysHalved || secondDifference(low, middle, high) > s.meanRange/jumpParts
		if !suspect {
			return false
		}
		left := meansAt(from + half/2)
		right := meansAt(from + half*1.5)
		if secondDifference(low, left, middle) > secondDifference(middle, right, high) {
			middle, high = left, middle
		} else {
			low, middle = middle, right
			from += half
		}
	}
	return true
}

// secondDifference is the largest of any mean, given the means at three evenly spaced points.
func secondDifference(low, middle, high []float64) (largest float64) {
	for k := range middle {
		largest = max(largest, math.Abs(low[k]-2*middle[k]+high[k]))
	}
	return largest
}

// sameState is the distance at which two tracked points have met.
const sameState = 1e-9

// trackedPoint is a point of the last scan, followed since then without its outcomes' means.
type trackedPoint struct {
	point      []float64
	lobe       float64 // the lobe in which the point lay at the scan, or noLobe
	theta      float64
	state      []float64
	comingMean float64 // the mean in the coming round
}

// trackedPoints tell, between scans, how high the mean can be anywhere in the box, and where the searches have missed a
// maximum.
type trackedPoints struct {
	points []trackedPoint
	rounds int // how many rounds the points have been moved through
}

// track starts to follow the points of a scan, which has simulated the given number of rounds.
func track(scan *gridScan, rounds int) trackedPoints {
	points := make([]trackedPoint, len(scan.grid))
	for i := range points {
		t := &scan.trajectories[i]
		points[i] = trackedPoint{point: scan.grid[i].Point, theta: t.theta, state: t.state}
	}
	return trackedPoints{points: points, rounds: rounds}
}

// catchUp brings the points up to the coming round. It returns the highest mean of all, and the
// highest point that lay in the region, if any did. Of neighbours that have met, one is kept.
func (t *trackedPoints) catchUp(h *problem.History) (highest float64, inside *trackedPoint) {
	highest = math.Inf(-1)
	kept := t.points[:0]
	for _, p := range t.points {
		for _, played := range h.Played[t.rounds:] {
			h.Model.Next(p.theta, p.state, played)
		}

		if len(kept) > 0 {
			last := &kept[len(kept)-1]
			if last.theta == p.theta && !differByMore(last.state, p.state, sameState) {
				if last.lobe == noLobe {
					last.point, last.lobe = p.point, p.lobe
				}
				continue
			}
		}

		p.comingMean = h.Model.Mean(p.theta, p.state)
		highest = max(highest, p.comingMean)
		kept = append(kept, p)
	}
	t.points = kept
	t.rounds = len(h.Played)

	for i := range kept {
		p := &kept[i]
		if p.lobe != noLobe && (inside == nil || p.comingMean > inside.comingMean) {
			inside = p
		}
	}
	return highest, inside
}
