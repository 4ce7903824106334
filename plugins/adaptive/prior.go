package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// These give the shapes of the coefficient groups: the coefficients' own prior variances, where τ is 1. A coefficient
// that is not named here has the variance 1.
const (
	levelVariance   = 9   // the mean probability may be anything from 5% to 95%, within one standard deviation
	ageVariance     = 0.5 // the age may move the odds by a factor of 2
	lastingVariance = 0.1 // for the dose and the wear, whose regressors reach 3 and more
	recentVariance  = 0.1 // as a play adds about 4 to the block recent, over all its ages
	aimVariance     = 4   // an arm's odds of success may differ as much as its odds of a play do, or more
	// knotCorrelation is the correlation of the age's effect between neighbouring knots.
	knotCorrelation = 0.7
	// actionCorrelation is the correlation between two actions of playLast, of playFatigue and of the dose.
	actionCorrelation = 0.7
)

// The hyperprior expects arms to differ by these variances, until their outcomes say otherwise. They are empirical, and
// TestLongListsOnDrawnProgrammes and host/e2e's TestLongAdaptive… guard them.
const (
	levelBetweenArms   = 1
	playBetweenArms    = 0.5
	lastBetweenArms    = 0.03
	aimBetweenArms     = 0.01
	contextBetweenArms = 0.2 // shared among all the context's columns
)

// prior is the distribution of weights that all arms share: w ~ N(m + B·z, Σ), for an arm with the features z. A prior
// never changes once it is made, so that each posterior can point to the one that it is based on.
type prior struct {
	coefficients []float64 // m
	featureSlopes
	covariance, precision *mat.SymDense
	centred               posterior // N(0, Σ), in the form of a posterior, which a new arm copies
}

func newPrior(coefficients []float64, b featureSlopes, covariance *mat.SymDense) *prior {
	p := &prior{
		coefficients:  coefficients,
		featureSlopes: b,
		covariance:    covariance,
		precision:     inverse(covariance),
		centred:       newPosteriors(1, covariance.SymmetricDim())[0],
	}
	var root mat.TriDense
	factorise(p.precision).UTo(&root)
	p.centred.setRoot(&root)
	return p
}

// meanOf writes to mean the prior mean m + B·z of the weights of an arm with the features z.
func (p *prior) meanOf(mean, z []float64) {
	copy(mean, p.coefficients)
	p.addTo(mean, z)
}

// coefficientGroup is some neighbouring coefficients of the prior, such as the means of the lags. They have
// their own prior, N(0, τ·shape), with one scale τ for the whole group.
type coefficientGroup struct {
	first               int // the place of the first coefficient
	shape, inverseShape *mat.SymDense
	// sparse says that τ is fitted, so that the group shrinks to 0 unless the outcomes ask for it. Otherwise τ is 1.
	sparse bool
	// betweenArms is the variance between arms that the hyperprior expects of a weight in which arms may differ even if
	// its mean is 0. It is 0 for the other weights, in which arms are expected to differ in proportion to the mean.
	betweenArms float64
}

func (g *coefficientGroup) size() int { return g.shape.SymmetricDim() }

// ageShape returns the shape that makes the age's effect smooth: the effect at each knot is like that at its
// neighbours.
func ageShape() *mat.SymDense {
	const knots = len(ageKnots)
	shape := mat.NewSymDense(knots, nil)
	for i := range knots {
		for j := i; j < knots; j++ {
			shape.SetSym(i, j, ageVariance*math.Pow(knotCorrelation, float64(j-i)))
		}
	}
	return shape
}

// actionShape returns the shape of a weight that each action has, with its variance and its correlation between two
// actions.
func actionShape(actions int, variance, correlation float64) *mat.SymDense {
	shape := mat.NewSymDense(actions, slices.Repeat([]float64{variance * correlation}, actions*actions))
	for i := range actions {
		shape.SetSym(i, i, variance)
	}
	return shape
}

// lagShape returns the shape under which each tent's total effect, over all the ages that it covers, has the variance
// 1.
func lagShape() *mat.SymDense {
	var variances []float64
	for k := range lagKnots {
		area := 0.0
		for _, tents := range lagTents {
			area += tents[k]
		}
		variances = append(variances, 1/(area*area))
	}
	return diagonal(variances...)
}

// newGroups returns the groups of m, in the order of the regressors.
func newGroups(at *layout, contexts int) []coefficientGroup {
	var groups []coefficientGroup
	next := 0
	add := func(count int, g coefficientGroup) { // adds count groups like g
		g.inverseShape = inverse(g.shape)
		for range count {
			g.first = next
			groups = append(groups, g)
			next += g.size()
		}
	}

	alike := func(variance float64) *mat.SymDense { return actionShape(at.k, variance, actionCorrelation) }
	add(1, coefficientGroup{shape: diagonal(levelVariance), betweenArms: levelBetweenArms})  // level
	add(at.k, coefficientGroup{shape: diagonal(1), betweenArms: playBetweenArms})            // play
	add(1, coefficientGroup{shape: diagonal(1), betweenArms: lastBetweenArms, sparse: true}) // last
	add(1, coefficientGroup{shape: alike(1), betweenArms: lastBetweenArms, sparse: true})    // playLast
	add(1, coefficientGroup{shape: alike(1), sparse: true})                                  // playFatigue
	if at.severalKinds() {
		add(1, coefficientGroup{shape: actionShape(at.k, 1, 0), sparse: true})              // tiring
		add(1, coefficientGroup{shape: actionShape(at.k, recentVariance, 0), sparse: true}) // recent
	}
	add(1, coefficientGroup{shape: alike(lastingVariance), sparse: true})    // dose
	add(1, coefficientGroup{shape: diagonal(lastingVariance), sparse: true}) // wear
	add(1, coefficientGroup{shape: lagShape(), sparse: true})                // lags
	add(1, coefficientGroup{shape: ageShape(), sparse: true})                // ages

	add(1, coefficientGroup{shape: diagonal(aimVariance), betweenArms: aimBetweenArms}) // aim
	perColumn := contextBetweenArms / float64(contexts)
	add(at.size-at.contexts, coefficientGroup{shape: diagonal(1), betweenArms: perColumn, sparse: true}) // context
	return groups
}
