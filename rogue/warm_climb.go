package rogue

import (
	"math"
	"slices"
)

// climber is a local search that stays where it ended, to go on from there in a later round.
type climber struct {
	*footing
	stride []float64 // how far it trusts the derivatives, along each coordinate
	cut    []bool    // whether a kink has shortened that stride
	lobe   float64   // the sign of the region's lobe in which it looks for the bound
	plan   plan
}

// footing is a probe and what has been summed over its outcomes.
type footing struct {
	probe
	divergence, shift linear
	summedFor         int // how many outcomes the fit had from which those two are measured
}

// plan is the step that the derivatives suggest.
type plan struct {
	step          []float64
	value         float64 // of what is maximised, before the step
	promise       float64 // and after it
	excess, price float64 // how far the point lies outside the region, and what a unit of that is worth
	effect        float64 // the most that the step changes a mean that matters
}

// planner fills in a plan for a step within a box.
type planner func(at *footing, lobe float64, room []Interval, out *plan)

// better reports whether the point of p is to be preferred to that of q.
func (p *plan) better(q *plan) bool {
	if gain, harm := p.value-q.value, p.excess-q.excess; harm == 0 {
		return gain > 0
	} else if price := 1.5 * max(p.price, q.price); !math.IsInf(price, 1) {
		return gain > price*harm
	}
	return p.excess < q.excess
}

// loosen lets a climber try longer steps again, since its problem has changed.
func (c *climber) loosen() {
	for i := range c.stride {
		c.stride[i], c.cut[i] = 3*c.stride[i], false
	}
}

// climbing holds the memory that climbs share.
type climbing struct {
	trial *footing
	next  plan
	room  []Interval
	point []float64
}

func (w *climbing) planAt(c *climber, at *footing, box []Interval, aim planner, out *plan) {
	w.room = w.room[:0]
	for i, side := range box {
		c.stride[i] = Interval{1e-7 * side.Width(), side.Width()}.Clamp(c.stride[i])
		w.room = append(w.room, Interval{max(side.Min-at.point[i], -c.stride[i]), min(side.Max-at.point[i], c.stride[i])})
	}
	aim(at, c.lobe, w.room, out)
}

// climb takes steps until the next would change no mean by more than tolerance, and reports whether
// it came to that. It is a trust-region method with a stride for each coordinate, so that a kink
// along one of them does not slow the others: the stride is cut where a step has to be taken back.
func (w *climbing) climb(c *climber, h *history, box []Interval, tolerance float64, aim planner) bool {
	c.follow(h)
	for range 100 {
		w.planAt(c, c.footing, box, aim, &c.plan)
		step := c.plan.step
		full := func(i int) bool { return step[i] != 0 && math.Abs(step[i]) >= c.stride[i] }
		hurried := false
		w.point = w.point[:0]
		for i, side := range box {
			w.point, hurried = append(w.point, side.Clamp(c.point[i]+step[i])), hurried || full(i) && !c.cut[i]
		}
		if !(c.plan.effect > tolerance || hurried && c.plan.effect > tolerance/100) || slices.Equal(w.point, c.point) {
			return !math.IsNaN(c.plan.effect)
		}
		w.trial.place(h, box, w.point)
		w.trial.summedFor = -1
		w.planAt(c, w.trial, box, aim, &w.next)
		better := w.next.better(&c.plan) && !math.IsNaN(w.next.effect)
		bent := w.bent(c, step)
		worst := slices.Max(bent)
		for i, onward := range w.next.step {
			switch blamed := step[i] != 0 && !(bent[i] < worst/3); {
			case better && onward*step[i] > 0 && full(i):
				c.stride[i], c.cut[i] = 2*c.stride[i], false
			case better && blamed && onward/step[i] < -0.5:
				c.stride[i], c.cut[i] = math.Abs(step[i])/2, true
			case !better && blamed:
				c.stride[i], c.cut[i] = math.Abs(step[i])/3, true
			}
		}
		if better {
			c.footing, w.trial = w.trial, c.footing
		}
	}
	return false
}

// bent returns, for each coordinate, how far the means strayed from their derivatives over the step to the trial.
func (w *climbing) bent(c *climber, step []float64) []float64 {
	for i, length := range step {
		before, after := &c.neighbours[i], &w.trial.neighbours[i]
		w.point[i] = 0
		if c.lobe != 0 && length != 0 {
			w.point[i] = math.Abs((after.now-w.trial.own.now)/after.offset - (before.now-c.own.now)/before.offset)
		}
		for s := range max(len(before.means), len(after.means)) {
			w.point[i] = max(w.point[i], math.Abs(w.trial.slope(s, i)-c.slope(s, i)))
		}
		w.point[i] *= math.Abs(length)
	}
	return w.point
}
