package roguefit

import (
	"math"

	"cobrah/host/internal/cohort/fit/internal/periods"
	"cobrah/host/internal/cohort/fit/internal/series"
	"cobrah/internal/formats/armsfile"
)

// Model is everyone's arms.
type Model struct {
	Arms     []armsfile.Row
	Dynamics string        // "none", "shared" or "personal"
	Terms    periods.Terms // that were allowed for; the arms are those of an average period
	// LikeTrend says that the dynamics were fitted without terms, and cannot be told from a trend.
	LikeTrend bool
}

func newModel(people []parameters, dynamics string, pop *population) *Model {
	m := &Model{Dynamics: dynamics, Terms: pop.terms, LikeTrend: pop.likeTrend}
	for i := range people {
		m.Arms = append(m.Arms, people[i].row())
	}
	return m
}

// Forecasts returns those of a person's outcomes after their first few steps, by the arm as it is written.
func (m *Model) Forecasts(person int, steps series.Person, skip int) []periods.Forecast {
	p := parametersOf(&m.Arms[person])
	return p.forecasts(steps, skip)
}

// The places in a person's parameters: θ, then three for b, then three for a.
const (
	theta = 0
	forB  = 1
	forA  = 4
	size  = 7
)

// The places among a factor's three parameters.
const (
	decay      = iota // d
	atRest            // its drift k
	whenPlayed        // its drift q + k
	perFactor
)

// parameters is one person's model.
type parameters [size]float64

// factor returns the parameters of b or of a, given forB or forA.
func (p *parameters) factor(first int) *[perFactor]float64 { return (*[perFactor]float64)(p[first:]) }

// row returns the arm to six decimals.
func (p *parameters) row() armsfile.Row {
	round := func(v float64) float64 { return math.Round(v*1e6) / 1e6 }
	b := p.factor(forB)
	a := p.factor(forA)
	return armsfile.Row{
		Theta: round(p[theta]),
		D1:    round(b[decay]),
		K1:    round(b[atRest]),
		Q1:    round(b[whenPlayed] - b[atRest]),
		D2:    round(a[decay]),
		K2:    round(a[atRest]),
		Q2:    round(a[whenPlayed] - a[atRest]),
	}
}

func parametersOf(arm *armsfile.Row) parameters {
	return parameters{arm.Theta, arm.D1, arm.K1, arm.Q1 + arm.K1, arm.D2, arm.K2, arm.Q2 + arm.K2}
}

// factor is b or a, with its derivatives by its three parameters.
type factor struct {
	value float64
	slope [perFactor]float64
}

// move is a round of the dynamics, with the drift atRest or whenPlayed. Clipping wipes out the derivatives.
func (f *factor) move(own *[perFactor]float64, drift int) {
	d := own[decay]
	f.slope[decay] = d*f.slope[decay] + f.value
	f.slope[atRest] *= d
	f.slope[whenPlayed] *= d
	f.slope[drift]++
	f.value = d*f.value + own[drift]
	if f.value < 0 {
		*f = factor{}
	} else if f.value > 1 {
		*f = factor{value: 1}
	}
}

// A rest of more than longRest rounds is cut short once a round changes the factor by less than settled.
const (
	longRest = 50
	settled  = 1e-13
)

// rest is some rounds unplayed.
func (f *factor) rest(own *[perFactor]float64, rounds int) {
	for i := range rounds {
		before := f.value
		f.move(own, atRest)
		if i > longRest && math.Abs(f.value-before) < settled {
			return
		}
	}
}

// walk calls visit with the state at each outcome that counts.
func (p *parameters) walk(steps series.Person, visit func(s *series.Step, b, a *factor)) {
	var b, a factor
	ofB := p.factor(forB)
	ofA := p.factor(forA)
	round := int32(1)
	for i := range steps {
		s := &steps[i]
		if s.Round > round {
			b.rest(ofB, int(s.Round-round))
			a.rest(ofA, int(s.Round-round))
		}
		round = s.Round
		if s.Counts {
			visit(s, &b, &a)
		}
		if s.Played {
			b.move(ofB, whenPlayed)
			a.move(ofA, whenPlayed)
			round++
		}
	}
}

// forecasts returns those of the outcomes after the first few steps.
func (p *parameters) forecasts(steps series.Person, skip int) []periods.Forecast {
	all := make([]periods.Forecast, 0, len(steps)-skip)
	p.walk(steps, func(s *series.Step, b, a *factor) {
		if skip == 0 || s.Round > steps[skip-1].Round {
			all = append(all, periods.Forecast{
				Period:  s.Period,
				Logit:   p[theta] + b.value - a.value,
				Outcome: s.Outcome,
			})
		}
	})
	return all
}
