package evaluate

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"sync"

	"cobrah/host/internal/cohort/fit"
	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/cohort/wording"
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

// Everyone judges the list that has all people on it.
func (t *Trial) Everyone() Effect {
	people := make([]sums, len(t.log.People))
	for i := range people {
		p := &t.log.People[i]
		for _, e := range p.Events {
			if round := int(e.Round); round > t.after && t.eligible(p, round) {
				t.list(&people[i], p, round)
			}
		}
	}
	return estimate(people)
}

// Judge judges the lists of a prepared replay's policy.
func (t *Trial) Judge(
	ctx context.Context, r replay.Replay, launcher *launch.Launcher, printed *pluginlog.Log,
) (Effect, error) {
	people := make([]sums, len(r.People))
	_, err := r.Run(ctx, launcher, printed, func(c replay.Choice) {
		for _, i := range c.Chosen {
			t.list(&people[i], r.People[i], c.Round)
		}
	})
	if err != nil {
		return Effect{}, err
	}
	effect := estimate(people)
	effect.Places = r.Budget * (r.To - r.From + 1)
	return effect, nil
}

// Header names the cells of [Trial.Row].
var Header = []string{"policy", "effect", "effect_ci", "ratio"}

const (
	// Lists that fill under fullTenths tenths of their places get a note, as they are not of the budget's size.
	fullTenths = 9
	// An effect with less support than enoughSupport gets a warning. That is a rule of thumb.
	enoughSupport = 10
)

// Row spells an effect, and tells what to beware of in it.
func (t *Trial) Row(name string, e Effect) []string {
	if 10*e.Listed < fullTenths*e.Places {
		t.log.Notef("%s filled %d of the %d places on its lists; its effect is among those", name, e.Listed, e.Places)
	}
	switch {
	case math.IsNaN(e.Added):
		t.warnf("%s has no effect to show, as its lists do not have outcomes both with a contact and without", name)
	case e.Support < enoughSupport:
		t.warnf("the effect for %s rests on as little as %s of equal weight, so its interval is rough",
			name, wording.People(int(math.Round(e.Support))))
	}
	return []string{name, cell(e.Added), cell(e.Half), cell(e.Ratio)}
}

// cell is empty for what cannot be estimated.
func cell(value float64) string {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return ""
	}
	return strconv.FormatFloat(value, 'f', 4, 64)
}

// warnf adds a warning that is about no place in the log.
func (t *Trial) warnf(format string, args ...any) {
	t.log.Warnings = append(t.log.Warnings, fmt.Sprintf(format, args...))
}
