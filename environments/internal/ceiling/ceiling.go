// Package ceiling bounds the expected reward of every policy, by Lagrangian
// relaxation of the budget (Whittle, 1988).
//
// Charge a price λ ≥ 0 for each play and pay λ·C back each round. A policy that
// keeps to the budget C loses nothing by that, and without the budget the arms
// are independent. So λ·C·T plus each arm's best total, with θ and its state
// known, bounds any policy's total. Every λ gives a true bound, and every
// approximation of an arm's best total errs upwards.
package ceiling

import (
	"math"

	"cobrah/environments/internal/cohort"
)

// Sum bounds the mean reward a round when the reward is the played arms' outcomes.
func Sum(arms []cohort.Arm, budget, horizon int) float64 {
	return relaxation{arms, budget, horizon, false}.bound()
}

// Enrollment bounds the mean number enrolled.
func Enrollment(arms []cohort.Arm, budget, horizon int) float64 {
	return relaxation{arms, budget, horizon, true}.bound()
}

type relaxation struct {
	arms            []cohort.Arm
	budget, horizon int
	gated           bool
}

// Effort. These trade time for tightness and cannot make the bound untrue.
const (
	sampleArms  = 400     // that the price is chosen on
	totalStates = 600_000 // shared among all arms
	leastStates = 150
)

// states is how large an arm's graph may be. Longer runs are worth more effort.
func (r relaxation) states() int {
	return max(leastStates, min(50_000, totalStates*min(5, 1+r.horizon/500)/len(r.arms)))
}

func (r relaxation) bound() float64 {
	var b builder
	price, total := r.price(&b), 0.0
	for i := range r.arms {
		g := b.build(&r.arms[i], r.horizon, r.states(), r.gated)
		total += g.bestTotal(price, r.horizon)
	}
	return price*float64(r.budget) + total/float64(r.horizon)
}

// price looks for the λ with the lowest bound, on coarse graphs of a sample of
// the arms. The bound is convex in λ, so golden sections of ln λ find it.
func (r relaxation) price(b *builder) float64 {
	graphs := make([]*graph, min(sampleArms, len(r.arms)))
	for i := range graphs {
		graphs[i] = b.build(&r.arms[i*len(r.arms)/len(graphs)], r.horizon, max(leastStates, min(1500, r.states()/20)), r.gated)
	}
	cost := func(logPrice float64) float64 {
		price, total := math.Exp(logPrice), 0.0
		for _, g := range graphs {
			total += g.roughRate(price, r.horizon)
		}
		return price*float64(r.budget)/float64(len(r.arms)) + total/float64(len(graphs))
	}
	low, high := math.Log(1e-4), 0.0 // a play earns at most 1, or 1 in every round left
	if r.gated {
		high = math.Log(float64(r.horizon))
	}
	inner := low + (high-low)/math.Phi
	for least := cost(inner); math.Abs(high-low) > 0.01; {
		other := low + high - inner
		if c := cost(other); c < least {
			inner, other, least = other, inner, c
		}
		if other < inner {
			low = other
		} else {
			high = other
		}
	}
	return math.Exp(inner)
}
