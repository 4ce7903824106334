package evaluate

import (
	"context"
	"math"
	"sync"

	"cobrah/host/internal/cohort/evaluate/internal/contrast"
	"cobrah/host/internal/cohort/fit"
	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/pluginlog"
	"cobrah/internal/fault"
	"cobrah/internal/formats/armsfile"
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
	settings := fit.Settings{Feedback: feedback, Holdout: t.log.Rounds - t.after}
	result, err := fit.Fit(ctx, t.log, settings, func(float64) {})
	if err != nil {
		return nil, err
	}
	t.log.Notef("policies that need arms are told those fitted up to %s", t.log.Phrase(t.after))
	return armsfile.Model{Arms: result.Cohort.Arms, Steepness: 1}, nil // which a fit takes
}

// Effect is what a contact did in its own round, among the people on some lists. Each is taken to
// get the kind of contact that their list names.
type Effect struct {
	contrast.Estimate
	// MeanCost is that of the contacts that the estimate is about.
	MeanCost float64
	// Spent is what the lists' contacts cost, of the Budget that they had together.
	Spent, Budget int
	// Impossible counts the contacts that had no chance in their row, and so are left out.
	Impossible int
}

// PerCost returns what the contacts added for each unit of their cost, and the half-width of its interval.
func (e Effect) PerCost() (added, half float64) { return e.Added / e.MeanCost, e.Half / e.MeanCost }

// lists gathers the rows of people who were listed.
type lists struct {
	trial  *Trial
	byUnit *contrast.Tally
	// byDraw takes each draw of a cluster for a unit. It is nil unless clusters are drawn anew in each round.
	byDraw *contrast.Tally

	listed, listedCost int // the contacts that the log can judge
	impossible, spent  int
}

// newLists is for people who are numbered from 0 to below the given number.
func (t *Trial) newLists(people int) *lists {
	l := &lists{trial: t, byUnit: contrast.NewTally(max(people, t.units()), t.log.HasAmounts)}
	if t.clusters != nil && !t.lasting {
		l.byDraw = contrast.NewTally(t.clusters.countDraws(), t.log.HasAmounts)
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
	if t.chanceOf(e, action) == 0 {
		l.impossible++
		return
	}
	l.listed++
	l.listedCost += t.log.Kinds.Cost(action)
	if !e.Observed || e.Played() && int(e.Action) != action {
		return
	}

	row := contrast.Row{
		Unit:    t.unitOf(person, e),
		Played:  e.Played(),
		Chance:  t.chanceOf(e, int(e.Action)),
		Outcome: t.log.Outcome(e),
		Control: t.control(p, i),
	}
	l.byUnit.Add(row)
	if l.byDraw != nil {
		row.Unit = t.clusters.numberOfDraw(e)
		l.byDraw.Add(row)
	}
}

func (l *lists) effect() Effect {
	e := Effect{
		Estimate:   l.byUnit.Estimate(),
		MeanCost:   float64(l.listedCost) / float64(l.listed),
		Spent:      l.spent,
		Impossible: l.impossible,
	}
	if l.byDraw != nil {
		// A few clusters may by luck agree too well. Their many draws then give a floor.
		floor := l.byDraw.Estimate().Half
		if floor > e.Half {
			e.Half = floor
		}
	}
	if l.trial.sharing && l.trial.clusters == nil {
		e.Half = math.NaN()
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
	ctx context.Context, r replay.Replay, launcher *launch.Launcher, printed *pluginlog.Log,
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
