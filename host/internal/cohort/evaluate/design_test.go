package evaluate

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func warnsOf(s *simulated, text string) bool {
	return slices.ContainsFunc(s.log.Warnings, func(warning string) bool { return strings.Contains(warning, text) })
}

func TestATargetedLogCannotPassForAnEvenOne(t *testing.T) {
	s := worldOf("targeted", "ordinary", true).simulate(1)
	s.design.Propensities = []Propensity{{Fixed: 0.49}}
	_, err := Open(s.log, s.design)
	if err == nil || !strings.Contains(err.Error(), "that follow no success") {
		t.Errorf("got %v", err)
	}
}

func TestAWrongProbabilityIsNotTakenForClusters(t *testing.T) {
	s := world{people: 500, rounds: 4, propensity: even(0.2), outcome: successes(0.3, 0.3)}.simulate(1)
	s.design.Propensities = []Propensity{{Fixed: 0.5}}
	_, err := Open(s.log, s.design)
	if err == nil || s.log.Warnings != nil {
		t.Errorf("got %v, and the warnings %q", err, s.log.Warnings)
	}
}

func TestClustersThatAreNotNamedGetAWarningAndNoInterval(t *testing.T) {
	for name, w := range map[string]world{
		"six villages":      {villages: sixEqual, rounds: 12, propensity: even(0.5)},
		"five periods":      {villages: sixEqual, rounds: 5, propensity: even(0.5)},
		"with gaps":         {villages: sixUnequal, rounds: 12, propensity: rising, unavailable: 0.3},
		"once for all":      {villages: twenty, rounds: 6, propensity: even(0.5), holdsFor: 6},
		"households of two": {villages: slices.Repeat([]int{2}, 100), rounds: 12, propensity: even(0.5)},
		"a long log":        {villages: slices.Repeat([]int{3}, 10), rounds: 100, propensity: even(0.2)},
	} {
		w.outcome = successes(0.3, 0.3)
		for seed := range uint64(10) {
			s := w.simulate(seed)
			s.design.Cluster = ""
			trial, err := Open(s.log, s.design)
			if !warnsOf(s, "--cluster") {
				t.Errorf("%s, seed %d: no warning", name, seed)
			}
			if err == nil && !math.IsNaN(trial.everyone(1, trial.window).HalfWidth) {
				t.Errorf("%s, seed %d: there is an interval", name, seed)
			}
		}
	}
}

func TestClustersThatAreTooSmallGetAWarning(t *testing.T) {
	s := worldOf("six villages", "ordinary", false).simulate(1)
	column := s.log.Column("village")
	column.Texts = column.Texts[:1]
	for _, p := range s.log.People {
		column.Texts = append(column.Texts, p.ID)
		column.OfRoster[p.RosterLine] = column.OfRoster[p.RosterLine-1] + 1
	}
	_, _ = Open(s.log, s.design)
	if !warnsOf(s, "several values of village share all their contacts") {
		t.Errorf("got %q", s.log.Warnings)
	}
}

func TestListsCannotBeJudgedWhereDrawsLast(t *testing.T) {
	w := world{villages: slices.Repeat([]int{10}, 40), rounds: 12, propensity: even(0.5), holdsFor: 12}
	w.outcome = successes(0.5, 0.5)
	s := w.simulate(1)
	trial, err := Open(s.log, s.design)
	if err != nil {
		t.Fatal(err)
	}
	if trial.CanJudgeLists() || !warnsOf(s, "Draw anew in each period") {
		t.Errorf("lists are judged, with the warnings %q", s.log.Warnings)
	}

	// This is what would be printed, though a contact does nothing.
	if e, _ := s.judge(trial, listShare); e.Difference < 3*e.HalfWidth {
		t.Errorf("such a list was to show a false effect, but got %+v", e)
	}
}

func TestSmallAmountsKeepTheirDigits(t *testing.T) {
	var e Effect
	e.Difference, e.HalfWidth, e.Ratio = 0.000123, 0.0000456, math.NaN()
	if got := strings.Join(Results{}.row("", e, 0, 1)[1:], ","); got != "0.000123,0.000046," {
		t.Errorf("got %s", got)
	}
}
