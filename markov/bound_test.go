package markov

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// instance is a problem that is small enough to solve exactly.
type instance struct {
	arms         []*ActionArm
	costs, first []int
	budget       int
	alwaysSeen   bool
}

// drawInstance has so many kinds of play. With one that costs 1, and with more they cost up to 4.
func drawInstance(rng *rand.Rand, arms, plays int, drawArm func() *ActionArm) instance {
	p := instance{costs: []int{0, 1}, alwaysSeen: true}
	if plays > 1 {
		p.costs = []int{0}
		for range plays {
			p.costs = append(p.costs, 1+rng.IntN(4))
		}
	}
	for range arms {
		arm := drawArm()
		p.arms = append(p.arms, arm)
		p.first = append(p.first, rng.IntN(arm.States()))
	}
	p.budget = 1 + rng.IntN(arms*slices.Max(p.costs))
	return p
}

func (p instance) cohort() *Cohort { return NewActionCohort(p.arms, p.costs, p.first, p.alwaysSeen) }

// choices returns every way to give so many arms an action each, within a budget.
func (p instance) choices(arms, budget int) (all [][]int) {
	if arms == 0 {
		return [][]int{nil}
	}
	for action, cost := range p.costs {
		if cost <= budget {
			for _, others := range p.choices(arms-1, budget-cost) {
				all = append(all, append(others, action))
			}
		}
	}
	return all
}

// optimum is the best total that any policy can expect, by trying every choice in
// every round and following everything that it can then see.
func (p instance) optimum(beliefs [][]float64, rounds int) float64 {
	if rounds == 0 {
		return 0
	}
	best := math.Inf(-1)
	for _, actions := range p.choices(len(p.arms), p.budget) {
		next, total := make([][]float64, len(p.arms)), 0.0
		var branch func(i int, probability float64)
		branch = func(i int, probability float64) {
			if probability == 0 {
				return
			} else if i == len(p.arms) {
				total += probability * p.optimum(slices.Clone(next), rounds-1)
				return
			}
			arm, action := p.arms[i], actions[i]
			moved := make([]float64, arm.States())
			for s, belief := range beliefs[i] {
				floats.AddScaled(moved, belief, arm.Transitions[action][s])
			}
			for s := range moved {
				switch {
				case p.alwaysSeen:
					next[i] = (&Beliefs{source: arm}).certainOf(s)
					branch(i+1, probability*moved[s])
				case action != Rest:
					next[i] = arm.Transitions[action][s]
					branch(i+1, probability*beliefs[i][s])
				case s == 0:
					next[i] = moved
					branch(i+1, probability)
				}
			}
		}
		if rounds > 1 {
			branch(0, 1)
		}
		for i, arm := range p.arms {
			total += floats.Dot(beliefs[i], arm.Rewards[actions[i]])
		}
		best = max(best, total)
	}
	return best
}

func TestBoundIsNeverBelowExhaustiveSearch(t *testing.T) {
	for seed := range uint64(450) {
		rng := rand.New(rand.NewPCG(seed, 0))
		arms, plays := 1+rng.IntN(3), 1+int(seed%3)
		p := drawInstance(rng, arms, plays, func() *ActionArm {
			return drawActionArm(rng, 1+plays, 1+rng.IntN(3), rng.Float64())
		})
		p.alwaysSeen = seed%2 == 0
		horizon := 1 + rng.IntN(6-arms-min(1, plays-1))

		var beliefs [][]float64
		for i, arm := range p.arms {
			beliefs = append(beliefs, (&Beliefs{source: arm}).certainOf(p.first[i]))
		}
		best := p.optimum(beliefs, horizon) / float64(horizon)
		bound := p.cohort().Bound(p.budget, horizon)
		nothingIsRelaxed := p.budget == arms*slices.Max(p.costs)
		if bound < best-1e-12 || nothingIsRelaxed && bound > best+boundGap*math.Abs(best)+1e-9 {
			t.Errorf("seed %d: the bound is %v and the optimum %v", seed, bound, best)
		}
	}
}

// programme solves the linear programme itself. Its variables are each arm's chance
// of each state and action in each round, and then each round's unused budget.
func (p instance) programme(t *testing.T, horizon int) float64 {
	n := p.arms[0].States()
	actions := len(p.costs)
	cells := len(p.arms) * horizon * n
	equations := mat.NewDense(cells+horizon, actions*cells+horizon, nil)
	sides := make([]float64, cells+horizon)
	losses := make([]float64, actions*cells+horizon)
	var basis []int
	for cell := range cells {
		i, round, s := cell/n/horizon, cell/n%horizon, cell%n
		basis = append(basis, actions*cell)
		if round == 0 && s == p.first[i] {
			sides[cell] = 1
		}
		for action, cost := range p.costs {
			variable := actions*cell + action
			equations.Set(cell, variable, 1)
			equations.Set(cells+round, variable, float64(cost)/float64(p.budget))
			losses[variable] = -p.arms[i].Rewards[action][s]
			for j := 0; j < n && round+1 < horizon; j++ {
				equations.Set(cell-s+n+j, variable, -p.arms[i].Transitions[action][s][j])
			}
		}
	}
	for round := range horizon {
		equations.Set(cells+round, actions*cells+round, 1)
		sides[cells+round] = 1
		basis = append(basis, actions*cells+round)
	}
	loss, _, err := lp.Simplex(losses, equations, sides, 1e-10, basis)
	if err != nil {
		t.Fatal(err)
	}
	return -loss / float64(horizon)
}

func TestBoundIsJustAboveTheLinearProgramme(t *testing.T) {
	check := func(name any, bound, want float64) {
		if bound < want || bound > want+boundGap*math.Abs(want) {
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
	for _, c := range []struct {
		name   string
		budget int
		want   float64
	}{{"two-process", 12, 32.2875}, {"two-process", 48, 41.6940}, {"four-action-40", 20, 24.6068}} {
		check(c.name, readInstance(t, c.name).cohort().Bound(c.budget, 100), c.want-5e-5)
	}

	for seed := range uint64(90) {
		rng := rand.New(rand.NewPCG(seed, 2))
		plays := 1 + rng.IntN(3)
		p := drawInstance(rng, 3, plays, func() *ActionArm {
			arm := drawActionArm(rng, 1+plays, 3, 1)
			for _, rewards := range arm.Rewards {
				floats.AddConst(-0.75*float64(seed%3), rewards) // so that the optimum is near 0, or below it
				floats.Scale(math.Pow10(int(seed%5)*2-4), rewards)
			}
			return arm
		})
		p.budget = 1 + p.budget/2
		if seed%4 == 0 { // costs that are far apart
			p.costs[plays] *= 1000
			p.budget *= []int{1, 1000}[rng.IntN(2)]
		}
		check(seed, p.cohort().Bound(p.budget, 5), p.programme(t, 5))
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
	exact := &relaxation{costs: []float64{0, 1}, classes: []*relaxedClass{newRelaxedClass(newBeliefs(arm.actionArm(), 0, roundingGrid, horizon+1).sparse([]int{0, 0}))}}
	exact.classes[0].counts[0] = 1
	exact.classes[0].findReachable(horizon)
	best := exact.dual(make([]float64, horizon)) / horizon
	if bound := NewCohort([]*Arm{arm}, []int{0}, false).Bound(1, horizon); best <= 0 || bound < best {
		t.Errorf("the bound is %v and the optimum %v", bound, best)
	}
}
