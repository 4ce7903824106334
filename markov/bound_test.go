package markov

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// optimum is the best total that any policy can expect, by trying every set in
// every round and following everything that it can then see.
func optimum(arms []*Arm, beliefs [][]float64, always bool, budget, rounds int) float64 {
	if rounds == 0 {
		return 0
	}
	best := math.Inf(-1)
	for set := range uint(1) << len(arms) {
		if bits.OnesCount(set) > budget {
			continue
		}
		next, total := make([][]float64, len(arms)), 0.0
		var branch func(i int, chance float64)
		branch = func(i int, chance float64) {
			if chance == 0 {
				return
			} else if i == len(arms) {
				total += chance * optimum(arms, slices.Clone(next), always, budget, rounds-1)
				return
			}
			action, moved := int(set>>i&1), make([]float64, arms[i].States())
			for s, p := range beliefs[i] {
				floats.AddScaled(moved, p, arms[i].Transitions[action][s])
			}
			for s := range moved {
				switch {
				case always:
					next[i] = (&Beliefs{source: arms[i].actionArm()}).certainOf(s)
					branch(i+1, chance*moved[s])
				case action == Play:
					next[i] = arms[i].Transitions[Play][s]
					branch(i+1, chance*beliefs[i][s])
				case s == 0:
					next[i] = moved
					branch(i+1, chance)
				}
			}
		}
		branch(0, 1)
		for i, arm := range arms {
			total += floats.Dot(beliefs[i], arm.Rewards[set>>i&1])
		}
		best = max(best, total)
	}
	return best
}

func TestBoundIsNeverBelowExhaustiveSearch(t *testing.T) {
	for seed := range uint64(300) {
		rng, always := rand.New(rand.NewPCG(seed, 0)), seed%2 == 0
		var arms []*Arm
		var first []int
		var beliefs [][]float64
		for range 1 + rng.IntN(3) {
			arm := drawArm(rng, 1+rng.IntN(3), rng.Float64())
			arms, first = append(arms, arm), append(first, rng.IntN(arm.States()))
			beliefs = append(beliefs, (&Beliefs{source: arm.actionArm()}).certainOf(first[len(first)-1]))
		}
		budget, horizon := 1+rng.IntN(len(arms)), 1+rng.IntN(6-len(arms))
		best, bound := optimum(arms, beliefs, always, budget, horizon)/float64(horizon), NewCohort(arms, first, always).Bound(budget, horizon)
		// With a budget for every arm nothing is relaxed.
		if bound < best-1e-12 || budget == len(arms) && bound > best+0.005*math.Abs(best)+1e-9 {
			t.Errorf("seed %d: the bound is %v and the optimum %v", seed, bound, best)
		}
	}
}

// programme solves the linear programme itself. Its variables are each arm's chance
// of each state and action in each round, and then each round's unused budget.
func programme(t *testing.T, arms []*Arm, first []int, budget, horizon int) float64 {
	n := arms[0].States()
	cells := len(arms) * horizon * n
	equations, sides, costs := mat.NewDense(cells+horizon, 2*cells+horizon, nil), make([]float64, cells+horizon), make([]float64, 2*cells+horizon)
	var basis []int
	for cell := range cells {
		i, round, s := cell/n/horizon, cell/n%horizon, cell%n
		if basis = append(basis, 2*cell); round == 0 && s == first[i] {
			sides[cell] = 1
		}
		equations.Set(cells+round, 2*cell+Play, 1)
		for action := range 2 {
			equations.Set(cell, 2*cell+action, 1)
			costs[2*cell+action] = -arms[i].Rewards[action][s]
			for j := 0; j < n && round+1 < horizon; j++ {
				equations.Set(cell-s+n+j, 2*cell+action, -arms[i].Transitions[action][s][j])
			}
		}
	}
	for round := range horizon {
		equations.Set(cells+round, 2*cells+round, 1)
		sides[cells+round], basis = float64(budget), append(basis, 2*cells+round)
	}
	cost, _, err := lp.Simplex(costs, equations, sides, 1e-10, basis)
	if err != nil {
		t.Fatal(err)
	}
	return -cost / float64(horizon)
}

func TestBoundIsJustAboveTheLinearProgramme(t *testing.T) {
	check := func(name any, bound, want float64) {
		if bound < want || bound > want+0.005*math.Abs(want) {
			t.Errorf("%v: the bound is %v and the programme's optimum %v", name, bound, want)
		}
	}
	for _, c := range []struct {
		name            string
		budget, horizon int
		want            float64
	}{
		{"two-state-100", 20, 200, 46.3062}, {"six-state-40", 8, 200, 23.9938}, {"collapsing-50", 5, 180, 33.3273}, {"circulant", 20, 500, 19.78},
		{"restart", 20, 500, 65.9848}, {"not-indexable", 40, 500, 28.2302}, {"three-state-cycle", 400, 500, 123.7386}, {"conveyor", 500, 1000, 11.8125},
	} {
		arms, first := readArms(t, c.name)
		check(c.name, NewCohort(arms, first, true).Bound(c.budget, c.horizon), c.want-5e-5)
	}
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 2))
		arms, first := make([]*Arm, 3), make([]int, 3)
		for i := range arms {
			arms[i], first[i] = drawArm(rng, 3, 1), rng.IntN(3)
			for _, rewards := range arms[i].Rewards {
				floats.AddConst(-0.75*float64(seed%3), rewards) // so that the optimum is near 0, or below it
				floats.Scale(math.Pow10(int(seed%5)*2-4), rewards)
			}
		}
		budget := 1 + rng.IntN(2)
		check(seed, NewCohort(arms, first, true).Bound(budget, 6), programme(t, arms, first, budget, 6))
	}
}

func TestBoundUsesWhatAPolicyCanKnow(t *testing.T) {
	arms, first := readArms(t, "collapsing-50")
	if bound := NewCohort(arms, first, false).Bound(5, 180); bound < 31.27 || bound > 31.9 {
		t.Errorf("the bound is %v, and Whittle's policy earns 31.27", bound)
	}
}

// Copies that do not share an *Arm count as many kinds, and so are priced on a sample.
func TestShortcutsForManyArmsAndRoundsStayTight(t *testing.T) {
	arms, first := readArms(t, "six-state-40")
	var copies []*Arm
	for _, arm := range slices.Repeat(arms, 60) {
		copies = append(copies, new(*arm))
	}
	whole := NewCohort(arms, first, true).Bound(8, 20)
	if sampled := NewCohort(copies, slices.Repeat(first, 60), true).Bound(8*60, 20) / 60; math.Abs(sampled/whole-1) > 0.003 {
		t.Errorf("%v on a sample, and %v on all", sampled, whole)
	}
	arms, first = readArms(t, "conveyor") // which loses 687.5 while the belt fills, and then earns 12.5 a round
	if bound, want := NewCohort(arms, first, true).Bound(500, 20_000), 12.5-687.5/20_000; bound < want || bound > 1.005*want {
		t.Errorf("%v over a long horizon, want %v", bound, want)
	}
}

// This arm never forgets, so its beliefs are cut off, and a play pays only if it has changed.
func TestBeliefsThatAreCutOffOnlyRaiseTheBound(t *testing.T) {
	arm := twoState(0.001, 1, 0, 0)
	arm.Rewards = [2][]float64{{0, 0}, {-1, 3}}
	const horizon = 900
	exact := &relaxation{costs: []float64{0, 1}, groups: []*group{newGroup(newBeliefs(arm.actionArm(), 0, roundingGrid, horizon+1).sparse([]int{0, 0}))}}
	exact.groups[0].counts[0] = 1
	exact.groups[0].findReachable(horizon)
	best := exact.dual(make([]float64, horizon)) / horizon
	if bound := NewCohort([]*Arm{arm}, []int{0}, false).Bound(1, horizon); best <= 0 || bound < best {
		t.Errorf("the bound is %v and the optimum %v", bound, best)
	}
}
