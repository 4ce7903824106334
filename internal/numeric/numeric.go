// Package numeric has the few numerical helpers that neither the standard library nor gonum has.
package numeric

import (
	"math"
	"slices"
)

// IndicatorInt is 1 if the condition holds, and 0 if not. It compiles to no branch.
func IndicatorInt(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// Indicator is IndicatorInt as a real number.
func Indicator(condition bool) float64 { return float64(IndicatorInt(condition)) }

// Sigmoid is the logistic function σ(z) = 1/(1 + e⁻ᶻ), which turns a logit z into a probability.
func Sigmoid(logit float64) float64 { return 1 / (1 + math.Exp(-logit)) }

// Resize returns a slice of length n, in the memory of s if that is enough. Its elements may hold old values.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
