package ceiling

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
	nodes []node
	gated bool
	bias  []float64 // kept between prices, as a warm start
}

type node struct {
	mean       float64
	rest, play int32
}

// finest is the most grid steps that a coordinate gets.
const finest = 1024

// builder makes graphs, reusing its memory.
type builder struct {
	index  []int32 // for each grid point, its node + 1
	points []int32
}

// build returns the graph on the finest grid that needs at most limit nodes.
func (b *builder) build(arm *cohort.Arm, horizon, limit int, gated bool) *graph {
	if b.index == nil {
		b.index = make([]int32, (finest+1)*(finest+1))
	}
	for steps := min(finest, 1<<int(math.Log2(float64(limit)))); ; steps /= 2 {
		if nodes := b.explore(arm, horizon, steps, limit); nodes != nil {
			return &graph{nodes: nodes, gated: gated}
		}
	}
}

// explore searches breadth first, as deep as the horizon. It returns nil past the limit.
func (b *builder) explore(arm *cohort.Arm, horizon, steps, limit int) (nodes []node) {
	for _, point := range b.points {
		b.index[point] = 0
	}
	b.points = b.points[:0]
	scale := float64(steps) // a power of two, so that scaling is exact
	find := func(x rogue.State) int32 {
		point := int32(math.Ceil(x.B*scale))*int32(steps+1) + int32(math.Floor(x.A*scale))
		if b.index[point] == 0 {
			b.points = append(b.points, point)
			b.index[point] = int32(len(b.points))
		}
		return b.index[point] - 1
	}
	state := func(point int32) rogue.State {
		return rogue.State{B: float64(int(point)/(steps+1)) / scale, A: float64(int(point)%(steps+1)) / scale}
	}
	find(arm.Start)
	for round, end := 1, 1; len(nodes) < len(b.points); {
		if len(b.points) > limit {
			return nil
		}
		if len(nodes) == end {
			round, end = round+1, len(b.points)
		}
		n := node{rest: int32(len(nodes)), play: int32(len(nodes))} // where the horizon ends, so does the search
		if x := state(b.points[len(nodes)]); round < horizon {
			n.rest, n.play = find(arm.Next(x, false)), find(arm.Next(x, true))
		}
		nodes = append(nodes, n)
	}
	for i, point := range b.points {
		nodes[i].mean = arm.Mean(arm.TrueTheta, state(point))
	}
	return nodes
}
