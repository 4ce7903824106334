package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// Sweep draws lines against the values of an option. A point's X is the index of its value. Numbers are on a plain scale,
// or a logarithmic one if that spreads them better. Words, and a few numbers that would crowd on both, are evenly spaced.
func Sweep(labels Labels, values []string, lines []Line) Figure {
	const named = 9 // the most values that each get a tick
	var plain, logs, even []float64
	for i, text := range values {
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsInf(number, 0) {
			number = math.NaN()
		}
		plain, logs, even = append(plain, number), append(logs, math.Log(number)), append(even, float64(i))
	}
	places, scale, ticks := plain, plot.Normalizer(plot.LinearScale{}), plot.Ticker(roundTicks{})
	switch best := max(closest(plain), closest(logs)); {
	case best == 0:
		places = even
	case best < 1.0/12 && len(values) <= named:
		places, labels.X = make([]float64, len(values)), labels.X+" (evenly spaced)"
		for i, number := range plain {
			places[i] = float64(slices.Index(slices.Sorted(slices.Values(plain)), number))
		}
	case closest(logs) > closest(plain):
		scale, ticks, labels.X = plot.LogScale{}, decades{}, labels.X+" (log scale)"
	}
	if len(values) <= named || closest(plain) == 0 {
		var own plot.ConstantTicks
		for i, text := range values {
			own = append(own, plot.Tick{Value: places[i], Label: shorten(text, 10, max(30, (width-60)/vg.Length(len(values))))})
		}
		ticks = own
	}
	for _, line := range lines {
		for i := range line.Points {
			line.Points[i].X = places[int(line.Points[i].X)]
		}
		slices.SortFunc(line.Points, func(a, b Point) int { return cmp.Compare(a.X, b.X) })
	}
	return linesOn(labels, lines, func(x *plot.Axis) {
		x.Scale, x.Tick.Marker, x.Min, x.Max = scale, ticks, slices.Min(places), slices.Max(places)
	})
}

// closest is the least gap between places, as a share of their range. It is 0 unless all are finite.
func closest(places []float64) float64 {
	places, least := slices.Sorted(slices.Values(places)), 1.0
	for i := 1; i < len(places); i++ {
		least = min(least, (places[i]-places[i-1])/(places[len(places)-1]-places[0]))
	}
	if math.IsNaN(least) {
		return 0
	}
	return least
}
