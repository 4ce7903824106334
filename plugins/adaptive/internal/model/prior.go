package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// These are the variances of the coefficients, where τ is 1. The others have the variance 1.
const (
	levelVariance   = 9   // the mean chance may be anything from 5% to 95%, within one standard deviation
	ageVariance     = 0.5 // the age may move the odds by a factor of 2
	lastingVariance = 0.1 // of Dose and Wear, which reach 3 and more
	featureVariance = 0.1 // several features add up
	// smoothness is the correlation of the age's effect between neighbouring knots.
	smoothness = 0.7
	// kinship is the correlation of PlayTired between pairs of kinds that differ in one of the two.
	kinship = 0.7
)

// Arms are presumed to differ by these variances, until their outcomes say otherwise. They are empirical, and
// TestLongListsOnDrawnProgrammes and host/e2e's TestLongAdaptive… guard them.
const (
	personalLevel   = 1
	personalPlay    = 0.5
	personalLast    = 0.03
	personalContext = 0.2 // over all its columns
)

// prior is the distribution of weights that all arms share: w ~ N(m + B·z, Σ), for an arm with the features z.
// It never changes once made, so that a belief can name the one that it rests on.
type prior struct {
	// coefficients is m, and then a row of B for each featured weight.
	coefficients          []float64
	covariance, precision *mat.SymDense
	spread                belief // holds Σ in the form that a newcomer's belief starts from
}

func newPrior(coefficients []float64, covariance *mat.SymDense) *prior {
	p := &prior{
		coefficients: coefficients,
		covariance:   covariance,
		precision:    inverse(covariance),
		spread:       newBeliefs(1, covariance.SymmetricDim())[0],
	}
	var root mat.TriDense
	factorise(p.precision).UTo(&root)
	p.spread.setRoot(&root)
	return p
}

// meanOf writes m + B·z.
func (p *prior) meanOf(mean, z []float64) {
	slopes := p.coefficients[copy(mean, p.coefficients):]
	for k := 0; len(slopes) > 0; k++ {
		for j, value := range z {
			mean[k] += slopes[j] * value
		}
		slopes = slopes[len(z):]
	}
}

// group is some neighbouring coefficients, whose own prior is N(0, τ·shape).
type group struct {
	first          int
	shape, inverse *mat.SymDense
	// optional says that τ is fitted, so that the group vanishes where the outcomes do not ask for it. Else τ is 1.
	optional bool
	// personal is the variance between arms that is presumed of a weight in which they may differ even if its
	// mean is 0. For the other weights it is 0, and arms are presumed to differ in proportion to the mean.
	personal float64
}

func (g *group) size() int { return g.shape.SymmetricDim() }

// ageShape makes the age's effect smooth: each knot's is like its neighbours'.
func ageShape() *mat.SymDense {
	const knots = len(AgeKnots)
	shape := mat.NewSymDense(knots, nil)
	for i := range knots {
		for j := i; j < knots; j++ {
			shape.SetSym(i, j, ageVariance*math.Pow(smoothness, float64(j-i)))
		}
	}
	return shape
}

// tiredShape makes kinds of play alike in how they tire, and in what they lose by it, until outcomes say otherwise.
func tiredShape(kinds int) *mat.SymDense {
	alike := mat.NewDense(kinds, kinds, slices.Repeat([]float64{kinship}, kinds*kinds))
	for kind := range kinds {
		alike.Set(kind, kind, 1)
	}
	var shape mat.Dense
	shape.Kronecker(alike, alike)
	return mat.NewSymDense(kinds*kinds, shape.RawMatrix().Data)
}

// lagShape gives each tent a total effect, over all the rounds under it, of variance 1.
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

// newGroups returns the groups of m, and then those of B.
func newGroups(at *Layout, contexts, features int) []group {
	var groups []group
	next := 0
	add := func(count int, g group) {
		g.inverse = inverse(g.shape)
		for range count {
			g.first = next
			groups = append(groups, g)
			next += g.size()
		}
	}

	kinds := at.kinds
	add(1, group{shape: diagonal(levelVariance), personal: personalLevel})        // Level
	add(kinds, group{shape: diagonal(1), personal: personalPlay})                 // Play
	add(1, group{shape: diagonal(1), personal: personalLast, optional: true})     // Last
	add(kinds, group{shape: diagonal(1), personal: personalLast, optional: true}) // PlayLast
	add(1, group{shape: tiredShape(kinds), optional: true})                       // PlayTired
	add(kinds, group{shape: diagonal(lastingVariance), optional: true})           // Dose
	add(kinds, group{shape: diagonal(lastingVariance), optional: true})           // Wear
	add(kinds, group{shape: lagShape(), optional: true})
	add(1, group{shape: ageShape(), optional: true})
	add(at.Size-at.Context, group{shape: diagonal(1), personal: personalContext / float64(contexts), optional: true})
	if features > 0 {
		slopes := diagonal(slices.Repeat([]float64{featureVariance}, features)...)
		add(at.featured(), group{shape: slopes, optional: true})
	}
	return groups
}
