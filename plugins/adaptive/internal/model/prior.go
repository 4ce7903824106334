package model

import (
	"gonum.org/v1/gonum/mat"
)

// featured is how many weights the features move: Level, Play, Last and PlayLast.
const featured = PlayLast + 1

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
		spread:       newBelief(covariance.SymmetricDim()),
	}
	var root mat.TriDense
	factorise(p.precision).UTo(&root)
	p.spread.setRoot(&root)
	return p
}

// meanOf writes m + B·z.
func (p *prior) meanOf(mean, z []float64) {
	slopes := p.coefficients[copy(mean, p.coefficients):]
	for k := range featured {
		for j, value := range z {
			mean[k] += slopes[k*len(z)+j] * value
		}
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

func diagonal(variances ...float64) *mat.SymDense {
	shape := mat.NewSymDense(len(variances), nil)
	for i, variance := range variances {
		shape.SetSym(i, i, variance)
	}
	return shape
}

// ageShape is the covariance of a random walk that goes back from 0 at Memory, by one step to a knot.
func ageShape() *mat.SymDense {
	const knots = len(AgeKnots)
	shape := mat.NewSymDense(knots, nil)
	for i := range knots {
		for j := i; j < knots; j++ {
			shape.SetSym(i, j, float64(knots-j)/float64(knots))
		}
	}
	return shape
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

var (
	// levelVariance lets the mean chance be anything from 2% to 98%, within two standard deviations.
	levelVariance = float64(9)
	// Arms are presumed to differ by these variances, until their outcomes say otherwise. They are empirical.
	personalLevel, personalPlay, personalLast, personalContext = 1.0, float64(0.5), float64(0.03), float64(0.2)
	// featureVariance is where the search for a slope's variance starts: a feature moves a weight by some tenths.
	featureVariance = 0.1
)

// newGroups returns the groups of m, and then those of B.
func newGroups(contexts, features int) []group {
	var groups []group
	next := 0
	add := func(g group) {
		g.first = next
		g.inverse = inverse(g.shape)
		groups = append(groups, g)
		next += g.size()
	}

	add(group{shape: diagonal(levelVariance), personal: personalLevel})
	add(group{shape: diagonal(1), personal: personalPlay})
	add(group{shape: diagonal(1), personal: personalLast, optional: true}) // Last
	add(group{shape: diagonal(1), personal: personalLast, optional: true}) // PlayLast
	add(group{shape: diagonal(1), optional: true})                         // PlayTired
	add(group{shape: diagonal(1), optional: true})                         // Dose
	add(group{shape: diagonal(1), optional: true})                         // Wear
	add(group{shape: lagShape(), optional: true})
	add(group{shape: ageShape(), optional: true})
	for range 2 * contexts {
		add(group{shape: diagonal(1), personal: personalContext / float64(contexts), optional: true})
	}
	for k := 0; k < featured && features > 0; k++ {
		variances := make([]float64, features)
		for j := range variances {
			variances[j] = featureVariance
		}
		add(group{shape: diagonal(variances...), optional: true})
	}
	return groups
}

// addBlock adds scale·block to a matrix, on its diagonal from some place on.
func addBlock(to *mat.SymDense, first int, scale float64, block *mat.SymDense) {
	for i := range block.SymmetricDim() {
		for j := range i + 1 {
			to.SetSym(first+i, first+j, to.At(first+i, first+j)+scale*block.At(i, j))
		}
	}
}

// factorise needs a matrix that is positive definite but for rounding, which it mends by raising the diagonal.
func factorise(m *mat.SymDense) *mat.Cholesky {
	var factor mat.Cholesky
	for share := 1e-12; !factor.Factorize(m); share *= 10 {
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
