package rogue

import (
	"math"

	"cobrah/internal/numeric"
	"cobrah/internal/topk"
	"cobrah/rogue/internal/problem"
)

// wideShare is how wide a bracket must be, as a share of the widest, to be narrowed in a pass.
// The widest go first, as their answers often settle the others. It is empirical, and only speed depends on it.
const wideShare = 0.7

// ranker finds the arms with the highest bounds, and narrows as few brackets as it can. It holds only working memory.
type ranker struct {
	undecided   []int              // the arms that are neither surely in nor surely out
	brackets    []problem.Interval // one for each undecided arm
	lows, highs []float64
	selector    topk.Selector
}

// rank is [Estimator.Rank].
func (r *ranker) rank(s solver, scores []float64, candidates []int, k int) {
	r.undecided = append(r.undecided[:0], candidates...)
	r.brackets = numeric.Resize(r.brackets, len(candidates))
	s.Bracket(r.undecided, r.brackets)

	for k > 0 && k < len(r.undecided) {
		k = r.decide(scores, k)

		widest := 0.0
		for _, b := range r.brackets {
			widest = max(widest, b.Width())
		}
		if widest == 0 { // the undecided arms tie, and their scores say so
			return
		}
		for i, b := range r.brackets {
			if b.Width() >= wideShare*widest {
				r.brackets[i] = narrow(s, r.undecided[i])
			}
		}
	}

	score := math.Inf(-1)
	if k > 0 { // there is a place for each undecided arm
		score = math.Inf(1)
	}
	for _, arm := range r.undecided {
		scores[arm] = score
	}
}

// decide scores the undecided arms, drops those that are surely in or surely out of the k places, and returns the
// number of places left. An arm is surely out if its bracket lies below the kth highest lower end, and surely in if its
// bracket lies above the (k + 1)th highest upper end.
func (r *ranker) decide(scores []float64, k int) int {
	undecided, brackets := r.undecided, r.brackets
	lows, highs := r.lows[:0], r.highs[:0]
	for _, b := range brackets {
		lows = append(lows, b.Min)
		highs = append(highs, b.Max)
	}
	r.lows, r.highs = lows, highs
	kthLowerEnd := r.selector.Kth(lows, k)
	nextUpperEnd := r.selector.Kth(highs, k+1)

	// This loop is much of a round's cost, so it does not branch on who is in.
	kept := 0
	for i, b := range brackets {
		arm := undecided[i]
		in := numeric.IndicatorInt(b.Min > nextUpperEnd)
		out := numeric.IndicatorInt(b.Max < kthLowerEnd)
		scores[arm] = [...]float64{b.Min, math.Inf(1), math.Inf(-1)}[in+2*out]
		undecided[kept] = arm
		brackets[kept] = b
		kept += 1 - in - out
		k -= in
	}
	r.undecided, r.brackets = undecided[:kept], brackets[:kept]
	return k
}

// narrow narrows an arm's bracket. It panics on NaN, which no number of calls would make a point.
func narrow(s solver, arm int) problem.Interval {
	bracket := s.Narrow(arm)
	if math.IsNaN(bracket.Width()) {
		panic("rogue: a bound is NaN; an outcome or an arm's parameter is not finite")
	}
	return bracket
}
