package main

import (
	"math/rand/v2"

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
	b mat.Cholesky
	f []float64
}

func newRegression(d int) *regression {
	identity := mat.NewTriDense(d, mat.Upper, nil)
	for i := range d {
		identity.SetTri(i, i, 1)
	}
	r := &regression{f: make([]float64, d)}
	r.b.SetFromU(identity)
	return r
}

// largest bounds outcomes and regressors, so that no sum of their products overflows.
const largest = 1e50

func bounded(value float64) float64 { return min(max(value, -largest), largest) }

func (r *regression) add(x []float64, outcome float64) {
	r.b.SymRankOne(&r.b, 1, mat.NewVecDense(len(x), x))
	floats.AddScaled(r.f, bounded(outcome), x)
}

// draw returns μ = U⁻¹(U⁻ᵀf + v z) for a standard normal z, which has the mean and the covariance above.
func (r *regression) draw(v float64, rng *rand.Rand) []float64 {
	u := r.b.RawU().(mat.RawTriangular).RawTriangular()
	mu := blas64.Vector{N: len(r.f), Inc: 1, Data: append([]float64(nil), r.f...)}
	blas64.Trsv(blas.Trans, u, mu)
	for i := range mu.Data {
		mu.Data[i] += v * rng.NormFloat64()
	}
	blas64.Trsv(blas.NoTrans, u, mu)
	return mu.Data
}
