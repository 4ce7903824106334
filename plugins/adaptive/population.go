package main

// This file is the population's half of a fit: given the arms' posteriors, it finds better values for the prior's
// coefficients m, its covariance Σ, and the remembered round effects; slopes.go does so for B. This is empirical Bayes.
// docs/methods/adaptive.md lists the steps and the constants.

import (
	"math"
	"slices"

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
	scatter   *mat.SymDense // the sum of (wᵢ − mᵢ)(wᵢ − mᵢ)ᵀ
	explained *mat.SymDense // the sum of Σ − Cᵢ

	// These are the gradient of all arms' marginal log-likelihood by m, and minus its Hessian, which finish fills.
	score       []float64
	information *mat.SymDense
	slopeScore  *mat.Dense // the gradient by B

	// These are refilled for each arm.
	own   *mat.SymDense // Σ − Cᵢ
	slope *mat.VecDense // Σ⁻¹(wᵢ − mᵢ)
}

func newPopulationSums(p *prior, features int) *populationSums {
	size := len(p.coefficients)
	s := &populationSums{
		prior:       p,
		scatter:     mat.NewSymDense(size, nil),
		explained:   mat.NewSymDense(size, nil),
		score:       make([]float64, size),
		information: mat.NewSymDense(size, nil),
		own:         mat.NewSymDense(size, nil),
		slope:       mat.NewVecDense(size, nil),
	}
	if features > 0 {
		s.slopeScore = mat.NewDense(len(p.rows), features, nil)
	}
	return s
}

// add takes in an arm with the features z. Its posterior has the given covariance Cᵢ, and the mean mᵢ + offset.
func (s *populationSums) add(offset *mat.VecDense, covariance *mat.SymDense, z []float64) {
	floats.SubTo(s.own.RawSymmetric().Data, s.prior.covariance.RawSymmetric().Data, covariance.RawSymmetric().Data)
	floats.Add(s.explained.RawSymmetric().Data, s.own.RawSymmetric().Data)
	s.scatter.SymRankOne(s.scatter, 1, offset)
	s.slope.MulVec(s.prior.precision, offset)
	floats.Add(s.score, s.slope.RawVector().Data)
	for r, row := range s.prior.rows {
		slope := 0.0
		for _, i := range row {
			slope += s.slope.AtVec(i)
		}
		floats.AddScaled(s.slopeScore.RawRowView(r), slope, z)
	}
}

// finish fills the information, and returns a copy of it: W = Σ Σ⁻¹(Σ − Cᵢ)Σ⁻¹, summed over the arms.
func (s *populationSums) finish() *mat.SymDense {
	block := sandwich(s.prior.precision, s.explained)
	s.information.CopySym(block)
	return block
}

// posterior returns the mean of m after a Newton step, and its covariance, where the groups have the given τ.
func (s *populationSums) posterior(groups []coefficientGroup, taus []float64) (*mat.VecDense, *mat.SymDense) {
	size := len(s.score)
	var target, mean mat.VecDense
	target.MulVec(s.information, mat.NewVecDense(size, s.prior.coefficients))
	floats.Add(target.RawVector().Data, s.score)

	precision := mat.NewSymDense(size, nil)
	precision.CopySym(s.information)
	for k, g := range groups {
		addBlock(precision, g.first, 1/taus[k], g.inverseShape)
	}
	covariance := inverse(precision)
	mean.MulVec(covariance, &target)
	return &mean, covariance
}

// fitCoefficients takes a Newton step for the coefficients m, and fits each sparse group's τ on the way. It also
// returns the coefficients' uncertainty: the covariance that they would have if every τ were 1.
func fitCoefficients(sums *populationSums, groups []coefficientGroup) ([]float64, *mat.SymDense) {
	taus := slices.Repeat([]float64{1}, len(groups))
	fitted, uncertainty := sums.posterior(groups, taus)
	covariance := uncertainty
	for range tauSteps - 1 {
		for k, g := range groups {
			if g.sparse {
				taus[k] = nextTau(g.evidence(taus[k], fitted, covariance))
			}
		}
		fitted, covariance = sums.posterior(groups, taus)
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
func nextTau(squares, effectiveDegrees float64) float64 {
	return min(max(squares/(max(effectiveDegrees, 0)+sparsity), minTau), maxTau)
}

// evidence returns a group's θᵀK⁻¹θ and d. mean and covariance are those of all the coefficients under the last τ.
func (g *coefficientGroup) evidence(tau float64, mean *mat.VecDense, covariance *mat.SymDense) (float64, float64) {
	squares, effectiveDegrees := 0.0, float64(g.size())
	for i := range g.size() {
		for j := range g.size() {
			squares += g.inverseShape.At(i, j) * mean.AtVec(g.first+i) * mean.AtVec(g.first+j)
			effectiveDegrees -= g.inverseShape.At(i, j) * covariance.At(g.first+i, g.first+j) / tau
		}
	}
	return squares, effectiveDegrees
}

// hyperprior returns Ψ, the covariance between arms that is expected of the group's weights, and ν, the number of arms
// that this expectation counts as.
func (g *coefficientGroup) hyperprior(coefficients []float64) (covariance *mat.SymDense, arms float64) {
	if g.betweenArms > 0 {
		return actionShape(g.size(), g.betweenArms, 0), independentHyperpriorArms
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
func firstPrior(groups []coefficientGroup, at *layout, features int) *prior {
	coefficients := make([]float64, at.size)
	covariance := mat.NewSymDense(at.size, nil)
	for _, g := range groups {
		psi, _ := g.hyperprior(coefficients)
		addBlock(covariance, g.first, 1, psi)
	}
	return newPrior(coefficients, newFeatureSlopes(at, features), covariance)
}

// fitCovariance returns the Σ that solves Σ·W·Σ = S. S is the scatter of the arms' means, plus ν·Ψ. W is the sum of
// their marginal precisions, plus ν·Ψ⁻¹. This update has the fixed points of expectation maximisation (EM), which is
// too slow where each arm has few outcomes.
func fitCovariance(scatter, weight *mat.SymDense, groups []coefficientGroup, coefficients []float64) *mat.SymDense {
	for _, g := range groups {
		psi, arms := g.hyperprior(coefficients)
		addBlock(scatter, g.first, arms, psi)
		addBlock(weight, g.first, arms, inverse(psi))
	}

	// With W = UᵀU and U·S·Uᵀ = V·D·Vᵀ, the solution is F·Fᵀ for F = U⁻¹·V·D^¼.
	var root mat.TriDense
	factorise(weight).UTo(&root)
	var product, factor mat.Dense
	product.Product(&root, scatter, root.T())
	values := eigen(mat.NewSymDense(scatter.SymmetricDim(), product.RawMatrix().Data), &factor)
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
	floats.AddScaled(population.score, -r.score/precision, shared.RawVector().Data)
	population.information.SymRankOne(population.information, -1/precision, shared)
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

// eigen returns the eigenvalues of a matrix that has no negative ones but for rounding, and writes its eigenvectors.
func eigen(m *mat.SymDense, vectors *mat.Dense) []float64 {
	var factors mat.EigenSym
	if !factors.Factorize(m, true) {
		panic("a covariance has no eigenvalues")
	}
	factors.VectorsTo(vectors)
	values := factors.Values(nil)
	for i := range values {
		values[i] = max(values[i], 0)
	}
	return values
}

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
