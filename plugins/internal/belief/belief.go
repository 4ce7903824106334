// Package belief is the Bayesian view of the paper's arm that the thompson and
// lookahead policies share. It needs only the public packages.
//
// The prior for θ is uniform on its box, which is cut into equal cells. The first
// state is taken at the centre of its box, so the state x = (b, a) is then always
// known. An outcome multiplies each cell's weight by its likelihood at the cell's
// centre, which is σ(z) for a success and σ(−z) for a failure, with z = s·(θ + b − a).
package belief

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/rogue"
	"cobrah/sdk"
)

// How many cells a box gets, by its width in logits. The first three are empirical, and trade time for resolution.
const (
	cellsPerLogit = 24
	minCells      = 8
	usualCells    = 128 // the most, unless a cell would then be wider than a logit
	// maxCells gives a cell to each logit of the widest box that a file may have: ±100 at a steepness of 10.
	maxCells = 2000
)

const (
	// minWeight is added to every cell, so that none is ruled out for good. It is near the least normal float.
	minWeight = 1e-300
	// maxOdds is the most, and its inverse the least, that odds may be and still have all their digits.
	maxOdds = 1e300
)

// Posterior is what is believed of one arm.
type Posterior struct {
	rogue.Arm
	State    rogue.State
	Outcomes int // how many outcomes the posterior has taken in

	weights []float64 // the probability of each cell
	joined  int       // the round in which the state starts to move
}

// Priors returns the belief about each arm at the start of a run whose model is "rogue".
func Priors(run *sdk.Run) []Posterior {
	priors := make([]Posterior, run.Arms)
	for i, arm := range rogue.Arms(run.Known.Model) {
		cells := cellCount(&arm)
		priors[i] = Posterior{
			Arm:     arm,
			State:   rogue.State{B: arm.B0.Mid(), A: arm.A0.Mid()},
			weights: slices.Repeat([]float64{1 / float64(cells)}, cells),
			joined:  run.Joined(i),
		}
	}
	return priors
}

func cellCount(arm *rogue.Arm) int {
	fine := min(cellsPerLogit*arm.Steepness*arm.Theta.Width(), usualCells)
	onePerLogit := min(arm.Steepness*arm.Theta.Width(), maxCells)
	return int(max(minCells, fine, onePerLogit))
}

// Observe updates the beliefs by a round, and moves their states on.
func Observe(posteriors []Posterior, round sdk.Round) {
	for _, outcome := range round.Outcomes {
		posteriors[outcome.Arm].learn(outcome.Value)
	}

	waiting := round.Played // those that the loop has yet to reach, in rising order
	for i := range posteriors {
		played := len(waiting) > 0 && waiting[0] == i
		if played {
			waiting = waiting[1:]
		}
		if p := &posteriors[i]; round.T >= p.joined {
			p.State = p.Next(p.State, played)
		}
	}
}

// theta returns the θ at a place among the cells, such as 0.5 for the centre of the first.
func (p *Posterior) theta(place float64) float64 {
	return p.Theta.Min + p.Theta.Width()*place/float64(len(p.weights))
}

func (p *Posterior) cellWidth() float64 { return p.theta(1) - p.theta(0) }

// learn applies Bayes's rule. The outcome's likelihood is 1/(1 + the odds against it).
func (p *Posterior) learn(outcome float64) {
	slope := p.Steepness * (1 - 2*outcome) // the slope in θ of the logarithm of those odds
	oddsAt := func(cell int) float64 {
		return math.Exp(slope * (p.theta(float64(cell)+0.5) + p.State.B - p.State.A))
	}

	// From one cell to the next the odds grow by a constant factor, which spares an exponential for each. But in a
	// wide box the first may have overflowed, or sunk to 0.
	odds := oddsAt(0)
	growth := math.Exp(slope * p.cellWidth())
	canGrow := 1/maxOdds < odds && odds < maxOdds

	total := 0.0
	for cell, weight := range p.weights {
		if !canGrow {
			odds = oddsAt(cell)
		}
		p.weights[cell] = weight/(1+odds) + minWeight
		total += p.weights[cell]
		odds *= growth
	}
	floats.Scale(1/total, p.weights)
	p.Outcomes++
}

// Draw returns a θ from the posterior, which is uniform within each cell.
func (p *Posterior) Draw(rng *rand.Rand) float64 {
	left := rng.Float64()
	for cell, weight := range p.weights {
		if left < weight {
			return p.theta(float64(cell) + left/weight)
		}
		left -= weight
	}
	return p.Theta.Max
}

// Moments returns the posterior's mean and standard deviation.
func (p *Posterior) Moments() (mean, deviation float64) {
	var first, second float64 // the moments of the cell's number
	for cell, weight := range p.weights {
		first += weight * float64(cell)
		second += weight * float64(cell*cell)
	}
	const withinCell = 1.0 / 12 // the variance of a uniform number from 0 to 1
	variance := second - first*first + withinCell
	return p.theta(first + 0.5), math.Sqrt(variance) * p.cellWidth()
}

// HighestPlausible returns the highest θ whose likelihood is at least a share of the greatest.
func (p *Posterior) HighestPlausible(share float64) float64 {
	least := share * floats.Max(p.weights)
	cell := len(p.weights) - 1
	for p.weights[cell] < least {
		cell--
	}
	return p.theta(float64(cell) + 0.5)
}
