// Package indicator turns a condition into a number, as the indicator function 𝟙[condition] does.
package indicator

// Int is 1 if the condition holds, and 0 if not. It compiles to no branch.
func Int(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// Float is Int as a real number.
func Float(condition bool) float64 { return float64(Int(condition)) }
