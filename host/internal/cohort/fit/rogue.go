package fit

import (
	"math"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/formats/armsfile"
)

// This file has the arm of COBRAH's paper (Adams, Boutilier, He and Mintz, arXiv 2508.20923), as it is fitted: with
// the steepness 1 and the first state 0. The state is two factors, b and a. With y = 1 in a round with a play,
//
//	P(success) = σ(θ + b − a)
//	b ← clip(d₁·b + q₁·y + k₁),   a ← clip(d₂·a + q₂·y + k₂)
//
// The six parameters d, q and k are the arm's dynamics. Two methods fit them and θ:
//
//   - The grid (rogue_grid.go) is the paper's method: each person's maximum likelihood on a grid.
//   - The pooled method (rogue_pooled.go) is empirical Bayes, for logs in which seven parameters would overfit a
//     person. It first fits a population (rogue_population.go), which has one set of dynamics for everyone. It then
//     finds each person's most probable parameters, under a normal prior around the population's.
//
// Where the periods of the calendar differ by more than the dynamics explain, both methods add each period's term
// to the logit.
//
// A constant that these files call empirical was set by trial. Such constants are guarded by
// TestShortLogsShareStrengthAndWidenTheBox, TestConstantRatesGetNoDynamics,
// TestLongLogsPredictNearlyAsWellAsTheTruth and TestLongManyPeopleGetThePriorWidthThatTheyNeed.

// rogueModel is everyone's arms.
type rogueModel struct {
	arms      []armsfile.Row // by person, for an average period, and rounded as they are written
	dynamics  string         // "none", "shared" or "personal"
	terms     periodTerms    // flat, unless the periods were allowed for
	likeTrend bool           // see [population]
}

func newRogueModel(people []parameters, dynamics string, pop *population) *rogueModel {
	m := &rogueModel{dynamics: dynamics, terms: pop.terms, likeTrend: pop.likeTrend}
	for i := range people {
		m.arms = append(m.arms, people[i].row())
	}
	return m
}

func (m *rogueModel) forecasts(person int, records series, skip int) []forecast {
	arm := &m.arms[person]
	p := parameters{arm.Theta, arm.D1, arm.K1, arm.Q1 + arm.K1, arm.D2, arm.K2, arm.Q2 + arm.K2}
	return p.forecasts(records, skip)
}

func (m *rogueModel) fill(r *Result, log *history.Log) error {
	r.Dynamics = m.dynamics
	r.setPeriods(&m.terms)
	r.likeTrend = m.likeTrend

	// The box of θ is the paper's [0, 1], widened in halves until it holds everyone's θ.
	r.Box = armsfile.Unit
	for i := range m.arms {
		r.Box.Min = min(r.Box.Min, math.Floor(2*m.arms[i].Theta)/2)
		r.Box.Max = max(r.Box.Max, math.Ceil(2*m.arms[i].Theta)/2)
	}

	typical := armsfile.Typical(m.arms)
	next := 0
	for _, p := range log.People {
		arm := typical
		if len(p.Events) > 0 {
			arm = m.arms[next]
			next++
		}
		arm.ThetaBox = r.Box
		r.Cohort.IDs = append(r.Cohort.IDs, p.ID)
		r.Cohort.Arms = append(r.Cohort.Arms, arm)
	}
	return nil
}

// parameters is one person's arm: θ, then three parameters for the factor b, then three for the factor a.
type parameters [parameterCount]float64

// These are indices into [parameters].
const (
	theta          = 0
	factorB        = 1 // the first of b's three
	factorA        = 4 // the first of a's three
	parameterCount = 7
)

// These are indices into a factor's three parameters.
const (
	decay     = iota // d
	restDrift        // k, which is added in a round of rest
	playDrift        // q + k, which is added in a round with a play
	perFactor
)

// factor returns the three parameters of b or of a, given factorB or factorA.
func (p *parameters) factor(first int) *[perFactor]float64 { return (*[perFactor]float64)(p[first:]) }

// row returns the parameters as a row of an arms file, to six decimals.
func (p *parameters) row() armsfile.Row {
	round := func(v float64) float64 { return math.Round(v*1e6) / 1e6 }
	b := p.factor(factorB)
	a := p.factor(factorA)
	return armsfile.Row{
		Theta: round(p[theta]),
		D1:    round(b[decay]),
		K1:    round(b[restDrift]),
		Q1:    round(b[playDrift] - b[restDrift]),
		D2:    round(a[decay]),
		K2:    round(a[restDrift]),
		Q2:    round(a[playDrift] - a[restDrift]),
	}
}

// factor is the value of b or of a, with its gradient by the factor's three parameters.
type factor struct {
	value    float64
	gradient [perFactor]float64
}

// advance moves the factor x through one round, x ← clip(d·x + drift), where drift is restDrift or playDrift.
// The gradient follows by the chain rule, and is 0 once x is clipped.
func (f *factor) advance(own *[perFactor]float64, drift int) {
	d := own[decay]
	f.gradient[decay] = d*f.gradient[decay] + f.value
	f.gradient[restDrift] *= d
	f.gradient[playDrift] *= d
	f.gradient[drift]++
	f.value = d*f.value + own[drift]
	if f.value < 0 {
		*f = factor{}
	} else if f.value > 1 {
		*f = factor{value: 1}
	}
}

// A rest of more than longRest rounds is cut short once a round changes the factor by less than restTolerance.
const (
	longRest      = 50
	restTolerance = 1e-13
)

// rest moves the factor through some rounds without a play.
func (f *factor) rest(own *[perFactor]float64, rounds int) {
	for i := range rounds {
		before := f.value
		f.advance(own, restDrift)
		if i > longRest && math.Abs(f.value-before) < restTolerance {
			return
		}
	}
}

// walk runs the dynamics through a person's plays. It calls visit with the state at each informative outcome.
func (p *parameters) walk(records series, visit func(r *record, b, a *factor)) {
	var b, a factor
	ofB := p.factor(factorB)
	ofA := p.factor(factorA)
	round := int32(1)
	for i := range records {
		r := &records[i]
		if r.round > round {
			b.rest(ofB, int(r.round-round))
			a.rest(ofA, int(r.round-round))
		}
		round = r.round
		if r.informative {
			visit(r, &b, &a)
		}
		if r.played {
			b.advance(ofB, playDrift)
			a.advance(ofA, playDrift)
			round++
		}
	}
}

// forecasts predicts a person's outcomes, leaving out those of their first skip records.
func (p *parameters) forecasts(records series, skip int) []forecast {
	forecasts := make([]forecast, 0, len(records)-skip)
	p.walk(records, func(r *record, b, a *factor) {
		if skip == 0 || r.round > records[skip-1].round {
			logit := p[theta] + b.value - a.value
			forecasts = append(forecasts, forecast{period: r.period, logit: logit, outcome: r.outcome})
		}
	})
	return forecasts
}
