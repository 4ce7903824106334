package report

import (
	"math"
	"strconv"
	"testing"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/stats"
)

func sampleOf(values ...float64) (s stats.Sample) {
	for _, value := range values {
		s.Add(value)
	}
	return s
}

func TestNumbersAndNamesInWords(t *testing.T) {
	for _, c := range [][2]string{
		{meanWithin(sampleOf(), 2), "n/a"},
		{meanWithin(sampleOf(1), 2), "1.00"},
		{meanWithin(sampleOf(1, 1), 2), "1.00 ± 0.00"},
		{meanWithin(sampleOf(1, 1.00001), 2), "1.00 ± 0.01"},
		{percentWithin(0.5, 0.00001), "50.0% ± 0.1"},
		{percentWithin(math.NaN(), math.NaN()), "n/a"},
		{strconv.Itoa(decimals(-0.0123, 3)), "4"},
		{strconv.Itoa(decimals(12345, 3)), "0"},
		{pValue(0.00009), "< 0.0001"},
		{asRanges([]int{1, 2, 4, 5, 6, 9}), "1, 2, 4-6, 9"},
		{typicalInterval([]int{0, 3, 0, 0, 0, 1}), "median 1, mean 2.0"},
		{cellText("=1+1"), "'=1+1"},
		{cellText(results.Value{Text: "-1", Number: true}), "-1"},
		{escapeMarkdown("<b>|_"), `&lt;b&gt;\|\_`},
		{escapeLaTeX(`5% \ ±`), `5\% \textbackslash{} $\pm$`},
	} {
		if c[0] != c[1] {
			t.Errorf("%q, want %q", c[0], c[1])
		}
	}
}

func TestOnlyABestAtAnOpenEndIsRemarkedOn(t *testing.T) {
	for name, c := range map[string]struct {
		rewards       []float64
		lastIsLimit   bool
		wantsRemarked bool
	}{
		"rising":              {rewards: []float64{1, 2, 3}, wantsRemarked: true},
		"falling":             {rewards: []float64{3, 2, 1}, wantsRemarked: true},
		"a peak":              {rewards: []float64{1, 3, 2}},
		"level at the top":    {rewards: []float64{3, 3, 1}},
		"at the option's end": {rewards: []float64{1, 2, 3}, lastIsLimit: true},
	} {
		var grid []gridPoint
		for i, reward := range c.rewards {
			value := results.Value{Option: "x", Text: strconv.Itoa(i), Number: true, Limit: c.lastIsLimit && i == 2}
			grid = append(grid, gridPoint{values: results.Values{value}, merit: reward})
		}
		if got := aboutEdge(grid); (got != "") != c.wantsRemarked {
			t.Errorf("%s: %q", name, got)
		}
	}
}

func TestWhatRoundsToZeroHasNoSign(t *testing.T) {
	for _, c := range []struct {
		value  float64
		places int
		want   string
	}{
		{-0.4, 0, "0"},
		{-0.004, 2, "0.00"},
		{-0.006, 2, "-0.01"},
		{-100, 0, "-100"},
	} {
		if got := fixed(c.value, c.places); got != c.want {
			t.Errorf("%v to %d places is %s, want %s", c.value, c.places, got, c.want)
		}
	}
}
