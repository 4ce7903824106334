// Package plan finds an arm's best course on its own, where each kind of play has a price.
//
// The arm's state is the kind j and the age a of its last play, and its last outcome s, which is 0 or 1.
// With the discount β, V(j, a, s) is the greatest of
//
//	rest's reward + β·E V(j, a + 1, s′)
//	the reward of a play of kind k − its price + β·E V(k, 1, s′)
//
// and the last age leads to itself. Every play leads back to age 1. So under any one course each value is linear
// in those of age 1, the renewal values, and policy iteration needs only to solve for those.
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

// Problem is what an arm faces.
type Problem struct {
	Prices   []float64 // for each kind of play
	Discount float64
	states   []state
	renewals []value // working space, for the equations of the renewal values
}

type state struct {
	moves []Move // by action
	value value  // under the course at hand
}

// place numbers the states.
func place(lastKind, age, last int) int { return (lastKind*ages+age-1)*2 + last }

// NewProblem returns one whose prices, discount and moves are yet to be written.
func NewProblem(kinds int) *Problem {
	p := &Problem{Prices: make([]float64, kinds)}
	for range kinds * ages * 2 {
		p.states = append(p.states, state{moves: make([]Move, 1+kinds), value: newValue(kinds)})
	}
	for range kinds * 2 {
		p.renewals = append(p.renewals, newValue(kinds))
	}
	return p
}

// Moves returns those of a state, by action.
func (p *Problem) Moves(lastKind, age, last int) []Move {
	return p.states[place(lastKind, age, last)].moves
}

// Plan is the value of each state.
type Plan struct {
	renewal []float64 // V(k, 1, s), at 2k + s
	values  []float32 // V(j, a, s) − V(0, 1, 0), which is small enough for float32
}

// New returns a plan that is ready to be solved.
func New(kinds int) Plan {
	return Plan{renewal: make([]float64, kinds*2), values: make([]float32, kinds*ages*2)}
}

// Solve finds the values by policy iteration. It starts from the last ones.
func (p *Plan) Solve(problem *Problem) {
	for range mostSweeps {
		for kind := range problem.Prices {
			p.improve(problem, kind)
		}
		moved := p.evaluate(problem)
		if moved < tolerance {
			break
		}
	}
	for i := range p.values {
		p.values[i] = float32(problem.states[i].value.at(p.renewal) - p.renewal[0])
	}
}

// improve finds the best course after a play of some kind, given the renewal values.
func (p *Plan) improve(problem *Problem, lastKind int) {
	p.improveOldest(problem, lastKind)
	for age := ages - 1; age >= 1; age-- {
		states := problem.states[place(lastKind, age, 0):][:4]
		afterFailure, afterSuccess := states[2].value, states[3].value
		for last := range 2 {
			s := &states[last]
			rest := s.moves[0]
			success := problem.Discount * rest.Success
			s.value.blend(rest.Reward, problem.Discount-success, afterFailure, success, afterSuccess)
			play, worth := p.bestPlay(problem, s.moves)
			if worth > s.value.at(p.renewal) {
				s.value.set(play)
			}
		}
	}
}

// improveOldest does that for the last age. The arm may rest for ever, rest until its outcome changes and then play,
// or play.
func (p *Plan) improveOldest(problem *Problem, lastKind int) {
	states := problem.states[place(lastKind, ages, 0):][:2]
	var rests [2]step // here low and high are of the values at this age
	for last, s := range states {
		success := problem.Discount * s.moves[0].Success
		rests[last] = step{reward: s.moves[0].Reward, low: problem.Discount - success, high: success}
	}
	forEver := fixedPoint(rests[0], rests[1])

	for last, rest := range rests {
		stay, change := rest.low, rest.high
		if last == 1 {
			stay, change = change, stay
		}
		afterChange, _ := p.bestPlay(problem, states[1-last].moves)
		wait := afterChange.after(rest.reward/(1-stay), change/(1-stay))
		play, _ := p.bestPlay(problem, states[last].moves)

		best := step{reward: forEver[last]}
		for _, other := range [...]step{wait, play} {
			if other.at(p.renewal) > best.at(p.renewal) {
				best = other
			}
		}
		states[last].value.set(best)
	}
}

// bestPlay returns the best of a state's plays, and its value.
func (p *Plan) bestPlay(problem *Problem, moves []Move) (best step, worth float64) {
	for kind, m := range moves[1:] {
		play := step{
			kind:   kind,
			reward: m.Reward - problem.Prices[kind],
			low:    problem.Discount * (1 - m.Success),
			high:   problem.Discount * m.Success,
		}
		own := play.at(p.renewal)
		if kind == 0 || own > worth {
			best, worth = play, own
		}
	}
	return best, worth
}

// evaluate finds the renewal values of the course at hand, and returns how far they have moved.
func (p *Plan) evaluate(problem *Problem) (moved float64) {
	equations := problem.renewals
	for i, equation := range equations {
		copy(equation, problem.states[place(i/2, 1, i%2)].value)
	}
	for kind := range problem.Prices {
		eliminate(equations, kind)
	}
	for i, solved := range equations {
		moved += math.Abs(solved[0] - p.renewal[i])
		p.renewal[i] = solved[0]
	}
	return moved
}

// after returns the value after a play of some kind and age, where the last outcome is 1 with some chance.
func (p *Plan) after(kind, age int, success float64) float64 {
	v := p.values[place(kind, min(age, ages), 0):]
	return (1-success)*float64(v[0]) + success*float64(v[1])
}

// Gain returns how much more an action brings than a rest, later rounds included, before its price.
func (p *Plan) Gain(lastKind, age int, moves []Move, action int, discount float64) float64 {
	rest, play := moves[0], moves[action]
	later := p.after(action-1, 1, play.Success) - p.after(lastKind, age+1, rest.Success)
	return play.Reward - rest.Reward + discount*later
}
