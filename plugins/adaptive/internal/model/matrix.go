package model

import "gonum.org/v1/gonum/mat"

func diagonal(variances ...float64) *mat.SymDense {
	shape := mat.NewSymDense(len(variances), nil)
	for i, variance := range variances {
		shape.SetSym(i, i, variance)
	}
	return shape
}

// addBlock adds scale·block to a matrix, on its diagonal from some place on.
func addBlock(to *mat.SymDense, first int, scale float64, block *mat.SymDense) {
	for i := range block.SymmetricDim() {
		for j := range i + 1 {
			to.SetSym(first+i, first+j, to.At(first+i, first+j)+scale*block.At(i, j))
		}
	}
}

// corner returns the first rows and columns of a matrix, which share its memory.
func corner(m *mat.SymDense, size int) *mat.SymDense { return m.SliceSym(0, size).(*mat.SymDense) }

// rounding is the share of a matrix's largest number below which the others cannot be trusted.
const rounding = 1e-13

// factorise needs a matrix that is positive definite but for rounding, which it mends by raising the diagonal.
func factorise(m *mat.SymDense) *mat.Cholesky {
	var factor mat.Cholesky
	for share := rounding; !factor.Factorize(m); share *= 10 {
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
