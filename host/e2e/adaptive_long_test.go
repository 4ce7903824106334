//go:build unix && long

package e2e

import (
	"math"
	"testing"
)

func TestLongAdaptiveOnTheReferenceCohorts(t *testing.T) {
	s := newSpace(t)
	s.exits(0, "cobrah", "run", root+"/bench/hidden.yaml", "--out", "out")
	floors := map[string]float64{"synthetic-100": 13.18, "slow-100": 13.45, "cohort-378": 59, "two-state-100": 43, "stationary": 0, "piecewise": 0}
	rows := s.summary("out")
	for i := 0; i < 2*len(floors); i += 2 {
		if got := rows[i].number("mean_reward"); got < max(floors[rows[i]["environment"]], rows[i+1].number("mean_reward")) {
			t.Errorf("%v is below its floor, or below %v", rows[i], rows[i+1])
		}
	}
}

func TestLongIntervalsCoverTheEffectOfLearntLists(t *testing.T) {
	const logs = 200
	s, covered := newSpace(t), 0
	for seed := range uint64(logs) {
		s.write("log.csv", newProgramme(seed, 24).String())
		// After 18 periods the list has hardly anyone but those whom a contact helps.
		out, _ := s.exits(0, "cobrah", "evaluate", "log.csv", "--probability", "0.3", "--budget", "30", "--after", "18")
		if r := s.rows(out)[1]; math.Abs(r.number("effect")-programmeEffect(1)) <= r.number("effect_ci") {
			covered++
		}
	}
	if t.Logf("%d of %d", covered, logs); covered < 0.91*logs || covered > 0.99*logs {
		t.Error("that is not about 95%")
	}
}
