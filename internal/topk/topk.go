// Package topk finds the highest scores in linear time, without sorting.
package topk

import (
	"math"
	"math/rand/v2"

	"cobrah/internal/numeric"
)

// Selector keeps its buffers between calls. The zero value is ready to use.
// No score may be NaN.
type Selector struct {
	above, below []float64
	chosen, tied []int
	last, reach  float64 // the last answer of Kth, and how far from it the next is looked for first
}

// The reach is a moving average of the answer's moves, times three. It affects only speed.
const (
	reachMemory = 0.9
	reachGain   = 0.3
	largestMove = math.MaxFloat64 / 8 // keeps the reach finite
)

// Kth returns the k-th highest score, for k from 1 to len(scores).
//
// It is quickselect (Hoare, 1961) with a three-way partition. So that no branch depends on the
// data, each loop stores every score, and counts only those that belong.
// The answer changes little between rounds, so it first looks near the last one.
func (s *Selector) Kth(scores []float64, k int) float64 {
	s.above = numeric.Resize(s.above, len(scores))
	s.below = numeric.Resize(s.below, len(scores))
	low, high := s.last-s.reach, s.last+s.reach
	near := s.above
	nAbove, nNear := 0, 0
	for _, v := range scores {
		near[nNear] = v
		nAbove += numeric.IndicatorInt(v > high)
		nNear += numeric.IndicatorInt(v >= low) - numeric.IndicatorInt(v > high)
	}
	if nAbove < k && k <= nAbove+nNear {
		scores = near[:nNear]
		k -= nAbove
	}

	kth := s.quickselect(scores, k)
	if move := math.Abs(kth - s.last); move < largestMove {
		s.last = kth
		s.reach = reachMemory*s.reach + reachGain*move
	}
	return kth
}

func (s *Selector) quickselect(scores []float64, k int) float64 {
	for {
		pivot := pivotOf(scores, k)
		above, below := s.above[:len(scores)], s.below[:len(scores)]
		nAbove, nBelow := 0, 0
		for _, v := range scores {
			above[nAbove], below[nBelow] = v, v
			nAbove += numeric.IndicatorInt(v > pivot)
			nBelow += numeric.IndicatorInt(v < pivot)
		}
		switch notBelow := len(scores) - nBelow; {
		case k <= nAbove:
			scores = above[:nAbove]
		case k > notBelow:
			scores = below[:nBelow]
			k -= notBelow
		default:
			return pivot
		}
	}
}

// pivotOf picks, of three scores, the one likeliest to be near the k-th highest.
func pivotOf(scores []float64, k int) float64 {
	n := len(scores)
	a, b, c := scores[n/5], scores[n/2], scores[n*4/5]
	switch {
	case 4*k <= n: // in the top quarter
		return max(a, b, c)
	case 4*k > 3*n: // in the bottom quarter
		return min(a, b, c)
	default: // the median
		return max(min(a, b), min(max(a, b), c))
	}
}

// Select returns the places of the k highest scores, leaving out any of −∞.
// Ties for the last places are drawn from rng, or go to the lowest places if
// rng is nil. The result is valid until the next call.
func (s *Selector) Select(scores []float64, k int, rng *rand.Rand) []int {
	k = min(k, len(scores))
	if k <= 0 {
		return nil
	}
	threshold := s.Kth(scores, k)
	s.chosen = numeric.Resize(s.chosen, k)
	s.tied = numeric.Resize(s.tied, len(scores))
	chosen, tied := s.chosen, s.tied
	nChosen, nTied := 0, 0
	for i, v := range scores {
		chosen[nChosen], tied[nTied] = i, i
		nChosen += numeric.IndicatorInt(v > threshold)
		nTied += numeric.IndicatorInt(v == threshold)
	}
	if math.IsInf(threshold, -1) {
		return chosen[:nChosen]
	}
	if places := k - nChosen; rng != nil && nTied > places {
		for i := range places { // the first steps of a Fisher–Yates shuffle
			j := i + rng.IntN(nTied-i)
			tied[i], tied[j] = tied[j], tied[i]
		}
	}
	copy(chosen[nChosen:], tied)
	return chosen
}
