// Package plan finds an arm's best course on its own, where each play has a price.
//
// The arm's state is the age a of its last play, and its last outcome s, which is 0 or 1. With the discount β,
//
//	V(a, s) = max(rest's reward + β·E V(a + 1, s′), play's reward − price + β·E V(1, s′))
//
// and the last age leads to itself. Every play leads back to age 1. So under any one course each value is linear
// in the two of age 1, and policy iteration needs only to solve for those.
package plan

import (
	"math"

	"cobrah/plugins/adaptive/internal/model"
)

const (
	ages = model.Memory
	// Policy iteration ends when the values move by less than tolerance, which mostly takes two or three sweeps.
	tolerance  = 1e-4
	mostSweeps = 10
)

// Move is a rest or a play.
type Move struct {
	Reward  float64
	Success float64 // the chance that the last outcome is 1 afterwards
}

// Choice is the two moves of a state.
type Choice struct{ Rest, Play Move }

// Problem is what an arm faces.
type Problem struct {
	Choices         [ages][2]Choice // by the age less 1, and then by the last outcome
	Price, Discount float64
}

// Plan is the value of each state. The zero value is ready to be solved.
type Plan struct {
	renewal [2]float64       // V(1, s)
	values  [ages][2]float32 // V(a, s) − V(1, 0), which is small enough for float32
}

// value is a state's value under some course: reward + low·V(1, 0) + high·V(1, 1).
type value struct{ reward, low, high float64 }

func (v value) at(renewal [2]float64) float64 { return v.reward + v.low*renewal[0] + v.high*renewal[1] }

// blend returns reward + a·u + b·v.
func blend(reward, a float64, u value, b float64, v value) value {
	return value{reward: reward + a*u.reward + b*v.reward, low: a*u.low + b*v.low, high: a*u.high + b*v.high}
}

func (p *Problem) play(m Move) value {
	return value{reward: m.Reward - p.Price, low: p.Discount * (1 - m.Success), high: p.Discount * m.Success}
}

func (p *Plan) better(u, v value) value {
	if v.at(p.renewal) > u.at(p.renewal) {
		return v
	}
	return u
}

// Solve finds the values by policy iteration. It starts from the last ones.
func (p *Plan) Solve(problem *Problem) {
	var values [ages][2]value
	for range mostSweeps {
		values[ages-1] = p.oldest(problem)
		for a := ages - 2; a >= 0; a-- {
			next := &values[a+1]
			for s := range 2 {
				c := &problem.Choices[a][s]
				success := problem.Discount * c.Rest.Success
				rest := blend(c.Rest.Reward, problem.Discount-success, next[0], success, next[1])
				values[a][s] = p.better(rest, problem.play(c.Play))
			}
		}

		before := p.renewal
		p.renewal = fixedPoint(values[0][0], values[0][1])
		if math.Abs(p.renewal[0]-before[0])+math.Abs(p.renewal[1]-before[1]) < tolerance {
			break
		}
	}
	for a := range values {
		for s := range 2 {
			p.values[a][s] = float32(values[a][s].at(p.renewal) - p.renewal[0])
		}
	}
}

// fixedPoint returns the two numbers at which u is the first and v the second, by Cramer's rule.
func fixedPoint(u, v value) [2]float64 {
	determinant := (1-u.low)*(1-v.high) - u.high*v.low
	return [2]float64{
		(u.reward*(1-v.high) + u.high*v.reward) / determinant,
		(v.reward*(1-u.low) + v.low*u.reward) / determinant,
	}
}

// oldest returns the values at the last age. The arm may play, rest until its outcome changes and then play,
// or rest for ever.
func (p *Plan) oldest(problem *Problem) (best [2]value) {
	choices := &problem.Choices[ages-1]
	var rests [2]value // here low and high are of the values at this age
	for s, c := range choices {
		success := problem.Discount * c.Rest.Success
		rests[s] = value{reward: c.Rest.Reward, low: problem.Discount - success, high: success}
	}
	forEver := fixedPoint(rests[0], rests[1])

	for s, rest := range rests {
		stay, change := rest.low, rest.high
		if s == 1 {
			stay, change = change, stay
		}
		wait := blend(rest.reward/(1-stay), change/(1-stay), problem.play(choices[1-s].Play), 0, value{})
		best[s] = p.better(value{reward: forEver[s]}, p.better(wait, problem.play(choices[s].Play)))
	}
	return best
}

// after returns the value at an age, where the last outcome is 1 with some chance.
func (p *Plan) after(age int, success float64) float64 {
	v := p.values[min(age, ages)-1]
	return (1-success)*float64(v[0]) + success*float64(v[1])
}

// Gain returns how much more a play brings than a rest, later rounds included, before its price.
func (p *Plan) Gain(age int, c Choice, discount float64) float64 {
	later := p.after(1, c.Play.Success) - p.after(age+1, c.Rest.Success)
	return c.Play.Reward - c.Rest.Reward + discount*later
}
