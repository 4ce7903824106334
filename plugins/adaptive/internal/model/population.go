package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// These are empirical, and TestLongListsOnDrawnProgrammes and host/e2e's TestLongAdaptive… guard them.
const (
	// The presumed covariance counts for this many arms: few for a personal weight, and more for the others,
	// of which an arm's outcomes say little, so that noise does not pass for a difference.
	personalArms, otherArms = 1, 10
	// In the other weights arms are presumed to differ by these shares: of the group's shape, and of its mean's square.
	shapeShare, meanShare = 0.003, 0.5
	// sparsity is added to a group's degrees of freedom, so that its τ vanishes unless there is clear evidence.
	sparsity = 1
)

const (
	// leastScale is a τ that has vanished. greatestScale keeps a group finite where all outcomes are alike.
	leastScale, greatestScale = 1e-4, 10
	// scaleSteps is enough for τ to settle, or to vanish.
	scaleSteps = 8
)

// tally is what the arms' posteriors N(wᵢ, Cᵢ) say of the prior N(mᵢ, Σ) that they rest on.
//
// An arm's marginal likelihood has the slope Σ⁻¹(wᵢ − mᵢ) by mᵢ, and the curvature −Σ⁻¹(Σ − Cᵢ)Σ⁻¹.
type tally struct {
	prior     *prior
	featured  int           // how many weights the features move
	scatter   *mat.SymDense // the sum of (wᵢ − mᵢ)(wᵢ − mᵢ)ᵀ
	explained *mat.SymDense // the sum of Σ − Cᵢ

	// These are by the coefficients. information lacks the block of m until finish.
	score       []float64
	information *mat.SymDense

	// These are refilled for each arm.
	own       *mat.SymDense // Σ − Cᵢ
	slope     *mat.VecDense
	row, part *mat.VecDense
}

func newTally(p *prior, featured int) *tally {
	size := p.covariance.SymmetricDim()
	return &tally{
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

// add takes in an arm with the features z, whose mean lies offset from the prior's.
func (t *tally) add(offset *mat.VecDense, covariance *mat.SymDense, z []float64) {
	size := offset.Len()
	floats.SubTo(t.own.RawSymmetric().Data, t.prior.covariance.RawSymmetric().Data, covariance.RawSymmetric().Data)
	floats.Add(t.explained.RawSymmetric().Data, t.own.RawSymmetric().Data)
	t.scatter.SymRankOne(t.scatter, 1, offset)
	t.slope.MulVec(t.prior.precision, offset)
	floats.Add(t.score[:size], t.slope.RawVector().Data)

	if len(z) > 0 {
		t.addFeatures(z)
	}
}

// addFeatures takes in what the arm at hand says of B. Each of its slopes moves a weight's mean by a feature.
func (t *tally) addFeatures(z []float64) {
	size := t.slope.Len()
	information := t.information.RawSymmetric()
	for k := range t.featured {
		first := size + k*len(z)
		floats.AddScaled(t.score[first:first+len(z)], t.slope.AtVec(k), z)

		// row becomes row k of Σ⁻¹(Σ − Cᵢ)Σ⁻¹.
		mat.Row(t.row.RawVector().Data, k, t.prior.precision)
		blas64.Symv(1, t.own.RawSymmetric(), t.row.RawVector(), 0, t.part.RawVector())
		t.row.MulVec(t.prior.precision, t.part)
		addTo := func(coefficient int, scale float64) {
			floats.AddScaled(information.Data[coefficient*information.Stride+first:][:len(z)], scale, z)
		}
		for i := range size {
			addTo(i, t.row.AtVec(i))
		}
		for other := range k + 1 {
			for j, value := range z {
				addTo(size+other*len(z)+j, t.row.AtVec(other)*value)
			}
		}
	}
}

// finish completes the information, and returns its block of m.
func (t *tally) finish() *mat.SymDense {
	block := sandwich(t.prior.precision, t.explained)
	addBlock(t.information, 0, 1, block)
	return block
}

// fitCoefficients takes Newton's step for the coefficients. It also returns their doubt: the covariance that they
// would have if no group could vanish.
func fitCoefficients(t *tally, groups []group) (coefficients []float64, doubt *mat.SymDense) {
	count := len(t.score)
	target := mat.NewVecDense(count, nil)
	target.MulVec(t.information, mat.NewVecDense(count, t.prior.coefficients))
	floats.Add(target.RawVector().Data, t.score)

	scales := slices.Repeat([]float64{1}, len(groups))
	fitted := mat.NewVecDense(count, nil)
	precision := mat.NewSymDense(count, nil)
	for step := range scaleSteps {
		precision.CopySym(t.information)
		for k, g := range groups {
			addBlock(precision, g.first, 1/scales[k], g.inverse)
		}
		covariance := inverse(precision)
		if step == 0 {
			doubt = covariance
		}
		fitted.MulVec(covariance, target)
		for k, g := range groups {
			if g.optional {
				scales[k] = g.nextScale(scales[k], fitted, covariance)
			}
		}
	}

	change := fitted.RawVector().Data
	floats.Sub(change, t.prior.coefficients)
	share := longestStep / max(longestStep, floats.Norm(change, 2))
	return floats.AddScaledTo(change, t.prior.coefficients, share, change), doubt
}

// nextScale is MacKay's (1992) rule for τ: a group's squared size, over the number of its coefficients that the data
// decide. The coefficients have this mean and covariance under the last τ.
func (g *group) nextScale(scale float64, mean *mat.VecDense, covariance *mat.SymDense) float64 {
	squares, decided := 0.0, float64(g.size())
	for i := range g.size() {
		for j := range g.size() {
			squares += g.inverse.At(i, j) * mean.AtVec(g.first+i) * mean.AtVec(g.first+j)
			decided -= g.inverse.At(i, j) * covariance.At(g.first+i, g.first+j) / scale
		}
	}
	return min(max(squares/(max(decided, 0)+sparsity), leastScale), greatestScale)
}

// presumed returns Ψ, the covariance between arms that is presumed of a group, and for how many arms it counts.
func (g *group) presumed(coefficients []float64) (covariance *mat.SymDense, arms float64) {
	if g.personal > 0 {
		return diagonal(g.personal), personalArms
	}
	covariance = mat.NewSymDense(g.size(), nil)
	mean := coefficients[g.first:][:g.size()]
	for i := range mean {
		for j := range i + 1 {
			proportional := mean[i] * mean[j] * math.Pow(smoothness, float64(i-j))
			covariance.SetSym(i, j, shapeShare*g.shape.At(i, j)+meanShare*proportional)
		}
	}
	return covariance, otherArms
}

// firstPrior is the prior before any outcome.
func firstPrior(groups []group, size int) *prior {
	last := groups[len(groups)-1]
	coefficients := make([]float64, last.first+last.size())
	covariance := mat.NewSymDense(size, nil)
	for _, g := range groups {
		if g.first < size {
			presumed, _ := g.presumed(coefficients)
			addBlock(covariance, g.first, 1, presumed)
		}
	}
	return newPrior(coefficients, covariance)
}

// fitCovariance returns the Σ that solves Σ·W·Σ = S. S is the scatter of the arms' means and W the sum of their
// marginal precisions, each with what is presumed. This has the fixed points of EM, which crawls where arms say little.
func fitCovariance(scatter, weight *mat.SymDense, groups []group, coefficients []float64) *mat.SymDense {
	for _, g := range groups {
		if g.first < scatter.SymmetricDim() {
			presumed, arms := g.presumed(coefficients)
			addBlock(scatter, g.first, arms, presumed)
			addBlock(weight, g.first, arms, inverse(presumed))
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
	least := rounding * floats.Max(values)
	factor.Apply(func(_, j int, v float64) float64 { return v * math.Pow(max(values[j], least), 0.25) }, &factor)
	_ = root.SolveTo(&factor, false, &factor) // its error only says that the condition number is large

	var covariance mat.SymDense
	covariance.SymOuterK(1, &factor)
	return &covariance
}
