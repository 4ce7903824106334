package rogue

import (
	"math"
	"math/rand/v2"

	"cobrah/internal/numeric"
)

// opaque hides that a model is an Arm.
type opaque struct{ Model }

// customer spends θ times their interest, which an offer cuts and rest restores.
type customer struct {
	Gaussian
	kept, regained float64
}

func (customer) Box() []Interval                         { return []Interval{{0, 10}, {0.2, 1}} }
func (customer) Mean(theta float64, x []float64) float64 { return theta * x[0] }
func (c customer) Next(_ float64, x []float64, played bool) {
	if played {
		x[0] *= c.kept
	} else {
		x[0] = min(1, x[0]+c.regained)
	}
}

// reader tires at the unknown rate θ, so that the mean falls as θ rises, and has an unknown level that never changes.
type reader struct {
	Bernoulli
	kept float64
}

func (reader) Box() []Interval                     { return []Interval{{0, 1}, {0, 1}, {-1, 2}} }
func (reader) Mean(_ float64, x []float64) float64 { return numeric.Sigmoid(x[1] - 2*x[0]) }
func (r reader) Next(theta float64, x []float64, played bool) {
	x[0] *= r.kept
	if played {
		x[0] += theta * (1 - x[0])
	}
}

// caller makes a Poisson number of calls, at a rate that fatigue lowers.
type caller struct{ kept float64 }

func (caller) Box() []Interval                             { return []Interval{{-1, 1}, {0, 2}} }
func (caller) Mean(theta float64, x []float64) float64     { return math.Exp(theta - x[0]) }
func (caller) LogLikelihood(outcome, mean float64) float64 { return outcome*math.Log(mean) - mean }
func (caller) KL(p, q float64) float64                     { return p*math.Log(p/q) - p + q }
func (caller) Variance(mean float64) float64               { return mean }
func (c caller) Next(_ float64, x []float64, played bool) {
	x[0] *= c.kept
	if played {
		x[0] += 0.5
	}
}

// subject is a model with its hidden truth.
type subject struct {
	Model
	truth []float64
	draw  func(rng *rand.Rand, mean float64) float64
}

func (s *subject) outcome(rng *rand.Rand) float64 {
	return s.draw(rng, s.Mean(s.truth[0], s.truth[1:]))
}
func (s *subject) move(played bool) { s.Next(s.truth[0], s.truth[1:], played) }

func coin(rng *rand.Rand, mean float64) float64 { return math.Floor(rng.Float64() + mean) }

func normal(sigma float64) func(*rand.Rand, float64) float64 {
	return func(rng *rand.Rand, mean float64) float64 { return mean + sigma*rng.NormFloat64() }
}

func poisson(rng *rand.Rand, mean float64) (count float64) {
	for wait := rng.ExpFloat64(); wait < mean; wait += rng.ExpFloat64() {
		count++
	}
	return count
}

var modelKinds = []string{"paper", "paper-gaussian", "slow", "customer", "reader", "caller"}

func drawSubject(rng *rand.Rand, kind string) *subject {
	s, arm, kept := &subject{draw: coin}, drawArm(rng, 0), 0.5+0.45*rng.Float64()
	switch kind {
	case "paper":
		s.Model = opaque{arm.Model(Bernoulli{})}
	case "paper-gaussian":
		s.Model, s.draw = opaque{arm.Model(Gaussian{0.25})}, normal(0.25)
	case "slow":
		arm = drawArm(rng, 1)
		s.Model = opaque{arm.Model(Bernoulli{})}
	case "customer":
		s.Model, s.draw = customer{Gaussian{1}, kept, 0.05 + 0.2*rng.Float64()}, normal(1)
	case "reader":
		s.Model = reader{kept: kept}
	case "caller":
		s.Model, s.draw = caller{kept}, poisson
	}
	for _, side := range s.Box() {
		s.truth = append(s.truth, side.Min+side.Width()*rng.Float64())
	}
	return s
}
