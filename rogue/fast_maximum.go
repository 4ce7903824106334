package rogue

import (
	"math"
	"slices"
)

// rival is a cell that may hold a likelier point, and the least that the loss can be in it.
type rival struct {
	at    [2]int
	floor float64
}

// maximum returns the maximum-likelihood estimate. Any start gives the same fit. Each cell that it
// searches gives a tangent plane under the loss, and it goes on with the cell that these leave lowest.
func (l *likelihood) maximum(start point) point {
	var at [2]int
	at[0], _ = slices.BinarySearch(l.bKnots[1:len(l.bKnots)-1], start[1])
	at[1], _ = slices.BinarySearch(l.aKnots[1:len(l.aKnots)-1], start[2])
	best, least := l.newton(l.cell(at), start, math.Inf(1))
	if l.cells() == 1 && l.concave() {
		return best
	}
	l.rivals = l.rivals[:0]
	for i := range len(l.bKnots) - 1 {
		for j := range len(l.aKnots) - 1 {
			l.rivals = append(l.rivals, rival{[2]int{i, j}, math.Inf(-1)})
		}
	}
	if !l.concave() {
		return l.fromAllSides(best, least)
	}
	for p, loss := best, least; ; {
		l.tilt(p, func(t *term, z float64) float64 {
			_, slope, _ := l.measure(t, z)
			return slope
		})
		open, next := l.rivals[:0], rival{floor: math.Inf(1)}
		for _, r := range l.rivals {
			i, j := r.at[0], r.at[1]
			r.floor = max(r.floor, loss+min(l.bTilt[i], l.bTilt[i+1])+min(l.aTilt[j], l.aTilt[j+1]))
			if r.at != at && r.floor < least-1e-8 {
				if open = append(open, r); r.floor < next.floor {
					next = r
				}
			}
		}
		if l.rivals, at = open, next.at; len(open) == 0 {
			return best
		}
		if p, loss = l.newton(l.cell(at), best, math.Inf(1)); loss < least-1e-10 {
			best, least = p, loss
		}
	}
}

// fromAllSides searches cells in which the loss may have several dips: from each
// extreme first state, and from θs that are a logit apart if its range is wider.
func (l *likelihood) fromAllSides(best point, least float64) point {
	thetas, side := []float64{best[0]}, l.box[0]
	for k, n := 0.0, min(math.Ceil(l.steepness*side.Width()), 50); n > 1 && k <= n; k++ {
		thetas = append(thetas, side.Min+side.Width()*k/n)
	}
	if l.early == 0 && len(thetas) == 1 {
		return best
	}
	for _, r := range l.rivals {
		c := l.cell(r.at)
		for _, theta := range thetas {
			for _, b := range slices.Compact([]float64{c[1].Min, c[1].Max}) {
				for _, a := range slices.Compact([]float64{c[2].Min, c[2].Max}) {
					if p, loss := l.newton(c, point{theta, b, a}, least); loss < least-1e-10 {
						best, least = p, loss
					}
				}
			}
		}
	}
	return best
}

// atTheta is maximum over the first state alone.
func (l *likelihood) atTheta(start point) point {
	side, terms := l.box[0], l.terms
	l.box[0], l.terms = Interval{start[0], start[0]}, terms[:l.early]
	best := l.maximum(start)
	l.box[0], l.terms = side, terms
	return best
}
