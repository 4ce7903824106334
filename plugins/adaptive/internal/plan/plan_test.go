package plan

import (
	"math"
	"math/rand/v2"
	"testing"
)

func drawProblem(rng *rand.Rand, kinds int) *Problem {
	problem := NewProblem(kinds)
	problem.Discount = 0.95
	for kind := range kinds {
		problem.Prices[kind] = 2 * rng.Float64()
	}
	for _, s := range problem.states {
		for action := range s.moves {
			s.moves[action] = Move{Reward: 2 * rng.Float64(), Success: rng.Float64()}
		}
		s.moves[0].Reward /= 2
	}
	return problem
}

// eachState calls visit with the kind and the age of the last play, and the last outcome.
func eachState(kinds int, visit func(lastKind, age, last int)) {
	for i := range kinds * ages * 2 {
		visit(i/2/ages, i/2%ages+1, i%2)
	}
}

// iterate returns the gain of each kind of play in each state, by value iteration.
func iterate(problem *Problem) (gains [][]float64) {
	kinds := len(problem.Prices)
	values := make([]float64, len(problem.states))
	worth := func(m Move, kind, age int) float64 {
		next := values[place(kind, age, 0):]
		return m.Reward + problem.Discount*((1-m.Success)*next[0]+m.Success*next[1])
	}
	for range values {
		gains = append(gains, make([]float64, kinds))
	}
	for range 400 {
		eachState(kinds, func(lastKind, age, last int) {
			moves := problem.Moves(lastKind, age, last)
			rest := worth(moves[0], lastKind, min(age+1, ages))
			best := rest
			for kind, price := range problem.Prices {
				play := worth(moves[1+kind], kind, 1)
				best = max(best, play-price)
				gains[place(lastKind, age, last)][kind] = play - rest
			}
			values[place(lastKind, age, last)] = best
		})
	}
	return gains
}

func TestGainsAreThoseOfValueIteration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for kinds := 1; kinds <= 4; kinds++ {
		p := New(kinds) // each problem starts from the last one's values
		for range 50 {
			problem := drawProblem(rng, kinds)
			p.Solve(problem)
			gains := iterate(problem)
			eachState(kinds, func(lastKind, age, last int) {
				for kind, want := range gains[place(lastKind, age, last)] {
					got := p.Gain(lastKind, age, problem.Moves(lastKind, age, last), 1+kind, problem.Discount)
					if math.Abs(got-want) > 1e-3 {
						t.Fatalf("%d rounds after kind %d, and after outcome %d, kind %d of %d gains %v, want %v",
							age, lastKind, last, kind, kinds, got, want)
					}
				}
			})
		}
	}
}
