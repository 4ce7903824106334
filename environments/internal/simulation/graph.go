package simulation

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"cobrah/rogue"
)

// graph is the states that an arm can reach, on a grid, starting from node 0.
//
// After every move b is rounded up and a down. The dynamics keep order and the
// mean rises with b − a, so whatever is played, the graph's mean is never below
// the arm's. Being enrolled never hurts, so this holds for enrollment too.
type graph struct {
	nodes      []node
	enrollment bool
	bias       []float64 // see improveBias; it is kept between prices, as a warm start
}

type node struct {
	mean       float64
	rest, play int32 // the nodes that a rest and a play lead to
}

// maxGridSteps is the most grid steps that a coordinate gets. The builder's table has its square, 4 MB.
const maxGridSteps = 1024

// graphBuilder makes graphs, reusing its memory.
type graphBuilder struct {
	horizon    int
	enrollment bool

	// The grid has so many steps along each coordinate. That is a power of two, so that scaling is exact.
	// The state (i, j)/steps is the point i·(steps + 1) + j.
	steps  int
	points []int32 // the grid point of each node
	nodeAt []int32 // for each point, its node + 1, or 0 if it has none
}

func newGraphBuilder(horizon int, enrollment bool) *graphBuilder {
	const points = (maxGridSteps + 1) * (maxGridSteps + 1)
	return &graphBuilder{horizon: horizon, enrollment: enrollment, nodeAt: make([]int32, points)}
}

// build returns the graph on the finest grid that needs at most limit nodes.
func (b *graphBuilder) build(member *Member, limit int) *graph {
	b.steps = min(maxGridSteps, 1<<int(math.Log2(float64(limit))))
	for {
		if nodes := b.explore(member, limit); nodes != nil {
			return &graph{nodes: nodes, enrollment: b.enrollment}
		}
		b.steps /= 2
	}
}

// explore searches breadth first, as deep as the horizon. It returns nil past the limit.
func (b *graphBuilder) explore(member *Member, limit int) (nodes []node) {
	for _, point := range b.points {
		b.nodeAt[point] = 0
	}
	b.points = b.points[:0]
	b.nodeFor(member.Start)

	round := 1
	roundEnd := 1 // the nodes before this one are reached by that round
	for i := 0; i < len(b.points); i++ {
		if len(b.points) > limit {
			return nil
		}
		if i == roundEnd {
			round++
			roundEnd = len(b.points)
		}
		n := node{rest: int32(i), play: int32(i)} // where the horizon ends, a node leads to itself
		if round < b.horizon {
			state := b.stateOf(i)
			n.rest = b.nodeFor(member.Next(state, false))
			n.play = b.nodeFor(member.Next(state, true))
		}
		nodes = append(nodes, n)
	}

	for i := range nodes {
		nodes[i].mean = member.Mean(member.TrueTheta, b.stateOf(i))
	}
	return nodes
}

// nodeFor rounds a state in the arm's favour, and returns its node, which it adds if it is new.
func (b *graphBuilder) nodeFor(state rogue.State) int32 {
	i := int32(math.Ceil(state.B * float64(b.steps)))
	j := int32(math.Floor(state.A * float64(b.steps)))
	point := i*int32(b.steps+1) + j
	if b.nodeAt[point] == 0 {
		b.points = append(b.points, point)
		b.nodeAt[point] = int32(len(b.points))
	}
	return b.nodeAt[point] - 1
}

func (b *graphBuilder) stateOf(node int) rogue.State {
	point := int(b.points[node])
	i := point / (b.steps + 1)
	j := point % (b.steps + 1)
	return rogue.State{B: float64(i) / float64(b.steps), A: float64(j) / float64(b.steps)}
}

// An arm's best total, by dynamic programming on its graph (Puterman, "Markov Decision Processes", 1994). With the mean
// g and the price λ, the Bellman operator B gives this round's values from the next one's, V:
//
//	BV(x) = max(V(rest), g − λ + V(play))
//
// Under enrollment a node has two values: V⁰ when not enrolled, and V¹ when enrolled. An outcome on the way to the
// node y is worth W(y) = V⁰(y) + g·(1 + V¹(y) − V⁰(y)), and then
//
//	BV⁰(x) = max(V⁰(rest), W(play) − λ)
//	BV¹(x) = max(W(rest), W(play) − λ)

// These trade time for tightness, and cannot make the bound untrue. They are empirical, and
// TestBoundIsNearTheIndependentEstimates guards them.
const (
	exactRounds = 40  // the last rounds, which are always worked out one by one
	damping     = 0.7 // the share of its step that value iteration takes, as the best plan is often periodic

	// Value iteration stops after boundSweeps, or when it knows the long-run reward a round to within boundTolerance.
	boundSweeps    = 400
	boundTolerance = 5e-5
	// These are the same two limits, while the price is being chosen.
	roughSweeps    = 60
	roughTolerance = 2e-4
)

// size returns the length of a value function. Under enrollment, node i has V⁰ at 2i and V¹ at 2i + 1.
func (g *graph) size() int {
	if g.enrollment {
		return 2 * len(g.nodes)
	}
	return len(g.nodes)
}

// bellman sets now to B applied to next.
func (g *graph) bellman(price float64, next, now []float64) {
	if !g.enrollment {
		for i, n := range g.nodes {
			now[i] = max(next[n.rest], n.mean-price+next[n.play])
		}
		return
	}
	for i, n := range g.nodes {
		idle := next[2*n.rest]
		stay := withOutcome(n.mean, idle, next[2*n.rest+1])
		visit := withOutcome(n.mean, next[2*n.play], next[2*n.play+1]) - price
		now[2*i] = max(visit, idle)
		now[2*i+1] = max(visit, stay)
	}
}

// withOutcome returns W, from the next node's values V⁰ and V¹.
func withOutcome(mean, notEnrolled, enrolled float64) float64 {
	return notEnrolled + mean*(1+enrolled-notEnrolled)
}

// values returns the best totals over some rounds, by backward induction.
func (g *graph) values(price float64, rounds int) []float64 {
	next := make([]float64, g.size())
	now := make([]float64, g.size())
	for range rounds {
		g.bellman(price, next, now)
		next, now = now, next
	}
	return next
}

// improveBias improves the bias h, the values relative to the long-run rate, by damped value iteration.
// It returns the range of Bh − h, which holds that rate.
func (g *graph) improveBias(price, tolerance float64, sweeps int) (low, high float64) {
	if g.bias == nil {
		g.bias = make([]float64, g.size())
	}
	step := make([]float64, g.size())
	for sweep := 1; ; sweep++ {
		g.bellman(price, g.bias, step)
		floats.Sub(step, g.bias)
		low = floats.Min(step)
		high = floats.Max(step)
		if high-low < tolerance || sweep == sweeps {
			return low, high
		}
		floats.AddScaled(g.bias, damping, step)
	}
}

// approximateGain estimates the best reward a round, net of the price. It is no bound.
func (g *graph) approximateGain(price float64, horizon int) float64 {
	if horizon <= exactRounds {
		return g.values(price, horizon)[0] / float64(horizon)
	}
	low, high := g.improveBias(price, roughTolerance, roughSweeps)
	return (low + high) / 2
}

// bestTotal bounds the best total over the horizon T, net of the price.
//
// For any h, with ρ = max(Bh − h) and V the values over the last K rounds, the
// total from node 0 is at most (T − K)·ρ + h(0) + max(V − h). That needs no
// convergence, which only makes it tighter.
func (g *graph) bestTotal(price float64, horizon int) float64 {
	if horizon <= boundSweeps { // then the exact total costs no more
		return g.values(price, horizon)[0]
	}
	_, rate := g.improveBias(price, boundTolerance, boundSweeps)
	end := math.Inf(-1)
	for i, value := range g.values(price, exactRounds) {
		end = max(end, value-g.bias[i])
	}
	return float64(horizon-exactRounds)*rate + g.bias[0] + end
}
