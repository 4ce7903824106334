package main

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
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
