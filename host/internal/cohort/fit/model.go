package fit

import (
	"math"

	"cobrah/internal/formats/armsfile"
	"cobrah/internal/indicator"
)

// The places of a person's parameters. Each of b and a has three: d, its drift
// at rest (k), and its drift when played (q + k).
const (
	theta = 0
	forB  = 1
	forA  = 4
	size  = 7

	decay, atRest, whenPlayed = 0, 1, 2
)

// parameters is one person's model. The first state is 0, as in the paper.
type parameters [size]float64

func (p *parameters) arm() armsfile.Row {
	round := func(v float64) float64 { return math.Round(v*1e6) / 1e6 }
	b, a := p[forB:], p[forA:]
	return armsfile.Row{
		Theta: round(p[theta]),
		D1:    round(b[decay]), K1: round(b[atRest]), Q1: round(b[whenPlayed] - b[atRest]),
		D2: round(a[decay]), K2: round(a[atRest]), Q2: round(a[whenPlayed] - a[atRest]),
	}
}

func parametersOf(arm *armsfile.Row) parameters {
	return parameters{arm.Theta, arm.D1, arm.K1, arm.Q1 + arm.K1, arm.D2, arm.K2, arm.Q2 + arm.K2}
}

// factor is b or a, with its derivatives by its three parameters.
type factor struct {
	value float64
	slope [3]float64
}

// move is a round of the dynamics, with the drift at the given place.
func (f *factor) move(own *[3]float64, drift int) {
	d := own[decay]
	f.slope[decay], f.slope[atRest], f.slope[whenPlayed] = d*f.slope[decay]+f.value, d*f.slope[atRest], d*f.slope[whenPlayed]
	f.slope[drift]++
	if f.value = d*f.value + own[drift]; f.value < 0 || f.value > 1 {
		*f = factor{value: indicator.Float(f.value > 1)}
	}
}

// rest is some rounds unplayed. It stops early once nothing changes any more.
func (f *factor) rest(own *[3]float64, rounds int) {
	for i := range rounds {
		before := f.value
		if f.move(own, atRest); i > 50 && math.Abs(f.value-before) < 1e-13 {
			return
		}
	}
}

// walk calls visit with the state at each outcome that counts.
func (p *parameters) walk(steps person, visit func(s *step, b, a *factor)) {
	var b, a factor
	ofB, ofA, round := (*[3]float64)(p[forB:]), (*[3]float64)(p[forA:]), int32(1)
	for i := range steps {
		s := &steps[i]
		if s.round > round {
			b.rest(ofB, int(s.round-round))
			a.rest(ofA, int(s.round-round))
		}
		if round = s.round; s.counts {
			visit(s, &b, &a)
		}
		if s.played {
			b.move(ofB, whenPlayed)
			a.move(ofA, whenPlayed)
			round++
		}
	}
}

// loss sums the log-loss of the outcomes after the first few steps.
func (p *parameters) loss(steps person, few int) (total float64) {
	p.walk(steps, func(s *step, b, a *factor) {
		if few == 0 || s.round > steps[few-1].round {
			total += logLoss(p[theta]+b.value-a.value, s.outcome)
		}
	})
	return total
}
