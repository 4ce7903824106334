package main

import "cmp"

// scale maps outcomes to [0, 1], and says how noisy they are. Outcomes that are all 0 or 1 stay as they are.
type scale struct {
	low, high  float64
	any, other bool // whether there was an outcome, and one that is neither 0 nor 1
	// noise is an outcome's variance as a share of p(1 − p), and is estimated from the other two.
	noise, squares, expected float64
}

// widen takes in an outcome, and reports whether the scale has changed.
func (s *scale) widen(outcome float64) bool {
	old := *s
	if !s.any {
		s.any, s.low, s.high = true, outcome, outcome
	}
	s.low, s.high, s.other = min(s.low, outcome), max(s.high, outcome), s.other || outcome != 0 && outcome != 1
	return s.other && *s != old
}

func (s *scale) width() float64 {
	if !s.other {
		return 1
	}
	return cmp.Or(s.high-s.low, 1)
}

// zero is what the outcome that is scaled to 0 earns, in widths.
func (s *scale) zero() float64 {
	if !s.other {
		return 0
	}
	return s.low / s.width()
}

// of scales an outcome. One that comes after the scale was fixed may lie outside it, by a width at most.
func (s *scale) of(outcome float64) float64 { return min(max(outcome/s.width()-s.zero(), -1), 2) }

// missed takes in a scaled outcome and its forecast.
func (s *scale) missed(outcome, p float64) {
	s.squares, s.expected = s.squares+(outcome-p)*(outcome-p), s.expected+p*(1-p)
}

// settle estimates the noise, mostly from the errors since it last did.
func (s *scale) settle() {
	if s.other {
		s.noise = max(1e-3, (s.squares+1)/(s.expected+1))
		s.squares, s.expected = s.squares/4, s.expected/4
	}
}
