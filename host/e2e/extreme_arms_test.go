//go:build unix

package e2e

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// In forbidden.csv a reward of −1e9 bars one play. The linear programme's optimum is 11.9285.
func TestAPenaltyThatIsNeverPaidChangesNothing(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", "horizon: 150\nreplications: 4\nbudget: 4\nenvironments: ["+markovCase("forbidden", "")+"]\n"+
		"policies: [lp-update, whittle]")
	for _, r := range s.summary("out") {
		if math.Abs(r.number("mean_reward")-11.9) > 0.5 || math.Abs(r.number("bound")/11.9285-1) > 0.002 {
			t.Errorf("%s earns %s, and the bound is %s", r["policy"], r["mean_reward"], r["bound"])
		}
	}

	out, _ := s.exits(0, "cobrah", "indices", reference("markov/forbidden-indices.csv"), "--discount", "0.9")
	rows := s.rows(out)
	for state, want := range map[int]float64{1: -0.276982, 2: -0.001651} {
		if math.Abs(rows[state].number("index")-want) > 1e-6 {
			t.Errorf("the index of state %d is %s, want %v", state, rows[state]["index"], want)
		}
	}
}

// In wide-box.csv one arm nearly always succeeds and the other nearly never, and θ is told only to within ±100.
func TestAWideBoxIsLearnt(t *testing.T) {
	s := newSpace(t)
	arms := s.read(reference("wide-box.csv"))
	for i, box := range []string{"-100,100", "-100,2", "-2,100"} {
		s.write("arms.csv", strings.ReplaceAll(arms, "-100,100", box))
		out := fmt.Sprint("out", i)
		s.run(0, out, "horizon: 200\nreplications: 4\nbudget: 1\n"+
			"environments: [{use: rogue, with: {file: arms.csv, steepness: 10}}]\npolicies: [thompson, lookahead]")
		for _, r := range s.summary(out) {
			if r.number("mean_reward") < 0.98 || math.Abs(r.number("bound")-1) > 0.002 {
				t.Errorf("in the box %s, %s earns %s, and the bound is %s", box, r["policy"], r["mean_reward"], r["bound"])
			}
		}
	}
}
