package periods

import "math"

// The terms' prior is the local level model (Durbin and Koopman, Time Series Analysis by State Space Methods,
// chapter 2): a random walk, for trends and seasons, plus noise, for periods that stand alone.
//
//	uₜ = levelₜ + N(0, noise),   levelₜ = levelₜ₋₁ + N(0, step)
type prior struct{ step, noise float64 }

// The standard deviations that are tried, in logits: from too small to matter to larger than any likely season.
var (
	stepDeviations  = []float64{0, 0.003, 0.006, 0.012, 0.025, 0.05, 0.1, 0.2, 0.4, 0.8}
	noiseDeviations = []float64{0, 0.025, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6}
)

// firstVariance is that of the first level. It is wide enough to leave the terms' mean free.
const firstVariance = 100

// estimate is what one period's outcomes alone say of its term, taken as normal.
type estimate struct {
	period          int32
	value, variance float64
}

// normal is a belief about the level.
type normal struct{ mean, variance float64 }

// likeliestPrior returns the prior under which the estimates are likeliest (empirical Bayes).
func likeliestPrior(estimates []estimate) (best prior) {
	levels := make([]normal, len(estimates))
	highest := math.Inf(-1)
	for _, step := range stepDeviations {
		for _, noise := range noiseDeviations {
			p := prior{step: step * step, noise: noise * noise}
			evidence := p.filter(estimates, levels)
			if evidence > highest {
				highest, best = evidence, p
			}
		}
	}
	return best
}

// filter is Kalman's filter. It sets each level to the belief given the estimates up to its own, and returns
// the log of their density, less a constant.
func (p prior) filter(estimates []estimate, levels []normal) (evidence float64) {
	level := normal{variance: firstVariance}
	for i, e := range estimates {
		if i > 0 {
			level.variance += p.drift(estimates[i-1], e)
		}
		surprise := e.value - level.mean
		variance := level.variance + p.noise + e.variance
		evidence -= (math.Log(variance) + surprise*surprise/variance) / 2

		gain := level.variance / variance
		level.mean += gain * surprise
		level.variance *= 1 - gain
		levels[i] = level
	}
	return evidence
}

// drift is the variance of the level's change between two periods.
func (p prior) drift(from, to estimate) float64 { return p.step * float64(to.period-from.period) }

// smooth returns each term's mean given all the estimates, by Rauch, Tung and Striebel's backward pass.
func (p prior) smooth(estimates []estimate) []float64 {
	levels := make([]normal, len(estimates))
	p.filter(estimates, levels)
	for i := len(levels) - 2; i >= 0; i-- {
		gain := levels[i].variance / (levels[i].variance + p.drift(estimates[i], estimates[i+1]))
		levels[i].mean += gain * (levels[i+1].mean - levels[i].mean)
	}

	terms := make([]float64, len(estimates))
	for i, e := range estimates {
		ownShare := p.noise / (p.noise + e.variance)
		terms[i] = levels[i].mean + ownShare*(e.value-levels[i].mean)
	}
	return terms
}

// cost is how much more the smoothed terms gain over one constant in log-likelihood than in log-evidence.
func (p prior) cost(estimates []estimate, smoothed []float64) float64 {
	var flat prior
	constant := flat.smooth(estimates)[0]
	var likelihoodGain float64
	for i, e := range estimates {
		before := e.value - constant
		after := e.value - smoothed[i]
		likelihoodGain += (before*before - after*after) / (2 * e.variance)
	}

	levels := make([]normal, len(estimates))
	evidenceGain := p.filter(estimates, levels) - flat.filter(estimates, levels)
	return likelihoodGain - evidenceGain
}
