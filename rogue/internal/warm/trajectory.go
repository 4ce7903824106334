package warm

import (
	"math"

	"cobrah/rogue/internal/problem"
	"cobrah/rogue/internal/qp"
)

const (
	differenceStep = 1e-6   // of a finite difference, as a share of the box's side
	metShare       = 1e-5   // of that step, at which a neighbour's state has met the point's own
	leastVariance  = 1e-100 // keeps the information finite
)

// trajectory is where a point has led by the coming round.
type trajectory struct {
	theta  float64
	state  []float64
	means  []float64 // of the outcomes
	coming float64   // the mean in the coming round
}

// start puts the trajectory at a point, before the first round.
func (t *trajectory) start(point []float64) {
	*t = trajectory{theta: point[0], state: append(t.state[:0], point[1:]...), means: t.means[:0]}
}

// neighbour is the trajectory from a small offset along one coordinate.
type neighbour struct {
	trajectory
	offset  float64
	running bool // false once its state has met the point's own, after which their means are equal
}

// differences is a point's trajectory with its derivatives by forward differences.
// It is kept, so that a further round costs only that round.
type differences struct {
	point      []float64
	own        trajectory
	neighbours []neighbour // one for each coordinate
	rounds     int         // how many it has been through
	hessian    []float64   // the Fisher information, row by row
	slopes     []float64   // memory for record
}

// moveTo starts afresh at a point, and simulates the whole history.
func (d *differences) moveTo(h *problem.History, box []interval, point []float64) {
	if d.neighbours == nil {
		d.neighbours = make([]neighbour, len(box))
		d.hessian = make([]float64, len(box)*len(box))
		d.slopes = make([]float64, len(box))
	}
	d.point = append(d.point[:0], point...)
	d.rounds = 0
	clear(d.hessian)
	d.own.start(point)

	for i, side := range box {
		offset := math.Copysign(differenceStep*side.Width(), side.Mid()-point[i]) // inwards
		if i == 0 && offset == 0 {
			offset = differenceStep // the region needs the derivative even by a θ that is known
		}
		n := &d.neighbours[i]
		d.point[i] += offset
		n.start(d.point)
		d.point[i] = point[i]
		n.offset = offset
		n.running = offset != 0
	}
	d.simulate(h)
}

// catchUp simulates the rounds that have passed since the last call, if any.
func (d *differences) catchUp(h *problem.History) {
	if d.rounds < len(h.Played) {
		d.simulate(h)
	}
}

func (d *differences) simulate(h *problem.History) {
	for ; d.rounds < len(h.Played); d.rounds++ {
		seen := len(d.own.means)
		if seen < len(h.Rounds) && h.Rounds[seen] == d.rounds {
			d.record(h.Model)
		}

		played := h.Played[d.rounds]
		h.Model.Next(d.own.theta, d.own.state, played)
		for i := range d.neighbours {
			n := &d.neighbours[i]
			if n.running {
				h.Model.Next(n.theta, n.state, played)
				n.running = i == 0 || apart(n.state, d.own.state, metShare*math.Abs(n.offset))
			}
		}
	}

	d.own.coming = h.Model.Mean(d.own.theta, d.own.state)
	for i := range d.neighbours {
		n := &d.neighbours[i]
		n.coming = d.own.coming
		if n.running {
			n.coming = h.Model.Mean(n.theta, n.state)
		}
	}
}

// apart reports whether x and y differ by more than distance in any coordinate.
func apart(x, y []float64, distance float64) bool {
	for i := range x {
		if math.Abs(x[i]-y[i]) > distance {
			return true
		}
	}
	return false
}

// record keeps the means of a round that has an outcome, and adds its J·Jᵀ / Var(g) to the information.
func (d *differences) record(model problem.Model) {
	mean := model.Mean(d.own.theta, d.own.state)
	d.own.means = append(d.own.means, mean)
	precision := 1 / max(model.Variance(mean), leastVariance)

	size := len(d.point)
	for i := range d.neighbours {
		n := &d.neighbours[i]
		if !n.running {
			d.slopes[i] = 0
			continue
		}
		beside := model.Mean(n.theta, n.state)
		n.means = append(n.means, beside)
		d.slopes[i] = (beside - mean) / n.offset
		for j := range i + 1 {
			d.hessian[i*size+j] += precision * d.slopes[i] * d.slopes[j]
			d.hessian[j*size+i] = d.hessian[i*size+j]
		}
	}
}

// slope is the derivative of the mean of outcome k by coordinate i.
func (d *differences) slope(k, i int) float64 {
	n := &d.neighbours[i]
	if k < len(n.means) {
		return (n.means[k] - d.own.means[k]) / n.offset
	}
	return 0
}

// comingSlope is the derivative of the mean in the coming round by a coordinate that can move.
func (d *differences) comingSlope(i int) float64 {
	n := &d.neighbours[i]
	return (n.coming - d.own.coming) / n.offset
}

// meanAfter is the mean of outcome k after a small move.
func (d *differences) meanAfter(k int, move []float64) float64 {
	mean := d.own.means[k]
	for i, length := range move {
		mean += length * d.slope(k, i)
	}
	return mean
}

// remembersFirstState reports whether the first state still counts in the coming round.
func (d *differences) remembersFirstState() bool {
	for i := 1; i < len(d.neighbours); i++ {
		if d.neighbours[i].running {
			return true
		}
	}
	return false
}

// outcomeTerm is a function of the mean of outcome k.
type outcomeTerm func(k int, mean float64) float64

// linearizeSum sets out to the sum of a term over the outcomes, with its gradient.
func (d *differences) linearizeSum(out *qp.Linear, term outcomeTerm) {
	out.SetConstant(0, len(d.point))
	for k, mean := range d.own.means {
		value := term(k, mean)
		out.Value += value
		for i := range d.neighbours {
			n := &d.neighbours[i]
			if k < len(n.means) {
				out.Gradient[i] += (term(k, n.means[k]) - value) / n.offset
			}
		}
	}
}

// linearizeComing sets out to the mean in the coming round, with its gradient.
func (d *differences) linearizeComing(out *qp.Linear) {
	out.SetConstant(d.own.coming, len(d.point))
	for i := range d.neighbours {
		if d.neighbours[i].running {
			out.Gradient[i] = d.comingSlope(i)
		}
	}
}
