package plan

import (
	"math"
	"math/rand/v2"
	"testing"
)

func drawProblem(rng *rand.Rand) *Problem {
	problem := &Problem{Price: 2 * rng.Float64(), Discount: 0.95}
	for a := range problem.Choices {
		for s := range 2 {
			problem.Choices[a][s] = Choice{
				Rest: Move{Reward: rng.Float64(), Success: rng.Float64()},
				Play: Move{Reward: 2 * rng.Float64(), Success: rng.Float64()},
			}
		}
	}
	return problem
}

// iterate returns each state's gain by value iteration.
func iterate(problem *Problem) (gains [ages][2]float64) {
	var values [ages][2]float64
	worth := func(m Move, next int) float64 {
		return m.Reward + problem.Discount*((1-m.Success)*values[next][0]+m.Success*values[next][1])
	}
	for range 400 {
		for a, choices := range problem.Choices {
			for s, c := range choices {
				play, rest := worth(c.Play, 0), worth(c.Rest, min(a+1, ages-1))
				values[a][s] = max(play-problem.Price, rest)
				gains[a][s] = play - rest
			}
		}
	}
	return gains
}

func TestGainsAreThoseOfValueIteration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var p Plan // each problem starts from the last one's values
	for range 100 {
		problem := drawProblem(rng)
		p.Solve(problem)
		for a, gains := range iterate(problem) {
			for s, want := range gains {
				got := p.Gain(a+1, problem.Choices[a][s], problem.Discount)
				if math.Abs(got-want) > 1e-3 {
					t.Fatalf("at age %d after outcome %d a play gains %v, want %v", a+1, s, got, want)
				}
			}
		}
	}
}
