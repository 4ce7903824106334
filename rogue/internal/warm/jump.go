package warm

import (
	"math"

	"cobrah/rogue/internal/problem"
)

const (
	jumpParts = 50 // a second difference of one part in so many of the means' span may be a jump

	// Half the length of a piece of a diagonal, as a share of it.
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
		suspect := half > alwaysHalved || secondDifference(low, middle, high) > s.span/jumpParts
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
