package model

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
	b := newPrior(nil, precision).spread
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
		b.learn(slices.Clone(x.RawVector().Data), score, information)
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
		{slices.Repeat([]float64{1, 3, 5}, leastPositive), false, logNormal},
		{slices.Repeat([]float64{0, 3, 5}, leastPositive), false, logarithm},
		{slices.Repeat([]float64{0.01, 3, 5}, leastPositive), false, logarithm},
		{[]float64{-3, 1, 2}, false, identity},
		{[]float64{79, 80, 82}, false, identity},
		{[]float64{7, 7}, true, identity},
	} {
		var s survey
		for _, outcome := range c.outcomes {
			s.add(outcome)
		}
		if got := s.scale(c.bounded); got.link != c.want || !(got.Size > 0) {
			t.Errorf("%v gets %+v, want the link %v", c.outcomes[:2], got, c.want)
		}
	}
}

func TestARoundKeepsEachActionAndTheLastOutcome(t *testing.T) {
	outcomes := []float64{0, 1, 2.5, 1, 0, -1}
	round := NewRound(len(outcomes)+1, nil)
	for arm, outcome := range outcomes {
		round.See(arm, 1)
		round.Give(arm, 32-arm)
		round.See(arm, outcome)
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

func newWatcher(arms int) *Learner {
	return New(Setting{Arms: arms, Kinds: 1, Watched: true, Compares: true}, NewRound(arms, nil))
}

// teach plays a third of the arms at random, and shows every outcome. A play adds 0.8 to an arm's level.
func teach(l *Learner, rng *rand.Rand, rounds int, levels []float64) {
	for range rounds {
		round := NewRound(len(levels), nil)
		for i, eta := range levels {
			if rng.IntN(3) == 0 {
				round.Give(i, 1)
				eta += 0.8
			}
			round.See(i, math.Floor(rng.Float64()+Sigmoid(eta)))
		}
		l.Observe(round)
	}
}

func drawLevels(rng *rand.Rand, arms int) (levels []float64) {
	for range arms {
		levels = append(levels, -1+1.2*rng.NormFloat64())
	}
	return levels
}

// miss returns the mean error of the arms' chances at rest.
func miss(l *Learner, levels []float64) (sum float64) {
	for i, level := range levels {
		l.Arms[i].fill(l.x, &l.Layout, 0, nil)
		sum += math.Abs(Sigmoid(floats.Dot(l.Arms[i].mean, l.x)) - Sigmoid(level))
	}
	return sum / float64(len(levels))
}

func TestTheLearnerFindsThePopulationAndNoticesAChange(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	levels := drawLevels(rng, 200)
	l := newWatcher(len(levels))
	teach(l, rng, remembered+60, levels)
	mean, covariance := l.prior.coefficients, l.prior.covariance
	if math.Abs(mean[Level]+1) > 0.25 || math.Abs(mean[Play]-0.8) > 0.1 || floats.Norm(mean[l.Last:], 2) > 0.1 {
		t.Errorf("the mean is %.2f", mean)
	}
	if math.Abs(covariance.At(Level, Level)-1.44) > 0.4 || covariance.At(Play, Play) > 0.1 {
		t.Errorf("levels vary by %v, and lifts by %v", covariance.At(Level, Level), covariance.At(Play, Play))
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
	for rounds := range remembered + 10 {
		round := NewRound(arms, nil)
		for i := range arms {
			round.See(i, median*math.Exp(spread*rng.NormFloat64()))
		}
		if rounds == remembered+5 {
			round.See(0, 0)
		}
		l.Observe(round)
	}

	l.Arms[0].fill(l.x, &l.Layout, 0, nil)
	mean, _ := l.Mean(floats.Dot(l.Arms[0].mean, l.x))
	got, want := mean*l.Scale.Size, median*math.Exp(spread*spread/2)
	if l.Scale.link != logNormal || !(math.Abs(got/want-1) < 0.12) {
		t.Errorf("the link %v forecasts %v, want %v", l.Scale.link, got, want)
	}
}

func TestALargeCohortOfEqualsRaisesNoAlarm(t *testing.T) {
	l := newWatcher(1000)
	teach(l, rand.New(rand.NewPCG(5, 6)), 25, slices.Repeat([]float64{-3}, len(l.Arms)))
	for i, arm := range l.Arms {
		if arm.since > 0 {
			t.Fatalf("arm %d was forgotten in round %d", i, arm.since)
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
	teach(l, rng, 2*remembered, levels)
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
		setting := Setting{Arms: len(states), Watched: rng.IntN(2) == 0, Bounded: rng.IntN(2) == 0}
		setting.Kinds = 1 + int(seed%3)
		setting.Compares = setting.Watched || setting.Kinds > 1
		l := New(setting, NewRound(len(states), nil))

		for rounds := range 250 {
			round := NewRound(len(states), nil)
			for i := range states {
				spike := states[i] == 1 && seed%2 == 0
				if spike || rounds >= quietRounds && rng.Float64() < changeChance {
					states[i] = 1 - states[i]
				}
				round.Give(i, rng.IntN(1+setting.Kinds))
				if round.action(i) > 0 || setting.Watched {
					round.See(i, values[states[i]])
				}
			}
			l.Observe(round)
			for i := range l.Arms {
				if sum := floats.Sum(l.Arms[i].mean); math.IsNaN(sum) || math.IsInf(sum, 0) {
					t.Fatalf("seed %d: in round %d arm %d has the weights %v", seed, rounds+1, i, l.Arms[i].mean)
				}
			}
		}
	}
}
