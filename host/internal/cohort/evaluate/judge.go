package evaluate

import (
	"context"
	"fmt"
	"math"
	"sync"

	"cobrah/host/internal/cohort/fit"
	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/wording"
)

// Prepare sets a replay's rounds to those that are judged, and lets it fit arms to the rounds before.
// armsPath names the file of the replay's model, if it has one.
func (t *Trial) Prepare(ctx context.Context, r *replay.Replay, armsPath string) {
	r.From = t.after + 1
	r.To = t.log.Rounds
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

// Effect is what a contact did in its own round, among the people on some lists. Each is taken to
// get the kind of contact that their list names.
type Effect struct {
	Estimate
	// MeanCost is the mean cost of the contacts that the estimate is about.
	MeanCost float64
	// Spent is what the lists' contacts cost, and Budget is what the lists together could have cost.
	Spent, Budget int
	// Impossible counts the contacts whose propensity in their row was 0, and which so are left out.
	Impossible int
}

// PerCost returns what the contacts added for each unit of their cost, and the half-width of its interval.
func (e Effect) PerCost() (difference, halfWidth float64) {
	return e.Difference / e.MeanCost, e.HalfWidth / e.MeanCost
}

// lists gathers the rows of people who were listed.
type lists struct {
	trial *Trial
	// byUnit takes each person, or each cluster if there are clusters, for a unit.
	byUnit *contrast
	// byDraw takes each draw of a cluster for a unit. It is nil unless clusters are drawn anew in each round.
	byDraw *contrast

	listed, listedCost int // the number and the cost of the contacts that the log can judge
	impossible, spent  int // as in [Effect]
}

// newLists is for people who are numbered from 0 to below the given number.
func (t *Trial) newLists(people int) *lists {
	l := &lists{trial: t, byUnit: newContrast(max(people, t.units()), t.log.HasAmounts)}
	if t.clusters != nil && !t.lasting {
		l.byDraw = newContrast(t.clusters.countDraws(), t.log.HasAmounts)
	}
	return l
}

// add takes in that an eligible person was on a round's list, for a kind of contact. Their row shows what that
// contact does if it drew that kind, and what no contact does if it drew none. Any other kind shows neither.
func (l *lists) add(person int, p *history.Person, round, action int) {
	t := l.trial
	i, _ := p.Find(round)
	e := p.Events[i]
	l.spent += t.log.Kinds.Cost(action)
	if t.propensity(e, action) == 0 {
		l.impossible++
		return
	}
	l.listed++
	l.listedCost += t.log.Kinds.Cost(action)
	if !e.Observed || e.Played() && int(e.Action) != action {
		return
	}

	row := observation{
		unit:       t.unitOf(person, e),
		played:     e.Played(),
		propensity: t.propensity(e, int(e.Action)),
		outcome:    t.log.Outcome(e),
		control:    t.control(p, i),
	}
	l.byUnit.add(row)
	if l.byDraw != nil {
		row.unit = t.clusters.numberOfDraw(e)
		l.byDraw.add(row)
	}
}

func (l *lists) effect() Effect {
	e := Effect{
		Estimate:   l.byUnit.estimate(),
		MeanCost:   float64(l.listedCost) / float64(l.listed),
		Spent:      l.spent,
		Impossible: l.impossible,
	}
	if l.byDraw != nil {
		// A few clusters may by luck agree too well. The interval by their many draws is then a floor under the width.
		floor := l.byDraw.estimate().HalfWidth
		if floor > e.HalfWidth {
			e.HalfWidth = floor
		}
	}
	if l.trial.sharing && l.trial.clusters == nil {
		e.HalfWidth = math.NaN()
	}
	return e
}

// Everyone judges the list that has all people on it, for one kind of contact.
func (t *Trial) Everyone(action int) Effect {
	l := t.newLists(len(t.log.People))
	for i := range t.log.People {
		p := &t.log.People[i]
		for _, e := range p.Events {
			round := int(e.Round)
			if round > t.after && t.eligible(p, round) {
				l.add(i, p, round, action)
			}
		}
	}
	return l.effect()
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
	l := t.newLists(len(r.People))
	_, err := r.Run(ctx, launcher, printed, func(c replay.Choice) {
		for _, i := range c.Plays.People() {
			l.add(i, r.People[i], c.Round, c.Plays[i])
		}
	})
	if err != nil {
		return Effect{}, err
	}
	effect := l.effect()
	usable := r.Budget - r.Budget%r.LeastCost()
	effect.Budget = usable * (r.To - r.From + 1)
	return effect, nil
}

const (
	// Lists that spend less than fullTenths tenths of their budget get a note, as they are not of the budget's size.
	fullTenths = 9
	// An effect that rests on fewer effective units than enoughUnits gets a remark. That is a rule of thumb.
	enoughUnits = 10
)

// JudgeEveryone returns the effect of each kind of contact on all people, and remarks on them.
func (t *Trial) JudgeEveryone() (effects []Effect) {
	for _, action := range t.log.Kinds.Actions() {
		e := t.Everyone(action)
		name := everyoneName(t.log.Kinds, action)
		t.Remark(name, e)
		// Every policy's lists have the same clusters, so too few clusters are noted here, and not for each policy.
		if e.missing == missingNothing && e.effectiveUnits < enoughUnits && t.clusters != nil {
			t.log.Notef("the effect for %s rests on as little as %s of equal weight, so the intervals are wide",
				name, t.countUnits(int(math.Round(e.effectiveUnits))))
		}
		effects = append(effects, e)
	}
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
		t.log.Notef("the effect for %s leaves out %s, in which that kind of contact had no chance",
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
