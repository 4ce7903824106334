package main

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestABeliefLearnsAsItsEquationsSay(t *testing.T) {
	const size = 5
	rng := rand.New(rand.NewPCG(1, 2))
	precision := diagonal(1, 1, 1, 1, 1)
	mean := mat.NewVecDense(size, nil)
	b := newPrior(nil, featureSlopes{}, precision).centred
	for range 50 {
		x := mat.NewVecDense(size, nil)
		for i := range size {
			x.SetVec(i, rng.NormFloat64()*float64(rng.IntN(3))) // a third are 0
		}
		want := mat.Inner(x, inverse(precision), x)
		if got := b.variance(slices.Clone(x.RawVector().Data)); math.Abs(got-want) > 1e-4 {
			t.Fatalf("the variance is %v, want %v", got, want)
		}

		score := rng.NormFloat64()
		information := rng.Float64()
		b.update(slices.Clone(x.RawVector().Data), score, information)
		precision.SymRankOne(precision, information, x)
		var step mat.VecDense
		step.MulVec(inverse(precision), x)
		mean.AddScaledVec(mean, score, &step)
		if !floats.EqualApprox(b.mean, mean.RawVector().Data, 1e-4) {
			t.Fatalf("the mean is %v, want %v", b.mean, mean.RawVector().Data)
		}
	}
}

func TestTheLinkSuitsTheOutcomes(t *testing.T) {
	for _, c := range []struct {
		outcomes []float64
		bounded  bool
		want     link
	}{
		{[]float64{0, 1, 1}, false, logit},
		{[]float64{1, 3, 5}, true, logit},
		{[]float64{0, 10, 4000}, false, logarithm},
		{[]float64{-5, 10, 4000}, false, logarithm},
		{[]float64{1, 3, 5}, false, logarithm},
		{slices.Repeat([]float64{1, 3, 5}, minLogNormalCount), false, logNormal},
		{slices.Repeat([]float64{0, 3, 5}, minLogNormalCount), false, logarithm},
		{slices.Repeat([]float64{0.01, 3, 5}, minLogNormalCount), false, logarithm},
		{[]float64{-3, 1, 2}, false, identity},
		{[]float64{79, 80, 82}, false, identity},
		{[]float64{7, 7}, true, identity},
	} {
		var s outcomeSummary
		for _, outcome := range c.outcomes {
			s.add(outcome)
		}
		if got := s.chooseScale(c.bounded); got.link != c.want || !(got.size > 0) {
			t.Errorf("%v gets %+v, want the link %v", c.outcomes[:2], got, c.want)
		}
	}
}

func TestARoundKeepsEachActionAndTheLastOutcome(t *testing.T) {
	outcomes := []float64{0, 1, 2.5, 1, 0, -1}
	round := newRoundRecord(len(outcomes)+1, nil)
	for arm, outcome := range outcomes {
		round.setOutcome(arm, 1)
		round.setAction(arm, 32-arm)
		round.setOutcome(arm, outcome)
	}
	for arm, want := range outcomes {
		got, seen := round.outcome(arm)
		if got != want || !seen || round.action(arm) != 32-arm {
			t.Errorf("arm %d has the action %d and the outcome %v, seen: %v", arm, round.action(arm), got, seen)
		}
	}
	if _, seen := round.outcome(len(outcomes)); seen {
		t.Error("an outcome is seen that was never recorded")
	}
}

func newWatcher(arms int) *learner {
	return newLearner(modelSetting{armCount: arms, playActions: 1, seesRests: true, comparesActions: true}, newRoundRecord(arms, nil))
}

// teach plays a third of the arms at random, and shows every outcome. A play adds 0.8 to an arm's level.
func teach(l *learner, rng *rand.Rand, rounds int, levels []float64) {
	for range rounds {
		round := newRoundRecord(len(levels), nil)
		for i, eta := range levels {
			if rng.IntN(3) == 0 {
				round.setAction(i, 1)
				eta += 0.8
			}
			round.setOutcome(i, math.Floor(rng.Float64()+clampedSigmoid(eta)))
		}
		l.observe(round)
	}
}

func drawLevels(rng *rand.Rand, arms int) (levels []float64) {
	for range arms {
		levels = append(levels, -1+1.2*rng.NormFloat64())
	}
	return levels
}

// miss returns the mean error of the arms' chances at rest.
func miss(l *learner, levels []float64) (sum float64) {
	for i, level := range levels {
		l.arms[i].fill(l.x, &l.layout, 0, nil)
		sum += math.Abs(clampedSigmoid(floats.Dot(l.arms[i].mean, l.x)) - clampedSigmoid(level))
	}
	return sum / float64(len(levels))
}

func TestTheLearnerFindsThePopulationAndNoticesAChange(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	levels := drawLevels(rng, 200)
	l := newWatcher(len(levels))
	teach(l, rng, rememberedRounds+60, levels)
	mean, covariance := l.prior.coefficients, l.prior.covariance
	if math.Abs(mean[level]+1) > 0.25 || math.Abs(mean[l.play(1)]-0.8) > 0.1 || floats.Norm(mean[l.last:], 2) > 0.1 {
		t.Errorf("the mean is %.2f", mean)
	}
	if math.Abs(covariance.At(level, level)-1.44) > 0.4 || covariance.At(l.play(1), l.play(1)) > 0.1 {
		t.Errorf("levels vary by %v, and lifts by %v", covariance.At(level, level), covariance.At(l.play(1), l.play(1)))
	}

	teach(l, rng, 1, slices.Repeat([]float64{-9}, len(levels)))
	teach(l, rng, 1, levels)
	if miss(l, levels) > 0.04 {
		t.Errorf("after one bad round, forecasts are off by %v", miss(l, levels))
	}

	rng.Shuffle(len(levels), func(i, j int) { levels[i], levels[j] = levels[j], levels[i] })
	teach(l, rng, 20, levels)
	if miss(l, levels) > 0.1 {
		t.Errorf("20 rounds after every level has changed, forecasts are off by %v", miss(l, levels))
	}
}

func TestLogNormalAmountsAreForecastByTheirMeanAndSurviveALateZero(t *testing.T) {
	const arms, median, spread = 20, 50, 0.8
	rng := rand.New(rand.NewPCG(11, 12))
	l := newWatcher(arms)
	for rounds := range rememberedRounds + 10 {
		round := newRoundRecord(arms, nil)
		for i := range arms {
			round.setOutcome(i, median*math.Exp(spread*rng.NormFloat64()))
		}
		if rounds == rememberedRounds+5 {
			round.setOutcome(0, 0)
		}
		l.observe(round)
	}

	l.arms[0].fill(l.x, &l.layout, 0, nil)
	mean, _ := l.meanOutcome(floats.Dot(l.arms[0].mean, l.x))
	got, want := mean*l.scale.size, median*math.Exp(spread*spread/2)
	if l.scale.link != logNormal || !(math.Abs(got/want-1) < 0.12) {
		t.Errorf("the link %v forecasts %v, want %v", l.scale.link, got, want)
	}
}

func TestALargeCohortOfEqualsRaisesNoAlarm(t *testing.T) {
	l := newWatcher(1000)
	teach(l, rand.New(rand.NewPCG(5, 6)), 25, slices.Repeat([]float64{-3}, len(l.arms)))
	for i, arm := range l.arms {
		if arm.forgottenRounds > 0 {
			t.Fatalf("arm %d was forgotten in round %d", i, arm.forgottenRounds)
		}
	}
}

func TestMemoryDoesNotGrowWithTheRounds(t *testing.T) {
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	rng := rand.New(rand.NewPCG(7, 8))
	levels := drawLevels(rng, 20)
	l := newWatcher(len(levels))
	teach(l, rng, 2*rememberedRounds, levels)
	before := heap()
	teach(l, rng, 2000, levels)
	if grown := heap() - before; grown > 40_000 { // a byte for each outcome
		t.Errorf("the heap has grown by %d bytes", grown)
	}
	runtime.KeepAlive(l)
}

// Outcomes that stay at one of two values for long stretches make forecasts so sure, and the dispersion so small,
// that the next change is far outside them.
func TestTheLearnerSurvivesForecastsThatAreSureAndWrong(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 9))
		values := [][2]float64{{0, 0.1}, {0, 1}, {-3, 1e12}, {0.5, -1e300}, {1e-30, 1e-20}}[seed%5]
		changeChance := []float64{0.002, 0.01, 0.05, 0.3}[rng.IntN(4)]
		quietRounds := []int{0, 60, 110}[rng.IntN(3)]
		states := make([]int, []int{1, 2, 5, 20}[rng.IntN(4)])
		setting := modelSetting{armCount: len(states), seesRests: rng.IntN(2) == 0, bounded: rng.IntN(2) == 0}
		setting.playActions = 1 + int(seed%3)
		setting.comparesActions = setting.seesRests || setting.playActions > 1
		l := newLearner(setting, newRoundRecord(len(states), nil))

		for rounds := range 250 {
			round := newRoundRecord(len(states), nil)
			for i := range states {
				spike := states[i] == 1 && seed%2 == 0
				if spike || rounds >= quietRounds && rng.Float64() < changeChance {
					states[i] = 1 - states[i]
				}
				round.setAction(i, rng.IntN(1+setting.playActions))
				if round.action(i) > 0 || setting.seesRests {
					round.setOutcome(i, values[states[i]])
				}
			}
			l.observe(round)
			for i := range l.arms {
				if sum := floats.Sum(l.arms[i].mean); math.IsNaN(sum) || math.IsInf(sum, 0) {
					t.Fatalf("seed %d: in round %d arm %d has the weights %v", seed, rounds+1, i, l.arms[i].mean)
				}
			}
		}
	}
}
