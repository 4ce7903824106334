package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"cobrah/internal/stats"
)

// absent stands in a table for a number that there is none of.
const absent = "n/a"

// mostDecimals bounds the width of a column.
const mostDecimals = 9

// decimals returns how many places show a value's leading digits.
func decimals(value float64, digits int) int {
	if value == 0 || math.IsNaN(value) {
		return digits - 1
	}
	wholeDigits := 1 + int(math.Floor(math.Log10(math.Abs(value))))
	return max(0, min(mostDecimals, digits-wholeDigits))
}

// ceilPastNoise rounds up, but not for a millionth, which the arithmetic may have added to a whole number.
// Intervals are rounded so, that a narrow one never reads as none.
func ceilPastNoise(value float64) float64 {
	const noise = 1e-6
	return math.Ceil(value-noise) + 0 // adding 0 turns −0 into 0
}

// fixed writes a value to some places, and without a sign if it rounds to 0.
func fixed(value float64, places int) string {
	text := strconv.FormatFloat(value, 'f', places, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// estimate writes a mean with its interval, if it has one.
func estimate(s stats.Sample, places int) string {
	switch s.N {
	case 0:
		return absent
	case 1:
		return fixed(s.Mean(), places)
	}
	scale := math.Pow10(places)
	half := ceilPastNoise(s.Half()*scale) / scale
	return fixed(s.Mean(), places) + " ± " + fixed(half, places)
}

func twoDecimals(value float64) string {
	if math.IsNaN(value) {
		return absent
	}
	return fixed(value, 2)
}

func percent(share float64) string {
	if math.IsNaN(share) {
		return absent
	}
	return fixed(100*share, 1) + "%"
}

func percentWithin(share, half float64) string {
	if math.IsNaN(half) {
		return percent(share)
	}
	tenthsOfPercent := ceilPastNoise(1000 * half)
	return fmt.Sprintf("%s ± %.1f", percent(share), tenthsOfPercent/10)
}
