package fast

import (
	"math"
	"slices"
)

// This file is the bookkeeping of Kelley's cutting-plane method (1960), which both the estimate and the bound use.
// The minimum of one cell gives a plane under the objective, and the next cell is the one that the planes leave lowest.

// candidate is a cell that may hold a better point, and a lower bound on the objective in it.
type candidate struct {
	at         cellIndex
	lowerBound float64
}

// listCells begins the candidates with the cells in each row where the plane height + bRise + aRise goes below toBeat.
func (l *likelihood) listCells(height, toBeat float64) {
	l.candidates = l.candidates[:0]
	lowestARise := slices.Min(l.aRise)
	for b := range len(l.bKnots) - 1 {
		if height+min(l.bRise[b], l.bRise[b+1])+lowestARise >= toBeat {
			continue
		}
		for a := range len(l.aKnots) - 1 {
			l.candidates = append(l.candidates, candidate{at: cellIndex{b: b, a: a}, lowerBound: math.Inf(-1)})
		}
	}
}

// nextCell raises the candidates' bounds to the plane height + bRise + aRise. It drops the cell that
// has been searched and those that cannot go below toBeat, and returns the lowest of the others, if there is one.
func (l *likelihood) nextCell(searched cellIndex, height, toBeat float64) (at cellIndex, found bool) {
	open := l.candidates[:0]
	next := candidate{lowerBound: math.Inf(1)}
	for _, c := range l.candidates {
		bRise := min(l.bRise[c.at.b], l.bRise[c.at.b+1])
		aRise := min(l.aRise[c.at.a], l.aRise[c.at.a+1])
		c.lowerBound = max(c.lowerBound, height+bRise+aRise)
		if c.at != searched && c.lowerBound < toBeat {
			open = append(open, c)
			if c.lowerBound < next.lowerBound {
				next = c
			}
		}
	}
	l.candidates = open
	return next.at, len(open) > 0
}
