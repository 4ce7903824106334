package main

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestPackedMatricesAgreeWithDenseOnes(t *testing.T) {
	rng, packed, dense := rand.New(rand.NewPCG(7, 8)), matrix{}, mat.NewSymDense(features, nil)
	for range 50 {
		var x vector
		for i := range x {
			x[i] = rng.NormFloat64() * float64(rng.IntN(3)) // a third are 0
		}
		column, product, got := mat.NewVecDense(features, x[:]), &mat.VecDense{}, packed.times(&x)
		if product.MulVec(dense, column); !mat.EqualApprox(product, mat.NewVecDense(features, got[:]), 1e-9) {
			t.Fatalf("times gives %v, want %v", got, product.RawVector().Data)
		}
		if got, want := packed.quadratic(&x), mat.Dot(product, column); math.Abs(got-want) > 1e-9 {
			t.Fatalf("quadratic gives %v, want %v", got, want)
		}
		packed.addOuter(0.5, &x)
		if dense.SymRankOne(dense, 0.5, column); !mat.EqualApprox(dense, packed.dense(), 1e-9) || symmetric(packed.dense()) != packed {
			t.Fatalf("the sum of outer products is %v", packed)
		}
	}
}

func TestAPlanForTwoStatesIsValueIterations(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		w := vector{level: rng.NormFloat64(), atOnce: 1 + rng.NormFloat64(), carried: 2 * rng.NormFloat64(), together: rng.NormFloat64()}
		terms := terms{rules: rules{watched: true, restPays: true}, price: rng.Float64() / 2, discount: 0.95}
		var values pair
		var q [2]pair // by the last outcome, then by the action
		for range 1000 {
			for last := range 2 {
				for action := range 2 {
					x := (&past{last: float64(last) - 0.5, fresh: 1}).features(float64(action))
					p := sigmoid(w.dot(&x))
					q[last][action] = p + terms.discount*values.at(p)
				}
			}
			values = pair{max(q[0][0], q[0][1]-terms.price), max(q[1][0], q[1][1]-terms.price)}
		}
		var p plan
		for range 3 {
			p.solve(&terms, &w, 0, 0)
		}
		for last := range 2 {
			got, _ := p.gain(&terms, &w, &past{last: float64(last) - 0.5, fresh: 1, age: 3})
			if want := q[last][1] - q[last][0]; math.Abs(got-want) > 0.02 {
				t.Fatalf("weights %.2f, after outcome %d: a play gains %v, want %v", w, last, got, want)
			}
		}
	}
}

func TestAPlanKeepsToTheBestPeriod(t *testing.T) {
	w := vector{level: 1.5, burden: -0.3, echo + 1: -2, echo + 2: -1}
	for _, price := range []float64{0.1, 0.3, 0.45} {
		terms := terms{price: price, discount: 0.995}
		earns := func(play func(t int, now *past) bool) (total float64) {
			var now past
			for round := range 2000 {
				played := play(round, &now)
				if played {
					total += sigmoid(now.base(&w)) - price
				}
				now.next(played)
			}
			return total
		}
		best := 0.0
		for period := 1; period < 20; period++ {
			best = max(best, earns(func(round int, _ *past) bool { return round%period == 0 }))
		}
		var p plan
		got := earns(func(_ int, now *past) bool {
			p.solve(&terms, &w, 0, now.before)
			gain, _ := p.gain(&terms, &w, now)
			return gain > price
		})
		if got < 0.98*best {
			t.Errorf("at the price %v the plan earns %v, and the best period %v", price, got, best)
		}
	}
}

// teach plays a third of the arms at random, and sees every outcome.
func teach(l *learner, rng *rand.Rand, rounds int, logit func(arm int, played bool) float64) {
	events := make([]event, len(l.people))
	for range rounds {
		for i := range events {
			if events[i] = (event{played: rng.IntN(3) == 0, seen: true}); rng.Float64() < sigmoid(logit(i, events[i].played)) {
				events[i].outcome = 1
			}
		}
		l.observe(events)
	}
}

func TestTheLearnerFindsThePopulationAndThenKeepsNoRounds(t *testing.T) {
	rng, levels := rand.New(rand.NewPCG(3, 4)), make([]float64, 200)
	for i := range levels {
		levels[i] = -1 + 1.2*rng.NormFloat64()
	}
	logit := func(arm int, played bool) float64 { return levels[arm] + map[bool]float64{true: 0.8}[played] }
	l := newLearner(rules{watched: true, restPays: true}, make([]event, len(levels)))
	teach(l, rng, remembered+60, logit)
	mean, covariance := l.population.mean, l.population.covariance
	if math.Abs(mean[level]+1) > 0.25 || math.Abs(mean[atOnce]-0.8) > 0.1 || math.Abs(*covariance.at(level, level)-1.44) > 0.4 || *covariance.at(atOnce, atOnce) > 0.05 || math.Abs(mean[burden]) > 0.06 {
		t.Errorf("the mean is %.2f, and the covariance %.3f", mean, covariance)
	}
	if l.rounds != nil {
		t.Error("rounds are still kept")
	}
	off := func() (sum float64) {
		for i, p := range l.people {
			x := p.features(0)
			sum += math.Abs(p.predict(&x) - sigmoid(levels[i]))
		}
		return sum / float64(len(levels))
	}
	teach(l, rng, 1, func(int, bool) float64 { return -9 })
	if teach(l, rng, 1, logit); off() > 0.04 {
		t.Errorf("after one bad round, forecasts are off by %v", off())
	}
	rng.Shuffle(len(levels), func(i, j int) { levels[i], levels[j] = levels[j], levels[i] })
	if teach(l, rng, 20, logit); off() > 0.1 {
		t.Errorf("20 rounds after every level has changed, forecasts are off by %v", off())
	}
}

func TestALargeCohortOfEqualsRaisesNoAlarm(t *testing.T) {
	l := newLearner(rules{watched: true, restPays: true}, make([]event, 3000))
	teach(l, rand.New(rand.NewPCG(5, 6)), 40, func(_ int, played bool) float64 { return map[bool]float64{false: -3, true: -2}[played] })
	for i, round := range l.rounds {
		if round[0].changed {
			t.Fatalf("levels were forgotten in round %d", i+1)
		}
	}
	if mean := l.population.mean; math.Abs(mean[level]+3) > 0.2 || math.Abs(mean[atOnce]-1) > 0.3 {
		t.Errorf("the mean is %.2f", mean)
	}
}
