package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// roundTicks marks multiples of 1, 2 or 5 times a power of ten. plot's own
// ticks are often too few to read a value from, and rarely round.
type roundTicks struct {
	whole     bool    // marks whole numbers only
	mostSteps float64 // 0 for usualSteps
}

const (
	usualSteps = 7
	// finestStep, relative to the axis's end, keeps ticks apart on a range that is only rounding.
	finestStep = 1e-9
	// logSlack keeps the logarithm of a power of ten from falling just short of its whole number.
	logSlack = 1e-9
)

func (r roundTicks) Ticks(low, high float64) []plot.Tick {
	step := r.step(low, high)
	decimals := max(0, -int(math.Floor(math.Log10(step)+logSlack)))
	var ticks []plot.Tick
	for i := math.Ceil(low / step); i*step <= high; i++ {
		value := i * step
		label := strconv.FormatFloat(value+0, 'f', decimals, 64) // adding 0 turns −0 into 0
		ticks = append(ticks, plot.Tick{Value: value, Label: label})
	}
	return ticks
}

// step is the smallest round one that cuts the range into few enough.
func (r roundTicks) step(low, high float64) float64 {
	steps := r.mostSteps
	if steps == 0 {
		steps = usualSteps
	}
	least := max((high-low)/steps, finestStep*math.Abs(high))
	if r.whole {
		least = max(1, least)
	}
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*power >= least {
			return factor * power
		}
	}
	return power
}

// decades marks some of the powers of ten on a logarithmic axis.
type decades struct{}

const mostDecades = 5

func (decades) Ticks(low, high float64) []plot.Tick {
	first := int(math.Ceil(math.Log10(low)))
	last := int(math.Floor(math.Log10(high)))
	stride := 1 + (last-first)/mostDecades
	var ticks []plot.Tick
	for power := first; power <= last; power += stride {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(power), Label: powerOfTen(power)})
	}
	return ticks
}

// powerOfTen writes 10⁴ as 10k, and so on up to 100G.
func powerOfTen(power int) string {
	suffixes := []string{"k", "M", "G"}
	thousands := power / 3
	if thousands < 1 || thousands > len(suffixes) {
		return strconv.FormatFloat(math.Pow10(power), 'f', -1, 64)
	}
	return strconv.Itoa(int(math.Pow10(power%3))) + suffixes[thousands-1]
}
