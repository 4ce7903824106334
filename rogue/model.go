package rogue

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Model is one arm of the paper's general framework (its Section 3.2): known
// dynamics, a known mean and a log-concave outcome. θ is one number; keep any
// further unknowns in the state, unchanged by Next.
type Model interface {
	// Box returns the range of θ, then that of each coordinate of the first state.
	Box() []Interval
	// Next moves the state x on by a round, in place: x ← f(θ, x, y).
	Next(theta float64, x []float64, played bool)
	// Mean is g(θ, x).
	Mean(theta float64, x []float64) float64
	Distribution
}

// Distribution is a family of outcome distributions, each known by its mean.
// Embed one in a Model.
type Distribution interface {
	// LogLikelihood is ln p(outcome), up to a term that is free of the mean.
	LogLikelihood(outcome, mean float64) float64
	// KL is the Kullback–Leibler divergence of the member with mean p from that with mean q.
	KL(p, q float64) float64
	// Variance is the inverse of an outcome's Fisher information about its mean,
	// which in an exponential family is the outcome's variance.
	Variance(mean float64) float64
}

// Bernoulli is the distribution of outcomes that are 0 or 1.
type Bernoulli struct{}

// clampProbability keeps a probability that has been rounded to 0 or 1 away from ln 0.
func clampProbability(p float64) float64 {
	const nearlyZero, nearlyOne = 1e-300, 1 - 1e-16
	return Interval{Min: nearlyZero, Max: nearlyOne}.Clamp(p)
}

// LogLikelihood is r ln g + (1 − r) ln(1 − g).
func (Bernoulli) LogLikelihood(outcome, mean float64) float64 {
	mean = clampProbability(mean)
	switch outcome {
	case 0:
		return math.Log(1 - mean)
	case 1:
		return math.Log(mean)
	}
	return outcome*math.Log(mean) + (1-outcome)*math.Log(1-mean)
}

// KL is p ln(p/q) + (1 − p) ln((1 − p)/(1 − q)).
func (Bernoulli) KL(p, q float64) float64 {
	p = clampProbability(p)
	q = clampProbability(q)
	return p*math.Log(p/q) + (1-p)*math.Log((1-p)/(1-q))
}

// Variance is g(1 − g).
func (Bernoulli) Variance(mean float64) float64 {
	return clampProbability(mean) * (1 - clampProbability(mean))
}

// Gaussian is the normal distribution with a known standard deviation.
type Gaussian struct{ Sigma float64 }

// LogLikelihood is the logarithm of the normal density.
func (d Gaussian) LogLikelihood(outcome, mean float64) float64 {
	return distuv.Normal{Mu: mean, Sigma: d.Sigma}.LogProb(outcome)
}

// KL is (p − q)² / 2σ².
func (d Gaussian) KL(p, q float64) float64 { return (p - q) * (p - q) / (2 * d.Sigma * d.Sigma) }

// Variance is σ².
func (d Gaussian) Variance(float64) float64 { return d.Sigma * d.Sigma }

// Model returns the arm as a Model whose outcomes follow d.
func (a *Arm) Model(d Distribution) Model { return &armModel{arm: *a, Distribution: d} }

// armModel is an Arm as a Model, whose state is (b, a).
type armModel struct {
	arm Arm
	Distribution
}

func (m *armModel) Box() []Interval { return []Interval{m.arm.Theta, m.arm.B0, m.arm.A0} }

func (m *armModel) Next(_ float64, x []float64, played bool) {
	next := m.arm.Next(State{B: x[0], A: x[1]}, played)
	x[0], x[1] = next.B, next.A
}

func (m *armModel) Mean(theta float64, x []float64) float64 {
	return m.arm.Mean(theta, State{B: x[0], A: x[1]})
}
