package model

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// belief is a normal distribution of one arm's weights.
//
// It keeps the upper triangular R whose RᵀR is the precision, row by row. These are most of a large cohort's
// memory. In this form float32 is enough, since no rounding can make a variance negative.
type belief struct {
	mean []float64
	root []float32
}

// newBeliefs cuts their roots from one array, as each on its own would be rounded up to a size class.
func newBeliefs(count, size int) []belief {
	triangle := size * (size + 1) / 2
	roots := make([]float32, count*triangle)
	beliefs := make([]belief, count)
	for i := range beliefs {
		beliefs[i] = belief{mean: make([]float64, size), root: roots[i*triangle:][:triangle]}
	}
	return beliefs
}

// row returns row i of R, from the diagonal on.
func (b *belief) row(i int) []float32 {
	n := len(b.mean)
	start := i*n - i*(i-1)/2
	return b.root[start : start+n-i]
}

func (b *belief) setRoot(from *mat.TriDense) {
	raw := from.RawTriangular()
	for i := range b.mean {
		row := b.row(i)
		for j := range row {
			row[j] = float32(raw.Data[i*raw.Stride+i+j])
		}
	}
}

func (b *belief) copyRoot(to *mat.TriDense) {
	raw := to.RawTriangular()
	for i := range b.mean {
		for j, value := range b.row(i) {
			raw.Data[i*raw.Stride+i+j] = float64(value)
		}
	}
}

// variance returns that of w·x, which is |R⁻ᵀx|². It overwrites x.
func (b *belief) variance(x []float64) (sum float64) {
	for i := range x {
		if x[i] == 0 {
			continue
		}
		row := b.row(i)
		solved := x[i] / float64(row[0])
		sum += solved * solved
		rest := x[i:][:len(row)]
		for j, value := range row {
			rest[j] -= solved * float64(value)
		}
	}
	return sum
}

// learn is a step of the extended Kalman filter, in square-root information form (Bierman 1977):
//
//	precision += information·x·xᵀ
//	mean      += score·precision⁻¹·x
//
// Givens rotations fold x into R, and leave in x the right side for the mean's step.
func (b *belief) learn(x []float64, score, information float64) {
	weight := math.Sqrt(information)
	residual := score / weight
	for i := range x {
		x[i] *= weight
	}

	for i := range x {
		if x[i] == 0 {
			continue
		}
		row := b.row(i)
		diagonal := float64(row[0])
		shrink := 1 / math.Sqrt(diagonal*diagonal+x[i]*x[i])
		cos, sin := diagonal*shrink, x[i]*shrink
		rest := x[i:][:len(row)]
		for j, value := range row {
			row[j] = float32(cos*float64(value) + sin*rest[j])
			rest[j] = cos*rest[j] - sin*float64(value)
		}
		x[i] = sin * residual
		residual *= cos
	}

	for i := len(x) - 1; i >= 0; i-- {
		row := b.row(i)
		step := x[i]
		rest := x[i+1:]
		for j, value := range row[1:][:len(rest)] {
			step -= float64(value) * rest[j]
		}
		x[i] = step / float64(row[0])
		b.mean[i] += x[i]
	}
}
