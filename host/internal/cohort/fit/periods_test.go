package fit

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"cobrah/internal/numeric"
)

func TestTheFilterAndSmootherMatchTheDenseNormal(t *testing.T) {
	estimates := []termEstimate{{1, 0.5, 0.2}, {2, -1, 0.1}, {6, 0.3, 1}, {7, 2, 0.4}}
	p := localLevel{stepVariance: 0.3, noiseVariance: 0.2}

	n := len(estimates)
	ofTerms := mat.NewSymDense(n, nil)
	ofEstimates := mat.NewSymDense(n, nil)
	values := make([]float64, n)
	for i, e := range estimates {
		values[i] = e.value
		shared := firstLevelVariance + p.stepVariance*float64(e.period-1)
		for j := i + 1; j < n; j++ {
			ofTerms.SetSym(i, j, shared)
			ofEstimates.SetSym(i, j, shared)
		}
		ofTerms.SetSym(i, i, shared+p.noiseVariance)
		ofEstimates.SetSym(i, i, shared+p.noiseVariance+e.variance)
	}

	dense, _ := distmv.NewNormal(make([]float64, n), ofEstimates, nil)
	evidence := dense.LogProb(values) + float64(n)*math.Log(2*math.Pi)/2
	if got := p.filter(estimates, make([]levelBelief, n)); math.Abs(got-evidence) > 1e-9 {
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
	all := make([][]forecast, 1000)
	for i := range all {
		logit := 2 + rng.NormFloat64()
		for period := range int32(periods) {
			success := rng.Float64() < numeric.Sigmoid(logit+shift+season(period))
			all[i] = append(all[i], forecast{period: period, logit: logit, outcome: numeric.Indicator(success)})
		}
	}

	c := calibrate(all)
	if math.Abs(c.shift-shift) > 0.05 {
		t.Errorf("the shift is %v, want %v", c.shift, shift)
	}
	for period := range int32(periods) {
		if got := c.terms.logit(period); math.Abs(got-season(period)) > 0.2 {
			t.Errorf("the term of period %d is %v, want %v", period, got, season(period))
		}
	}
}

func TestASeasonAloneIsNotTakenForDynamics(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"season", "ramp", "campaign"} {
		s := programme{people: 100, calendar: calendars[name]}.fitMany(t, markovSettings, 4)
		if s.helped > 0 || s.withTerms < 4 || s.warned > 0 || math.Abs(s.effect) > 0.02 {
			t.Errorf("Markov arms on %s: %+v", name, s)
		}
	}

	s := programme{people: 60, calendar: calendars["season"]}.fitMany(t, pooledSettings, 1)
	if s.helped > 0 || s.withTerms == 0 || s.warned > 0 || math.Abs(s.effect) > 0.05 {
		t.Errorf("the paper's arms: %+v", s)
	}
}

func TestASeasonLeavesMarkovArmsTheirEffect(t *testing.T) {
	t.Parallel()
	for name, calendar := range calendars {
		s := programme{people: 400, calendar: calendar, lift: 1.5}.fitMany(t, markovSettings, 2)
		periodsDiffer := name != "plain" && name != "waves"
		if s.helped < 2 || s.withTerms != 2*numeric.IndicatorInt(periodsDiffer) || s.warned > 0 {
			t.Errorf("%s: %+v", name, s)
		}
		if math.Abs(s.effect-s.truth) > 0.025 {
			t.Errorf("%s: the effect is %.3f, want %.3f", name, s.effect, s.truth)
		}
	}
}

func TestASeasonLeavesThePapersArmsTheirEffect(t *testing.T) {
	t.Parallel()
	s := programme{people: 300, calendar: calendars["campaign"], fatigue: 0.6}.fitMany(t, pooledSettings, 1)
	if s.withTerms == 0 || s.warned > 0 || math.Abs(s.effect-s.truth) > 0.15 {
		t.Errorf("%+v", s)
	}
}

func TestContactsForAllOrNoneGetAWarning(t *testing.T) {
	allOrNone := func(period int) (term, contacts float64) {
		late := numeric.Indicator(period > drawnPeriods/2)
		return late, late
	}
	for _, staggered := range []bool{false, true} {
		log, _ := programme{people: 30, calendar: allOrNone, staggered: staggered}.draw(1)
		text := string(mustFit(t, log, markovSettings).Text())
		if !strings.Contains(text, "warning: contacts cannot be told from their periods") {
			t.Errorf("there is no warning in:\n%s", text)
		}
	}
}

func TestDynamicsThatOnlyFollowATrendGetAWarning(t *testing.T) {
	t.Parallel()
	decline := func(period int) (term, contacts float64) { return -float64(period) / drawnPeriods, 0.3 }
	log, _ := programme{people: 100, calendar: decline}.draw(1)
	r := mustFit(t, log, pooledSettings)
	if r.DynamicsHelp() || !strings.Contains(string(r.Text()), "warning: the dynamics cannot be told from a trend") {
		t.Errorf("%s", r.Text())
	}
}
