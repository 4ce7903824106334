package simulation

// This file gives an expected reward that no policy can pass on the paper's
// arms, by Lagrangian relaxation of the budget (Whittle, 1988).
//
// Charge a price λ ≥ 0 for each play, and pay λ·C back in each round. A policy that
// keeps to the budget C loses nothing by that, and without the budget the arms
// are independent. So over T rounds no policy's mean reward passes
//
//	λ·C + (1/T)·Σ over the arms of (its best total, net of the price, with θ and its state known)
//
// Every λ gives a true bound, and every approximation of an arm's best total errs
// upwards: graph.go rounds its states, and shortens long horizons.

import "math"

// These trade time for tightness, and cannot make the bound untrue. They are empirical, and
// TestBoundIsNearTheIndependentEstimates guards them.
const (
	// All arms' graphs together have sharedNodes nodes. A longer run is worth more effort, so each roundsPerShare
	// rounds earn another such share, up to maxShares.
	sharedNodes    = 600_000
	roundsPerShare = 500
	maxShares      = 5
	// The limits on the nodes that one arm is allowed.
	minNodes = 150
	maxNodes = 50_000

	// The price is chosen on a sample of pricingArms arms. Their graphs are pricingCoarseness times smaller, and have
	// at most maxPricingNodes nodes.
	pricingArms       = 400
	pricingCoarseness = 20
	maxPricingNodes   = 1500

	lowestPrice    = 1e-4
	priceTolerance = 0.01 // the accuracy of ln λ
)

// SumBound bounds the mean reward a round when the reward is the played arms' outcomes.
func SumBound(members []Member, budget, horizon int) float64 {
	return relaxation{members: members, budget: budget, horizon: horizon}.bound()
}

// EnrollmentBound bounds the mean number of people who are enrolled.
func EnrollmentBound(members []Member, budget, horizon int) float64 {
	return relaxation{members: members, budget: budget, horizon: horizon, enrollment: true}.bound()
}

type relaxation struct {
	members         []Member
	budget, horizon int
	enrollment      bool // whether a success brings an outcome in the next round without a play
}

func (r relaxation) bound() float64 {
	builder := newGraphBuilder(r.horizon, r.enrollment)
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
	shares := min(maxShares, 1+r.horizon/roundsPerShare)
	nodes := sharedNodes * shares / len(r.members)
	return max(minNodes, min(maxNodes, nodes))
}

// bestPrice looks for the λ with the lowest bound, on coarse graphs of evenly spaced arms.
func (r relaxation) bestPrice(builder *graphBuilder) float64 {
	nodeLimit := max(minNodes, min(maxPricingNodes, r.nodeLimit()/pricingCoarseness))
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
			total += g.approximateGain(price, r.horizon)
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
