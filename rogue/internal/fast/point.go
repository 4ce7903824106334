package fast

import "cobrah/rogue/internal/problem"

type interval = problem.Interval

// The coordinates of a point.
const (
	axisTheta = iota
	axisB
	axisA
)

// point is (θ, b₀, a₀), or a vector in that space.
type point [3]float64

func (p point) dot(q point) float64 { return p[0]*q[0] + p[1]*q[1] + p[2]*q[2] }

// plus returns p + scale·q.
func (p point) plus(scale float64, q point) point {
	return point{p[0] + scale*q[0], p[1] + scale*q[1], p[2] + scale*q[2]}
}

func (p point) times(scale float64) point { return point{scale * p[0], scale * p[1], scale * p[2]} }

func midpoint(p, q point) point {
	return point{(p[0] + q[0]) / 2, (p[1] + q[1]) / 2, (p[2] + q[2]) / 2}
}

// cell returns the cell that holds only p.
func (p point) cell() cell {
	return cell{problem.Exactly(p[0]), problem.Exactly(p[1]), problem.Exactly(p[2])}
}

// cell is a box of points.
type cell [3]interval

func (c *cell) clamp(p point) point {
	return point{c[0].Clamp(p[0]), c[1].Clamp(p[1]), c[2].Clamp(p[2])}
}

func (c *cell) centre() point { return point{c[0].Mid(), c[1].Mid(), c[2].Mid()} }

// bestCorner is the point with the largest mean in every round.
func (c *cell) bestCorner() point { return point{c[axisTheta].Max, c[axisB].Max, c[axisA].Min} }

// worstCorner is the point with the smallest mean in every round.
func (c *cell) worstCorner() point { return point{c[axisTheta].Min, c[axisB].Min, c[axisA].Max} }
