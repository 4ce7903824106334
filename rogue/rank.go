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

// ranker finds the arms with the highest bounds, narrowing as few brackets as it can. It holds only memory.
type ranker struct {
	open        []int              // the arms that are neither surely in nor surely out
	brackets    []problem.Interval // one for each of open
	lows, highs []float64
	selector    topk.Selector
}

// rank is [Estimator.Rank].
func (r *ranker) rank(s solver, scores []float64, candidates []int, k int) {
	r.open = append(r.open[:0], candidates...)
	r.brackets = numeric.Resize(r.brackets, len(candidates))
	s.Bracket(r.open, r.brackets)

	for k > 0 && k < len(r.open) {
		k = r.settle(scores, k)

		widest := 0.0
		for _, b := range r.brackets {
			widest = max(widest, b.Width())
		}
		if widest == 0 { // the open arms tie, and their scores say so
			return
		}
		for i, b := range r.brackets {
			if b.Width() >= wideShare*widest {
				r.brackets[i] = narrow(s, r.open[i])
			}
		}
	}

	rest := math.Inf(-1)
	if k > 0 { // there is a place for each open arm
		rest = math.Inf(1)
	}
	for _, arm := range r.open {
		scores[arm] = rest
	}
}

// settle scores the open arms, closes those that are surely in or out of the k places, and returns the places left.
func (r *ranker) settle(scores []float64, k int) int {
	open, brackets := r.open, r.brackets
	lows, highs := r.lows[:0], r.highs[:0]
	for _, b := range brackets {
		lows = append(lows, b.Min)
		highs = append(highs, b.Max)
	}
	r.lows, r.highs = lows, highs
	outBelow := r.selector.Kth(lows, k)
	inAbove := r.selector.Kth(highs, k+1)

	// This loop is much of a round's cost, so it does not branch on who is in.
	kept := 0
	for i, b := range brackets {
		arm := open[i]
		in := numeric.IndicatorInt(b.Min > inAbove)
		out := numeric.IndicatorInt(b.Max < outBelow)
		scores[arm] = [...]float64{b.Min, math.Inf(1), math.Inf(-1)}[in+2*out]
		open[kept] = arm
		brackets[kept] = b
		kept += 1 - in - out
		k -= in
	}
	r.open, r.brackets = open[:kept], brackets[:kept]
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
