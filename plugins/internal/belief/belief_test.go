package belief

import (
	"math"
	"testing"

	"cobrah/rogue"
	"cobrah/sdk"
)

// After k successes and m failures from a flat prior, the mean σ(z) has the distribution Beta(k, m). With k = 30 and
// m = 10, z has the mean ψ(30) − ψ(10) and the variance ψ′(30) + ψ′(10), however wide the box.
func TestThePosteriorIsTheSameInAnyBoxThatHoldsIt(t *testing.T) {
	const wantMean, wantDeviation = 1.1327, 0.3729
	for _, c := range []struct{ steepness, low, high, tolerance float64 }{
		{1, -2, 4, 0.01},
		{10, -0.2, 0.4, 0.01},
		{10, -100, 100, 0.3}, // where cells are a logit wide
		{10, -100, 1, 0.3},
		{10, -1, 100, 0.3},
	} {
		arm := rogue.Arm{Steepness: c.steepness, Theta: rogue.Interval{Min: c.low, Max: c.high}}
		run := &sdk.Run{Setting: sdk.Setting{Arms: 1}, Known: sdk.Knowledge{Model: rogue.Columns([]rogue.Arm{arm})}}
		posteriors := Priors(run)
		for round := 1; round <= 40; round++ {
			outcome := sdk.Outcome{Value: float64(min(round%4, 1))}
			Observe(posteriors, sdk.Round{T: round, Played: []int{0}, Outcomes: []sdk.Outcome{outcome}})
		}

		mean, deviation := posteriors[0].Moments()
		mean *= c.steepness
		deviation *= c.steepness
		if !(math.Abs(mean-wantMean) < c.tolerance && math.Abs(deviation-wantDeviation) < c.tolerance) {
			t.Errorf("%+v: the logit is %v ± %v", c, mean, deviation)
		}
		if highest := c.steepness * posteriors[0].HighestPlausible(0.01); highest < 1.4 || highest > 2.6 {
			t.Errorf("%+v: a logit of %v is plausible", c, highest)
		}
	}
}
