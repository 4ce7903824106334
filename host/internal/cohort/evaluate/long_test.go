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
