package analysis

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// resultsOf returns a result for each list of rewards. NaN is a run that failed.
func resultsOf(rewards ...[]float64) (all []*Result) {
	for _, own := range rewards {
		all = append(all, resultWith(&Problem{}, map[*Measure][]float64{MeanReward: own}))
	}
	return all
}

// The intervals and p-values are SciPy's, from sem, t.ppf and ttest_rel.
func TestComparisonsMatchSciPy(t *testing.T) {
	a := []float64{13.21, 13.34, 13.09, 13.42, 13.28}
	b := []float64{13.11, 13.30, 13.02, 13.29, 13.25}
	c := []float64{13.25, 13.20, 13.00, 13.40, 13.1}
	numbers := [][]float64{
		{0.074, 0.051644864295235425, 0.01642489598808499, 3 * 0.01642489598808499},
		{0.078, 0.11050111997951885, 0.1215792096564008, 2 * 0.1215792096564008},
		{0.004, 0.15769621613704848, 0.9472356392178696, 0.9472356392178696},
	}
	verdicts := []Verdict{Better, Tie, Tie}
	for i, pair := range compare(resultsOf(a, b, c), nil, MeanReward) {
		got := []float64{pair.Difference.Mean(), pair.Difference.HalfWidth(), pair.Difference.P(), pair.HolmP}
		want := numbers[i]
		if !floats.EqualApprox(got, want, 1e-7) || pair.Verdict != verdicts[i] {
			t.Errorf("pair %d: %v, %s; want %v", i, got, pair.Verdict, want)
		}
	}
	c[0] = math.NaN()
	d := compare(resultsOf(c, a), nil, MeanReward)[0].Difference
	if d.N != 4 || math.Abs(d.Mean()+0.1075) > 1e-9 || math.Abs(d.P()-0.05260167613457466) > 1e-9 {
		t.Errorf("without the failed replication: %+v, p = %v", d, d.P())
	}
}

func TestVerdictsWithoutSpread(t *testing.T) {
	third := 0.1
	for want, pair := range map[Verdict][]*Result{
		Tie:      resultsOf([]float64{third + 0.2, 3 * third}, []float64{0.3, 0.3}),
		Better:   resultsOf([]float64{2, 2}, []float64{1, 1}),
		Worse:    resultsOf([]float64{1, 1}, []float64{2, 2}),
		Untested: resultsOf([]float64{2}, []float64{1}),
	} {
		if got := compare(pair, nil, MeanReward)[0].Verdict; got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}

func TestIntervalsCoverAndFalseVerdictsAreRare(t *testing.T) {
	const trials = 4000
	rng := rand.New(rand.NewPCG(1, 1))
	for _, replications := range []int{2, 5, 20} {
		var covered, misled float64
		for range trials {
			rewards := make([][]float64, 4)
			for range replications {
				luck := 10 + rng.NormFloat64()
				for i := range rewards {
					rewards[i] = append(rewards[i], luck+rng.NormFloat64()/10)
				}
			}
			equals := resultsOf(rewards...)
			first := equals[0].Sample(MeanReward)
			if math.Abs(first.Mean()-10) <= first.HalfWidth() {
				covered++
			}
			if slices.ContainsFunc(compare(equals, nil, MeanReward), func(c Comparison) bool { return c.Verdict != Tie }) {
				misled++
			}
		}
		covered /= trials
		misled /= trials
		t.Logf("with %d replications, %.3f of intervals cover and %.3f of problems have a false verdict",
			replications, covered, misled)
		if math.Abs(covered-0.95) > 0.012 || misled > 0.06 || misled == 0 {
			t.Error("one of those is too far from its level")
		}
	}
}

// The leader is the luckiest of many, so a correction for its own pairs alone would too often call it better.
func TestALongRankingIsCorrectedForThePairsThatItSkips(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var rewards [][]float64
	for i := range MostListed + 1 {
		mean := -float64(i)
		rewards = append(rewards, []float64{})
		for range 8 {
			rewards[i] = append(rewards[i], mean+random.NormFloat64())
		}
	}
	ranking := resultsOf(rewards...)
	every := compare(ranking, ranking, MeanReward)
	some := compare(ranking, ranking[:3], MeanReward)
	if len(some) != MostListed+1 || some[MostListed-1].Verdict != Better {
		t.Fatalf("%d pairs, and the last is %v", len(some), some[MostListed-1].Verdict)
	}
	for i, pair := range some {
		if pair.A != every[i].A || pair.B != every[i].B || pair.HolmP < every[i].HolmP {
			t.Errorf("pair %d has p = %v, and %v among all pairs", i, pair.HolmP, every[i].HolmP)
		}
	}
}
