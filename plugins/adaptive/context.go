package main

// This file sums up a wide context in two columns, since each column costs every arm some weights of its own.
//
// The two columns are forecasts of an arm's outcome from its context alone: one at rest, and one under a play. Each is
// a linear regression on the outcomes of earlier rounds. The model takes them for its context, and so learns how far to
// trust them.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// maxContextWeights is the most weights that an arm gets for the context's own columns. With more, the context would be
// most of the model's time and memory.
const maxContextWeights = 32

// contextSummary has a regression for rests, and one for plays.
type contextSummary [2]*sparseRegression

// isWide reports whether a context needs to be summed up.
func isWide(s modelSetting) bool {
	return s.contextColumns > len(contextSummary{}) && s.contextColumns*(1+s.playActions) > maxContextWeights
}

func newContextSummary(columns int) *contextSummary {
	return &contextSummary{newSparseRegression(columns), newSparseRegression(columns)}
}

// summarise returns the two forecasts for each arm.
func (s *contextSummary) summarise(context [][]float64, arms int) (forecasts [][]float64) {
	for _, r := range s {
		forecast := make([]float64, arms)
		for j, column := range context {
			for i, value := range column {
				forecast[i] += r.slopes[j] * (float64(finite32(value)) - r.mean[j])
			}
		}
		forecasts = append(forecasts, forecast)
	}
	return forecasts
}

// learn takes in a round's outcomes, on the scale from 0 to 1, with that round's context.
func (s *contextSummary) learn(context [][]float64, round *roundRecord, scale *outcomeScale) {
	row := make([]float64, len(context)+1)
	for i := range round.flags {
		outcome, seen := round.outcome(i)
		if !seen {
			continue
		}
		for j, column := range context {
			row[j] = float64(finite32(column[i]))
		}
		row[len(context)] = scale.squash(scale.standardise(outcome))
		s[min(round.action(i), 1)].add(row)
	}
	for _, r := range s {
		r.solve()
	}
}

// sparseRegression regresses the last element of some rows on the others.
type sparseRegression struct {
	count    float64
	solvedAt float64 // the count when the slopes were last found
	mean     []float64
	products *mat.SymDense // of the rows' deviations from their mean
	slopes   []float64     // in standard deviations of the last element
}

func newSparseRegression(columns int) *sparseRegression {
	return &sparseRegression{
		mean:     make([]float64, columns+1),
		products: mat.NewSymDense(columns+1, nil),
		slopes:   make([]float64, columns),
	}
}

// add takes in a row, by Welford's method, and overwrites it.
func (r *sparseRegression) add(row []float64) {
	r.count++
	floats.Sub(row, r.mean)
	floats.AddScaled(r.mean, 1/r.count, row)
	r.products.SymRankOne(r.products, 1-1/r.count, mat.NewVecDense(len(row), row))
}

// solve finds the slopes, if the rows have grown by half since it last did. With all columns standardised, each slope
// is a sparse group of [fitCoefficients], so that it vanishes unless the outcomes ask for it.
func (r *sparseRegression) solve() {
	columns := len(r.slopes)
	if r.count < refitGrowth*r.solvedAt || r.products.At(columns, columns) == 0 {
		return
	}
	r.solvedAt = r.count

	scales := make([]float64, columns+1) // 1 over each standard deviation, or 0 for a column that has never varied
	for j := range scales {
		if squares := r.products.At(j, j); squares > 0 {
			scales[j] = math.Sqrt(r.count / squares)
		}
	}
	sums := populationSums{
		prior:       &prior{coefficients: make([]float64, columns)},
		score:       make([]float64, columns),
		information: mat.NewSymDense(columns, nil),
	}
	group := coefficientGroup{shape: diagonal(featureVariance), inverseShape: diagonal(1 / featureVariance), sparse: true}
	groups := slices.Repeat([]coefficientGroup{group}, columns)
	for j := range columns {
		groups[j].first = j
		sums.score[j] = r.products.At(j, columns) * scales[j] * scales[columns]
		for k := range j + 1 {
			sums.information.SetSym(j, k, r.products.At(j, k)*scales[j]*scales[k])
		}
	}
	r.slopes, _ = fitCoefficients(&sums, groups)
	floats.Mul(r.slopes, scales[:columns])
}
