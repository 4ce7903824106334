package main

import "math"

// ages are the rounds since a play at which a plan has a value. An arm stays at one for a random
// number of rounds, as many on average as lie before the next. At the last it has forgotten the play, and stays.
var ages = [...]int{1, 2, 3, 4, 5, 6, 7, 8, 10, 13, 18, 30}

// stage is one of the ages.
type stage struct {
	past          // after a single play
	leave float64 // the chance of moving on to the next
}

var stages = func() (all [len(ages)]stage) {
	var p past
	p.next(true)
	p.saw(0.5)
	for k, age := range ages[:len(ages)-1] {
		for p.age < age {
			p.next(false)
		}
		all[k] = stage{p, 1 / float64(ages[k+1]-age)}
	}
	return all
}()

// pair has a number for a last outcome of 0, and one for 1.
type pair [2]float64

func (p pair) at(chance float64) float64 { return p[0] + chance*(p[1]-p[0]) }

// better is max, without the care for NaN and −0 that makes that slow.
func better(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// plan is an arm's best course on its own, where each play has a price. It is a cycle from one play to the next,
// whose state is the age and the last outcome. The burden that a play leaves to later cycles is valued to first order.
type plan struct {
	values          [len(ages)]pair
	before          float64 // the burden of earlier plays, on which the values rest
	worth           float64 // of each unit more of it
	hope            float64
	price, discount float64 // that it was made for
}

// renewal returns the value after a play at some burden, which succeeds with some chance.
func (p *plan) renewal(load, chance float64) float64 {
	return p.values[0].at(chance) + p.worth*(lasting*load-p.before)
}

// course is a stage of a plan while it is being made, after each last outcome.
type course struct {
	burden     float64
	rest, play [2]move
	plays      [2]bool
}

// solve improves the plan by policy iteration. It starts from the last plan, so a few sweeps go far.
func (p *plan) solve(t *terms, w *vector, hope, before float64) {
	const sweeps = 8
	var courses [len(ages)]course
	for k := range courses {
		c, then := &courses[k], stages[k].past
		if then.burden *= 1 + before; t.watched {
			then.fresh = 1
		}
		c.burden = then.burden
		for last := range 2 {
			c.rest[last], c.play[last] = t.moves(w, then.base(w), hope, float64(last), then.fresh)
		}
	}
	p.raise(p.worth * (before - p.before))
	p.before, p.hope, p.price, p.discount = before, hope, t.price, t.discount
	for sweep := 1; ; sweep++ {
		old := p.values[0]
		if p.backward(t, &courses); sweep == sweeps || p.forward(w, &courses, old) {
			return
		}
	}
}

func (p *plan) raise(by float64) { p.values[0] = pair{p.values[0][0] + by, p.values[0][1] + by} }

// backward finds the best course from each stage, given the values after the next play.
func (p *plan) backward(t *terms, courses *[len(ages)]course) {
	var later pair
	for k := len(ages) - 1; k >= 0; k-- {
		c, stay := &courses[k], p.discount*(1-stages[k].leave)
		var play, rest pair // rest is without what comes of staying at this stage
		for last := range 2 {
			play[last] = c.play[last].reward - p.price + p.discount*p.renewal(c.burden, c.play[last].next)
			rest[last] = c.rest[last].reward + p.discount*stages[k].leave*later.at(c.rest[last].next)
		}
		if t.gated {
			play[1] = -1e9 // nobody enrolled is played
		}
		// A rest is worth the better of two courses: with a play in the other state, or with a rest in both.
		up, down := stay*c.rest[0].next, stay*(1-c.rest[1].next)
		keep0, keep1 := 1-stay+up, 1-stay+down
		scale := 1 / (keep0*keep1 - up*down)
		rest = pair{
			better((rest[0]+up*play[1])/keep0, (keep1*rest[0]+up*rest[1])*scale),
			better((rest[1]+down*play[0])/keep1, (keep0*rest[1]+down*rest[0])*scale),
		}
		for last := range 2 {
			c.plays[last], later[last] = play[last] > rest[last], better(play[last], rest[last])
		}
		p.values[k] = later
	}
}

// forward follows one cycle, and reports whether the values are near their fixed point. If not, it takes
// Newton's step for the values after a play, and half a step for the burden's worth.
func (p *plan) forward(w *vector, courses *[len(ages)]course, old pair) (settled bool) {
	const tolerance = 0.001
	success := courses[0].play[0].next
	entering := pair{1 - success, success}
	var renewed, felt, kept float64 // the cycle's discount; and how much of a burden acts in it, and outlasts it
	for k := 0; k < len(ages) && entering[0]+entering[1] > 1e-4; k++ {
		c, s := &courses[k], &stages[k]
		rounds := c.dwell(entering, p.discount*(1-s.leave))
		entering = pair{}
		for last, n := range rounds {
			m, after := &c.rest[last], &p.values[k]
			if c.plays[last] {
				m, after = &c.play[last], &p.values[0]
				renewed, kept = renewed+n*p.discount, kept+n*p.discount*s.burden*lasting
			} else {
				on := n * p.discount * s.leave
				entering = pair{entering[0] + on*(1-m.next), entering[1] + on*m.next}
			}
			felt += n * s.burden * (m.slope + p.discount*m.turn*(after[1]-after[0]))
		}
	}
	change, revalued := p.values[0].at(success)-old.at(success), (w[burden]*felt/(1-kept)-p.worth)/2
	if math.Abs(change)+math.Abs(revalued) < tolerance {
		return true
	}
	p.worth += revalued
	p.raise(change * renewed / (1 - renewed))
	return false
}

// dwell returns the discounted rounds spent at a stage after each outcome. stay is the discounted chance of staying on at rest.
func (c *course) dwell(entering pair, stay float64) pair {
	keep, cross := pair{1, 1}, pair{}
	for last := range 2 {
		if !c.plays[last] {
			cross[last] = stay * math.Abs(c.rest[last].next-float64(last))
			keep[last] = 1 - stay + cross[last]
		}
	}
	scale := 1 / (keep[0]*keep[1] - cross[0]*cross[1])
	return pair{(keep[1]*entering[0] + cross[1]*entering[1]) * scale, (keep[0]*entering[1] + cross[0]*entering[0]) * scale}
}

// rested returns the value after one more round at rest, which leaves a last outcome of 1 with some chance.
func (p *plan) rested(now *past, chance float64) float64 {
	k, age := 0, now.age+1
	if now.age == 0 || age >= ages[len(ages)-1] {
		return p.values[len(ages)-1].at(chance)
	}
	for ages[k+1] <= age {
		k++
	}
	return pair{p.values[k].at(chance), p.values[k+1].at(chance)}.at(float64(age-ages[k]) * stages[k].leave)
}

// gain returns how much more a play brings than a rest, later rounds included, before its
// price. slope is the derivative of that by the logit of the play's own outcome.
func (p *plan) gain(t *terms, w *vector, now *past) (gain, slope float64) {
	rest, play := t.moves(w, now.base(w), p.hope, now.last+0.5, now.fresh)
	gain = play.reward - rest.reward + t.discount*(p.renewal(now.burden, play.next)-p.rested(now, rest.next))
	return gain, play.slope + t.discount*play.turn*(p.values[0][1]-p.values[0][0])
}
