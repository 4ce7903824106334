// Probfair is ProbFair of Herlihy, Prins, Srinivasan and Dickerson (2023). It plays arm i with the same probability
// pᵢ in every round, whatever its state. With the budget C, the probabilities solve
//
//	maximise Σᵢ fᵢ(pᵢ)    subject to    Σᵢ pᵢ ≤ C,    floor ≤ pᵢ ≤ ceiling
//
// where fᵢ(p) is the arm's long-run reward a round if it is played with the probability p.
//
// It departs from the paper in four ways:
//   - The paper has two states, and a formula for f. Here f comes from a linear system, for any number of states.
//   - The paper searches for the split of the budget between concave and convex arms. Here each f is replaced by its
//     concave hull on a grid, whose steepest pieces are taken first. That is exact for all but one arm.
//   - The paper spends the whole budget. Here no arm is raised above the floor if that lowers its reward.
//   - The paper draws the arms by dependent rounding. Here systematic sampling does, which also
//     plays each with exactly its probability, within the budget.
package main

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"cobrah/markov"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

const (
	// gridSteps is how many pieces the range from floor to ceiling is cut into. The error in f falls with its square.
	gridSteps = 32
	// discount is so near 1 that a discounted mean is the long-run one. Unlike a stationary distribution,
	// it is defined also for an arm with several closed classes.
	discount = 1 - 1e-7
	// flatSlope, relative to an arm's reward, is the rounding error that such a discount leaves in a slope.
	flatSlope = 1e-6
	// automaticFloor is the value of the option floor that stands for half of the even share, C/2N.
	automaticFloor = -1.0
)

type probFair struct {
	*sdk.Run
	floor, ceiling float64
	pieces         []piece // of all arms' hulls, the steepest first

	available     []int     // the arms for which the probabilities were last solved
	probabilities []float64 // of those arms
}

// piece is a straight part of the concave hull of an arm's f.
type piece struct {
	arm          int
	width, slope float64
}

func newProbFair(run *sdk.Run) sdk.Policy {
	restless.RequireChains(run)
	p := &probFair{Run: run, floor: run.Options.Float("floor"), ceiling: run.Options.Float("ceiling")}
	if p.floor == automaticFloor {
		p.floor = min(p.ceiling, float64(run.Budget)/float64(2*run.Arms))
	}
	if p.floor < 0 || p.floor > p.ceiling {
		run.Fail("floor is %g; it must be from 0 to the ceiling, which is %g", p.floor, p.ceiling)
	}

	type class struct {
		chain *sdk.Chain
		first int
	}
	hulls := map[class][]piece{}
	for arm, chain := range run.Chains {
		key := class{chain: chain, first: run.States[arm]}
		if _, known := hulls[key]; !known {
			hulls[key] = p.hull(chain, key.first)
		}
		for _, part := range hulls[key] {
			part.arm = arm
			p.pieces = append(p.pieces, part)
		}
	}
	slices.SortStableFunc(p.pieces, func(a, b piece) int { return cmp.Compare(b.slope, a.slope) })
	return p
}

// longRunReward returns f(p) = (1 − γ)·[(I − γ·P)⁻¹·r] at the first state,
// where P and r mix those of a play and a rest.
func longRunReward(chain *sdk.Chain, first int, p float64) float64 {
	states := len(chain.Rewards[markov.Rest])
	system := mat.NewDense(states, states, nil)
	rewards := make([]float64, states)
	for action, weight := range []float64{markov.Rest: 1 - p, markov.Play: p} {
		floats.AddScaled(rewards, weight, chain.Rewards[action])
		for state, row := range chain.Transitions[action] {
			floats.AddScaled(system.RawRowView(state), -discount*weight, row)
		}
	}
	for state := range states {
		system.RawRowView(state)[state]++
	}

	var values mat.VecDense
	_ = values.SolveVec(system, mat.NewVecDense(states, rewards)) // it is never singular, as γ < 1
	return (1 - discount) * values.AtVec(first)
}

// hull returns the pieces of the concave hull of an arm's f, from the floor up, that do not lower its reward.
func (p *probFair) hull(chain *sdk.Chain, first int) (pieces []piece) {
	width := (p.ceiling - p.floor) / gridSteps
	if width == 0 {
		return nil
	}
	rewards := make([]float64, gridSteps+1)
	for step := range rewards {
		rewards[step] = longRunReward(chain, first, p.floor+float64(step)*width)
	}

	for step := range gridSteps {
		next := piece{width: width, slope: (rewards[step+1] - rewards[step]) / width}
		for len(pieces) > 0 && pieces[len(pieces)-1].slope < next.slope { // f is convex here
			last := pieces[len(pieces)-1]
			pieces = pieces[:len(pieces)-1]
			rise := last.width*last.slope + next.width*next.slope
			next.width += last.width
			next.slope = rise / next.width
		}
		pieces = append(pieces, next)
	}
	roundingError := flatSlope * floats.Norm(rewards, 1) / gridSteps
	return slices.DeleteFunc(pieces, func(part piece) bool { return part.slope < -roundingError })
}

// solve returns the probabilities of the arms that are available.
func (p *probFair) solve(available []int) []float64 {
	const rounding = 1e-9 // of a product such as 0.1 × 100
	left := float64(p.Budget) - p.floor*float64(len(available))
	if left < -rounding {
		p.Fail("floor is %g, but a budget of %d gives each of %d arms at most %g; lower floor, or raise the budget",
			p.floor, p.Budget, len(available), float64(p.Budget)/float64(len(available)))
	}

	probabilities := slices.Repeat([]float64{p.floor}, len(available))
	for _, part := range p.pieces {
		if place, isAvailable := slices.BinarySearch(available, part.arm); isAvailable && left > 0 {
			probabilities[place] += min(part.width, left)
			left -= part.width
		}
	}
	return probabilities
}

// Select solves anew only if others are available than before.
func (p *probFair) Select(int) (chosen []int) {
	if available := restless.AvailableArms(p.Run); !slices.Equal(available, p.available) {
		p.available = available
		p.probabilities = p.solve(available)
	}
	for place, plays := range restless.RoundAtRandom(p.probabilities, p.Rand) {
		if plays > 0 && len(chosen) < p.Budget { // the probabilities' sum may pass the budget by a rounding error
			chosen = append(chosen, p.available[place])
		}
	}
	return chosen
}

func (*probFair) Observe(sdk.Round) {}

var plugin = sdk.PolicyPlugin{
	Name:    "probfair",
	Version: sdk.Version,
	Help:    "ProbFair: each Markov arm with a fixed probability, the best that lies between a floor and a ceiling",
	Options: []sdk.Option{
		{
			Name: "floor", Default: automaticFloor, Min: new(automaticFloor), Max: new(1.0),
			Help: "the least probability of a play, for every arm in every round; -1 is half of budget / arms",
		},
		{
			Name: "ceiling", Default: 1.0, Min: new(0.0), Max: new(1.0),
			Help: "the greatest probability of a play",
		},
	},
	Models:     restless.ToldModels,
	Objectives: []string{"total"},
	Light:      true,
	Roster:     true,
	New:        newProbFair,
}

func main() { plugin.Serve() }
