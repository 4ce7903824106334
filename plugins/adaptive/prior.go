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
	featureVariance = 0.1 // small, as the effects of several features add up
	// knotCorrelation is the correlation of the age's effect between neighbouring knots.
	knotCorrelation = 0.7
	// actionCorrelation is the correlation of playFatigue between two pairs of actions that differ in one of their two
	// members.
	actionCorrelation = 0.7
)

// The hyperprior expects arms to differ by these variances, until their outcomes say otherwise. They are empirical, and
// TestLongListsOnDrawnProgrammes and host/e2e's TestLongAdaptive… guard them.
const (
	levelBetweenArms   = 1
	playBetweenArms    = 0.5
	lastBetweenArms    = 0.03
	contextBetweenArms = 0.2 // shared among all the context's columns
)

// prior is the distribution of weights that all arms share: w ~ N(m + B·z, Σ), for an arm with the features z. A prior
// never changes once it is made, so that each posterior can point to the one that it is based on.
type prior struct {
	// coefficients is m, and then a row of B for each weight that depends on the features.
	coefficients          []float64
	covariance, precision *mat.SymDense
	centred               posterior // N(0, Σ), in the form of a posterior, which a new arm copies
}

func newPrior(coefficients []float64, covariance *mat.SymDense) *prior {
	p := &prior{
		coefficients: coefficients,
		covariance:   covariance,
		precision:    inverse(covariance),
		centred:      newPosteriors(1, covariance.SymmetricDim())[0],
	}
	var root mat.TriDense
	factorise(p.precision).UTo(&root)
	p.centred.setRoot(&root)
	return p
}

// meanOf writes to mean the prior mean m + B·z of the weights of an arm with the features z.
func (p *prior) meanOf(mean, z []float64) {
	slopes := p.coefficients[copy(mean, p.coefficients):]
	for k := 0; len(slopes) > 0; k++ {
		for j, value := range z {
			mean[k] += slopes[j] * value
		}
		slopes = slopes[len(z):]
	}
}

// coefficientGroup is some neighbouring coefficients of the prior, such as the means of one action's lags. They have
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

// fatigueShape returns the shape that makes actions alike, until outcomes say otherwise, both in the fatigue that they
// cause and in what they lose by fatigue.
func fatigueShape(playActions int) *mat.SymDense {
	correlations := slices.Repeat([]float64{actionCorrelation}, playActions*playActions)
	alike := mat.NewDense(playActions, playActions, correlations)
	for i := range playActions {
		alike.Set(i, i, 1)
	}
	var shape mat.Dense
	shape.Kronecker(alike, alike)
	return mat.NewSymDense(playActions*playActions, shape.RawMatrix().Data)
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

// newGroups returns the groups of m, in the order of the regressors, and then one group for each row of B.
func newGroups(at *layout, contexts, features int) []coefficientGroup {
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

	playActions := at.k
	add(1, coefficientGroup{shape: diagonal(levelVariance), betweenArms: levelBetweenArms})            // level
	add(playActions, coefficientGroup{shape: diagonal(1), betweenArms: playBetweenArms})               // play
	add(1, coefficientGroup{shape: diagonal(1), betweenArms: lastBetweenArms, sparse: true})           // last
	add(playActions, coefficientGroup{shape: diagonal(1), betweenArms: lastBetweenArms, sparse: true}) // playLast
	add(1, coefficientGroup{shape: fatigueShape(playActions), sparse: true})                           // playFatigue
	add(playActions, coefficientGroup{shape: diagonal(lastingVariance), sparse: true})                 // dose
	add(playActions, coefficientGroup{shape: diagonal(lastingVariance), sparse: true})                 // wear
	add(playActions, coefficientGroup{shape: lagShape(), sparse: true})                                // lags
	add(1, coefficientGroup{shape: ageShape(), sparse: true})                                          // ages
	perColumn := contextBetweenArms / float64(contexts)
	add(at.size-at.contexts, coefficientGroup{shape: diagonal(1), betweenArms: perColumn, sparse: true}) // context
	if features > 0 {
		slopes := diagonal(slices.Repeat([]float64{featureVariance}, features)...)
		add(at.featured(), coefficientGroup{shape: slopes, sparse: true})
	}
	return groups
}
