package markov

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestIndicesMatchTheReferences(t *testing.T) {
	check := func(name string, arm *Arm, discount float64, want []float64) {
		if got, err := arm.Indices(discount); err != nil || floats.Distance(got, want, math.Inf(1)) > 1e-6 {
			t.Errorf("%s at %v: %v, %v; want %v", name, discount, got, err, want)
		}
	}
	for name, want := range map[string][]float64{
		"circulant": {-0.5, 0.5, 1, -1}, "restart": {-0.9, -0.729, -0.50949, -0.258787, 0.009893}, "three-state-cycle": {0.374016, 0.181994, -0.021157},
	} {
		arms, _ := readArms(t, name)
		check(name, arms[0], 1, want)
	}
	arms, _ := readArms(t, "six-state-40")
	for i, rows := range slices.Collect(slices.Chunk(readCase(t, "six-state-40-indices"), 6)) {
		var average, discounted []float64
		for _, row := range rows {
			average, discounted = append(average, row[2]), append(discounted, row[3])
		}
		check(fmt.Sprint("arm ", i), arms[i], 1, average)
		check(fmt.Sprint("arm ", i), arms[i], 0.9, discounted)
	}
	arms, _ = readArms(t, "not-indexable")
	for _, discount := range []float64{1, 0.9} {
		if _, err := arms[0].Indices(discount); !errors.Is(err, ErrNotIndexable) {
			t.Errorf("at %v: %v", discount, err)
		}
	}
}

func twoState(rest0, rest1, play0, play1 float64) *Arm {
	return &Arm{[2][]float64{{0, 1}, {0, 1}}, [2][][]float64{{{1 - rest0, rest0}, {1 - rest1, rest1}}, {{1 - play0, play0}, {1 - play1, play1}}}}
}

func TestBeliefIndicesMatchTheReferences(t *testing.T) {
	b := twoState(0.2, 0.8, 0.7, 0.9).Beliefs(0)
	indices, err := b.Arm().Indices(1)
	if err != nil {
		t.Fatal(err)
	}
	for seen, wants := range [][]float64{{0.379464, 0.486348, 0.565991}, {0.175, 0.328704, 0.449477}} {
		belief := b.afterPlay[Play][seen]
		for rounds, want := range wants {
			if math.Abs(indices[belief]-want) > 1e-6 {
				t.Errorf("%d rounds after state %d: %v, want %v", rounds+1, seen, indices[belief], want)
			}
			belief = b.afterRest[belief]
		}
	}
}

// advantages is what a play gains over a rest in each state at a price, by policy iteration.
func advantages(arm *Arm, discount, price float64) []float64 {
	n := arm.States()
	policy := make([]int, n)
	gains := make([]float64, n)
	for changed := true; changed; {
		system := mat.NewDense(n, n, nil)
		rewards := mat.NewVecDense(n, nil)
		for s, action := range policy {
			floats.ScaleTo(system.RawRowView(s), -discount, arm.Transitions[action][s])
			system.Set(s, s, system.At(s, s)+1)
			rewards.SetVec(s, arm.Rewards[action][s]-price*float64(action))
		}
		var values mat.VecDense
		_ = values.SolveVec(system, rewards)
		changed = false
		for s := range policy {
			worth := func(action int) float64 {
				return arm.Rewards[action][s] + discount*floats.Dot(arm.Transitions[action][s], values.RawVector().Data)
			}
			gains[s] = worth(Play) - price - worth(Rest)
			if gains[s]*float64(1-2*policy[s]) > 1e-7 {
				policy[s], changed = 1-policy[s], true
			}
		}
	}
	return gains
}

// Sparse arms, whole rewards and arms that stand still at rest give ties and several closed classes.
func TestIndicesMeetTheirDefinition(t *testing.T) {
	refused, infinite := 0, 0
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		arm, discount := drawArm(rng, 1+rng.IntN(6), []float64{0, 0.2, 1}[seed%3]), []float64{0.5, 0.95, 1, 1}[rng.IntN(4)]
		for s := range arm.States() {
			if seed%4 == 0 {
				arm.Rewards[Rest][s], arm.Rewards[Play][s] = math.Round(arm.Rewards[Rest][s]), math.Round(arm.Rewards[Play][s])
			}
			if seed%7 == 0 {
				clear(arm.Transitions[Rest][s])
				arm.Transitions[Rest][s][s], arm.Rewards[Rest][s] = 1, 0
			}
		}
		near, margin := min(discount, 1-1e-6), 1e-5
		if discount == 1 {
			margin = 1e-2
		}
		indices, err := arm.Indices(discount)
		if errors.Is(err, ErrNotIndexable) {
			refused++
			if discount < 1 && !comesBack(arm, discount) || seed%7 == 0 { // Gittins's arms are all indexable
				t.Errorf("seed %d at %v: %v", seed, discount, err)
			}
			continue
		} else if err != nil {
			t.Fatalf("seed %d at %v: %v", seed, discount, err)
		}
		for _, index := range indices {
			if math.IsInf(index, 0) {
				infinite, index = infinite+1, math.Copysign(30, index)
			}
			for _, side := range []float64{-1, 1} {
				price := index + side*margin*(1+math.Abs(index))
				for s, gain := range advantages(arm, near, price) {
					if math.Abs(indices[s]-price) > margin/2*(1+math.Abs(price)) && gain*(indices[s]-price) < 0 && math.Abs(gain) > 1e-6 {
						t.Fatalf("seed %d at %v: state %d of %v gains %v at a price of %v", seed, discount, s, indices, gain, price)
					}
				}
			}
		}
	}
	t.Log(refused, infinite)
	if refused == 0 || refused > 150 || infinite == 0 {
		t.Errorf("%d arms were refused, and %d indices infinite", refused, infinite)
	}
}

// comesBack looks for a state that plays at a higher price than one at which it rests.
func comesBack(arm *Arm, discount float64) bool {
	rested := make([]bool, arm.States())
	for price := -20.0; price < 20; price += 0.01 {
		for s, gain := range advantages(arm, discount, price) {
			if rested[s] && gain > 0 {
				return true
			}
			rested[s] = rested[s] || gain < 0
		}
	}
	return false
}

// The ends of a belief chain differ in their last digits, which must not read as a lack of indexability.
func TestBeliefChainsOfOrdinaryArmsAreIndexable(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 150 {
		p := []float64{rng.Float64(), rng.Float64(), rng.Float64(), rng.Float64()}
		slices.Sort(p)
		rng.Shuffle(2, func(i, j int) { p[1+i], p[1+j] = p[1+j], p[1+i] })
		if _, err := twoState(p[0], p[1], p[2], p[3]).Beliefs(rng.IntN(2)).Arm().Indices(1); err != nil {
			t.Errorf("%v: %v", p, err)
		}
	}
}

// The beliefs after a good and a bad state tend to one limit from both sides, and their sequences stop short of it.
func TestBeliefIndicesForAverageRewardAreTheLimitOfDiscountedOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	uniform := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	for range 30 {
		arm := twoState(uniform(0.05, 0.4), uniform(0.6, 0.9), uniform(0.1, 0.9), uniform(0.9, 1))
		beliefs := arm.Beliefs(1).Arm()
		got, err := beliefs.Indices(1)
		want, wantErr := beliefs.Indices(0.9999)
		if err != nil || wantErr != nil {
			t.Fatal(arm, err, wantErr)
		}
		if off := floats.Distance(got, want, math.Inf(1)); off > 0.01 {
			t.Errorf("%v: an index is off by %v", arm, off)
		}
	}
}

func TestNearBeliefsOfAnArmThatStandsStillAtRestStayApart(t *testing.T) {
	beliefs := twoState(0, 1, 0.5, 0.5001).Beliefs(0).Arm()
	for belief, row := range beliefs.Transitions[Rest] {
		if row[belief] != 1 {
			t.Errorf("a rest moves belief %d: %v", belief, row)
		}
	}
}

func BenchmarkIndices(b *testing.B) {
	for _, states := range []int{2, 100, 500, 1000} {
		arm := drawArm(rand.New(rand.NewPCG(1, 1)), states, 1)
		b.Run(fmt.Sprint(states, "-states"), func(b *testing.B) {
			for b.Loop() {
				if _, err := arm.Indices(1); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
