//go:build unix

package e2e

import "testing"

func TestAdaptiveLearnsToChooseAmongActions(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", `
horizon: 40
replications: 2
budget: [12, 48]
bound: false
environments: [{use: markov, with: {problem: two-process, dynamics: hidden}}]
policies: [adaptive, random]`)
	rows := s.summary("out")
	if len(rows) != 4 {
		t.Fatalf("the summary has %d rows, want 4", len(rows))
	}
	for i := 0; i < len(rows); i += 2 {
		if rows[i].number("mean_reward") < rows[i+1].number("mean_reward")+1 {
			t.Errorf("adaptive %v\nrandom %v", rows[i], rows[i+1])
		}
	}
}
