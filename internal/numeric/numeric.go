// Package numeric has the few numerical helpers that neither the standard library nor gonum has.
package numeric

// IndicatorInt is 1 if the condition holds, and 0 if not. It compiles to no branch.
func IndicatorInt(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// Indicator is IndicatorInt as a real number.
func Indicator(condition bool) float64 { return float64(IndicatorInt(condition)) }
