//go:build unix

package e2e

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

const swept = `
horizon: 40
replications: 4
budget: 3
environments: [{use: rogue, with: {arms: 12}, sweep: {steepness: [1, 3]}}]
policies:
  - {use: cucb, name: grid, sweep: {exploration: [0.5, 1.0, 4]}}
  - {use: cucb, name: tuned, tune: {exploration: [0.5, 1, 4]}}
  - cucb
`

func TestSweepsAndTunesShareTheirRuns(t *testing.T) {
	s := newSpace(t)
	s.contains(s.run(0, "out", swept), "24 runs to do")
	rows, runs := s.summary("out"), s.rows(s.read("out/replications.csv"))
	if len(rows) != 10 || len(runs) != 40 {
		t.Fatalf("%d rows and %d runs", len(rows), len(runs))
	}
	for i, r := range rows {
		if r["environment.steepness"] != []string{"1", "3"}[i/5] || r["policy.exploration"] != []string{"0.5", "1", "4", "", ""}[i%5] || (r["chosen"] != "") != (i%5 == 3) {
			t.Errorf("row %d is %v", i, r)
		}
		mean := 0.0
		for _, run := range runs[4*i:][:4] {
			mean += run.number("mean_reward") / 4
		}
		near(t, "the mean of the replications", r.number("mean_reward"), mean)
	}
	for _, own := range [][]row{runs[:20], runs[20:]} {
		for k := range 4 {
			others := make([]float64, 3)
			for i, run := range own[:12] {
				if i%4 == (k+1)%4 || i%4 == (k+2)%4 {
					others[i/4] += run.number("mean_reward")
				}
			}
			best := own[4*slices.Index(others, slices.Max(others))+k]
			if tuned := own[12+k]; tuned["mean_reward"] != best["mean_reward"] || tuned["chosen"] != "exploration="+best["policy.exploration"] {
				t.Errorf("%v is not %v", tuned, best)
			}
		}
	}
	s.contains(s.read("out/report.html"), `id="overview"`, "Reward against steepness", "Reward against exploration", "tuned chose exploration=", "edge of the grid (exploration=4)",
		"Identical choices in every run: grid (exploration=1) and cucb.")
	s.contains(s.run(0, "out", strings.Replace(swept, "1, 4]}}\n  - cucb", "1, 4, 8]}}\n  - cucb", 1)), "8 runs to do, 24 already done")

	s.run(0, "whole", swept)
	for _, shard := range []string{"1", "2", "3", "4", "5"} {
		s.run(0, shard, swept, "--shard", shard+"/5")
	}
	s.exits(0, "cobrah", "merge", "1", "2", "3", "4", "5", "--out", "merged")
	s.sameSummary("whole", "merged")
	s.contains(s.run(0, "whole", swept, "--fresh", "cucb"), "8 runs to do, 16 already done")
	s.sameSummary("whole", "merged")

	// A tuned row is traced and exported as the candidate that it picked.
	_, said := s.exits(0, "cobrah", "trace", "merged", "--policy", "tuned", "--environment", "rogue (steepness=3)", "--replication", "2")
	s.contains(said, "tuned ("+runs[33]["chosen"]+")", "It is the saved run")
	total := 0.0
	for _, r := range s.export("merged") {
		if r["policy"] == "tuned" && r["environment"] == rows[3]["environment"] {
			total += r.number("expected_reward") / 160
		}
	}
	near(t, "the tuned row's export", total, rows[3].number("mean_reward"))
}

func TestATuneAvoidsACandidateThatFails(t *testing.T) {
	s := newSpace(t)
	s.run(1, "out", small("{command: [rascal, reports], tune: {victim: ['', nobody]}}"))
	if r := s.summary("out")[0]; r["failed"] != "0" || r["chosen"] != "victim=nobody (4)" {
		t.Errorf("%v", r)
	}
	s.contains(s.read("out/report.html"), "policy rascal (victim=) on rogue")
}

func TestEvennessAndTheOverviewFollowFromTheRounds(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", strings.Replace(small("round-robin, {use: swucb, with: {ties: first}}, cucb, none"), "budget: 3", "budget: [2, 4]", 1))
	counts := map[string][]float64{}
	for _, r := range s.export("out") {
		key := r["budget"] + r["policy"] + r["replication"]
		if counts[key] == nil {
			counts[key] = make([]float64, 12)
		}
		for arm := range strings.FieldsSeq(r["arms"]) {
			counts[key][int(row{"": arm}.number(""))]++
		}
	}
	for _, r := range s.rows(s.read("out/replications.csv")) {
		var apart, total, never float64
		own := counts[r["budget"]+r["policy"]+r["replication"]]
		for _, a := range own {
			for _, b := range own {
				apart += math.Abs(a - b)
			}
			total, never = total+a, never+1-min(a, 1)
		}
		near(t, "never_visited", r.number("never_visited"), never/12)
		if total > 0 {
			near(t, "gini", r.number("gini"), apart/(2*12*total))
		} else if r["gini"] != "" {
			t.Errorf("%v", r)
		}
	}
	for _, r := range s.summary("out") {
		s.contains(s.read("out/figures/0-overview.svg"), fmt.Sprintf(">%.1f<", 100*r.number("mean_reward")/r.number("bound")))
	}
	overall := s.rows(s.read("out/overview.csv"))
	if best, last := overall[0], overall[3]; last["policy"] != "none" || math.Abs(last.number("score")) > 1e-12 || best.number("score_low") >= best.number("score") || best.number("score_high") <= best.number("score") {
		t.Errorf("%v", overall)
	}
}
