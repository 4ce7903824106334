//go:build unix

package e2e

import (
	"math"
	"strings"
	"testing"
)

func TestRecommendGivesTheReferenceBounds(t *testing.T) {
	for _, name := range []string{"solver-4", "solver-30", "solver-300", "solver-30-narrow", "solver-300-narrow"} {
		t.Run(name, func(t *testing.T) {
			s := newSpace(t)
			words := []string{"cobrah", "recommend", "--arms", reference(name + "/arms.csv"), "--log", reference(name + "/log.csv"), "--budget", "5", "--all"}
			if strings.HasSuffix(name, "narrow") {
				words = append(words, "--with", "exploration=0.2")
			}
			out, _ := s.exits(0, words...)
			want, got := map[string]float64{}, s.rows(out)
			for _, r := range s.rows(s.read(reference(name + "/want.csv"))) {
				want[r["id"]] = r.number("score")
			}
			if len(got) != len(want) {
				t.Fatalf("%d rows, want %d", len(got), len(want))
			}
			for i, r := range got {
				if math.Abs(r.number("score")-want[r["id"]]) > 1e-3 || (r["selected"] == "1") != (i < 5) || i > 0 && r.number("score") > got[i-1].number("score") {
					t.Errorf("row %d is %v; its bound is %v", i, r, want[r["id"]])
				}
			}
		})
	}
}
