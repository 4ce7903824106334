package runner

// This file sums each arm's outcomes for a policy's record. An environment may tell the sums itself. Otherwise they are
// those of the outcomes that the policy sees, provided that no other outcome exists.

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// startArms gives each record its groups, and room for the sums of its outcomes unless the environment tells them.
func (r *recorder) startArms() {
	for i, record := range r.records {
		record.Groupings = results.Groupings(r.environment.Features(i))
		if !r.environment.Opening().HasOutcomeTotals {
			record.OutcomeTotals = make([]float64, r.batch.Environment.Arms)
		}
	}
}

// recordOutcomes takes in the outcomes of round t.
func (r *recorder) recordOutcomes(t int, result *pb.SimulateResponse) {
	e := r.batch.Environment
	if r.environment.Opening().HasOutcomeTotals {
		if t == e.Horizon {
			for i, record := range r.records {
				record.OutcomeTotals = result.OutcomeTotals[i].Values
			}
		}
		return
	}

	feedback := result.Feedback
	observedRest, outcomesRest := feedback.Observed.Arms, feedback.Outcomes
	for i, record := range r.records {
		observed := wire.Cut(&observedRest, feedback.Observed.Sizes[i])
		outcomes := wire.Cut(&outcomesRest, feedback.Observed.Sizes[i])
		if record.UnseenOutcomes {
			continue
		}
		if len(observed) == e.Arms {
			floats.Add(record.OutcomeTotals, outcomes)
			continue
		}
		totals := record.OutcomeTotals
		for j, arm := range observed {
			totals[arm] += outcomes[j]
		}
		if !areAllOutcomes(outcomes, e.Objective, int(feedback.Played.Sizes[i]), result.Rewards[i]) {
			record.UnseenOutcomes = true
			record.OutcomeTotals = nil
		}
	}
}

// areAllOutcomes reports whether the outcomes that a policy has seen of some arms are all that the round had.
// They are if they account for its reward: the arms that were not seen then have no outcome. The reward of the
// objective "coverage" is no sum, but it comes from the played arms alone.
func areAllOutcomes(seen []float64, objective string, played int, reward float64) bool {
	const rounding = 1e-6 // which passes a sum that was taken in single precision
	if objective == "coverage" {
		return len(seen) >= played
	}
	gap := math.Abs(floats.Sum(seen) - reward)
	return gap == 0 || gap <= rounding*floats.Norm(seen, 1)
}
