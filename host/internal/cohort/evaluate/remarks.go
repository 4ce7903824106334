package evaluate

import (
	"fmt"
	"math"

	"cobrah/host/internal/cohort/evaluate/internal/contrast"
	"cobrah/internal/wording"
)

const (
	// Lists that spend under fullTenths tenths of their budget get a note, as they are not of the budget's size.
	fullTenths = 9
	// An effect with less support than enoughSupport gets a remark. That is a rule of thumb.
	enoughSupport = 10
)

// JudgeEveryone returns the effect of each kind of contact on all people, and remarks on them.
func (t *Trial) JudgeEveryone() (effects []Effect) {
	for _, action := range t.log.Kinds.Actions() {
		e := t.Everyone(action)
		name := everyoneName(t.log.Kinds, action)
		t.Remark(name, e)
		if e.Lack == contrast.Nothing && e.Support < enoughSupport && t.clusters != nil { // lists have the same clusters
			t.log.Notef("the effect for %s rests on as little as %s of equal weight, so the intervals are wide",
				name, t.countUnits(int(math.Round(e.Support))))
		}
		effects = append(effects, e)
	}
	return effects
}

// Remark tells what to beware of in the effect of the lists that have a name.
func (t *Trial) Remark(name string, e Effect) {
	switch {
	case 10*e.Spent >= fullTenths*e.Budget:
	case t.log.Kinds.Named():
		t.log.Notef("%s spent %d of the %d that its lists could cost; its effect is among those listed",
			name, e.Spent, e.Budget)
	default:
		t.log.Notef("%s filled %d of the %d places on its lists; its effect is among those", name, e.Spent, e.Budget)
	}
	if e.Impossible > 0 {
		t.log.Notef("the effect for %s leaves out %s, in which that kind of contact had no chance",
			name, wording.Count(e.Impossible, "row"))
	}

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
	case e.Support < enoughSupport && t.clusters == nil:
		t.warnf("the effect for %s rests on as little as %s of equal weight, so its interval is rough",
			name, t.countUnits(int(math.Round(e.Support))))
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
