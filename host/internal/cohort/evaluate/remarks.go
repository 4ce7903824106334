package evaluate

import (
	"fmt"
	"math"

	"cobrah/host/internal/cohort/evaluate/internal/contrast"
	"cobrah/host/internal/cohort/wording"
)

const (
	// Lists that fill under fullTenths tenths of their places get a note, as they are not of the budget's size.
	fullTenths = 9
	// An effect with less support than enoughSupport gets a remark. That is a rule of thumb.
	enoughSupport = 10
)

// Remark tells what to beware of in the effect of the lists that have a name.
func (t *Trial) Remark(name string, e Effect) {
	if 10*e.Listed < fullTenths*e.Places {
		t.log.Notef("%s filled %d of the %d places on its lists; its effect is among those", name, e.Listed, e.Places)
	}

	support := int(math.Round(e.Support))
	switch {
	case e.Lack == contrast.BothSides:
		t.warnf("%s has no effect to show, as its lists do not have outcomes both with a contact and without", name)
	case e.Lack == contrast.Units:
		t.warnf("%s has no interval, as the log is too small: "+
			"all or most of its outcomes with a contact, or of those without, come from %s", name, t.countUnits(1))
	case e.Lack == contrast.Amounts:
		t.warnf("%s has no interval, as the log is too small: fewer than %d of its amounts differ from the rest",
			name, contrast.LeastAmounts)
	case e.Lack == contrast.Precision:
		t.warnf("%s has no interval, as the log is too small to rule out any effect from -1 to 1", name)
	case e.Support >= enoughSupport:
	case t.clusters == nil:
		t.warnf("the effect for %s rests on as little as %s of equal weight, so its interval is rough",
			name, t.countUnits(support))
	case name == Everyone: // lists are made of the same clusters
		t.log.Notef("the effect for %s rests on as little as %s of equal weight, so the intervals are wide",
			name, t.countUnits(support))
	}
}

func (t *Trial) remarkOnLasting() {
	log := t.log
	log.Notef("%s: a draw seems to hold for several periods, so an effect is that of all its contacts so far", log.Path)
	if log.Once {
		log.Warnf(log.File(), "a draw holds for several periods and a success ends a person's rows, so those who "+
			"remain differ between its two sides, and a real effect may be misjudged. Give one row for each person, "+
			"with whether they ever succeeded")
	}
}

func (t *Trial) countUnits(n int) string {
	if t.clusters != nil {
		return wording.Count(n, "cluster")
	}
	return wording.People(n)
}

// warnf adds a warning that is about no place in the log.
func (t *Trial) warnf(format string, args ...any) {
	t.log.Warnings = append(t.log.Warnings, fmt.Sprintf(format, args...))
}
