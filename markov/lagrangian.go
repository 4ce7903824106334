package markov

// Hawkins (2003) relaxes the budget C with one price λ for a unit of cost in all rounds, and discounts by γ over an
// endless horizon. The arms are then independent:
//
//	V(s, λ) = maxₐ [r(s, a) − λ·cₐ + γ·Σⱼ P(j | s, a)·V(j, λ)]
//	J(λ) = λ·C/(1 − γ) + Σ over the arms of V(its state now, λ)
//
// V is the greatest of one line for each policy of the arm (see discounted.go). So J too is convex and piecewise
// linear, and Kelley's cutting planes (1960) find its least point exactly.

import (
	"fmt"
	"math"
)

// cutTolerance is the share of its value by which a new line must raise the model of J, for the search to go on.
const cutTolerance = 1e-12

// mostCuts ends a search that rounding keeps going. An ordinary one takes about log₂ of the number of J's corners.
const mostCuts = 200

// Lagrangian is Hawkins's relaxation, from the states that a cohort is in at the time of each call.
type Lagrangian struct {
	cohort    *Cohort
	allowance float64          // C/(1 − γ)
	kinds     []*discountedArm // as in the cohort
	policies  []*armPolicy     // the one in use for each kind
	gains     [][]float64
}

// Lagrangian returns the relaxation for a budget, and a discount that is at least 0 and below 1.
func (c *Cohort) Lagrangian(budget int, discount float64) *Lagrangian {
	if valid := discount >= 0 && discount < 1; !valid {
		panic(fmt.Sprintf("markov: the discount is %v; it must be at least 0 and below 1", discount))
	}
	l := &Lagrangian{
		cohort:    c,
		allowance: float64(budget) / (1 - discount),
		policies:  make([]*armPolicy, len(c.kinds)),
		gains:     c.newGains(),
	}
	for _, k := range c.kinds {
		l.kinds = append(l.kinds, newDiscountedArm(k.sparse(), c.costs, discount))
	}
	return l
}

// line is J under fixed policies, which is nowhere above J.
type line struct{ intercept, slope float64 }

func (l line) at(price float64) float64 { return l.intercept + l.slope*price }

// BestPrice returns a λ ≥ 0 at which J is least.
func (l *Lagrangian) BestPrice() (price float64) {
	l.solve(0)
	falling := l.line()
	if falling.slope >= 0 { // the budget does not bind
		return 0
	}
	for i, k := range l.kinds {
		l.policies[i] = k.resting
	}
	rising := l.line()

	// J is least where the two lines cross, unless it is above them there. Its tangent then replaces one of them.
	for range mostCuts {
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
	for i, k := range l.kinds {
		l.policies[i] = k.bestPolicy(price)
	}
}

// line returns J under the policies in use.
func (l *Lagrangian) line() line {
	total := line{slope: l.allowance}
	for arm, state := range l.cohort.states {
		policy := l.policies[l.cohort.kindOf[arm]]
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
		kind := l.cohort.kindOf[arm]
		value := func(action int) float64 {
			reward, cost := l.kinds[kind].lookAhead(l.policies[kind], state, action)
			return reward - price*(cost-float64(l.cohort.costs[action]))
		}
		resting := value(Rest)
		for action := Play; action < len(l.gains); action++ {
			l.gains[action][arm] = snap(value(action)-resting, zeroTolerance*math.Abs(resting))
		}
	}
	return l.gains
}
