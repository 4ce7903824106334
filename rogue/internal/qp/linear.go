package qp

import (
	"gonum.org/v1/gonum/floats"

	"cobrah/internal/numeric"
)

// Linear is the function Value + Gradient·x. Its methods reuse its memory.
type Linear struct {
	Value    float64
	Gradient []float64
}

// At returns the function's value at x.
func (f *Linear) At(x []float64) float64 { return f.Value + floats.Dot(f.Gradient, x) }

// SetConstant makes f a constant function of so many coordinates.
func (f *Linear) SetConstant(value float64, dimensions int) {
	f.Value = value
	f.Gradient = numeric.Resize(f.Gradient, dimensions)
	clear(f.Gradient)
}

// SetCopy makes f equal to g.
func (f *Linear) SetCopy(g *Linear) {
	f.Value = g.Value
	f.Gradient = append(f.Gradient[:0], g.Gradient...)
}

// SetSum makes f the sum a·g + b·h.
func (f *Linear) SetSum(a float64, g *Linear, b float64, h *Linear) {
	f.Value = a*g.Value + b*h.Value
	f.Gradient = numeric.Resize(f.Gradient, len(g.Gradient))
	for i := range f.Gradient {
		f.Gradient[i] = a*g.Gradient[i] + b*h.Gradient[i]
	}
}
