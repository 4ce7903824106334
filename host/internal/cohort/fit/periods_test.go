package fit

import (
	"math"
	"strings"
	"testing"

	"cobrah/internal/numeric"
)

func TestASeasonAloneIsNotTakenForDynamics(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"season", "ramp", "campaign"} {
		s := programme{people: 100, calendar: calendars[name]}.fitMany(t, markovSettings, 4)
		if s.helped > 0 || s.withTerms < 4 || s.warned > 0 || math.Abs(s.effect) > 0.02 {
			t.Errorf("Markov arms on %s: %+v", name, s)
		}
	}

	s := programme{people: 60, calendar: calendars["season"]}.fitMany(t, pooledSettings, 1)
	if s.helped > 0 || s.withTerms == 0 || s.warned > 0 || math.Abs(s.effect) > 0.05 {
		t.Errorf("the paper's arms: %+v", s)
	}
}

func TestASeasonLeavesMarkovArmsTheirEffect(t *testing.T) {
	t.Parallel()
	for name, calendar := range calendars {
		s := programme{people: 400, calendar: calendar, lift: 1.5}.fitMany(t, markovSettings, 2)
		periodsDiffer := name != "plain" && name != "waves"
		if s.helped < 2 || s.withTerms != 2*numeric.IndicatorInt(periodsDiffer) || s.warned > 0 {
			t.Errorf("%s: %+v", name, s)
		}
		if math.Abs(s.effect-s.truth) > 0.025 {
			t.Errorf("%s: the effect is %.3f, want %.3f", name, s.effect, s.truth)
		}
	}
}

func TestASeasonLeavesThePapersArmsTheirEffect(t *testing.T) {
	t.Parallel()
	s := programme{people: 300, calendar: calendars["campaign"], fatigue: 0.6}.fitMany(t, pooledSettings, 1)
	if s.withTerms == 0 || s.warned > 0 || math.Abs(s.effect-s.truth) > 0.15 {
		t.Errorf("%+v", s)
	}
}

func TestContactsForAllOrNoneGetAWarning(t *testing.T) {
	allOrNone := func(period int) (term, contacts float64) {
		late := numeric.Indicator(period > drawnPeriods/2)
		return late, late
	}
	for _, staggered := range []bool{false, true} {
		log, _ := programme{people: 30, calendar: allOrNone, staggered: staggered}.draw(1)
		text := string(mustFit(t, log, markovSettings).Text())
		if !strings.Contains(text, "warning: contacts cannot be told from their periods") {
			t.Errorf("there is no warning in:\n%s", text)
		}
	}
}

func TestDynamicsThatOnlyFollowATrendGetAWarning(t *testing.T) {
	t.Parallel()
	decline := func(period int) (term, contacts float64) { return -float64(period) / drawnPeriods, 0.3 }
	log, _ := programme{people: 100, calendar: decline}.draw(1)
	r := mustFit(t, log, pooledSettings)
	if r.DynamicsHelp() || !strings.Contains(string(r.Text()), "warning: the dynamics cannot be told from a trend") {
		t.Errorf("%s", r.Text())
	}
}
