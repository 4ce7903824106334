// Package belief is the Bayesian view of the paper's arm that the thompson and
// lookahead policies share. It needs only the public packages.
package belief

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/rogue"
	"cobrah/sdk"
)

// Arm is a posterior for θ, from a uniform prior on its box, over equal cells.
// The first state is taken at the centre of its box.
type Arm struct {
	rogue.Arm
	State   rogue.State
	weights []float64 // they sum to 1
	Seen    int       // outcomes
	joined  int
}

// Arms returns the prior for each arm of a run whose model is "rogue".
func Arms(run *sdk.Run) []Arm {
	arms := make([]Arm, run.Arms)
	for i, known := range rogue.Arms(run.Known.Model) {
		cells := min(max(int(24*known.Steepness*known.Theta.Width()), 8), 128)
		cells = max(cells, int(min(known.Steepness*known.Theta.Width(), 2000))) // no cell is wider than a logit
		arms[i] = Arm{Arm: known, State: rogue.State{B: known.B0.Mid(), A: known.A0.Mid()}, weights: slices.Repeat([]float64{1 / float64(cells)}, cells), joined: run.Joined(i)}
	}
	return arms
}

// Observe updates the arms by a round, and moves their states on.
func Observe(arms []Arm, round sdk.Round) {
	for _, o := range round.Outcomes {
		arms[o.Arm].update(o.Value)
	}
	played := round.Played
	for i := range arms {
		now := len(played) > 0 && played[0] == i
		if round.T >= arms[i].joined {
			arms[i].State = arms[i].Next(arms[i].State, now)
		}
		if now {
			played = played[1:]
		}
	}
}

// theta returns the θ at a place among the cells, such as 0.5 for the centre of the first.
func (a *Arm) theta(place float64) float64 {
	return a.Theta.Min + a.Theta.Width()*place/float64(len(a.weights))
}

func (a *Arm) update(outcome float64) {
	sign := a.Steepness * (1 - 2*outcome)
	against, factor := math.Exp(sign*(a.theta(0.5)+a.State.B-a.State.A)), math.Exp(sign*(a.theta(1)-a.theta(0)))
	// Odds that have overflowed, or sunk to 0, cannot be multiplied into the next cell's.
	stepwise := 1e-300 < against && against < 1e300
	total := 0.0
	for i, weight := range a.weights {
		if !stepwise {
			against = math.Exp(sign * (a.theta(float64(i)+0.5) + a.State.B - a.State.A))
		}
		a.weights[i] = weight/(1+against) + 1e-300 // no cell is ruled out for good
		total, against = total+a.weights[i], against*factor
	}
	floats.Scale(1/total, a.weights)
	a.Seen++
}

// Draw returns a θ from the posterior.
func (a *Arm) Draw(rng *rand.Rand) float64 {
	rest := rng.Float64()
	for i, weight := range a.weights {
		if rest < weight {
			return a.theta(float64(i) + rest/weight)
		}
		rest -= weight
	}
	return a.Theta.Max
}

// Moments returns the posterior's mean and standard deviation.
func (a *Arm) Moments() (mean, deviation float64) {
	var first, second float64
	for i, weight := range a.weights {
		first, second = first+weight*float64(i), second+weight*float64(i*i)
	}
	const withinCell = 1.0 / 12
	return a.theta(first + 0.5), math.Sqrt(second-first*first+withinCell) * (a.theta(1) - a.theta(0))
}

// HighestPlausible returns the highest θ whose likelihood is at least a share of the greatest.
func (a *Arm) HighestPlausible(share float64) float64 {
	least := share * floats.Max(a.weights)
	cell := len(a.weights) - 1
	for a.weights[cell] < least {
		cell--
	}
	return a.theta(float64(cell) + 0.5)
}
