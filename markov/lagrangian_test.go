package markov

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// iteratedQ returns an arm's Q by state and action, before this round's charge, by plain value iteration.
func iteratedQ(arm *ActionArm, costs []int, price, discount float64) (q [][]float64, values []float64) {
	values = make([]float64, arm.States())
	for range arm.States() {
		q = append(q, make([]float64, len(costs)))
	}
	for range 150 { // 0.8¹⁵⁰ is 10⁻¹⁵
		for s := range values {
			best := math.Inf(-1)
			for action, cost := range costs {
				q[s][action] = arm.Rewards[action][s] + discount*floats.Dot(arm.Transitions[action][s], values)
				best = max(best, q[s][action]-price*float64(cost))
			}
			values[s] = best
		}
	}
	return q, values
}

func TestTheBestPriceMinimisesTheLagrangianOfValueIteration(t *testing.T) {
	const discount = 0.8
	binding := 0
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 3))
		plays := 1 + rng.IntN(3)
		p := drawInstance(rng, 6, plays, func() *ActionArm {
			return drawActionArm(rng, 1+plays, 1+rng.IntN(4), rng.Float64())
		})
		p.budget = 1 + p.budget/3
		cohort := p.cohort()
		lagrangian := cohort.Lagrangian(p.budget, discount)

		for round := range 3 { // later rounds meet the policies that earlier ones kept
			objective := func(price float64) float64 {
				total := price * float64(p.budget) / (1 - discount)
				for i, arm := range p.arms {
					_, values := iteratedQ(arm, p.costs, price, discount)
					total += values[p.first[i]]
				}
				return total
			}
			price := lagrangian.BestPrice()
			if price > 0 {
				binding++
			}
			const nudge = 1e-5 // as the objective is convex, a local least is the least
			if min(objective(price+nudge), objective(max(0, price-nudge))) < objective(price)-1e-11 {
				t.Errorf("seed %d, round %d: %v is not the best price", seed, round, price)
			}

			gains := lagrangian.Gains(price)
			for i, arm := range p.arms {
				q, _ := iteratedQ(arm, p.costs, price, discount)
				for action := Play; action <= plays; action++ {
					want := q[p.first[i]][action] - q[p.first[i]][Rest]
					if math.Abs(gains[action][i]-want) > 1e-9 {
						t.Errorf("seed %d: action %d gains %v for arm %d, want %v", seed, action, gains[action][i], i, want)
					}
				}
				p.first[i] = rng.IntN(arm.States())
			}
			cohort.Observe(nil, p.first)
		}
	}
	if binding < 60 || binding == 180 {
		t.Errorf("the budget binds in %d of 180 cases, so one side is hardly tested", binding)
	}
}

func TestAPenaltyThatIsNeverPaidChangesNoPrice(t *testing.T) {
	priceWith := func(barred int, penalty float64) float64 {
		p := readInstance(t, "four-action-40")
		for _, arm := range p.arms[:5] {
			arm.Rewards[barred][2] = penalty
		}
		return p.cohort().Lagrangian(20, 0.95).BestPrice()
	}
	for _, barred := range []int{Rest, Play} {
		if got, want := priceWith(barred, -1e12), priceWith(barred, -100); math.Abs(got-want) > 1e-9 || want == 0 {
			t.Errorf("with action %d barred the price is %v, want %v", barred, got, want)
		}
	}
}
