package bound

import (
	"math"

	"cobrah/environments/internal/cohort"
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
	rest, play int32 // the nodes that follow
}

// mostSteps is the most grid steps that a coordinate gets. The builder's table has its square, 4 MB.
const mostSteps = 1024

// builder makes graphs, reusing its memory.
type builder struct {
	horizon    int
	enrollment bool

	// The grid has so many steps along each coordinate. That is a power of two, so that scaling is exact.
	// The state (i, j)/steps is the point i·(steps + 1) + j.
	steps  int
	points []int32 // of each node
	nodeAt []int32 // for each point, its node + 1, or 0 if it has none
}

func newBuilder(horizon int, enrollment bool) *builder {
	return &builder{horizon: horizon, enrollment: enrollment, nodeAt: make([]int32, (mostSteps+1)*(mostSteps+1))}
}

// build returns the graph on the finest grid that needs at most limit nodes.
func (b *builder) build(member *cohort.Member, limit int) *graph {
	b.steps = min(mostSteps, 1<<int(math.Log2(float64(limit))))
	for {
		if nodes := b.explore(member, limit); nodes != nil {
			return &graph{nodes: nodes, enrollment: b.enrollment}
		}
		b.steps /= 2
	}
}

// explore searches breadth first, as deep as the horizon. It returns nil past the limit.
func (b *builder) explore(member *cohort.Member, limit int) (nodes []node) {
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
func (b *builder) nodeFor(state rogue.State) int32 {
	i := int32(math.Ceil(state.B * float64(b.steps)))
	j := int32(math.Floor(state.A * float64(b.steps)))
	point := i*int32(b.steps+1) + j
	if b.nodeAt[point] == 0 {
		b.points = append(b.points, point)
		b.nodeAt[point] = int32(len(b.points))
	}
	return b.nodeAt[point] - 1
}

func (b *builder) stateOf(node int) rogue.State {
	point := int(b.points[node])
	i := point / (b.steps + 1)
	j := point % (b.steps + 1)
	return rogue.State{B: float64(i) / float64(b.steps), A: float64(j) / float64(b.steps)}
}
