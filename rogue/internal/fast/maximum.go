package fast

import (
	"math"
	"slices"
)

// These are empirical.
const (
	worthSearching = 1e-8  // how far below the best loss a cell's lower bound must be
	worthMoving    = 1e-10 // how far below the best loss a point must be to replace it
	maxThetaStarts = 50    // beyond the first, for a loss with several dips
)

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
func (l *likelihood) cuttingPlanes(searched cellIndex, best point, least float64) point {
	l.gap = l.lossPlane(best)
	l.listCells(least, least-worthSearching)
	at, open := l.nextCell(searched, least, least-worthSearching)
	for open {
		p, loss := l.newton(l.cell(at), best, math.Inf(1))
		gap := l.lossPlane(p)
		if loss < least-worthMoving {
			best, least, l.gap = p, loss, gap
		}
		at, open = l.nextCell(at, loss, least-worthSearching)
	}
	return best
}

// lossPlane is [likelihood.tangentPlane] for the Bernoulli loss. It returns the most that the plane falls anywhere.
func (l *likelihood) lossPlane(p point) (gap float64) {
	l.fit(p)
	l.tangentPlane(p, func(t *term) float64 { return t.weight*t.mean - t.total })
	return max(0, -slices.Min(l.bRise)-slices.Min(l.aRise))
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
