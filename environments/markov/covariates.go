package markov

// The problem covariates follows the simulation of Liang, Xu, Taneja, Tambe and Janson, without its terms for time.
// With the features x, arm i goes from state s under action a to the good state with the probability
//
//	Φ(xᵢ·β[a][s] + αᵢ[a][s])
//
// where Φ is the standard normal distribution function. Each replication draws, for all its arms,
//
//	μ ~ N(0, 0.3²) and β[a][s] = μ + N(0, 0.1²), for each feature,
//	b₀, b₁ ~ N(0, 0.1²), and τ²[a][s] ~ InverseGamma(shape 100, scale 1),
//
// and then for each arm
//
//	αᵢ[rest][s] ~ N(0, τ²[rest][s]),    αᵢ[play][s] ~ N(b₀·αᵢ[rest][0] + b₁·αᵢ[rest][1], τ²[play][s]).
//
// So a play helps some people and harms others, and their features tell much of which.

import (
	"math"
	"math/rand/v2"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	model "cobrah/markov"
	"cobrah/sdk"
)

// The source's settings.
const (
	normalFeatures = 6 // beside one that is 0 or 1, and the age
	meanAge        = 22
	ageDeviation   = 2

	sharedWeightDeviation = 0.3 // of μ
	ownWeightDeviation    = 0.1 // of β around μ
	carryOverDeviation    = 0.1 // of b
	varianceShape         = 100 // of τ²
)

// covariates draws a whole population.
func covariates(rng *rand.Rand, n int) population {
	p := population{features: drawFeatures(rng, n)}
	names := p.features.Names()
	probit := drawProbit(rng, len(names))
	x := make([]float64, len(names))
	for i := range n {
		for j, name := range names {
			x[j] = p.features[name][i]
		}
		p.arms = append(p.arms, probit.drawArm(rng, x))
		p.states = append(p.states, rng.IntN(2))
	}
	return p
}

func drawEach(n int, draw func() float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = draw()
	}
	return values
}

func drawFeatures(rng *rand.Rand, n int) sdk.Columns {
	features := sdk.Columns{}
	for j := 1; j <= normalFeatures; j++ {
		features["x"+strconv.Itoa(j)] = drawEach(n, rng.NormFloat64)
	}
	features["binary"] = drawEach(n, func() float64 { return float64(rng.IntN(2)) })

	// Ages are whole years, and then standardised.
	ages := drawEach(n, func() float64 { return math.Round(meanAge + ageDeviation*rng.NormFloat64()) })
	mean, deviation := stat.MeanStdDev(ages, nil)
	floats.AddConst(-mean, ages)
	if deviation > 0 { // as it is not for one arm, or a few of one age
		floats.Scale(1/deviation, ages)
	}
	features["age"] = ages
	return features
}

// probit is what all arms of a replication share. Its tables are by action and state.
type probit struct {
	beta [2][2][]float64
	tau  [2][2]float64
	b    [2]float64
}

func drawProbit(rng *rand.Rand, features int) probit {
	var p probit
	for state := range p.b {
		p.b[state] = carryOverDeviation * rng.NormFloat64()
	}
	mu := drawEach(features, func() float64 { return sharedWeightDeviation * rng.NormFloat64() })
	variance := distuv.InverseGamma{Alpha: varianceShape, Beta: 1, Src: rng}
	for action := range p.beta {
		for state := range p.beta[action] {
			p.beta[action][state] = drawEach(features, func() float64 { return ownWeightDeviation * rng.NormFloat64() })
			floats.Add(p.beta[action][state], mu)
			p.tau[action][state] = math.Sqrt(variance.Rand())
		}
	}
	return p
}

func (p *probit) drawArm(rng *rand.Rand, x []float64) *model.ActionArm {
	probability := func(action, state int, alpha float64) float64 {
		return distuv.UnitNormal.CDF(floats.Dot(x, p.beta[action][state]) + alpha)
	}
	var rest, play toGood
	carriedOver := 0.0
	for state := range rest {
		alpha := p.tau[model.Rest][state] * rng.NormFloat64()
		rest[state] = probability(model.Rest, state, alpha)
		carriedOver += p.b[state] * alpha
	}
	for state := range play {
		alpha := carriedOver + p.tau[model.Play][state]*rng.NormFloat64()
		play[state] = probability(model.Play, state, alpha)
	}
	return twoStateArm(rest, play)
}
