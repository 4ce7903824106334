//go:build long

package evaluate

import "testing"

func TestLongIntervalsCover(t *testing.T) {
	const logs = 1000
	for _, design := range designs {
		for _, outcome := range outcomes {
			for _, effect := range []string{"no effect", "an effect"} {
				t.Run(design.name+"/"+outcome.name+"/"+effect, func(t *testing.T) {
					t.Parallel()
					worldOf(design.name, outcome.name, effect == "an effect").check(t, logs)
				})
			}
		}
	}
}

func TestLongIntervalsCoverWithKindsOfContact(t *testing.T) {
	const logs = 500
	for _, design := range designsWithKinds {
		for _, outcome := range []string{"ordinary", "rare", "skewed"} {
			t.Run(design.name+"/"+outcome, func(t *testing.T) {
				t.Parallel()
				worldOf(design.name, outcome, true).check(t, logs)
			})
		}
	}
}

// No log here has an effect later than the one that is judged, so each remark on one is a false alarm.
func TestLongAProgrammesIntervalsCover(t *testing.T) {
	const logs = 500
	for _, p := range programmes {
		for name, w := range map[string]programme{"no effect": p.programme, "an effect": p.withEffect()} {
			t.Run(p.name+"/"+name, func(t *testing.T) {
				t.Parallel()
				if _, falseAlarms := w.check(t, logs); falseAlarms > logs/100 {
					t.Errorf("%d of %d logs were said to show a later effect", falseAlarms, logs)
				}
			})
		}
	}
}

// A success ends a person's rows, so their windows differ in length.
func TestLongIntervalsAheadCoverWhereASuccessHappensOnce(t *testing.T) {
	w := world{people: 150, rounds: 8, propensity: rising, outcome: successes(0.08, 0.08), once: true}
	var c coverage
	for seed := range uint64(500) {
		s := w.simulate(firstSeed + seed)
		s.log.Once = true
		s.design.Ahead = 2
		if trial, err := Open(s.log, s.design); err == nil {
			c.add(trial.everyone(text, trial.window).Interval, 0)
		}
	}
	t.Log(&c)
	c.require(t)
	if c.printed < 490 {
		t.Errorf("only %d logs got an interval", c.printed)
	}
}
