package markov

// One arm, with the discount γ and the price λ for a unit of cost. A policy π has the discounted rewards R and costs W:
//
//	(I − γ·P_π)·R = r_π        (I − γ·P_π)·W = c_π
//
// Its value R − λ·W is a line in λ, and so it is best over a whole interval of prices. Howard's policy iteration
// finds the best policy at a price. Each that it finds is kept, as an arm has few and the same prices come again.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	// solveRounding, over 1 − γ, is the relative error allowed for in R and W. It is about 50 units in the last place.
	solveRounding = 1e-14
	// extraImprovements, beyond one for each state, ends a policy iteration that rounding sends in circles.
	extraImprovements = 100
)

type discountedArm struct {
	*sparseArm
	costs    []int // of each action
	discount float64
	resting  *armPolicy   // which never plays
	found    []*armPolicy // the latest last
}

// armPolicy has an action, R and W for each state.
type armPolicy struct {
	actions        []int
	rewards, costs []float64
	from, to       float64 // the prices at which it is best
}

func newDiscountedArm(arm *sparseArm, costs []int, discount float64) *discountedArm {
	d := &discountedArm{sparseArm: arm, costs: costs, discount: discount}
	d.resting = d.evaluate(make([]int, arm.states()))
	return d
}

// bestPolicy returns a policy that is best at a price which is not negative.
func (d *discountedArm) bestPolicy(price float64) *armPolicy {
	policy := d.resting
	for _, known := range d.found {
		if known.from <= price && price <= known.to {
			return known
		}
		policy = known
	}

	policy = new(*policy) // improve sets its interval
	for range d.states() + extraImprovements {
		better := d.improve(policy, price)
		if slices.Equal(better, policy.actions) {
			break
		}
		policy = d.evaluate(better)
	}
	policy.from = min(policy.from, price) // whatever the rounding
	policy.to = max(policy.to, price)
	d.found = append(d.found, policy)
	return policy
}

// evaluate solves for R and W.
func (d *discountedArm) evaluate(actions []int) *armPolicy {
	n := d.states()
	matrix := blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)}
	totals := make([]float64, 2*n)
	policy := &armPolicy{actions: actions, rewards: totals[:n], costs: totals[n:]}
	for s, action := range actions {
		row := d.rowsOf(s)[action]
		matrix.Data[s*n+s] = 1
		for _, m := range row.moves {
			matrix.Data[s*n+m.to] -= d.discount * m.chance
		}
		policy.rewards[s] = row.reward
		policy.costs[s] = float64(d.costs[action])
	}

	pivots := make([]int, n)
	lapack64.Getrf(matrix, pivots) // it is never singular, as γ < 1
	for _, side := range [][]float64{policy.rewards, policy.costs} {
		lapack64.Getrs(blas.NoTrans, matrix, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: side}, pivots)
	}
	return policy
}

// lookAhead returns the discounted reward and cost of taking an action in a state, and then following a policy.
func (d *discountedArm) lookAhead(policy *armPolicy, state, action int) (reward, cost float64) {
	row := d.rowsOf(state)[action]
	for _, m := range row.moves {
		reward += m.chance * policy.rewards[m.to]
		cost += m.chance * policy.costs[m.to]
	}
	return row.reward + d.discount*reward, float64(d.costs[action]) + d.discount*cost
}

// improve returns the actions that are best against a policy's values at a price. It also sets the policy's interval
// to the prices at which no action beats its own.
func (d *discountedArm) improve(policy *armPolicy, price float64) (actions []int) {
	rounding := solveRounding / (1 - d.discount)
	rewardNoise := rounding * floats.Norm(policy.rewards, math.Inf(1))
	costNoise := rounding * floats.Max(policy.costs)

	actions = slices.Clone(policy.actions)
	policy.from, policy.to = 0, math.Inf(1)
	for s, own := range policy.actions {
		greatest := 0.0
		for action := range d.actions {
			if action == own {
				continue
			}
			// The action's advantage is moreReward − λ·moreCost.
			reward, cost := d.lookAhead(policy, s, action)
			moreReward := reward - policy.rewards[s] - rewardNoise
			moreCost := cost - policy.costs[s] + costNoise
			if advantage := moreReward - price*moreCost; advantage > greatest {
				greatest = advantage
				actions[s] = action
			}
			switch {
			case moreCost > 0:
				policy.from = max(policy.from, moreReward/moreCost)
			case moreCost < 0:
				policy.to = min(policy.to, moreReward/moreCost)
			}
		}
	}
	return actions
}
