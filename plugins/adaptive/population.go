package main

// This file is the population's half of a fit: given the arms' posteriors, it finds better values for the prior's
// coefficients m and B, its covariance Σ, and the remembered round effects. This is empirical Bayes. docs/methods/adaptive.md
// lists the steps and the constants.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// These are empirical, and TestLongListsOnDrawnProgrammes and host/e2e's TestLongAdaptive… guard them.
const (
	// The hyperprior of Σ counts as ν arms. ν is small for a weight in which arms may differ even if its mean is 0. It
	// is greater for the other weights, of which an arm's outcomes say little, so that noise does not pass for a
	// difference between arms.
	independentHyperpriorArms, proportionalHyperpriorArms = 1, 10
	// In those other weights, the variance between arms is expected to be shapeShare of the group's shape, plus
	// meanShare of the square of the weight's mean.
	shapeShare, meanShare = 0.003, 0.5
	// sparsity is added to a group's effective degrees of freedom, so that its τ vanishes unless there is clear
	// evidence.
	sparsity = 1
)

const (
	// minTau is a τ that has vanished. maxTau keeps a group finite where all outcomes are alike.
	minTau, maxTau = 1e-4, 10
	// tauSteps is enough for τ to settle, or to vanish.
	tauSteps = 8
)

// populationSums is what the arms' posteriors N(wᵢ, Cᵢ) say of the prior N(mᵢ, Σ) that they are based on, where
// mᵢ = m + B·zᵢ.
//
// An arm's marginal log-likelihood has the gradient Σ⁻¹(wᵢ − mᵢ) by mᵢ, and the Hessian −Σ⁻¹(Σ − Cᵢ)Σ⁻¹.
type populationSums struct {
	prior     *prior
	featured  int           // how many of the weights depend on the features
	scatter   *mat.SymDense // the sum of (wᵢ − mᵢ)(wᵢ − mᵢ)ᵀ
	explained *mat.SymDense // the sum of Σ − Cᵢ

	// These are the gradient of all arms' marginal log-likelihood by the coefficients, and minus its Hessian.
	// information lacks the block of m until finish.
	score       []float64
	information *mat.SymDense

	// These are refilled for each arm.
	own       *mat.SymDense // Σ − Cᵢ
	slope     *mat.VecDense // Σ⁻¹(wᵢ − mᵢ)
	row, part *mat.VecDense // working memory for addFeatures
}

func newPopulationSums(p *prior, featured int) *populationSums {
	size := p.covariance.SymmetricDim()
	return &populationSums{
		prior:       p,
		featured:    featured,
		scatter:     mat.NewSymDense(size, nil),
		explained:   mat.NewSymDense(size, nil),
		score:       make([]float64, len(p.coefficients)),
		information: mat.NewSymDense(len(p.coefficients), nil),
		own:         mat.NewSymDense(size, nil),
		slope:       mat.NewVecDense(size, nil),
		part:        mat.NewVecDense(size, nil),
		row:         mat.NewVecDense(size, nil),
	}
}

// add takes in an arm with the features z. Its posterior has the given covariance Cᵢ, and the mean mᵢ + offset.
func (s *populationSums) add(offset *mat.VecDense, covariance *mat.SymDense, z []float64) {
	size := offset.Len()
	floats.SubTo(s.own.RawSymmetric().Data, s.prior.covariance.RawSymmetric().Data, covariance.RawSymmetric().Data)
	floats.Add(s.explained.RawSymmetric().Data, s.own.RawSymmetric().Data)
	s.scatter.SymRankOne(s.scatter, 1, offset)
	s.slope.MulVec(s.prior.precision, offset)
	floats.Add(s.score[:size], s.slope.RawVector().Data)

	if len(z) > 0 {
		s.addFeatures(z)
	}
}

// addFeatures takes in what the arm that has just been added says of B. Each element of B is the slope of one weight's
// mean in one feature.
func (s *populationSums) addFeatures(z []float64) {
	size := s.slope.Len()
	information := s.information.RawSymmetric()
	for k := range s.featured {
		first := size + k*len(z)
		floats.AddScaled(s.score[first:first+len(z)], s.slope.AtVec(k), z)

		// row becomes row k of Σ⁻¹(Σ − Cᵢ)Σ⁻¹.
		mat.Row(s.row.RawVector().Data, k, s.prior.precision)
		blas64.Symv(1, s.own.RawSymmetric(), s.row.RawVector(), 0, s.part.RawVector())
		s.row.MulVec(s.prior.precision, s.part)
		addTo := func(coefficient int, scale float64) {
			floats.AddScaled(information.Data[coefficient*information.Stride+first:][:len(z)], scale, z)
		}
		for i := range size {
			addTo(i, s.row.AtVec(i))
		}
		for other := range k + 1 {
			for j, value := range z {
				addTo(size+other*len(z)+j, s.row.AtVec(other)*value)
			}
		}
	}
}

// finish completes the information, and returns its block for m: W = Σ Σ⁻¹(Σ − Cᵢ)Σ⁻¹, summed over the arms.
func (s *populationSums) finish() *mat.SymDense {
	block := sandwich(s.prior.precision, s.explained)
	addBlock(s.information, 0, 1, block)
	return block
}

// fitCoefficients takes a Newton step for the coefficients m and B, and fits each sparse group's τ on the way. It also
// returns the coefficients' uncertainty: the covariance that they would have if every τ were 1.
func fitCoefficients(sums *populationSums, groups []coefficientGroup) ([]float64, *mat.SymDense) {
	count := len(sums.score)
	target := mat.NewVecDense(count, nil)
	target.MulVec(sums.information, mat.NewVecDense(count, sums.prior.coefficients))
	floats.Add(target.RawVector().Data, sums.score)

	taus := slices.Repeat([]float64{1}, len(groups))
	fitted := mat.NewVecDense(count, nil)
	precision := mat.NewSymDense(count, nil)
	var uncertainty *mat.SymDense
	for step := range tauSteps {
		precision.CopySym(sums.information)
		for k, g := range groups {
			addBlock(precision, g.first, 1/taus[k], g.inverseShape)
		}
		covariance := inverse(precision)
		if step == 0 {
			uncertainty = covariance
		}
		fitted.MulVec(covariance, target)
		for k, g := range groups {
			if g.sparse {
				taus[k] = g.nextTau(taus[k], fitted, covariance)
			}
		}
	}

	change := fitted.RawVector().Data
	floats.Sub(change, sums.prior.coefficients)
	share := maxStep / max(maxStep, floats.Norm(change, 2))
	return floats.AddScaledTo(change, sums.prior.coefficients, share, change), uncertainty
}

// nextTau is MacKay's (1992) update of τ. With the group's coefficients θ, its shape K, and their effective degrees of
// freedom d, which is how many of them the data decide,
//
//	τ ← θᵀK⁻¹θ / (d + sparsity).
//
// mean and covariance are those of all the coefficients under the last τ.
func (g *coefficientGroup) nextTau(tau float64, mean *mat.VecDense, covariance *mat.SymDense) float64 {
	squares, effectiveDegrees := 0.0, float64(g.size())
	for i := range g.size() {
		for j := range g.size() {
			squares += g.inverseShape.At(i, j) * mean.AtVec(g.first+i) * mean.AtVec(g.first+j)
			effectiveDegrees -= g.inverseShape.At(i, j) * covariance.At(g.first+i, g.first+j) / tau
		}
	}
	return min(max(squares/(max(effectiveDegrees, 0)+sparsity), minTau), maxTau)
}

// hyperprior returns Ψ, the covariance between arms that is expected of the group's weights, and ν, the number of arms
// that this expectation counts as.
func (g *coefficientGroup) hyperprior(coefficients []float64) (covariance *mat.SymDense, arms float64) {
	if g.betweenArms > 0 {
		return diagonal(g.betweenArms), independentHyperpriorArms
	}
	covariance = mat.NewSymDense(g.size(), nil)
	mean := coefficients[g.first:][:g.size()]
	for i := range mean {
		for j := range i + 1 {
			proportional := mean[i] * mean[j] * math.Pow(knotCorrelation, float64(i-j))
			covariance.SetSym(i, j, shapeShare*g.shape.At(i, j)+meanShare*proportional)
		}
	}
	return covariance, proportionalHyperpriorArms
}

// firstPrior is the prior before any outcome.
func firstPrior(groups []coefficientGroup, size int) *prior {
	last := groups[len(groups)-1]
	coefficients := make([]float64, last.first+last.size())
	covariance := mat.NewSymDense(size, nil)
	for _, g := range groups {
		if g.first < size {
			psi, _ := g.hyperprior(coefficients)
			addBlock(covariance, g.first, 1, psi)
		}
	}
	return newPrior(coefficients, covariance)
}

// fitCovariance returns the Σ that solves Σ·W·Σ = S. S is the scatter of the arms' means, plus ν·Ψ. W is the sum of
// their marginal precisions, plus ν·Ψ⁻¹. This update has the fixed points of expectation maximisation (EM), which is
// too slow where each arm has few outcomes.
func fitCovariance(scatter, weight *mat.SymDense, groups []coefficientGroup, coefficients []float64) *mat.SymDense {
	for _, g := range groups {
		if g.first < scatter.SymmetricDim() {
			psi, arms := g.hyperprior(coefficients)
			addBlock(scatter, g.first, arms, psi)
			addBlock(weight, g.first, arms, inverse(psi))
		}
	}

	// With W = UᵀU and U·S·Uᵀ = V·D·Vᵀ, the solution is F·Fᵀ for F = U⁻¹·V·D^¼.
	var root mat.TriDense
	factorise(weight).UTo(&root)
	var product, factor mat.Dense
	product.Product(&root, scatter, root.T())
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(scatter.SymmetricDim(), product.RawMatrix().Data), true) {
		panic("the scatter of the arms has no eigenvalues")
	}
	eigen.VectorsTo(&factor)
	values := eigen.Values(nil)
	least := relativeRounding * floats.Max(values)
	factor.Apply(func(_, j int, v float64) float64 { return v * math.Pow(max(values[j], least), 0.25) }, &factor)
	_ = root.SolveTo(&factor, false, &factor) // its error only says that the condition number is large

	var covariance mat.SymDense
	covariance.SymOuterK(1, &factor)
	return &covariance
}

// roundEffectSums is what the outcomes of one remembered round say of its effect γₜ.
type roundEffectSums struct {
	score, information float64
	// coupling is the sum of information·Cᵢ·x. Σ⁻¹ times it is the information that γₜ shares with m.
	coupling *mat.VecDense
}

// eliminate takes γₜ out of Newton's equations for the coefficients, by a Schur complement, so that the coefficients
// explain only what the round effect cannot. variance is s².
func (r *roundEffectSums) eliminate(population *populationSums, effect, variance float64) {
	shared := mat.NewVecDense(r.coupling.Len(), nil)
	shared.MulVec(population.prior.precision, r.coupling)
	r.coupling = shared
	r.score -= effect / variance

	precision := r.information + 1/variance
	floats.AddScaled(population.score[:shared.Len()], -r.score/precision, shared.RawVector().Data)
	block := corner(population.information, shared.Len())
	block.SymRankOne(block, -1/precision, shared)
}

// step returns the Newton step of γₜ, given the change in m. It follows eliminate.
func (r *roundEffectSums) step(change []float64, variance float64) float64 {
	return (r.score - floats.Dot(r.coupling.RawVector().Data, change)) / (r.information + 1/variance)
}

func diagonal(variances ...float64) *mat.SymDense {
	shape := mat.NewSymDense(len(variances), nil)
	for i, variance := range variances {
		shape.SetSym(i, i, variance)
	}
	return shape
}

// addBlock adds scale·block to a matrix, on its diagonal and starting at the row and column first.
func addBlock(to *mat.SymDense, first int, scale float64, block *mat.SymDense) {
	for i := range block.SymmetricDim() {
		for j := range i + 1 {
			to.SetSym(first+i, first+j, to.At(first+i, first+j)+scale*block.At(i, j))
		}
	}
}

// corner returns the first rows and columns of a matrix, which share its memory.
func corner(m *mat.SymDense, size int) *mat.SymDense { return m.SliceSym(0, size).(*mat.SymDense) }

// relativeRounding is the share of a matrix's largest element below which the other elements cannot be trusted.
const relativeRounding = 1e-13

// factorise returns the Cholesky factorisation of a matrix that is positive definite but for rounding. It raises the
// matrix's diagonal as far as that needs.
func factorise(m *mat.SymDense) *mat.Cholesky {
	var factor mat.Cholesky
	for share := relativeRounding; !factor.Factorize(m); share *= 10 {
		if share > 1 {
			panic("a covariance is not positive definite")
		}
		largest := mat.Max(m)
		for i := range m.SymmetricDim() {
			m.SetSym(i, i, m.At(i, i)+share*largest)
		}
	}
	return &factor
}

func inverse(m *mat.SymDense) *mat.SymDense {
	var result mat.SymDense
	_ = factorise(m).InverseTo(&result) // its error only says that the condition number is large
	return &result
}

// sandwich returns outer·inner·outer.
func sandwich(outer, inner *mat.SymDense) *mat.SymDense {
	var product mat.Dense
	product.Product(outer, inner, outer)
	return mat.NewSymDense(outer.SymmetricDim(), product.RawMatrix().Data)
}
