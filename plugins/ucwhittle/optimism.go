package main

// The paper's programme for the highest value is solved by extended value iteration (Jaksch, Ortner and Auer, 2010),
// which chooses the transitions as well as the action. With the price λ and the discount β:
//
//	V(s) ← max over a, and over P(· | s, a) in the region, of r(s, a) − λ·a + β·Σⱼ P(j | s, a)·V(j)

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/markov"
)

const (
	// Value iteration stops after so many sweeps, or when one changes the values by this share of their norm.
	// Both are empirical. Only the order of the values decides the transitions.
	maxSweeps = 1000
	tolerance = 1e-6
	// maxEffectiveHorizon is 1/(1 − β) at the highest discount allowed: the most rounds whose rewards a value holds.
	maxEffectiveHorizon = 1000
)

// confidenceRegion is the transitions that fit an arm's moves: for each action and state, an L1 ball around the
// observed shares.
type confidenceRegion struct {
	counts [2][][]float64
	radii  [2][]float64
}

// maximize gives the arm the transitions in the region under which it is worth most. It starts from the given values,
// and leaves the new ones there.
func (r confidenceRegion) maximize(arm *markov.Arm, values []float64, price, discount float64) {
	worstFirst := make([]int, len(values))
	next := make([]float64, len(values))
	largestNorm := ordinaryNorm(arm)

	for range maxSweeps {
		floats.ArgsortStable(slices.Clone(values), worstFirst)
		for state := range next {
			next[state] = math.Inf(-1)
			for action := range 2 {
				row := arm.Transitions[action][state]
				optimisticRow(row, r.counts[action][state], r.radii[action][state], worstFirst)
				reward := arm.Rewards[action][state] - price*float64(action)
				next[state] = max(next[state], reward+discount*floats.Dot(row, values))
			}
		}
		floats.AddConst(-next[0], next) // only differences count

		change := floats.Distance(next, values, 1)
		copy(values, next)
		if change <= tolerance*min(floats.Norm(values, 1), largestNorm) {
			return
		}
	}
}

// optimisticRow sets row to the one within the radius that leads to the most value. It starts from the observed shares,
// or from equal ones if there are none, and moves half the radius from the worst states to the best.
func optimisticRow(row, counts []float64, radius float64, worstFirst []int) {
	n := floats.Sum(counts)
	for next, count := range counts {
		if n > 0 {
			row[next] = count / n
		} else {
			row[next] = 1 / float64(len(row))
		}
	}

	last := len(worstFirst) - 1
	best := worstFirst[last]
	left := radius / 2
	for _, worst := range worstFirst[:last] {
		moved := min(left, row[worst])
		row[worst] -= moved
		row[best] += moved
		left -= moved
	}
}

// ordinaryNorm caps the norm that convergence is judged against, which the value of a state with a huge penalty would
// else set. It is the norm of values that hold the smallest reward for the longest view.
func ordinaryNorm(arm *markov.Arm) float64 {
	smallest := math.Inf(1)
	for _, reward := range slices.Concat(arm.Rewards[markov.Rest], arm.Rewards[markov.Play]) {
		if reward != 0 {
			smallest = min(smallest, math.Abs(reward))
		}
	}
	return maxEffectiveHorizon * float64(arm.States()) * smallest
}
