package problem

import "math"

// Interval is the closed range from Min to Max. A box is one for each coordinate.
type Interval struct{ Min, Max float64 }

// Exactly returns the interval that holds only v.
func Exactly(v float64) Interval { return Interval{Min: v, Max: v} }

// Clamp returns the point of the interval that is nearest to v.
func (i Interval) Clamp(v float64) float64 {
	if v < i.Min {
		return i.Min
	}
	if v > i.Max {
		return i.Max
	}
	return v
}

// Mid returns the centre of the interval.
func (i Interval) Mid() float64 { return (i.Min + i.Max) / 2 }

// Width returns the length of the interval.
func (i Interval) Width() float64 { return i.Max - i.Min }

// bitsOfOne is math.Float64bits(1).
const bitsOfOne = 0x3ff << 52

// Clip projects onto [0, 1]. Floats order as their bits do, and integers are
// compared without a branch, which here would be a coin toss.
func Clip(v float64) float64 {
	return math.Float64frombits(uint64(min(max(int64(math.Float64bits(v)), 0), bitsOfOne)))
}
