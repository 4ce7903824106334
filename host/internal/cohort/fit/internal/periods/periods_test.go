package periods

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"cobrah/host/internal/cohort/fit/internal/binomial"
	"cobrah/internal/numeric"
)

func TestTheFilterAndSmootherMatchTheDenseNormal(t *testing.T) {
	estimates := []estimate{{1, 0.5, 0.2}, {2, -1, 0.1}, {6, 0.3, 1}, {7, 2, 0.4}}
	p := prior{step: 0.3, noise: 0.2}

	n := len(estimates)
	ofTerms := mat.NewSymDense(n, nil)
	ofEstimates := mat.NewSymDense(n, nil)
	values := make([]float64, n)
	for i, e := range estimates {
		values[i] = e.value
		shared := firstVariance + p.step*float64(e.period-1)
		for j := i + 1; j < n; j++ {
			ofTerms.SetSym(i, j, shared)
			ofEstimates.SetSym(i, j, shared)
		}
		ofTerms.SetSym(i, i, shared+p.noise)
		ofEstimates.SetSym(i, i, shared+p.noise+e.variance)
	}

	dense, _ := distmv.NewNormal(make([]float64, n), ofEstimates, nil)
	evidence := dense.LogProb(values) + float64(n)*math.Log(2*math.Pi)/2
	if got := p.filter(estimates, make([]normal, n)); math.Abs(got-evidence) > 1e-9 {
		t.Errorf("the evidence is %v, want %v", got, evidence)
	}

	var weights, want mat.VecDense
	if err := weights.SolveVec(ofEstimates, mat.NewVecDense(n, values)); err != nil {
		t.Fatal(err)
	}
	want.MulVec(ofTerms, &weights)
	if got := p.smooth(estimates); !mat.EqualApprox(mat.NewVecDense(n, got), &want, 1e-9) {
		t.Errorf("the terms are %v, want %v", got, want.RawVector().Data)
	}
}

func TestCalibrationFindsASeasonAndItsShift(t *testing.T) {
	const shift, periods = -2, 24
	season := func(period int32) float64 { return math.Sin(2 * math.Pi * float64(period) / periods) }
	rng := rand.New(rand.NewPCG(1, 1))
	all := make([][]Forecast, 1000)
	for i := range all {
		logit := 2 + rng.NormFloat64()
		for period := range int32(periods) {
			success := rng.Float64() < binomial.Chance(logit+shift+season(period))
			all[i] = append(all[i], Forecast{Period: period, Logit: logit, Outcome: numeric.Indicator(success)})
		}
	}

	c := Calibrate(all)
	if math.Abs(c.shift-shift) > 0.05 {
		t.Errorf("the shift is %v, want %v", c.shift, shift)
	}
	for period := range int32(periods) {
		if got := c.terms.Logit(period); math.Abs(got-season(period)) > 0.2 {
			t.Errorf("the term of period %d is %v, want %v", period, got, season(period))
		}
	}
}
