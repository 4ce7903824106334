package main

import "math"

// This file solves one arm's planning problem: a Markov decision process in which each play is charged a price.
//
// The arm's state is the action j and the age a of its last play, and its last outcome s, which is 0 or 1. With the
// discount β, the price λ and the next outcome s′, the value V(j, a, s) is the greatest of
//
//	rest's reward + β·E V(j, a + 1, s′)
//	the reward of the action k − λ·(the cost of k) + β·E V(k, 1, s′),   for each k other than rest
//
// The age maxAge leads to itself. Every play leads back to age 1, so the values V(k, 1, s) are called the renewal
// values. Under any fixed policy each value is linear in the renewal values. So policy iteration (Howard, 1960) needs
// to solve for only those: two for each action.

// Policy iteration ends when the renewal values move by less than planTolerance in all, which mostly takes two or three
// iterations.
const (
	planTolerance       = 1e-4
	maxPolicyIterations = 10
)

// transition is what one action does in one state.
type transition struct {
	reward  float64
	success float64 // the probability that the arm's last outcome is 1 afterwards
}

// planningProblem is one arm's Markov decision process.
type planningProblem struct {
	charges  []float64 // λ times the cost, by action; element 0 is unused
	discount float64   // β
	states   []planState
	renewals []linearValue // working memory, for the equations of the renewal values
}

type planState struct {
	transitions []transition // by action
	value       linearValue  // under the current policy
}

// stateIndex numbers the states. The two last outcomes are neighbours, and each age follows the one before.
func stateIndex(lastAction, age, last int) int { return ((lastAction-1)*maxAge+age-1)*2 + last }

// renewalIndex numbers the renewal values V(action, 1, last).
func renewalIndex(action, last int) int { return 2*(action-1) + last }

// newPlanningProblem returns a problem with the given number of actions other than rest. Its charges, discount and
// transitions are yet to be written.
func newPlanningProblem(playActions int) *planningProblem {
	p := &planningProblem{charges: make([]float64, 1+playActions)}
	for range playActions * maxAge * 2 {
		state := planState{transitions: make([]transition, 1+playActions), value: newLinearValue(playActions)}
		p.states = append(p.states, state)
	}
	for range playActions * 2 {
		p.renewals = append(p.renewals, newLinearValue(playActions))
	}
	return p
}

// transitions returns the transitions of a state, by action, for the caller to read or write.
func (p *planningProblem) transitions(lastAction, age, last int) []transition {
	return p.states[stateIndex(lastAction, age, last)].transitions
}

// plan is the value of each state under the best policy.
type plan struct {
	renewal []float64 // V(k, 1, s), by renewalIndex
	values  []float32 // V(j, a, s) − V(1, 1, 0), by stateIndex; the difference is small enough for float32
}

// newPlan returns a plan that is ready to be solved.
func newPlan(playActions int) plan {
	return plan{renewal: make([]float64, playActions*2), values: make([]float32, playActions*maxAge*2)}
}

// solve finds the values by policy iteration. It starts from the renewal values that the plan last had.
func (p *plan) solve(problem *planningProblem) {
	for range maxPolicyIterations {
		for lastAction := 1; lastAction < len(problem.charges); lastAction++ {
			p.improve(problem, lastAction)
		}
		change := p.evaluate(problem)
		if change < planTolerance {
			break
		}
	}
	for i := range p.values {
		p.values[i] = float32(problem.states[i].value.at(p.renewal) - p.renewal[0])
	}
}

// improve is the policy improvement step, for the states that follow one action. Given the renewal values, it finds the
// best action in each state by backward induction over the age.
func (p *plan) improve(problem *planningProblem, lastAction int) {
	p.improveAtMaxAge(problem, lastAction)
	for age := maxAge - 1; age >= 1; age-- {
		states := problem.states[stateIndex(lastAction, age, 0):][:4] // the two of this age, and the two of the next
		afterFailure, afterSuccess := states[2].value, states[3].value
		for last := range 2 {
			state := &states[last]
			rest := state.transitions[0]
			onSuccess := problem.discount * rest.success
			state.value.setSum(rest.reward, problem.discount-onSuccess, afterFailure, onSuccess, afterSuccess)
			play, playValue := p.bestPlay(problem, state.transitions)
			if playValue > state.value.at(p.renewal) {
				state.value.set(play)
			}
		}
	}
}

// improveAtMaxAge is the policy improvement step for the two states of the greatest age, which lead to each other at
// rest. From each, the arm may rest for ever, rest until its outcome changes and then play, or play now.
func (p *plan) improveAtMaxAge(problem *planningProblem, lastAction int) {
	states := problem.states[stateIndex(lastAction, maxAge, 0):][:2]
	var rests [2]pairValue // here the pair is the values of these two states
	for last, state := range states {
		rest := state.transitions[0]
		onSuccess := problem.discount * rest.success
		rests[last] = pairValue{reward: rest.reward, onFailure: problem.discount - onSuccess, onSuccess: onSuccess}
	}
	restForEver := fixedPoint(rests[0], rests[1])

	for last, rest := range rests {
		stay, change := rest.onFailure, rest.onSuccess // the discounted probabilities of the same outcome and the other
		if last == 1 {
			stay, change = change, stay
		}
		playAfterChange, _ := p.bestPlay(problem, states[1-last].transitions)
		waitAndPlay := playAfterChange.after(rest.reward/(1-stay), change/(1-stay))
		playNow, _ := p.bestPlay(problem, states[last].transitions)

		best := pairValue{action: 1, reward: restForEver[last]} // it has no weight on any action's renewal values
		for _, other := range [...]pairValue{waitAndPlay, playNow} {
			if other.at(p.renewal) > best.at(p.renewal) {
				best = other
			}
		}
		states[last].value.set(best)
	}
}

// bestPlay returns the value of the best action other than rest, among the transitions of one state: as a function of
// the renewal values, and as a number.
func (p *plan) bestPlay(problem *planningProblem, transitions []transition) (best pairValue, bestValue float64) {
	for action := 1; action < len(transitions); action++ {
		t := transitions[action]
		play := pairValue{
			action:    action,
			reward:    t.reward - problem.charges[action],
			onFailure: problem.discount * (1 - t.success),
			onSuccess: problem.discount * t.success,
		}
		value := play.at(p.renewal)
		if action == 1 || value > bestValue {
			best, bestValue = play, value
		}
	}
	return best, bestValue
}

// evaluate is the policy evaluation step. It solves for the renewal values of the current policy, and returns the sum
// of their changes.
func (p *plan) evaluate(problem *planningProblem) (change float64) {
	equations := problem.renewals
	for action := 1; action < len(problem.charges); action++ {
		for last := range 2 {
			copy(equations[renewalIndex(action, last)], problem.states[stateIndex(action, 1, last)].value)
		}
	}
	for action := 1; action < len(problem.charges); action++ {
		eliminateRenewals(equations, action)
	}
	for i, solved := range equations {
		change += math.Abs(solved[0] - p.renewal[i])
		p.renewal[i] = solved[0]
	}
	return change
}

// expectedValue returns E V(lastAction, age, s), where the last outcome s is 1 with the probability success.
func (p *plan) expectedValue(lastAction, age int, success float64) float64 {
	v := p.values[stateIndex(lastAction, min(age, maxAge), 0):]
	return (1-success)*float64(v[0]) + success*float64(v[1])
}

// gain returns how much more an action brings than a rest, with later rounds counted and before the action is charged.
// The arm's last play has the given action and age, and transitions are those of the coming round.
func (p *plan) gain(lastAction, age int, transitions []transition, action int, discount float64) float64 {
	rest, play := transitions[0], transitions[action]
	later := p.expectedValue(action, 1, play.success) - p.expectedValue(lastAction, age+1, rest.success)
	return play.reward - rest.reward + discount*later
}

// linearValue is a state's value under some policy, as a linear function of the renewal values. Element 0 is the
// constant, and element 1 + i is the weight of renewal value i.
type linearValue []float64

func newLinearValue(playActions int) linearValue { return make(linearValue, 1+2*playActions) }

func (v linearValue) at(renewal []float64) float64 {
	sum := v[0]
	for i, weight := range v[1:][:len(renewal)] {
		sum += weight * renewal[i]
	}
	return sum
}

// setSum sets v to reward + a·u + b·w.
func (v linearValue) setSum(reward, a float64, u linearValue, b float64, w linearValue) {
	u, w = u[:len(v)], w[:len(v)]
	v[0] = reward + a*u[0] + b*w[0]
	for i := 1; i < len(v); i++ {
		v[i] = a*u[i] + b*w[i]
	}
}

func (v linearValue) set(to pairValue) {
	clear(v)
	v[0] = to.reward
	v[1+renewalIndex(to.action, 0)] = to.onFailure
	v[1+renewalIndex(to.action, 1)] = to.onSuccess
}

// pairValue is a value that is linear in only one pair of values, mostly the renewal values of one action:
//
//	reward + onFailure·V(action, 1, 0) + onSuccess·V(action, 1, 1)
type pairValue struct {
	action                       int
	reward, onFailure, onSuccess float64
}

func (v pairValue) at(renewal []float64) float64 {
	first := renewalIndex(v.action, 0)
	return v.reward + v.onFailure*renewal[first] + v.onSuccess*renewal[first+1]
}

// after returns the value reward + weight·v.
func (v pairValue) after(reward, weight float64) pairValue {
	return pairValue{
		action:    v.action,
		reward:    reward + weight*v.reward,
		onFailure: weight * v.onFailure,
		onSuccess: weight * v.onSuccess,
	}
}

// fixedPoint returns the pair (x₀, x₁) for which x₀ = u(x₀, x₁) and x₁ = v(x₀, x₁), by Cramer's rule.
func fixedPoint(u, v pairValue) [2]float64 {
	determinant := (1-u.onFailure)*(1-v.onSuccess) - u.onSuccess*v.onFailure
	return [2]float64{
		(u.reward*(1-v.onSuccess) + u.onSuccess*v.reward) / determinant,
		(v.reward*(1-u.onFailure) + v.onFailure*u.reward) / determinant,
	}
}

// eliminateRenewals is a step of block Gauss–Jordan elimination, on equations that say that renewal value i equals
// equations[i]. It solves for the two renewal values of one action, and substitutes them in the other equations. The
// discount keeps the sum of every equation's weights below 1, so no pivoting is needed.
func eliminateRenewals(equations []linearValue, action int) {
	row := renewalIndex(action, 0)
	u, v := equations[row], equations[row+1]
	failure, success := 1+row, 2+row // the places of the two values' weights
	first := pairValue{onFailure: u[failure], onSuccess: u[success]}
	second := pairValue{onFailure: v[failure], onSuccess: v[success]}
	u[failure], u[success], v[failure], v[success] = 0, 0, 0, 0
	for i := range u {
		first.reward, second.reward = u[i], v[i]
		solved := fixedPoint(first, second)
		u[i], v[i] = solved[0], solved[1]
	}

	for otherRow, other := range equations {
		if otherRow == row || otherRow == row+1 {
			continue
		}
		onFailure, onSuccess := other[failure], other[success]
		other[failure], other[success] = 0, 0
		for i := range other {
			other[i] += onFailure*u[i] + onSuccess*v[i]
		}
	}
}
