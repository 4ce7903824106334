package habits

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"cobrah/internal/stats"
	"cobrah/sdk"
)

// All of these episodes have the same luck, and differ in their arms.
func drawn(s settings, seed uint64, budget, horizon int) *environment {
	return newEnvironment(s, &sdk.Episode{Budget: budget, Horizon: horizon, Rand: rand.New(rand.NewPCG(seed, 1))})
}

// best is the most that any policy can earn from round t on, by trying every choice and every way that opting out can
// go.
func best(e *environment, t int, people []person) float64 {
	if t > e.Horizon {
		return 0
	}
	most := 0.0
choices:
	for played := range uint(1) << len(people) {
		if bits.OnesCount(played) > e.Budget {
			continue
		}
		value := 0.0
		for arm := range people {
			isPlayed := played>>arm&1 == 1
			if isPlayed && !e.present(arm, t) {
				continue choices
			}
			if isPlayed || e.restsCount && e.present(arm, t) {
				value += people[arm].probabilityIn(t, isPlayed)
			}
		}
		for leaving := range uint(1) << len(people) {
			probability, after := 1.0, slices.Clone(people)
			for arm, p := range people {
				isPlayed, risk := played>>arm&1 == 1, 0.0
				if isPlayed && p.optOut != nil && !p.optedOut {
					risk = p.optOut(p.state)
				}
				if leaving>>arm&1 == 1 || p.optedOut {
					after[arm].state = state{optedOut: true}
				} else {
					after[arm].state = p.next(p.state, isPlayed)
				}
				if leaving>>arm&1 == 1 {
					probability *= risk
				} else {
					probability *= 1 - risk
				}
			}
			if probability > 0 {
				value += probability * best(e, t+1, after)
			}
		}
		most = max(most, value)
	}
	return most
}

func TestTheBoundAgainstExhaustiveSearch(t *testing.T) {
	const horizon = 6
	for _, p := range problems {
		for seed := range uint64(4) {
			for _, c := range []struct{ arms, budget int }{{3, 1}, {2, 2}} {
				e := drawn(settings{problem: p, arms: c.arms, absence: 0.3 * float64(seed%2)}, seed, c.budget, horizon)
				bound, optimum := e.bound(), best(e, 1, e.people)/horizon
				// A budget of all arms binds nothing, so the relaxation is exact.
				if bound < optimum-1e-12 || c.budget == c.arms && bound > optimum+1e-12 {
					t.Errorf("%s, seed %d, %+v: the bound is %v, and the optimum %v", p.name, seed, c, bound, optimum)
				}
			}
		}
	}
}

func earns(e *environment, choose func(t int) []int) (reward float64) {
	for t := 1; t <= e.Horizon; t++ {
		reward += e.Step(t, slices.Sorted(slices.Values(choose(t)))).Expected / float64(e.Horizon)
	}
	return reward
}

func TestTheOracleIsNearTheBound(t *testing.T) {
	for _, p := range problems {
		for _, absence := range []float64{0, 0.2} {
			s := settings{problem: p, arms: 40, absence: absence}
			e := drawn(s, 1, 6, 150)
			bound, rest := e.bound(), earns(drawn(s, 1, 6, 150), func(int) []int { return nil })
			reward := earns(e, func(round int) []int {
				chosen := e.Oracle(round)
				if slices.ContainsFunc(chosen, func(arm int) bool { return !e.present(arm, round) }) {
					t.Fatalf("%s: someone who is away is chosen in round %d", p.name, round)
				}
				return chosen
			})
			share := (reward - rest) / (bound - rest)
			t.Logf("%s, absence %v: %.3f", p.name, absence, share)
			if share < 0.9 || share > 1.01 { // opting out is luck
				t.Errorf("%s, absence %v: the oracle gets %.3f of the way to the bound", p.name, absence, share)
			}
		}
	}
}

// The references come from a separate implementation of the formulas, over 20 replications of other arms.
func TestTheReferenceRewards(t *testing.T) {
	references := map[string]struct{ random, leadOfRoundRobin float64 }{
		"blocking": {4.5, 1.5}, "rotting": {5.9, 0}, "rising": {6.0, 0}, "window": {5.1, 2.8}, "churn": {5.9, 1.6},
		"weekly": {7.0, 0.4}, "delayed": {33.3, 0}, "seasons": {43.0, 0.3}, "backfire": {50.0, -0.6},
	}
	for _, p := range problems {
		var random, lead stats.Sample
		for seed := range uint64(20) {
			s := settings{problem: p, arms: 100}
			rng := rand.New(rand.NewPCG(seed, 2))
			own := earns(drawn(s, seed, 15, 400), func(int) []int { return rng.Perm(100)[:15] })
			inTurn := earns(drawn(s, seed, 15, 400), func(t int) (arms []int) {
				for i := range 15 {
					arms = append(arms, ((t-1)*15+i)%100)
				}
				return arms
			})
			random.Add(own)
			lead.Add(inTurn - own)
		}
		want := references[p.name]
		t.Logf("%s: %.2f ± %.2f, lead %.2f", p.name, random.Mean(), random.HalfWidth(), lead.Mean())
		const otherArms, otherLead = 0.5, 0.22 // how far other draws move the references
		if math.Abs(random.Mean()-want.random) > otherArms || math.Abs(lead.Mean()-want.leadOfRoundRobin) > otherLead {
			t.Errorf("%s: random earns %.2f and round robin leads by %.2f, want %v", p.name, random.Mean(), lead.Mean(), want)
		}
	}
}
