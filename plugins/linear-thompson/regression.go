package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"cobrah/sdk"
)

// regression is Bayesian linear regression. After outcomes r at regressors x,
//
//	B = I + Σ x xᵀ,    f = Σ r x,    μ ~ N(B⁻¹f, v²B⁻¹).
//
// B is kept as its Cholesky factor U, with B = UᵀU, which no rounding can make indefinite.
type regression struct {
	u blas64.Triangular
	f []float64
	x []float64 // memory for add
}

func newRegression(d int) *regression {
	identity := mat.NewTriDense(d, mat.Upper, nil)
	for i := range d {
		identity.SetTri(i, i, 1)
	}
	return &regression{u: identity.RawTriangular(), f: make([]float64, d), x: make([]float64, d)}
}

// largest bounds outcomes and regressors, so that no sum of their products overflows.
const largest = 1e50

func bounded(value float64) float64 { return min(max(value, -largest), largest) }

// add turns x into U by a Givens rotation for each row, which leaves UᵀU + x xᵀ as it is and makes x zero.
// mat.Cholesky's own update also estimates the condition number, which takes many times as long.
func (r *regression) add(x []float64, outcome float64) {
	floats.AddScaled(r.f, bounded(outcome), x)
	copy(r.x, x)
	for i := range r.x {
		row := r.u.Data[i*r.u.Stride:][i:r.u.N] // from the diagonal on
		cos, sin, diagonal, _ := blas64.Rotg(row[0], r.x[i])
		if diagonal < 0 {
			cos, sin, diagonal = -cos, -sin, -diagonal
		}
		blas64.Rot(vector(row), vector(r.x[i:]), cos, sin)
		row[0] = diagonal
	}
}

func vector(values []float64) blas64.Vector {
	return blas64.Vector{N: len(values), Inc: 1, Data: values}
}

// draw returns μ = U⁻¹(U⁻ᵀf + v z) for a standard normal z, which has the mean and the covariance above.
func (r *regression) draw(v float64, rng *rand.Rand) []float64 {
	mu := vector(slices.Clone(r.f))
	blas64.Trsv(blas.Trans, r.u, mu)
	for i := range mu.Data {
		mu.Data[i] += v * rng.NormFloat64()
	}
	blas64.Trsv(blas.NoTrans, r.u, mu)
	return mu.Data
}

// regressors makes an arm's x: 1, its features, its context and, if asked for, each feature times each column of
// context. Without those products, a context that is the same for all arms could change no choice.
//
// The prior takes all weights to be of one size, so columns are freed of their units.
type regressors struct {
	features     [][]float64 // standardised
	contextNames []string
	context      [][]float64
	contextSizes []float64 // each column's largest size in the first round in which that was not 0
	products     bool
	x            []float64
}

func newRegressors(features sdk.Columns, contextNames []string, products bool) *regressors {
	r := &regressors{
		contextNames: contextNames,
		context:      make([][]float64, len(contextNames)),
		contextSizes: make([]float64, len(contextNames)),
		products:     products,
	}
	for _, name := range features.Names() {
		if values := features[name]; floats.Max(values) > floats.Min(values) {
			r.features = append(r.features, standardised(values))
		}
	}
	return r
}

func largestSize(values []float64) float64 { return floats.Norm(values, math.Inf(1)) }

// standardised returns values that differ, moved to a mean of 0 and a variance of 1.
func standardised(values []float64) []float64 {
	size := largestSize(values)
	values = slices.Clone(values)
	for i := range values {
		values[i] /= size // so that no square overflows
	}
	mean, deviation := stat.PopMeanStdDev(values, nil)
	for i := range values {
		values[i] = (values[i] - mean) / deviation
	}
	return values
}

func (r *regressors) count() int {
	count := 1 + len(r.features) + len(r.context)
	if r.products {
		count += len(r.features) * len(r.context)
	}
	return count
}

func (r *regressors) setContext(context sdk.Columns) {
	for i, name := range r.contextNames {
		r.context[i] = context[name]
		if r.contextSizes[i] == 0 {
			r.contextSizes[i] = largestSize(context[name])
		}
	}
}

// of returns an arm's x, which is valid until the next call.
func (r *regressors) of(arm int) []float64 {
	r.x = append(r.x[:0], 1)
	for _, feature := range r.features {
		r.x = append(r.x, feature[arm])
	}
	for i, column := range r.context {
		value := 0.0
		if r.contextSizes[i] > 0 {
			value = bounded(column[arm] / r.contextSizes[i])
		}
		r.x = append(r.x, value)
		if !r.products {
			continue
		}
		for _, feature := range r.features {
			r.x = append(r.x, value*feature[arm])
		}
	}
	return r.x
}
