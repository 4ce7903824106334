package fit

import (
	"math"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/formats/armsfile"
)

// paperArms are the arms of the paper's model.
type paperArms struct {
	arms     []armsfile.Row
	dynamics string
}

func (p paperArms) loss(i int, steps person, few int) float64 {
	model := parametersOf(&p.arms[i])
	return model.loss(steps, few)
}

func (p paperArms) fill(r *Result, log *history.Log) error {
	arms, typical := p.arms, armsfile.Typical(p.arms)
	r.Dynamics, r.Box = p.dynamics, box(arms)
	for _, p := range log.People {
		arm := typical
		if len(p.Events) > 0 {
			arm, arms = arms[0], arms[1:]
		}
		arm.ThetaBox = r.Box
		r.Cohort.IDs, r.Cohort.Arms = append(r.Cohort.IDs, p.ID), append(r.Cohort.Arms, arm)
	}
	return nil
}

// box is the paper's [0, 1], widened in halves until it holds every θ.
func box(arms []armsfile.Row) armsfile.Range {
	box := armsfile.Unit
	for i := range arms {
		box.Min, box.Max = min(box.Min, math.Floor(2*arms[i].Theta)/2), max(box.Max, math.Ceil(2*arms[i].Theta)/2)
	}
	return box
}
