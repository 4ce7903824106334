package warm

import (
	"math"

	"cobrah/rogue/internal/problem"
)

const (
	differenceStep = 1e-6   // the offset of a finite difference, as a share of the box's side
	metShare       = 1e-5   // a neighbour's state has met the centre's if they differ by this share of the offset
	leastVariance  = 1e-100 // keeps the information finite
)

// trajectory is the state and the means that a point (θ, x₀) leads to, up to the coming round.
type trajectory struct {
	theta      float64
	state      []float64
	means      []float64 // the mean of each outcome
	comingMean float64   // the mean in the coming round
}

// start puts the trajectory at a point, before the first round.
func (t *trajectory) start(point []float64) {
	*t = trajectory{theta: point[0], state: append(t.state[:0], point[1:]...), means: t.means[:0]}
}

// neighbour is the trajectory from a small offset along one coordinate.
type neighbour struct {
	trajectory
	offset   float64
	distinct bool // false once its state has met the centre's, after which their means are equal
}

// differences is the trajectory of a point, called the centre, with its derivatives by forward differences. It is kept
// from round to round, so that a further round costs only that round's simulation.
type differences struct {
	point      []float64
	centre     trajectory
	neighbours []neighbour // one for each coordinate
	rounds     int         // how many rounds have been simulated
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
	d.centre.start(point)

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
		n.distinct = offset != 0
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
		seen := len(d.centre.means)
		if seen < len(h.Rounds) && h.Rounds[seen] == d.rounds {
			d.record(h.Model)
		}

		played := h.Played[d.rounds]
		h.Model.Next(d.centre.theta, d.centre.state, played)
		for i := range d.neighbours {
			n := &d.neighbours[i]
			if n.distinct {
				h.Model.Next(n.theta, n.state, played)
				n.distinct = i == 0 || differByMore(n.state, d.centre.state, metShare*math.Abs(n.offset))
			}
		}
	}

	d.centre.comingMean = h.Model.Mean(d.centre.theta, d.centre.state)
	for i := range d.neighbours {
		n := &d.neighbours[i]
		n.comingMean = d.centre.comingMean
		if n.distinct {
			n.comingMean = h.Model.Mean(n.theta, n.state)
		}
	}
}

// differByMore reports whether x and y differ by more than distance in any coordinate.
func differByMore(x, y []float64, distance float64) bool {
	for i := range x {
		if math.Abs(x[i]-y[i]) > distance {
			return true
		}
	}
	return false
}

// record keeps the means of a round that has an outcome, and adds its J·Jᵀ / Var(g) to the information.
func (d *differences) record(model problem.Model) {
	mean := model.Mean(d.centre.theta, d.centre.state)
	d.centre.means = append(d.centre.means, mean)
	precision := 1 / max(model.Variance(mean), leastVariance)

	size := len(d.point)
	for i := range d.neighbours {
		n := &d.neighbours[i]
		if !n.distinct {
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
		return (n.means[k] - d.centre.means[k]) / n.offset
	}
	return 0
}

// comingSlope is the derivative of the mean in the coming round by a coordinate that can move.
func (d *differences) comingSlope(i int) float64 {
	n := &d.neighbours[i]
	return (n.comingMean - d.centre.comingMean) / n.offset
}

// meanAfter is the mean of outcome k after a small move.
func (d *differences) meanAfter(k int, move []float64) float64 {
	mean := d.centre.means[k]
	for i, length := range move {
		mean += length * d.slope(k, i)
	}
	return mean
}

// remembersFirstState reports whether the first state still counts in the coming round.
func (d *differences) remembersFirstState() bool {
	for i := 1; i < len(d.neighbours); i++ {
		if d.neighbours[i].distinct {
			return true
		}
	}
	return false
}

// outcomeTerm is a function of the mean of outcome k.
type outcomeTerm func(k int, mean float64) float64

// linearizeSum sets out to the sum of a term over the outcomes, with its gradient.
func (d *differences) linearizeSum(out *linear, term outcomeTerm) {
	out.setConstant(0, len(d.point))
	for k, mean := range d.centre.means {
		value := term(k, mean)
		out.value += value
		for i := range d.neighbours {
			n := &d.neighbours[i]
			if k < len(n.means) {
				out.gradient[i] += (term(k, n.means[k]) - value) / n.offset
			}
		}
	}
}

// linearizeComing sets out to the mean in the coming round, with its gradient.
func (d *differences) linearizeComing(out *linear) {
	out.setConstant(d.centre.comingMean, len(d.point))
	for i := range d.neighbours {
		if d.neighbours[i].distinct {
			out.gradient[i] = d.comingSlope(i)
		}
	}
}
