package main

import (
	"sync"

	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// Every arm has a few of these, and each outcome changes them. So they are arrays, which need no heap.
type (
	vector [features]float64
	matrix [features * (features + 1) / 2]float64 // symmetric: its lower triangle, row by row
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

func (m *matrix) at(i, j int) *float64 {
	i, j = max(i, j), min(i, j)
	return &m[i*(i+1)/2+j]
}

func (m *matrix) times(x *vector) (y vector) {
	k := 0
	for i := range x {
		sum := 0.0
		for j := range i {
			sum += m[k+j] * x[j]
			y[j] += m[k+j] * x[i]
		}
		y[i], k = sum+m[k+i]*x[i], k+i+1
	}
	return y
}

// quadratic returns xᵀ·m·x. Many features are 0, and their rows are passed over.
func (m *matrix) quadratic(x *vector) (total float64) {
	k := 0
	for i := range x {
		if x[i] != 0 {
			sum := 0.0
			for j := range i {
				sum += m[k+j] * x[j]
			}
			total += x[i] * (2*sum + m[k+i]*x[i])
		}
		k += i + 1
	}
	return total
}

func (m *matrix) add(scale float64, other *matrix) {
	for k := range m {
		m[k] += scale * other[k]
	}
}

// addOuter adds scale·x·xᵀ.
func (m *matrix) addOuter(scale float64, x *vector) {
	k := 0
	for i := range x {
		for j := range i + 1 {
			m[k+j] += scale * x[i] * x[j]
		}
		k += i + 1
	}
}

func (m *matrix) into(dense *mat.SymDense) *mat.SymDense {
	for i := range features {
		for j := range i + 1 {
			dense.SetSym(j, i, *m.at(i, j))
		}
	}
	return dense
}

func (m *matrix) dense() *mat.SymDense { return m.into(mat.NewSymDense(features, nil)) }

// symmetric reads an upper triangle.
func symmetric(from mat.Matrix) (m matrix) {
	for i := range features {
		for j := range i + 1 {
			*m.at(i, j) = from.At(j, i)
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
