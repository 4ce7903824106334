package fit

import (
	"math"
	"slices"

	"cobrah/host/internal/cohort/fit/internal/markovfit"
	"cobrah/host/internal/cohort/fit/internal/roguefit"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/formats/markovfile"
	"cobrah/internal/numeric"
)

// This file turns each model into the rows of its arms file. Someone with no rows in the log gets a typical arm.

type rogueModel struct{ *roguefit.Model }

func (m rogueModel) fill(r *Result, log *history.Log) error {
	r.Dynamics = m.Dynamics
	r.setPeriods(&m.Terms)
	r.likeTrend = m.LikeTrend
	r.Box = thetaBox(m.Arms)
	typical := armsfile.Typical(m.Arms)
	next := 0
	for _, p := range log.People {
		arm := typical
		if len(p.Events) > 0 {
			arm = m.Arms[next]
			next++
		}
		arm.ThetaBox = r.Box
		r.Cohort.IDs = append(r.Cohort.IDs, p.ID)
		r.Cohort.Arms = append(r.Cohort.Arms, arm)
	}
	return nil
}

// thetaBox is the paper's [0, 1], widened in halves until it holds every θ.
func thetaBox(arms []armsfile.Row) armsfile.Range {
	box := armsfile.Unit
	for i := range arms {
		box.Min = min(box.Min, math.Floor(2*arms[i].Theta)/2)
		box.Max = max(box.Max, math.Ceil(2*arms[i].Theta)/2)
	}
	return box
}

type markovModel struct{ *markovfit.Model }

func (m markovModel) fill(r *Result, log *history.Log) error {
	for action, word := range []string{"a rest", "a play"} {
		if m.Moves[action] == 0 {
			return fault.Place{File: log.Path}.Errorf(
				"a Markov arm is fitted to outcomes in two periods running, and no such pair has %s", word)
		}
	}

	r.Dynamics = "personal"
	r.setPeriods(&m.Terms)
	r.AtOnce = m.AtOnce
	next := 0
	for _, p := range log.People {
		chain := m.Typical
		if len(p.Events) > 0 {
			chain = m.People[next]
			next++
		}
		r.Chains = append(r.Chains, markovEntry(&p, chain))
	}
	return nil
}

// markovEntry is a person's arm, which pays its state and starts at their last outcome.
func markovEntry(p *history.Person, chain markovfit.Chain) markovfile.Entry {
	entry := markovfile.Entry{ID: p.ID, Rewards: [2][]float64{{0, 1}, {0, 1}}}
	for action, chances := range chain {
		for _, chance := range chances {
			chance = roundChance(chance)
			entry.Transitions[action] = append(entry.Transitions[action], []float64{1 - chance, chance})
		}
	}
	for _, event := range slices.Backward(p.Events) {
		entry.Start = numeric.IndicatorInt(event.Success)
		if event.Observed {
			break
		}
	}
	return entry
}

// roundChance rounds to six decimals, but never to 0 or 1.
func roundChance(chance float64) float64 {
	const million = 1e6
	millionths := math.Round(chance * million)
	return min(max(millionths, 1), million-1) / million
}
