package rogue

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
)

// program solves small quadratic programs with the curvature ½·xᵀHx, over a box
// that holds 0. gonum has no solver that takes bounds.
type program struct {
	box     []Interval
	hessian []float64
	x       []float64 // the solution
	free    []int     // its coordinates that no wall holds

	factor, work, pull []float64
	mixed              linear
}

func (p *program) load(hessian []float64, box []Interval) {
	d := len(box)
	p.box, p.hessian, p.free = box, append(p.hessian[:0], hessian...), p.free[:0]
	for _, buffer := range []*[]float64{&p.x, &p.work, &p.pull} {
		*buffer = slices.Grow((*buffer)[:0], d)[:d]
	}
	clear(p.x)
	for i, side := range box {
		p.hessian[i*d+i] = hessian[i*d+i]*(1+1e-5) + 1e-30 // it is singular where outcomes are few
		if side.Min < 0 && side.Max > 0 {
			p.free = append(p.free, i)
		}
	}
}

// bend is row i of H·x.
func (p *program) bend(i int) (sum float64) {
	for j, x := range p.x {
		sum += p.hessian[i*len(p.x)+j] * x
	}
	return sum
}

// at is f(x) + ½·xᵀHx.
func (p *program) at(f *linear) float64 {
	value := f.value
	for i, x := range p.x {
		value += x * (f.gradient[i] + p.bend(i)/2)
	}
	return value
}

// divide returns H⁻¹·v over the free coordinates.
func (p *program) divide(v func(i int) float64) []float64 {
	n, lapack := len(p.free), gonum.Implementation{}
	p.factor = p.factor[:0]
	for k, i := range p.free {
		p.work[k] = v(i)
		for _, j := range p.free {
			p.factor = append(p.factor, p.hessian[i*len(p.x)+j])
		}
	}
	if n == 1 {
		p.work[0] /= p.factor[0]
	} else if n > 1 && lapack.Dpotf2(blas.Upper, n, p.factor, n) {
		lapack.Dpotrs(blas.Upper, n, 1, p.factor, n, p.work, 1)
	}
	return p.work[:n]
}

// least minimises gradient·x + ½·xᵀHx by the active-set method, from the last solution.
func (p *program) least(gradient []float64) {
	downhill := func(i int) float64 { return -gradient[i] - p.bend(i) }
	for range 6 * len(p.x) {
		step, length, wall := p.divide(downhill), 1.0, -1
		for k, i := range p.free {
			if to := p.box[i].Clamp(p.x[i] + step[k]); to != p.x[i]+step[k] && (to-p.x[i])/step[k] <= length {
				length, wall = (to-p.x[i])/step[k], k
			}
		}
		for k, i := range p.free {
			if k != wall {
				step[k] *= length
			}
			p.x[i] = p.box[i].Clamp(p.x[i] + step[k])
		}
		if wall >= 0 {
			p.free = slices.Delete(p.free, wall, wall+1)
			continue
		}
		held := len(p.free)
		for i, side := range p.box {
			if way := downhill(i); len(p.free) == held && !slices.Contains(p.free, i) && (way > 0 && p.x[i] < side.Max || way < 0 && p.x[i] > side.Min) {
				p.free = append(p.free, i)
			}
		}
		if len(p.free) == held {
			return
		}
	}
}

// highest maximises gain·x while at(limit) ≤ 0. It returns the limit's price: what a unit more of
// it would gain. That is +∞ if no x meets the limit, and x then comes nearest.
func (p *program) highest(gain []float64, limit *linear) (price float64) {
	// x minimises at(limit) − τ·gain·x. While the same walls hold it, at(limit) is linear in τ².
	within, tau := Interval{-1, math.Inf(1)}, 0.0
	for range 60 {
		p.least(floats.AddScaledTo(p.pull, limit.gradient, -tau, gain))
		excess, rate, room := p.at(limit), 0.0, 0.0
		for k, u := range p.divide(func(i int) float64 { return gain[i] }) {
			rate += u * gain[p.free[k]]
		}
		for i, g := range gain {
			room += max(g*(p.box[i].Min-p.x[i]), g*(p.box[i].Max-p.x[i]))
		}
		switch {
		case excess > 0 && tau == 0:
			return math.Inf(1)
		case excess <= 0 && room <= 0:
			return 0
		case excess > 0:
			within.Max = tau
		default:
			within.Min = tau
		}
		next := math.Sqrt(tau*tau - 2*excess/rate)
		switch {
		case tau > 0 && math.Abs(next-tau) < 1e-5*tau || within.Width() < 1e-9*tau:
			return 1 / tau
		case next > within.Min && next < within.Max:
			tau = next
		case math.IsInf(within.Max, 1):
			tau = max(8*tau, (1e-9-excess)/room)
		default:
			tau = max(math.Sqrt(within.Min*within.Max), within.Max/8)
		}
	}
	return 1 / tau
}

// highestOfTwo is highest under two limits. If both bind, so does some mixture of them.
func (p *program) highestOfTwo(gain []float64, first, second *linear) (price float64) {
	if price = p.highest(gain, first); p.at(second) <= max(0, p.at(first)) {
		return price
	}
	if price = p.highest(gain, second); p.at(first) <= max(0, p.at(second)) {
		return price
	}
	for share, step := 0.5, 0.25; step > 1e-5; step /= 2 {
		p.mixed.set(share, first, 1-share, second)
		price = p.highest(gain, &p.mixed)
		share += math.Copysign(step, first.at(p.x)-second.at(p.x))
	}
	return price
}
