package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

var (
	// The presumed covariance counts for this many arms: few for a personal weight, and more for the others,
	// of which an arm's outcomes say little, so that noise does not pass for a difference. They are empirical.
	personalArms, otherArms = float64(0.3), float64(10)
	// In the other weights arms are presumed to differ by these shares: of the group's shape, of that times τ,
	// and of the square of its mean. They are empirical.
	leastShare, shapeShare, meanShare = float64(0.003), float64(0), float64(0.5)
	rho, doubtPsi, doubtAll           = float64(0.6), float64(0), float64(1)
	// sparsity is added to a group's degrees of freedom, so that τ falls to leastScale unless there is clear evidence.
	sparsity      = float64(1)
	leastScale    = float64(1e-4)
	greatestScale = float64(4)
	// scaleSteps is enough for τ to settle, or to fall that far.
	scaleSteps = int(float64(8))
)

// tally is what the arms' posteriors N(wᵢ, Cᵢ) say of the prior N(mᵢ, Σ) that they rest on.
//
// An arm's marginal likelihood has the slope Σ⁻¹(wᵢ − mᵢ) by mᵢ, and the curvature −Σ⁻¹(Σ − Cᵢ)Σ⁻¹.
type tally struct {
	prior     *prior
	scatter   *mat.SymDense // the sum of (wᵢ − mᵢ)(wᵢ − mᵢ)ᵀ
	explained *mat.SymDense // the sum of Σ − Cᵢ

	// These are by the coefficients. information lacks the block of m until finish.
	score       []float64
	information *mat.SymDense

	own        *mat.SymDense // one arm's Σ − Cᵢ
	pull, left *mat.VecDense
	row        *mat.VecDense
}

func newTally(p *prior) *tally {
	size := p.covariance.SymmetricDim()
	return &tally{
		prior:       p,
		scatter:     mat.NewSymDense(size, nil),
		explained:   mat.NewSymDense(size, nil),
		score:       make([]float64, len(p.coefficients)),
		information: mat.NewSymDense(len(p.coefficients), nil),
		own:         mat.NewSymDense(size, nil),
		pull:        mat.NewVecDense(size, nil),
		left:        mat.NewVecDense(size, nil),
		row:         mat.NewVecDense(size, nil),
	}
}

// add takes in an arm with the features z, whose mean lies offset from the prior's.
func (t *tally) add(offset *mat.VecDense, covariance *mat.SymDense, z []float64) {
	size := offset.Len()
	floats.SubTo(t.own.RawSymmetric().Data, t.prior.covariance.RawSymmetric().Data, covariance.RawSymmetric().Data)
	floats.Add(t.explained.RawSymmetric().Data, t.own.RawSymmetric().Data)
	t.scatter.SymRankOne(t.scatter, 1, offset)
	t.pull.MulVec(t.prior.precision, offset)
	floats.Add(t.score[:size], t.pull.RawVector().Data)

	information := t.information.RawSymmetric()
	for k := 0; k < featured && len(z) > 0; k++ {
		first := size + k*len(z)
		floats.AddScaled(t.score[first:first+len(z)], t.pull.AtVec(k), z)

		// row becomes row k of Σ⁻¹(Σ − Cᵢ)Σ⁻¹.
		mat.Row(t.row.RawVector().Data, k, t.prior.precision)
		blas64.Symv(1, t.own.RawSymmetric(), t.row.RawVector(), 0, t.left.RawVector())
		t.row.MulVec(t.prior.precision, t.left)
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

// fitCoefficients takes Newton's step for the coefficients, and returns them with each group's τ.
//
// τ follows MacKay's (1992) rule: a group's squared size, over the number of its coefficients that the data decide.
func fitCoefficients(t *tally, groups []group) (coefficients, scales []float64, doubt *mat.SymDense) {
	count := len(t.score)
	target := mat.NewVecDense(count, nil)
	target.MulVec(t.information, mat.NewVecDense(count, t.prior.coefficients))
	floats.Add(target.RawVector().Data, t.score)

	scales = slices.Repeat([]float64{1}, len(groups))
	fitted := mat.NewVecDense(count, nil)
	precision := mat.NewSymDense(count, nil)
	for range scaleSteps {
		precision.CopySym(t.information)
		for k, g := range groups {
			addBlock(precision, g.first, 1/scales[k], g.inverse)
		}
		covariance := inverse(precision)
		if doubt == nil {
			doubt = covariance
		}
		fitted.MulVec(covariance, target)

		for k, g := range groups {
			if !g.optional {
				continue
			}
			squares, decided := 0.0, float64(g.size())
			for i := range g.size() {
				for j := range g.size() {
					squares += g.inverse.At(i, j) * fitted.AtVec(g.first+i) * fitted.AtVec(g.first+j)
					decided -= g.inverse.At(i, j) * covariance.At(g.first+i, g.first+j) / scales[k]
				}
			}
			scales[k] = min(max(leastScale, squares/(max(decided, 0)+sparsity)), greatestScale)
		}
	}

	step := floats.SubTo(fitted.RawVector().Data, fitted.RawVector().Data, t.prior.coefficients)
	share := longestStep / max(longestStep, floats.Norm(step, 1))
	return floats.AddScaledTo(step, t.prior.coefficients, share, step), scales, doubt
}

// presumed returns Ψ, the covariance between arms that is presumed of a group, and for how many arms it counts.
func (g *group) presumed(coefficients []float64, scale float64, doubt *mat.SymDense) (covariance *mat.SymDense, arms float64) {
	if g.personal > 0 {
		return diagonal(g.personal), personalArms
	}
	covariance = mat.NewSymDense(g.size(), nil)
	covariance.ScaleSym(leastShare+shapeShare*scale, g.shape)
	mean := coefficients[g.first:][:g.size()]
	for i := range mean {
		for j := range i + 1 {
			v := meanShare * mean[i] * mean[j] * math.Pow(rho, float64(i-j))
			if doubt != nil {
				v += doubtPsi * doubt.At(g.first+i, g.first+j)
			}
			covariance.SetSym(i, j, covariance.At(i, j)+v)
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
			presumed, _ := g.presumed(coefficients, 0, nil)
			addBlock(covariance, g.first, 1, presumed)
		}
	}
	return newPrior(coefficients, covariance)
}

// fitCovariance returns the Σ that solves Σ·W·Σ = S. S is the scatter of the arms' means and W the sum of their
// marginal precisions, each with what is presumed. This has the fixed points of EM, which crawls where arms say little.
func fitCovariance(scatter, weight *mat.SymDense, groups []group, coefficients, scales []float64, doubt *mat.SymDense) *mat.SymDense {
	for k, g := range groups {
		if g.first < scatter.SymmetricDim() {
			presumed, arms := g.presumed(coefficients, scales[k], doubt)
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
	least := 1e-14 * floats.Max(values) // smaller ones are rounding
	factor.Apply(func(_, j int, v float64) float64 { return v * math.Sqrt(math.Sqrt(max(values[j], least))) }, &factor)
	_ = root.SolveTo(&factor, false, &factor) // its error only says that the condition number is large

	var covariance mat.SymDense
	covariance.SymOuterK(1, &factor)
	addBlock(&covariance, 0, doubtAll, doubt.SliceSym(0, covariance.SymmetricDim()).(*mat.SymDense))
	return &covariance
}
