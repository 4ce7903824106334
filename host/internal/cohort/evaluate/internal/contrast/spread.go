package contrast

// spread counts the outcomes that stand at the least and at the greatest of them.
type spread struct {
	rows            int
	least, greatest extreme // the second is the least of the outcomes' negatives
}

func (s *spread) add(outcome float64) {
	s.rows++
	s.least.add(outcome)
	s.greatest.add(-outcome)
}

// varied is how many outcomes are not at the floor, or not at the ceiling if those are fewer.
func (s *spread) varied() int { return s.rows - max(s.least.count, s.greatest.count) }

// extreme is the least of some values, and how often it occurs.
type extreme struct {
	value float64
	count int
}

func (e *extreme) add(value float64) {
	if e.count == 0 || value < e.value {
		*e = extreme{value: value}
	}
	if value == e.value {
		e.count++
	}
}
