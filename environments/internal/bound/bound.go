// Package bound gives an expected reward that no policy can pass on the paper's
// arms, by Lagrangian relaxation of the budget (Whittle, 1988).
//
// Charge a price λ ≥ 0 for each play, and pay λ·C back in each round. A policy that
// keeps to the budget C loses nothing by that, and without the budget the arms
// are independent. So over T rounds no policy's mean reward passes
//
//	λ·C + (1/T)·Σ over the arms of (its best total, net of the price, with θ and its state known)
//
// Every λ gives a true bound, and every approximation of an arm's best total errs
// upwards: graph.go rounds its states, and value.go shortens long horizons.
package bound

import (
	"math"

	"cobrah/environments/internal/cohort"
)

// These trade time for tightness, and cannot make the bound untrue. They are empirical, and
// TestBoundIsNearTheIndependentEstimates guards them.
const (
	// All arms' graphs share so many nodes. A longer run is worth more effort, so each roundsPerShare rounds earn
	// another such share, up to mostShares.
	sharedNodes    = 600_000
	roundsPerShare = 500
	mostShares     = 5
	// The limits on the nodes that one arm is allowed.
	fewestNodes = 150
	mostNodes   = 50_000

	// The price is chosen on so many arms, whose graphs are so many times smaller and have at most so many nodes.
	pricingArms       = 400
	pricingCoarseness = 20
	mostPricingNodes  = 1500

	lowestPrice    = 1e-4
	priceTolerance = 0.01 // in ln λ
)

// Sum bounds the mean reward a round when the reward is the played arms' outcomes.
func Sum(members []cohort.Member, budget, horizon int) float64 {
	return relaxation{members: members, budget: budget, horizon: horizon}.bound()
}

// Enrollment bounds the mean number enrolled.
func Enrollment(members []cohort.Member, budget, horizon int) float64 {
	return relaxation{members: members, budget: budget, horizon: horizon, enrollment: true}.bound()
}

type relaxation struct {
	members         []cohort.Member
	budget, horizon int
	enrollment      bool // whether a success brings an outcome in the next round without a play
}

func (r relaxation) bound() float64 {
	builder := newBuilder(r.horizon, r.enrollment)
	price := r.bestPrice(builder)

	total := 0.0
	for i := range r.members {
		g := builder.build(&r.members[i], r.nodeLimit())
		total += g.bestTotal(price, r.horizon)
	}
	return price*float64(r.budget) + total/float64(r.horizon)
}

// nodeLimit returns how large an arm's graph may be.
func (r relaxation) nodeLimit() int {
	shares := min(mostShares, 1+r.horizon/roundsPerShare)
	nodes := sharedNodes * shares / len(r.members)
	return max(fewestNodes, min(mostNodes, nodes))
}

// bestPrice looks for the λ with the lowest bound, on coarse graphs of evenly spaced arms.
func (r relaxation) bestPrice(builder *builder) float64 {
	nodeLimit := max(fewestNodes, min(mostPricingNodes, r.nodeLimit()/pricingCoarseness))
	graphs := make([]*graph, min(pricingArms, len(r.members)))
	for i := range graphs {
		member := &r.members[i*len(r.members)/len(graphs)]
		graphs[i] = builder.build(member, nodeLimit)
	}

	// The bound is convex in λ, so in ln λ too it falls to one least value and then rises.
	boundPerArm := func(logPrice float64) float64 {
		price := math.Exp(logPrice)
		total := 0.0
		for _, g := range graphs {
			total += g.roughRate(price, r.horizon)
		}
		return price*float64(r.budget)/float64(len(r.members)) + total/float64(len(graphs))
	}

	highestPrice := 1.0 // the most that a play can earn
	if r.enrollment {
		highestPrice = float64(r.horizon)
	}
	return math.Exp(goldenSection(boundPerArm, math.Log(lowestPrice), math.Log(highestPrice), priceTolerance))
}

// goldenSection returns where a function with one minimum between low and high has it, by Kiefer's (1953) search.
func goldenSection(f func(float64) float64, low, high, tolerance float64) float64 {
	best := low + (high-low)/math.Phi
	least := f(best)
	for high-low > tolerance {
		other := low + high - best // its mirror image
		if value := f(other); value < least {
			best, other = other, best
			least = value
		}
		if other < best {
			low = other
		} else {
			high = other
		}
	}
	return best
}
