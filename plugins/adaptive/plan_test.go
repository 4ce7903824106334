package main

import (
	"math"
	"math/rand/v2"
	"testing"
)

func drawProblem(rng *rand.Rand, playActions int) *planningProblem {
	problem := newPlanningProblem(playActions)
	problem.discount = 0.95
	for action := 1; action <= playActions; action++ {
		problem.charges[action] = 2 * rng.Float64()
	}
	for _, state := range problem.states {
		for action := range state.transitions {
			state.transitions[action] = transition{reward: 2 * rng.Float64(), success: rng.Float64()}
		}
		state.transitions[0].reward /= 2
	}
	return problem
}

// eachState calls visit with the action and the age of the last play, and the last outcome.
func eachState(playActions int, visit func(lastAction, age, last int)) {
	for i := range playActions * maxAge * 2 {
		visit(i/2/maxAge+1, i/2%maxAge+1, i%2)
	}
}

// gainsByValueIteration returns the gain of each action over rest, by state and then action.
func gainsByValueIteration(problem *planningProblem) (gains [][]float64) {
	playActions := len(problem.charges) - 1
	values := make([]float64, len(problem.states))
	valueOf := func(t transition, lastAction, age int) float64 {
		next := values[stateIndex(lastAction, age, 0):]
		return t.reward + problem.discount*((1-t.success)*next[0]+t.success*next[1])
	}
	for range values {
		gains = append(gains, make([]float64, 1+playActions))
	}
	for range 400 {
		eachState(playActions, func(lastAction, age, last int) {
			transitions := problem.transitions(lastAction, age, last)
			rest := valueOf(transitions[0], lastAction, min(age+1, maxAge))
			best := rest
			for action := 1; action <= playActions; action++ {
				play := valueOf(transitions[action], action, 1)
				best = max(best, play-problem.charges[action])
				gains[stateIndex(lastAction, age, last)][action] = play - rest
			}
			values[stateIndex(lastAction, age, last)] = best
		})
	}
	return gains
}

func TestGainsAreThoseOfValueIteration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for playActions := 1; playActions <= 4; playActions++ {
		p := newPlan(playActions) // each problem starts from the last one's values
		for range 50 {
			problem := drawProblem(rng, playActions)
			p.solve(problem)
			gains := gainsByValueIteration(problem)
			eachState(playActions, func(lastAction, age, last int) {
				for action := 1; action <= playActions; action++ {
					got := p.gain(lastAction, age, problem.transitions(lastAction, age, last), action, problem.discount)
					want := gains[stateIndex(lastAction, age, last)][action]
					if math.Abs(got-want) > 1e-3 {
						t.Fatalf("%d rounds after action %d, and after outcome %d, action %d of %d gains %v, want %v",
							age, lastAction, last, action, playActions, got, want)
					}
				}
			})
		}
	}
}
