package rogue

import (
	"cobrah/rogue/internal/fast"
	"cobrah/rogue/internal/problem"
)

// The solvers cannot import this package, so this file turns its types into theirs.

// forFastSolver returns the arm with Bernoulli outcomes.
func (a *Arm) forFastSolver() fast.Parameters {
	return fast.Parameters{
		B:         fast.Factor{Decay: a.D1, RestDrift: a.K1, PlayedDrift: a.K1 + a.Q1},
		A:         fast.Factor{Decay: a.D2, RestDrift: a.K2, PlayedDrift: a.K2 + a.Q2},
		Steepness: a.Steepness,
		Theta:     problem.Interval(a.Theta),
		B0:        problem.Interval(a.B0),
		A0:        problem.Interval(a.A0),
	}
}

// fastParameters returns a model as the fast solver takes it, and whether that solver suits it.
func fastParameters(model Model) (parameters fast.Parameters, suited bool) {
	m, isArm := model.(*armModel)
	if !isArm {
		return parameters, false
	}
	parameters = m.arm.forFastSolver()
	switch d := m.Distribution.(type) {
	case Bernoulli:
		return parameters, true
	case Gaussian:
		parameters.Sigma = d.Sigma
		return parameters, d.Sigma > 0
	}
	return parameters, false
}

// newHistories returns an empty history for each model.
func newHistories(models []Model) problem.Histories {
	histories := make(problem.Histories, len(models))
	for i, model := range models {
		histories[i].Model = model
		histories[i].Box = func() []problem.Interval { return boxOf(model) }
	}
	return histories
}

func boxOf(model Model) (box []problem.Interval) {
	for _, side := range model.Box() {
		box = append(box, problem.Interval(side))
	}
	return box
}
