package fast

import "math"

// negligibleLogit returns the spread of logits below which an arm with n outcomes counts as having forgotten its first
// state. The fewer the outcomes, the more an error in one of them matters. Both numbers are empirical.
func negligibleLogit(n int) float64 {
	const perOutcome, most = 2e-5, 1e-3
	return min(perOutcome*float64(n+1), most)
}

// outcomeSums is the number of some outcomes and their sum, which is all that the likelihood needs of them. At a
// Chebyshev node both are sums of interpolation weights, and may be negative.
type outcomeSums struct{ count, sum float64 }

// observation is some outcomes, with the state in which they fell.
type observation struct {
	stateMap
	outcomeSums
	newKinks bool // whether its state has kinks that the previous observation's state lacks
}

// evidence is an arm's outcomes, in a form that stops growing once the arm has forgotten its first state.
//
// Until then each outcome is kept. From then on u = b − a is known in each round, and all that the solver needs are
// sums Σ f(θ + u) and Σ r·f(θ + u), over the outcomes r, of smooth functions f. Interpolation gives f(θ + u) as
// Σⱼ ℓⱼ(u)·f(θ + uⱼ) over some nodes uⱼ. So an outcome at u is folded in as ℓⱼ(u) outcomes at each node.
type evidence struct {
	n         int           // the number of outcomes
	early     []observation // the outcomes that are kept one by one
	later     []outcomeSums // the folded outcomes, at each node
	chebyshev *chebyshev    // nil if the mean is too steep for any outcome to be folded
}

// add takes in an outcome that fell in a state.
func (e *evidence) add(state *stateMap, outcome float64) {
	e.n++
	if e.chebyshev == nil || !state.forgotFirstState() {
		o := observation{stateMap: *state, outcomeSums: outcomeSums{count: 1, sum: outcome}}
		o.newKinks = len(e.early) == 0 || state.clippedSince(&e.early[len(e.early)-1].stateMap)
		e.early = append(e.early, o)
		return
	}
	if e.later == nil {
		e.later = make([]outcomeSums, len(e.chebyshev.nodes))
	}
	e.chebyshev.fold(state.b.Min-state.a.Min, outcome, e.later)
}

// chebyshev interpolates on [−1, 1] between n Chebyshev nodes uⱼ, by the barycentric formula with the weights wⱼ:
//
//	ℓⱼ(u) = (wⱼ / (u − uⱼ)) / Σₖ wₖ / (u − uₖ),   uⱼ = cos φⱼ,   wⱼ = (−1)ʲ sin φⱼ,   φⱼ = π(j + ½)/n.
type chebyshev struct {
	nodes, weights []float64
	terms          []float64 // working memory for fold
}

const (
	// foldAccuracy is the inverse of the interpolation's error.
	foldAccuracy = 1e6
	// maxFoldedSteepness is where the mean's tails, about e^(−2s), come near that error.
	maxFoldedSteepness = 6
	minNodes           = 4
)

// newChebyshev returns an interpolation with enough nodes for σ(s·u), or nil if the steepness s is too great. σ(s·u)
// has poles at ±iπ/s, so each node divides the error by e^asinh(π/s). A steep mean has small tails, for which the error
// must be e^(2(s − 1)) times smaller still.
func newChebyshev(steepness float64) *chebyshev {
	if steepness > maxFoldedSteepness {
		return nil
	}
	needed := math.Log(foldAccuracy) + 2*(steepness-1)
	perNode := math.Asinh(math.Pi / steepness)
	n := max(minNodes, int(math.Ceil(needed/perNode)))

	c := &chebyshev{terms: make([]float64, n)}
	for j := range n {
		weight, node := math.Sincos(math.Pi * (float64(j) + 0.5) / float64(n))
		if j%2 == 1 {
			weight = -weight
		}
		c.nodes = append(c.nodes, node)
		c.weights = append(c.weights, weight)
	}
	return c
}

// fold gives each node its share ℓⱼ(u) of an outcome at u.
func (c *chebyshev) fold(u, outcome float64, sums []outcomeSums) {
	denominator := 0.0
	for j, node := range c.nodes {
		if u == node {
			sums[j].count++
			sums[j].sum += outcome
			return
		}
		c.terms[j] = c.weights[j] / (u - node)
		denominator += c.terms[j]
	}

	scale := 1 / denominator
	for j, term := range c.terms {
		share := term * scale
		sums[j].count += share
		sums[j].sum += share * outcome
	}
}
