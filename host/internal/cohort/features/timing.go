package features

import "cobrah/host/internal/cohort/history"

// timing is how a column changes.
type timing int

const (
	fixed    timing = iota // never, for any one person
	byPerson               // over time, for each person in their own way
	byPeriod               // over time, for everyone alike
)

func timingOf(log *history.Log, c *history.Column) timing {
	if !c.InLog || !changes(log, c) {
		return fixed
	}
	if periodValues(log, c) != nil {
		return byPeriod
	}
	return byPerson
}

// changes reports whether anyone has two values. A blank that is filled in later counts as a change,
// since a policy must not learn a value before the log does.
func changes(log *history.Log, c *history.Column) bool {
	for i := range log.People {
		p := &log.People[i]
		if len(p.Events) == 0 {
			continue
		}
		first := c.At(p, int(p.Events[0].Round))
		differs := func(value history.Value) bool { return value != history.Blank && value != first }
		for _, e := range p.Events {
			if differs(c.InRow(e)) {
				return true
			}
		}
		if differs(c.Next(p)) {
			return true
		}
	}
	return false
}

// periodValues returns the one value of each round, the round after the log included, or nil if some round has two.
func periodValues(log *history.Log, c *history.Column) []history.Value {
	next := log.Rounds + 1
	values := make([]history.Value, next+1)
	agrees := func(round int, value history.Value) bool {
		if values[round] == history.Blank {
			values[round] = value
		}
		return value == history.Blank || value == values[round]
	}
	for i := range log.People {
		p := &log.People[i]
		for _, e := range p.Events {
			if !agrees(int(e.Round), c.InRow(e)) {
				return nil
			}
		}
		if !agrees(next, c.Next(p)) {
			return nil
		}
	}
	return values
}
