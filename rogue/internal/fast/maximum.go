package fast

import (
	"math"
	"slices"

	"cobrah/rogue/internal/problem"
)

// These are empirical.
const (
	worthSearching = 1e-8  // how far below the best loss a cell's lower bound must be
	worthMoving    = 1e-10 // how far below the best loss a point must be to replace it
	maxThetaStarts = 50    // beyond the first, for a loss with several dips
)

// candidate is a cell that may hold a likelier point, and a lower bound on the loss in it.
type candidate struct {
	at         cellIndex
	lowerBound float64
}

// maximum returns the maximum-likelihood estimate. Any start gives the same fit.
func (l *likelihood) maximum(start point) point {
	at := l.indexOf(start)
	best, least := l.newton(l.cell(at), start, math.Inf(1))
	if !l.bernoulli() {
		return l.multistart(best, least)
	}
	if l.cells() == 1 {
		return best
	}
	return l.cuttingPlanes(at, best, least)
}

// cuttingPlanes finds the best cell of a loss that is convex in the logits, given the minimum of one cell.
// Each minimum gives a tangent plane under the loss, and the next cell is the one that these leave lowest.
func (l *likelihood) cuttingPlanes(searched cellIndex, best point, least float64) point {
	l.candidates = l.candidates[:0]
	for b := range len(l.bKnots) - 1 {
		for a := range len(l.aKnots) - 1 {
			l.candidates = append(l.candidates, candidate{at: cellIndex{b: b, a: a}, lowerBound: math.Inf(-1)})
		}
	}

	p, loss := best, least
	for {
		l.tangentPlane(p, func(t *term, z float64) float64 {
			_, slope, _ := l.objective(t, z)
			return slope
		})

		open := l.candidates[:0]
		next := candidate{lowerBound: math.Inf(1)}
		for _, c := range l.candidates {
			bRise := min(l.bRise[c.at.b], l.bRise[c.at.b+1])
			aRise := min(l.aRise[c.at.a], l.aRise[c.at.a+1])
			c.lowerBound = max(c.lowerBound, loss+bRise+aRise)
			if c.at != searched && c.lowerBound < least-worthSearching {
				open = append(open, c)
				if c.lowerBound < next.lowerBound {
					next = c
				}
			}
		}
		l.candidates = open
		if len(open) == 0 {
			return best
		}

		searched = next.at
		p, loss = l.newton(l.cell(searched), best, math.Inf(1))
		if loss < least-worthMoving {
			best, least = p, loss
		}
	}
}

// multistart improves on the best point of a loss that may have several dips in a cell.
// It searches each cell from each of its extreme first states, at each of thetaStarts.
func (l *likelihood) multistart(best point, least float64) point {
	thetas := l.thetaStarts(best[axisTheta])
	if l.early == 0 && len(thetas) == 1 {
		return best
	}

	searchCell := func(c cell) {
		for _, theta := range thetas {
			for _, b := range ends(c[axisB]) {
				for _, a := range ends(c[axisA]) {
					p, loss := l.newton(c, point{theta, b, a}, least)
					if loss < least-worthMoving {
						best, least = p, loss
					}
				}
			}
		}
	}
	for b := range len(l.bKnots) - 1 {
		for a := range len(l.aKnots) - 1 {
			searchCell(l.cell(cellIndex{b: b, a: a}))
		}
	}
	return best
}

// thetaStarts returns the given θ and, if θ's range is wider than a logit, θs that are about a logit apart.
func (l *likelihood) thetaStarts(first float64) []float64 {
	thetas := []float64{first}
	side := l.box[axisTheta]
	steps := min(math.Ceil(l.steepness*side.Width()), maxThetaStarts)
	if steps > 1 {
		for k := 0.0; k <= steps; k++ {
			thetas = append(thetas, side.Min+side.Width()*k/steps)
		}
	}
	return thetas
}

// ends returns the distinct ends of a side.
func ends(side interval) []float64 { return slices.Compact([]float64{side.Min, side.Max}) }

// bestFirstState is maximum with θ held at the start's. Only the early terms can then change.
func (l *likelihood) bestFirstState(start point) point {
	thetas, terms := l.box[axisTheta], l.terms
	l.box[axisTheta] = problem.Exactly(start[axisTheta])
	l.terms = terms[:l.early]
	best := l.maximum(start)
	l.box[axisTheta], l.terms = thetas, terms
	return best
}
