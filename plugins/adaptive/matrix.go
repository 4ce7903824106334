package main

import (
	"sync"

	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// Every arm has a few of these, and each outcome changes them. So they are arrays, which need no heap and no bounds checks.
type (
	vector [features]float64
	matrix [features]vector // symmetric
)

func (a *vector) dot(b *vector) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

func (a *vector) add(scale float64, b *vector) {
	for i := range a {
		a[i] += scale * b[i]
	}
}

func (m *matrix) times(x *vector) (y vector) {
	for i := range m {
		y[i] = m[i].dot(x)
	}
	return y
}

func (m *matrix) add(scale float64, other *matrix) {
	for i := range m {
		m[i].add(scale, &other[i])
	}
}

// addOuter adds scale·x·xᵀ.
func (m *matrix) addOuter(scale float64, x *vector) {
	for i := range m {
		m[i].add(scale*x[i], x)
	}
}

func (m *matrix) into(dense *mat.SymDense) *mat.SymDense {
	for i := range m {
		copy(dense.RawSymmetric().Data[i*features:], m[i][:])
	}
	return dense
}

func (m *matrix) dense() *mat.SymDense { return m.into(mat.NewSymDense(features, nil)) }

// symmetric reads an upper triangle.
func symmetric(from mat.Matrix) (m matrix) {
	for i := range m {
		for j := i; j < features; j++ {
			m[i][j] = from.At(i, j)
			m[j][i] = m[i][j]
		}
	}
	return m
}

// spare keeps inverse off the heap, whose garbage would else double the memory of a large cohort.
var spare = sync.Pool{New: func() any { return mat.NewSymDense(features, nil) }}

// inverse needs m to be positive definite, as power does.
func (m *matrix) inverse() matrix {
	dense := spare.Get().(*mat.SymDense)
	defer spare.Put(dense)
	factor, ok := lapack64.Potrf(m.into(dense).RawSymmetric())
	if !ok {
		panic("a covariance is not positive definite")
	}
	lapack64.Potri(factor)
	return symmetric(dense)
}

func (m *matrix) power(exponent float64) matrix {
	var result mat.SymDense
	if err := result.PowPSD(m.dense(), exponent); err != nil {
		panic(err)
	}
	return symmetric(&result)
}

// around returns m·inner·m.
func (m *matrix) around(inner *matrix) matrix {
	var product mat.Dense
	product.Product(m.dense(), inner.dense(), m.dense())
	return symmetric(&product)
}
