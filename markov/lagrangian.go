package markov

// Hawkins (2003) relaxes the budget C with one price λ for a unit of cost in all rounds, and discounts by γ over an
// endless horizon. The arms are then independent:
//
//	V(s, λ) = maxₐ [r(s, a) − λ·cₐ + γ·Σⱼ P(j | s, a)·V(j, λ)]
//	J(λ) = λ·C/(1 − γ) + Σ over the arms of V(its state now, λ)
//
// V is the greatest of one line for each policy of the arm (see [discountedArm]). So J too is convex and piecewise
// linear, and Kelley's cutting planes (1960) find its least point exactly.

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// cutTolerance is the share of its value by which a new line must raise the model of J, for the search to go on.
const cutTolerance = 1e-12

// maxCuts ends a search that rounding keeps going. An ordinary one takes about log₂ of the number of J's corners.
const maxCuts = 200

// Lagrangian is Hawkins's relaxation, from the states that a cohort is in at the time of each call.
type Lagrangian struct {
	cohort           *Cohort
	discountedBudget float64          // C/(1 − γ)
	classes          []*discountedArm // one for each of the cohort's classes
	policies         []*armPolicy     // the policy in use for each class
	gains            [][]float64
}

// Lagrangian returns the relaxation for a budget, and a discount that is at least 0 and below 1.
func (c *Cohort) Lagrangian(budget int, discount float64) *Lagrangian {
	if valid := discount >= 0 && discount < 1; !valid {
		panic(fmt.Sprintf("markov: the discount is %v; it must be at least 0 and below 1", discount))
	}
	l := &Lagrangian{
		cohort:           c,
		discountedBudget: float64(budget) / (1 - discount),
		policies:         make([]*armPolicy, len(c.classes)),
		gains:            c.newGains(),
	}
	for _, class := range c.classes {
		l.classes = append(l.classes, newDiscountedArm(class.sparse(), c.costs, discount))
	}
	return l
}

// line is J(λ) under fixed policies of the arms, which is linear in λ and nowhere above J.
type line struct{ intercept, slope float64 }

func (l line) at(price float64) float64 { return l.intercept + l.slope*price }

// BestPrice returns a λ ≥ 0 at which J is least.
func (l *Lagrangian) BestPrice() (price float64) {
	l.solve(0)
	falling := l.line()
	if falling.slope >= 0 { // the budget does not bind
		return 0
	}
	for i, class := range l.classes {
		l.policies[i] = class.resting
	}
	rising := l.line()

	// J is least where the two lines cross, unless it is above them there. Its tangent then replaces one of them.
	for range maxCuts {
		price = max(0, (falling.intercept-rising.intercept)/(rising.slope-falling.slope))
		l.solve(price)
		tangent := l.line()
		model := max(falling.at(price), rising.at(price))
		if tangent.at(price) <= model+cutTolerance*math.Abs(model) {
			break
		}
		if tangent.slope < 0 {
			falling = tangent
		} else {
			rising = tangent
		}
	}
	return price
}

// solve takes up the policies that are best at a price.
func (l *Lagrangian) solve(price float64) {
	for i, class := range l.classes {
		l.policies[i] = class.bestPolicy(price)
	}
}

// line returns J under the policies in use.
func (l *Lagrangian) line() line {
	total := line{slope: l.discountedBudget}
	for arm, state := range l.cohort.states {
		policy := l.policies[l.cohort.classOf[arm]]
		total.intercept += policy.rewards[state]
		total.slope -= policy.costs[state]
	}
	return total
}

// Gains returns what each play now adds to rest, by action and then arm, if the plays of later rounds are charged a
// price that is not negative. This round's are not charged. The result is valid until the next call.
func (l *Lagrangian) Gains(price float64) [][]float64 {
	l.solve(price)
	for arm, state := range l.cohort.states {
		number := l.cohort.classOf[arm]
		value := func(action int) float64 {
			reward, cost := l.classes[number].lookAhead(l.policies[number], state, action)
			return reward - price*(cost-float64(l.cohort.costs[action]))
		}
		resting := value(Rest)
		for action := Play; action < len(l.gains); action++ {
			l.gains[action][arm] = snapToZero(value(action)-resting, zeroTolerance*math.Abs(resting))
		}
	}
	return l.gains
}

// Values returns each arm's discounted reward and cost from its state now, under the policy that is best for it
// at a price which is not negative.
func (l *Lagrangian) Values(price float64) (rewards, costs []float64) {
	l.solve(price)
	for arm, state := range l.cohort.states {
		policy := l.policies[l.cohort.classOf[arm]]
		rewards = append(rewards, policy.rewards[state])
		costs = append(costs, policy.costs[state])
	}
	return rewards, costs
}

const (
	// solveRounding, over 1 − γ, is the relative error allowed for in R and W. It is about 50 units in the last place.
	solveRounding = 1e-14
	// extraImprovements, beyond one for each state, ends a policy iteration that rounding sends in circles.
	extraImprovements = 100
)

// discountedArm is one arm, with the discount γ and the price λ for a unit of cost. A policy π has the discounted
// rewards R and costs W:
//
//	(I − γ·P_π)·R = r_π        (I − γ·P_π)·W = c_π
//
// Its value R − λ·W is a line in λ, and so it is best over a whole interval of prices. Howard's policy iteration finds
// the best policy at a price. Each policy that it finds is kept, as an arm has few best policies and the same prices
// come again.
type discountedArm struct {
	*sparseArm
	costs         []int // the cost of each action
	discount      float64
	resting       *armPolicy   // the policy that never plays
	knownPolicies []*armPolicy // each was best at some price; the latest is last
}

// armPolicy is a stationary policy of one arm. It has an action, the discounted rewards R and the discounted costs W
// for each state.
type armPolicy struct {
	actions            []int
	rewards, costs     []float64
	minPrice, maxPrice float64 // the range of prices at which the policy is best
}

func newDiscountedArm(arm *sparseArm, costs []int, discount float64) *discountedArm {
	d := &discountedArm{sparseArm: arm, costs: costs, discount: discount}
	d.resting = d.evaluate(make([]int, arm.states()))
	return d
}

// bestPolicy returns a policy that is best at a price which is not negative.
func (d *discountedArm) bestPolicy(price float64) *armPolicy {
	policy := d.resting
	for _, known := range d.knownPolicies {
		if known.minPrice <= price && price <= known.maxPrice {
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
	policy.minPrice = min(policy.minPrice, price) // whatever the rounding
	policy.maxPrice = max(policy.maxPrice, price)
	d.knownPolicies = append(d.knownPolicies, policy)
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
		for _, m := range row.transitions {
			matrix.Data[s*n+m.to] -= d.discount * m.probability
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
	for _, m := range row.transitions {
		reward += m.probability * policy.rewards[m.to]
		cost += m.probability * policy.costs[m.to]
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
	policy.minPrice, policy.maxPrice = 0, math.Inf(1)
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
				policy.minPrice = max(policy.minPrice, moreReward/moreCost)
			case moreCost < 0:
				policy.maxPrice = min(policy.maxPrice, moreReward/moreCost)
			}
		}
	}
	return actions
}
