package markov

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/internal/stats"
	model "cobrah/markov"
)

// The features' squares sum to 7.5 on average, and τ² to 1/99. So a probit's variance is 7.5·(0.3² + 0.1²) + 1/99,
// and that of what a play adds to it is 7.5·2·0.1² + 2/99, but for terms in b² of 0.0002.
func TestTheCovariatesHaveTheSourcesSpread(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var level, effect stats.Sample
	for range 1000 {
		p := covariates(rng, 50)
		var levels, effects stats.Sample
		for _, arm := range p.arms {
			rest := distuv.UnitNormal.Quantile(arm.Transitions[model.Rest][bad][good])
			play := distuv.UnitNormal.Quantile(arm.Transitions[model.Play][bad][good])
			levels.Add(rest * rest)
			effects.Add((play - rest) * (play - rest))
		}
		level.Add(levels.Mean())
		effect.Add(effects.Mean())
		if len(p.features) != 8 {
			t.Fatalf("the features are %v", p.features.Names())
		}
	}
	for want, got := range map[float64]stats.Sample{7.5*0.1 + 1.0/99: level, 7.5*0.02 + 2.0/99: effect} {
		if math.Abs(got.Mean()-want) > 3*got.StandardError() {
			t.Errorf("a variance is %.4f ± %.4f, want %.4f", got.Mean(), got.HalfWidth(), want)
		}
	}
}
