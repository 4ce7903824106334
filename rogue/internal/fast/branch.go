package fast

// knotRange is the cells between two knots of b₀ or of a₀.
type knotRange struct{ first, last int }

func (k knotRange) cells() int { return k.last - k.first }

func (k knotRange) halves() (lower, upper knotRange) {
	middle := k.first + k.cells()/2
	return knotRange{first: k.first, last: middle}, knotRange{first: middle, last: k.last}
}

func (s *search) allCells() (b, a knotRange) {
	return knotRange{last: len(s.bKnots) - 1}, knotRange{last: len(s.aKnots) - 1}
}

// branch searches a block of cells by branch and bound.
// It takes the more promising half first: high b₀, and low a₀.
func (s *search) branch(b, a knotRange) {
	block, promising := s.bound(b, a)
	if !promising {
		return
	}

	switch {
	case b.cells() > 1 && b.cells() >= a.cells():
		lower, upper := b.halves()
		s.branch(upper, a)
		s.branch(lower, a)
	case a.cells() > 1:
		lower, upper := a.halves()
		s.branch(b, lower)
		s.branch(b, upper)
	default:
		s.ellipsoid(block)
	}
}

// bound returns the part of a block of cells that could beat the best point, and whether any of it may be feasible.
func (s *search) bound(b, a knotRange) (block cell, promising bool) {
	block[axisB] = interval{Min: s.bKnots[b.first], Max: s.bKnots[b.last]}
	block[axisA] = interval{Min: s.aKnots[a.first], Max: s.aKnots[a.last]}
	bestState := s.now.over(&block).Max // b − a, since θ is still 0
	thetas := s.box[axisTheta]
	block[axisTheta] = interval{Min: max(s.toBeat()-bestState, thetas.Min), Max: thetas.Max}
	if block[axisTheta].Width() < 0 {
		return block, false
	}
	return block, s.admits(s.lobe, block) && s.admits(s.outer, block)
}
