package simulation

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"cobrah/internal/formats/armsfile"
	"cobrah/rogue"
)

// optimum is the best total that a policy who knows everything can expect, by
// trying every set in every round and, under enrollment, every outcome.
func optimum(arms []Member, x []rogue.State, enrolled uint, budget, rounds int, enrollment bool) (best float64) {
	for set := uint(0); set < 1<<len(arms) && rounds > 0; set++ {
		if bits.OnesCount(set) > budget {
			continue
		}
		total := 0.0
		reached := set | enrolled
		next := slices.Clone(x)
		means := make([]float64, len(arms))
		for i := range arms {
			means[i] = arms[i].Mean(arms[i].TrueTheta, x[i]) * float64(reached>>i&1)
			total += means[i]
			next[i] = arms[i].Next(x[i], set>>i&1 == 1)
		}
		if !enrollment {
			total += optimum(arms, next, 0, budget, rounds-1, false)
		}
		for z := uint(0); z < 1<<len(arms) && enrollment; z++ {
			chance := 1.0
			for i, g := range means {
				chance *= math.Abs(1 - float64(z>>i&1) - g)
			}
			if chance > 0 {
				total += chance * optimum(arms, next, z, budget, rounds-1, true)
			}
		}
		best = max(best, total)
	}
	return best
}

func draw(rng *rand.Rand) Member {
	scale := []float64{0.1, 0.5, 2}[rng.IntN(3)]
	signed := func() float64 { return scale * (2*rng.Float64() - 1) }
	arm := rogue.NewArm(rogue.Dynamics{D1: min(1, 1.2*rng.Float64()), D2: min(1, 1.2*rng.Float64()), Q1: signed(), Q2: signed(), K1: signed(), K2: signed()})
	arm.Steepness = []float64{1, 4}[rng.IntN(2)]
	return Member{Arm: arm, TrueTheta: rng.Float64(), Start: rogue.State{B: rng.Float64(), A: rng.Float64()}}
}

func TestBoundIsNeverBelowExhaustiveSearch(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		enrollment := seed%2 == 0
		arms, starts := make([]Member, 1+rng.IntN(3)), []rogue.State{}
		for i := range arms {
			arms[i] = draw(rng)
			starts = append(starts, arms[i].Start)
		}
		budget, horizon := 1+rng.IntN(len(arms)), 1+rng.IntN(6)
		if enrollment {
			horizon = min(horizon, 6-len(arms))
		}
		best := optimum(arms, starts, 0, budget, horizon, enrollment) / float64(horizon)
		bound := relaxation{arms, budget, horizon, enrollment}.bound()
		// With a budget for every arm nothing is relaxed, and only the grid is lost.
		if bound < best-1e-12 || budget == len(arms) && bound > best+0.02 {
			t.Errorf("seed %d: the bound is %v and the optimum %v", seed, bound, best)
		}
	}
}

func TestShortcutForLongHorizonsIsAboveBackwardInduction(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 1))
		arm := draw(rng)
		price := rng.Float64()
		g := newGraphBuilder(1000, seed%2 == 0).build(&arm, 200)
		if exact, bound := g.values(price, 1000)[0], g.bestTotal(price, 1000); bound < exact-1e-9 {
			t.Errorf("seed %d: %v is below the exact %v", seed, bound, exact)
		}
	}
}

func TestBoundIsNearTheIndependentEstimates(t *testing.T) {
	for _, c := range []struct {
		file            string
		steepness       float64
		budget, horizon int
		want            float64
	}{
		{"synthetic-100", 1, 20, 4000, 13.64}, {"slow-100", 1, 20, 4000, 14.06},
		{"cohort-378", 1, 18, 312, 76.1}, {"cohort-378", 1, 37, 312, 130.7}, {"cohort-378", 1, 75, 312, 207.3},
		{"cohort-378", 1, 151, 312, 249.2}, {"cohort-378", 1, 302, 312, 249.9}, {"cohort-378", 4, 18, 312, 343},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			file, err := armsfile.Read("../../../testdata/cases/"+c.file+".csv", "", true)
			if err != nil {
				t.Fatal(err)
			}
			got := relaxation{FromFile(file.Arms, c.steepness), c.budget, c.horizon, c.file == "cohort-378"}.bound()
			t.Logf("bound %.3f", got)
			if math.Abs(got/c.want-1) > 0.03 {
				t.Errorf("the bound is %.3f, want within 3%% of %v", got, c.want)
			}
		})
	}
}

func TestBoundIsFiniteWhereTheOddsOverflow(t *testing.T) {
	arm := rogue.NewArm(rogue.Dynamics{D1: 0.5, D2: 0.5, Q1: -100, Q2: 100, K1: 0.1, K2: -0.1})
	arm.Steepness = 10
	members := []Member{{Arm: arm, TrueTheta: 100}, {Arm: arm, TrueTheta: -100}}
	for _, horizon := range []int{5, 1000} {
		for _, bound := range []float64{SumBound(members, 1, horizon), EnrollmentBound(members, 1, horizon)} {
			if !(bound >= 1-1e-12 && bound < 1.001) {
				t.Errorf("over %d rounds the bound is %v, and one arm always succeeds", horizon, bound)
			}
		}
	}
}
