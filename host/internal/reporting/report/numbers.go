package report

import (
	"fmt"
	"math"

	"cobrah/internal/stats"
)

const absent = "n/a"

// decimals returns how many places show a value's leading digits.
func decimals(value float64, digits int) int {
	if value == 0 || math.IsNaN(value) {
		return digits - 1
	}
	return max(0, min(9, digits-1-int(math.Floor(math.Log10(math.Abs(value))))))
}

// estimate rounds the interval up, so that a narrow one never reads as none.
func estimate(s stats.Sample, places int) string {
	switch scale := math.Pow10(places); s.N {
	case 0:
		return absent
	case 1:
		return fmt.Sprintf("%.*f", places, s.Mean())
	default:
		return fmt.Sprintf("%.*f ± %.*f", places, s.Mean(), places, math.Ceil(s.Half()*scale-1e-6)/scale+0)
	}
}

func percent(share float64) string {
	if math.IsNaN(share) {
		return absent
	}
	return fmt.Sprintf("%.1f%%", 100*share)
}

func percentWithin(share, half float64) string {
	if math.IsNaN(half) {
		return percent(share)
	}
	return fmt.Sprintf("%s ± %.1f", percent(share), math.Ceil(1000*half-1e-6)/10+0)
}
