package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"cobrah/sdk"
)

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
