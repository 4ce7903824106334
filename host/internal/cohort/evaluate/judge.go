package evaluate

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"cobrah/host/internal/cohort/fit"
	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/numeric"
	"cobrah/internal/wording"
)

// Prepare sets a replay's rounds to those that are judged, and lets it fit arms to the rounds before.
// armsPath names the file of the replay's model, if it has one.
func (t *Trial) Prepare(ctx context.Context, r *replay.Replay, armsPath string) {
	r.From = t.after + 1
	r.To = t.lastJudged()
	r.Ahead = t.window.last
	r.Eligible = t.eligible

	feedback := r.Feedback
	r.Fallback.Fit = sync.OnceValues(func() (replay.Model, error) { return t.fitEarlyRounds(ctx, feedback) })
	if r.Model != nil {
		t.warnf("if %s was fitted to any period that is judged, the lists have seen the future. "+
			"Without --arms, arms are fitted to the earlier periods alone", armsPath)
	}
}

func (t *Trial) fitEarlyRounds(ctx context.Context, feedback history.Feedback) (replay.Model, error) {
	if t.after == 0 {
		return nil, fault.Inputf("a policy needs arms; give --after N, and they are fitted to the first N periods, " +
			"or give --arms")
	}
	result, err := fit.FirstRounds(ctx, t.log, fit.Settings{Feedback: feedback}, t.after)
	if err != nil {
		return nil, err
	}
	t.log.Notef("policies that need arms are told those fitted up to %s", t.log.Phrase(t.after))
	return armsfile.Model{Arms: result.Cohort.Arms, Steepness: 1}, nil // A fit takes the steepness as 1.
}

// everyone judges the list that has all people on it, for one kind of contact.
func (t *Trial) everyone(action int, w window) Effect {
	return t.judgeRows(w, func(history.Event) int { return action })
}

// judgeRows judges the lists that give each row an action.
func (t *Trial) judgeRows(w window, actionOf func(history.Event) int) Effect {
	l := t.newLists(w)
	for i := range t.log.People {
		p := &t.log.People[i]
		for _, e := range p.Events {
			round := int(e.Round)
			if action := actionOf(e); action != history.Rest && t.judges(round, w) && t.eligible(p, round) {
				l.add(p, round, action)
			}
		}
	}
	return l.effect()
}

// JudgeRecorded judges the lists that a column of the log records, and remarks on them.
// Its budget is the cost of the largest.
func (t *Trial) JudgeRecorded(list history.List) (e Effect, budget int) {
	name := list.Name
	costs := make([]int, t.log.Rounds+1) // by round
	undrawn := 0
	for i := range t.log.People {
		p := &t.log.People[i]
		for _, e := range p.Events {
			round := int(e.Round)
			if !t.judges(round, t.window) {
				continue
			}
			if action, _ := list.At(e); action != history.Rest {
				costs[round] += t.log.Kinds.Cost(action)
				undrawn += numeric.IndicatorInt(!t.eligible(p, round))
			}
		}
	}
	if t.lasting {
		return Unjudged, slices.Max(costs)
	}

	if undrawn > 0 {
		t.log.Notef("the effect for %s leaves out %s on its lists that had no part in a draw",
			name, wording.Count(undrawn, "row"))
	}
	for _, round := range t.judgedRounds {
		if costs[round] == 0 {
			t.log.Notef("%s has nobody in some of the periods that the row %s counts, such as %s",
				name, everyone, t.log.Phrase(round))
			break
		}
	}
	e = t.judgeRows(t.window, func(e history.Event) int {
		action, _ := list.At(e)
		return action
	})
	t.Remark(name, e)
	return e, slices.Max(costs)
}

// CanJudgeLists reports whether a policy's lists can be judged, and warns if they cannot.
func (t *Trial) CanJudgeLists() bool {
	if t.lasting {
		t.warnf("no policy's lists can be judged, as a draw holds for several periods. " +
			"A list rests on earlier contacts and outcomes, so it would hold other kinds of people on each side " +
			"of the draw, and show an effect where there is none. Draw anew in each period")
	}
	return !t.lasting
}

// Judge judges the lists of a prepared replay's policy.
func (t *Trial) Judge(
	ctx context.Context, r replay.Replay, launcher *launch.Launcher, printed *launch.Log,
) (Effect, error) {
	l := t.newLists(t.window)
	_, err := r.Run(ctx, launcher, printed, func(c replay.Choice) {
		for _, i := range c.Plays.People() {
			l.add(r.People[i], c.Round, c.Plays[i])
		}
	})
	if err != nil {
		return Effect{}, err
	}
	effect := l.effect()
	usable := r.Budget - r.Budget%r.LeastCost()
	effect.Budget = usable * len(t.judgedRounds)
	return effect, nil
}

const (
	// Lists that spend less than fullTenths tenths of their budget get a note, as they are not of the budget's size.
	fullTenths = 9
	// An effect that rests on fewer effective units than enoughUnits gets a remark. That is a rule of thumb.
	enoughUnits = 10
)

// JudgeEveryone returns the effect of each kind of contact on all people, and remarks on them.
// Lists that are judged after it have a lead.
func (t *Trial) JudgeEveryone() (effects []Effect) {
	for _, action := range t.log.Kinds.Actions() {
		e := t.everyone(action, t.window)
		name := everyoneName(t.log.Kinds, action)
		t.Remark(name, e)
		// Every policy's lists have the same clusters, so too few clusters are noted here, and not for each policy.
		if e.missing == missingNothing && e.effectiveUnits < enoughUnits && t.clusters != nil {
			t.log.Notef("the effect for %s rests on as little as %s of equal weight, so the intervals are wide",
				name, t.countUnits(int(math.Round(e.effectiveUnits))))
		}
		t.remarkOnLaterEffect(action, e)
		effects = append(effects, e)
	}
	t.ofEveryone = effects
	return effects
}

// Remark adds notes and warnings on what to beware of in an effect. name says whose lists it is of.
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
		t.log.Notef("the effect for %s leaves out %s, in which that kind of contact had the probability 0",
			name, wording.Count(e.Impossible, "row"))
	}

	switch {
	case e.missing == missingSide:
		t.warnf("%s has no effect to show, as its lists do not have outcomes both with a contact and without", name)
	case e.missing == missingUnits:
		t.warnf("%s has no interval, as the log is too small: "+
			"all or most of its outcomes with a contact, or of those without, come from %s", name, t.countUnits(1))
	case e.missing == missingAmounts:
		t.warnf("%s has no interval, as the log is too small: fewer than %d of its amounts differ from the rest",
			name, leastAmounts)
	case e.missing == missingPrecision:
		t.warnf("%s has no interval, as the log is too small to rule out any effect from -1 to 1", name)
	case e.effectiveUnits < enoughUnits && t.clusters == nil:
		t.warnf("the effect for %s rests on as little as %s of equal weight, so its interval is rough",
			name, t.countUnits(int(math.Round(e.effectiveUnits))))
	}

	switch {
	case t.draws == nil || math.IsNaN(e.HalfWidth):
	case e.swapsKinds:
		t.warnf("%s has no effect_if_reached, as the draw also changed who got other kinds of contact, "+
			"and their effects cannot be told apart. Its effect is still that of being drawn", name)
	case math.IsNaN(e.IfReached.HalfWidth):
		t.warnf("%s has no effect_if_reached, as too few people were reached to tell it: the draw added %.2g to the "+
			"share with a contact, which is too little beside its interval. Its effect is still that of being drawn", name, e.reach)
	}
}

// remarkOnLasting tells what an effect means where a draw holds for several periods.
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
