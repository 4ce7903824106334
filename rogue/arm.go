// Package rogue is the mathematics of arms whose rewards reduce or gain unknown
// efficacy (ROGUE), as in Adams, Boutilier, He and Mintz, arXiv 2508.20923.
//
// An [Arm] is the paper's instance: piecewise-linear dynamics and a logistic
// mean. A [Model] is its general framework. An [Estimator] gives the confidence
// bound of COBRAH, from one of three solvers: the fast one for an Arm, the warm
// one for any Model, and the plain one, which follows the paper word for word
// and is the check on both. Each is a package in rogue/internal, whose opening
// comment gives its method.
package rogue

import (
	"fmt"

	"cobrah/internal/numeric"
	"cobrah/rogue/internal/problem"
)

// State is x = (b, a): the factors for and against a good outcome, each in [0, 1].
type State struct{ B, A float64 }

// Dynamics is the diagonal of D and the vectors Q and K. D1 and D2 lie in
// [0, 1], so a state that starts better stays at least as good.
type Dynamics struct{ D1, D2, Q1, Q2, K1, K2 float64 }

// Next is the state a round later: x ← proj(D·x + Q·y + K), with y = 1 if played.
func (d *Dynamics) Next(x State, played bool) State {
	b, a := d.K1, d.K2
	if played {
		b += d.Q1
		a += d.Q2
	}
	return State{B: problem.Clip(d.D1*x.B + b), A: problem.Clip(d.D2*x.A + a)}
}

// Interval is the closed range from Min to Max.
type Interval struct{ Min, Max float64 }

// Clamp returns the point of the interval that is nearest to v.
func (i Interval) Clamp(v float64) float64 { return problem.Interval(i).Clamp(v) }

// Mid returns the centre of the interval.
func (i Interval) Mid() float64 { return (i.Min + i.Max) / 2 }

// Width returns the length of the interval.
func (i Interval) Width() float64 { return i.Max - i.Min }

// Arm is all that a policy is told of an arm: its dynamics, the steepness s of
// its mean, and the box Θ × X that holds its hidden θ and first state.
type Arm struct {
	Dynamics
	Steepness     float64
	Theta, B0, A0 Interval
}

// NewArm returns an arm as in the paper: steepness 1, and [0, 1] for every box.
func NewArm(d Dynamics) Arm {
	unit := Interval{Min: 0, Max: 1}
	return Arm{Dynamics: d, Steepness: 1, Theta: unit, B0: unit, A0: unit}
}

// Mean is g(θ, x) = σ(s·(θ + b − a)).
func (a *Arm) Mean(theta float64, x State) float64 {
	return numeric.Sigmoid(a.Steepness * (theta + x.B - x.A))
}

// parameters names an arm's numbers as the protocol does.
var parameters = [...]string{
	"d1", "d2", "q1", "q2", "k1", "k2", "steepness",
	"theta_min", "theta_max", "b0_min", "b0_max", "a0_min", "a0_max",
}

// fields returns the numbers in the order of parameters.
func (a *Arm) fields() [len(parameters)]*float64 {
	return [...]*float64{
		&a.D1, &a.D2, &a.Q1, &a.Q2, &a.K1, &a.K2, &a.Steepness,
		&a.Theta.Min, &a.Theta.Max, &a.B0.Min, &a.B0.Max, &a.A0.Min, &a.A0.Max,
	}
}

// Columns lays arms out as the parameters of the model kind "rogue".
func Columns(arms []Arm) map[string][]float64 {
	columns := map[string][]float64{}
	for j, name := range parameters {
		column := make([]float64, len(arms))
		for i := range arms {
			column[i] = *arms[i].fields()[j]
		}
		columns[name] = column
	}
	return columns
}

// Arms is the inverse of Columns. It panics if a parameter is missing.
func Arms(columns map[string][]float64) []Arm {
	arms := make([]Arm, len(columns[parameters[0]]))
	for j, name := range parameters {
		column, ok := columns[name]
		if !ok || len(column) != len(arms) {
			panic(fmt.Sprintf("rogue: the model lacks a value of %s for each arm", name))
		}
		for i := range arms {
			*arms[i].fields()[j] = column[i]
		}
	}
	return arms
}
