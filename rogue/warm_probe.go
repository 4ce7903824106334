package rogue

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// probe is a point's trajectory, kept so that a further round costs only that round. A close
// neighbour along each coordinate runs beside it, to give derivatives, until their states meet.
type probe struct {
	point      []float64
	own        lane
	neighbours []lane
	round      int       // how many it has been through
	hessian    []float64 // Fisher's information, row by row
	slopes     []float64
}

type lane struct {
	theta, offset float64
	state, means  []float64
	running       bool
	now           float64 // the mean in the coming round
}

func (l *lane) start(point []float64) {
	*l = lane{theta: point[0], state: append(l.state[:0], point[1:]...), means: l.means[:0], running: true}
}

// place starts the probe afresh at a point, and brings it up to date.
func (p *probe) place(h *history, box []Interval, point []float64) {
	d := len(box)
	if p.neighbours == nil {
		p.neighbours, p.hessian, p.slopes = make([]lane, d), make([]float64, d*d), make([]float64, d)
	}
	p.point, p.round = append(p.point[:0], point...), -1
	clear(p.hessian)
	p.own.start(point)
	for i, side := range box {
		offset := math.Copysign(1e-6*side.Width(), side.Mid()-point[i])
		if i == 0 && offset == 0 {
			offset = 1e-6 // the radius needs the derivative even by a θ that is known
		}
		p.point[i] += offset
		p.neighbours[i].start(p.point)
		p.point[i], p.neighbours[i].offset, p.neighbours[i].running = point[i], offset, offset != 0
	}
	p.follow(h)
}

// follow brings the probe up to the coming round.
func (p *probe) follow(h *history) {
	if p.round == len(h.played) {
		return
	}
	for p.round = max(p.round, 0); p.round < len(h.played); p.round++ {
		if s := len(p.own.means); s < len(h.rounds) && h.rounds[s] == p.round {
			p.record(h.model)
		}
		h.model.Next(p.own.theta, p.own.state, h.played[p.round])
		for i := range p.neighbours {
			if l := &p.neighbours[i]; l.running {
				h.model.Next(l.theta, l.state, h.played[p.round])
				l.running = i == 0 || apart(l.state, p.own.state, 1e-5*math.Abs(l.offset))
			}
		}
	}
	p.own.now = h.model.Mean(p.own.theta, p.own.state)
	for i := range p.neighbours {
		l := &p.neighbours[i]
		if l.now = p.own.now; l.running {
			l.now = h.model.Mean(l.theta, l.state)
		}
	}
}

func apart(x, y []float64, distance float64) bool {
	for i := range x {
		if math.Abs(x[i]-y[i]) > distance {
			return true
		}
	}
	return false
}

// record keeps the means of a round that has an outcome.
func (p *probe) record(model Model) {
	mean, d := model.Mean(p.own.theta, p.own.state), len(p.point)
	p.own.means = append(p.own.means, mean)
	precision := 1 / max(model.Variance(mean), 1e-100)
	for i := range p.neighbours {
		l := &p.neighbours[i]
		if p.slopes[i] = 0; !l.running {
			continue
		}
		beside := model.Mean(l.theta, l.state)
		l.means, p.slopes[i] = append(l.means, beside), (beside-mean)/l.offset
		for j := range i + 1 {
			p.hessian[i*d+j] += precision * p.slopes[i] * p.slopes[j]
			p.hessian[j*d+i] = p.hessian[i*d+j]
		}
	}
}

// slope is the derivative of the mean of outcome s by coordinate i.
func (p *probe) slope(s, i int) float64 {
	if l := &p.neighbours[i]; s < len(l.means) {
		return (l.means[s] - p.own.means[s]) / l.offset
	}
	return 0
}

// moved is the mean of outcome s after a small step.
func (p *probe) moved(s int, step []float64) float64 {
	mean := p.own.means[s]
	for i, length := range step {
		mean += length * p.slope(s, i)
	}
	return mean
}

// linear is a function's value and gradient.
type linear struct {
	value    float64
	gradient []float64
}

func (f *linear) reset(value float64, d int) {
	f.value, f.gradient = value, slices.Grow(f.gradient[:0], d)[:d]
	clear(f.gradient)
}

func (f *linear) at(step []float64) float64 { return f.value + floats.Dot(f.gradient, step) }

// set makes f the sum a·g + b·h.
func (f *linear) set(a float64, g *linear, b float64, h *linear) {
	f.reset(a*g.value+b*h.value, len(g.gradient))
	for i := range f.gradient {
		f.gradient[i] = a*g.gradient[i] + b*h.gradient[i]
	}
}

// sum sets out to Σ f(s, the mean of outcome s).
func (p *probe) sum(out *linear, f func(s int, mean float64) float64) {
	out.reset(0, len(p.point))
	for s, mean := range p.own.means {
		value := f(s, mean)
		out.value += value
		for i := range p.neighbours {
			if l := &p.neighbours[i]; s < len(l.means) {
				out.gradient[i] += (f(s, l.means[s]) - value) / l.offset
			}
		}
	}
}

// coming sets out to the mean in the coming round, and reports whether the first state still counts in it.
func (p *probe) coming(out *linear) (remembers bool) {
	out.reset(p.own.now, len(p.point))
	for i := range p.neighbours {
		if l := &p.neighbours[i]; l.running {
			out.gradient[i], remembers = (l.now-p.own.now)/l.offset, remembers || i > 0
		}
	}
	return remembers
}
