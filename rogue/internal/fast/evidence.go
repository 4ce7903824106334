package fast

import "math"

// negligibleLogit is the spread of logits below which a first state counts as forgotten, given n
// outcomes. The fewer they are, the more each one's error counts. Both numbers are empirical.
func negligibleLogit(n int) float64 {
	const perOutcome, most = 2e-5, 1e-3
	return min(perOutcome*float64(n+1), most)
}

// tally is a number of outcomes and their sum. At a Chebyshev node both are shares, and may be negative.
type tally struct{ weight, total float64 }

// observation is the outcomes that fell in one state.
type observation struct {
	track
	tally
	newKinks bool // whether its ramps have kinks that those of the observation before it lack
}

// evidence is an arm's outcomes, in a form that stops growing once the arm has forgotten its first state.
//
// Until then each outcome is kept. From then on u = b − a is known, and all that the solver needs
// are sums Σ f(θ + u) and Σ r·f(θ + u) of smooth functions f. Interpolation gives f(θ + u) as
// Σⱼ ℓⱼ(u)·f(θ + uⱼ) over the nodes uⱼ, so an outcome at u counts as ℓⱼ(u) outcomes at each node.
type evidence struct {
	n     int
	early []observation
	later []tally    // one for each node
	grid  *chebyshev // nil if no outcome may be folded
}

func (e *evidence) add(now *track, outcome float64) {
	e.n++
	if e.grid == nil || !now.forgotten() {
		o := observation{track: *now, tally: tally{weight: 1, total: outcome}}
		o.newKinks = len(e.early) == 0 || now.clippedSince(&e.early[len(e.early)-1].track)
		e.early = append(e.early, o)
		return
	}
	if e.later == nil {
		e.later = make([]tally, len(e.grid.nodes))
	}
	e.grid.fold(now.b.Min-now.a.Min, outcome, e.later)
}

// chebyshev interpolates on [−1, 1] by the barycentric formula:
//
//	ℓⱼ(u) = (wⱼ / (u − uⱼ)) / Σₖ wₖ / (u − uₖ),   uⱼ = cos φⱼ,   wⱼ = (−1)ʲ sin φⱼ,   φⱼ = π(j + ½)/n.
type chebyshev struct {
	nodes, weights []float64
	terms          []float64 // memory for fold
}

const (
	// foldAccuracy is the inverse of the interpolation's error.
	foldAccuracy = 1e6
	// maxFoldedSteepness is where the mean's tails, about e^(−2s), come near that error.
	maxFoldedSteepness = 6
	minNodes           = 4
)

// newChebyshev returns enough nodes to interpolate σ(s·u), or nil if it is too steep.
// σ(s·u) has poles at ±iπ/s, so each node divides the error by e^asinh(π/s).
// A steep mean has small tails, for which the error must be e^(2(s − 1)) times smaller still.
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
func (c *chebyshev) fold(u, outcome float64, tallies []tally) {
	sum := 0.0
	for j, node := range c.nodes {
		if u == node {
			tallies[j].weight++
			tallies[j].total += outcome
			return
		}
		c.terms[j] = c.weights[j] / (u - node)
		sum += c.terms[j]
	}

	scale := 1 / sum
	for j, term := range c.terms {
		share := term * scale
		tallies[j].weight += share
		tallies[j].total += share * outcome
	}
}
