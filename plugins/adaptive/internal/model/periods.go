package model

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// lasting is the share of a running sum that lasts a round. So it spans about as many rounds as are remembered.
const lasting = 1 - 1.0/remembered

// ratio is a variance, estimated as a sum of squares over its degrees of freedom.
type ratio struct{ squares, freedom float64 }

func (r *ratio) add(squares, freedom float64) {
	r.squares += squares
	r.freedom += freedom
}

func (r *ratio) fade() {
	r.squares *= lasting
	r.freedom *= lasting
}

// value returns the estimate, with a guess of 1 that has some weight.
func (r *ratio) value(weight float64) float64 { return (r.squares + weight) / (r.freedom + weight) }

const (
	// periodGuess is the weight, in rounds, of the guess that s² is 1. It is little, as a false season costs precision.
	periodGuess = 0.02
	// freeVariance is s² for each arm, where rests are seen too. Plays are then compared with the rests of their own
	// round, and even a shrunken term would let a trend pass for the effect of the dose. So the terms are all but
	// free, unless the arms are too few to tell them.
	freeVariance = 0.1
)

// periods is what is known of the terms γₜ ~ N(0, s²) that all arms share in a round.
type periods struct {
	fixed    float64 // s², or 0 if that is fitted
	spread   ratio   // of s²
	products float64 // the sum of γₜ·γₜ₋₁
	last     float64
}

func newPeriods(setting Setting) periods {
	if setting.Watched {
		return periods{fixed: freeVariance * float64(setting.Arms)}
	}
	return periods{}
}

func (p *periods) variance() float64 {
	if p.fixed > 0 {
		return p.fixed
	}
	return p.spread.value(periodGuess)
}

// add takes in the next round's term, which was fitted with some information and the prior variance s².
func (p *periods) add(term, information, variance float64) {
	p.spread.fade()
	p.spread.add(term*term, information/(information+1/variance))
	p.products = lasting*p.products + term*p.last
	p.last = term
}

// forecast returns the next round's term: the last one, times the terms' correlation from one round to the next.
func (p *periods) forecast() float64 {
	return p.last * clamp(p.products/(p.spread.squares+periodGuess), 1)
}

// periodTally is what the outcomes of one remembered round say of its term.
type periodTally struct {
	score, information float64
	// coupling is the sum of information·Cᵢ·x. Σ⁻¹ times it is the information that γₜ shares with m.
	coupling *mat.VecDense
}

// eliminate takes the term out of Newton's equations for the coefficients, so that they explain only
// what the term cannot. It is the Schur complement of the term's own equation.
func (p *periodTally) eliminate(t *tally, term, variance float64) {
	shared := mat.NewVecDense(p.coupling.Len(), nil)
	shared.MulVec(t.prior.precision, p.coupling)
	p.coupling = shared
	p.score -= term / variance

	precision := p.information + 1/variance
	floats.AddScaled(t.score[:shared.Len()], -p.score/precision, shared.RawVector().Data)
	block := corner(t.information, shared.Len())
	block.SymRankOne(block, -1/precision, shared)
}

// step returns the term's part of Newton's step, after eliminate, given that of m.
func (p *periodTally) step(change []float64, variance float64) float64 {
	return (p.score - floats.Dot(p.coupling.RawVector().Data, change)) / (p.information + 1/variance)
}
