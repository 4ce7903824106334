package main

// This file fits B, the slopes of the arms' weights in their features, in a time that grows in line with the features.
//
// Each row of B gives an arm a number, its product with the features zᵢ, which is added to some of the arm's weights.
// Let Wᵢ be the information of an arm's outcomes about those numbers. The information about B is then Σ Wᵢ ⊗ zᵢ·zᵢᵀ,
// which is too large to invert. So each Wᵢ is taken to be their mean W. Along each principal axis of the features, with
// the eigenvalue d, the slopes then have the information d·W, and are fitted apart from those along other axes.
//
// That only chooses the direction of a step. The gradient and the step's length are exact, so the steps still lead to
// the posterior mode.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// featureVariance is a slope's prior variance where τ is 1. It is small, as the effects of several features add up.
const featureVariance = 0.1

// featureSlopes is B. It is empty if there are no features.
type featureSlopes struct {
	slopes *mat.Dense // a column for each feature
	rows   [][]int    // the weights that each row moves
}

// newFeatureSlopes returns a B that is 0. It has a row for the level, one for last, and one each for the play and the
// playLast of all actions together. With several kinds of play, each kind's play also has a row of its own.
func newFeatureSlopes(at *layout, features int) featureSlopes {
	if features == 0 {
		return featureSlopes{}
	}
	var plays, playLasts []int
	for action := 1; action <= at.k; action++ {
		plays = append(plays, at.play(action))
		playLasts = append(playLasts, at.playLast(action))
	}
	rows := [][]int{{level}, plays, {at.last}, playLasts}
	if at.severalKinds() {
		rows = slices.AppendSeq(rows, slices.Chunk(plays, 1))
	}
	return featureSlopes{slopes: mat.NewDense(len(rows), features, nil), rows: rows}
}

// principalAxes is the eigenvectors and the eigenvalues of Σ zᵢ·zᵢᵀ, over some arms.
type principalAxes struct {
	arms    int // how many
	vectors mat.Dense
	values  []float64
}

// axesOf returns the principal axes of the sampled arms' features. They are found anew only if the sample has grown or
// shrunk by a tenth, since a step needs them only roughly.
func (l *learner) axesOf(sample []int) *principalAxes {
	if l.axes != nil && 10*max(len(sample)-l.axes.arms, l.axes.arms-len(sample)) <= l.axes.arms {
		return l.axes
	}
	products := mat.NewSymDense(len(l.z), nil)
	for _, i := range sample {
		products.SymRankOne(products, 1, mat.NewVecDense(len(l.z), l.featuresOf(i)))
	}
	l.axes = &principalAxes{arms: len(sample)}
	l.axes.values = eigen(products, &l.axes.vectors)
	return l.axes
}

// fitSlopes returns B after a step. It follows the sums of the sampled arms, whose marginal precisions add up to weight.
func (f *fitter) fitSlopes(sample []int, sums *populationSums, weight *mat.SymDense) *mat.Dense {
	old, rows := f.prior.slopes, f.prior.rows
	axes := f.axesOf(sample)
	meanInformation := mat.NewSymDense(len(rows), nil) // W
	for r, row := range rows {
		for s, other := range rows[:r+1] {
			sum := 0.0
			for _, i := range row {
				for _, j := range other {
					sum += weight.At(i, j)
				}
			}
			meanInformation.SetSym(r, s, sum/float64(axes.arms))
		}
	}

	var slopes, score, step mat.Dense
	slopes.Mul(old, &axes.vectors)
	score.Mul(sums.slopeScore, &axes.vectors)
	fitted, variances := fitAlongAxes(&slopes, &score, meanInformation, axes.values)
	step.Mul(fitted, axes.vectors.T())
	step.Sub(&step, old)

	// These are the first derivative of the log-posterior along the step, and minus the second.
	rise, curvature := 0.0, f.curvatureAlong(&step, sample)
	for r, variance := range variances {
		change := step.RawRowView(r)
		rise += floats.Dot(change, sums.slopeScore.RawRowView(r)) - floats.Dot(change, old.RawRowView(r))/variance
		curvature += floats.Dot(change, change) / variance
	}
	if !(rise > 0 && curvature > 0) { // the step is 0, but for rounding
		return old
	}
	step.Scale(min(rise/curvature, 1, maxStep/mat.Norm(&step, 2)), &step)
	step.Add(&step, old)
	return &step
}

// fitAlongAxes takes a Newton step for the slopes along each principal axis, and fits each row's prior variance on the
// way, as [fitCoefficients] does. slopes, score and the result have a column for each axis.
func fitAlongAxes(slopes, score *mat.Dense, information *mat.SymDense, eigenvalues []float64) (*mat.Dense, []float64) {
	rows := information.SymmetricDim()
	var targets mat.Dense
	targets.Mul(information, slopes)
	targets.Apply(func(r, axis int, v float64) float64 { return eigenvalues[axis]*v + score.At(r, axis) }, &targets)

	fitted := mat.NewDense(rows, len(eigenvalues), nil)
	variances := slices.Repeat([]float64{featureVariance}, rows)
	for step := 1; ; step++ {
		// With the variances D, and D^½·W·D^½ = U·Λ·Uᵀ, an axis has the posterior covariance G·(1 + d·Λ)⁻¹·Gᵀ for
		// G = D^½·U. So one factorisation serves all axes.
		scale := mat.NewSymDense(rows, nil)
		for r, variance := range variances {
			scale.SetSym(r, r, math.Sqrt(variance))
		}
		var u, g mat.Dense
		lambdas := eigen(sandwich(scale, information), &u)
		g.Mul(scale, &u)
		fitted.Mul(g.T(), &targets)
		fitted.Apply(func(k, axis int, v float64) float64 { return v / (1 + eigenvalues[axis]*lambdas[k]) }, fitted)
		fitted.Mul(&g, fitted)
		if step == tauSteps {
			return fitted, variances
		}

		degrees := make([]float64, rows) // how many of each row's slopes the data decide
		for k, lambda := range lambdas {
			decided := 0.0
			for _, d := range eigenvalues {
				decided += d * lambda / (1 + d*lambda)
			}
			for r := range degrees {
				degrees[r] += u.At(r, k) * u.At(r, k) * decided
			}
		}
		for r := range variances {
			row := fitted.RawRowView(r)
			variances[r] = featureVariance * nextTau(floats.Dot(row, row)/featureVariance, degrees[r])
		}
	}
}

// curvatureAlong returns minus the second derivative of the sampled arms' marginal log-likelihood along a change in B.
// For an arm whose prior mean moves by δ, that is δᵀΣ⁻¹δ − (Σ⁻¹δ)ᵀCᵢ(Σ⁻¹δ).
func (f *fitter) curvatureAlong(change *mat.Dense, sample []int) (sum float64) {
	delta, scaled := f.offset, f.gradient
	for _, i := range sample {
		delta.Zero()
		featureSlopes{change, f.prior.rows}.addTo(delta.RawVector().Data, f.featuresOf(i))
		scaled.MulVec(f.prior.precision, delta)
		sum += mat.Dot(delta, scaled)
		sum -= f.arms[i].variance(scaled.RawVector().Data)
	}
	return sum
}

// addTo adds B·z to the weights of an arm with the features z.
func (b featureSlopes) addTo(weights, z []float64) {
	for r, row := range b.rows {
		shift := floats.Dot(b.slopes.RawRowView(r), z)
		for _, i := range row {
			weights[i] += shift
		}
	}
}
