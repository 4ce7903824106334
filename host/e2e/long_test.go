//go:build unix && long

package e2e

import (
	"fmt"
	"math"
	"testing"
)

// The rewards are from independent programs: see testdata/cases/README.md.
func TestLongRewardsMatchTheReferences(t *testing.T) {
	for _, c := range []struct {
		name, environment, cobrah string
		replications              int
		tolerance                 float64
		// For each budget: random, cucb, swucb with ties first, theory, tuned, the oracle.
		want      [][6]float64
		lookahead float64 // its target at the first budget
	}{
		{"synthetic-100", "use: rogue, horizon: 4000, budget: 20, with: {", "cobrah-sb", 5, 0.01, [][6]float64{{11.41, 10.07, 8.29, 12.59, 13.23, 13.54}}, 13.40},
		{"slow-100", "use: rogue, horizon: 4000, budget: 20, with: {", "cobrah-sb", 4, 0.01, [][6]float64{{12.03, 10.55, 7.89, 13.48, 13.52, 13.49}}, 13.98},
		{"cohort-378", "use: enrollment, horizon: 312, budget: [18, 37, 75, 151, 302], with: {", "cobrah-ff", 10, 0.03, [][6]float64{
			{40.4, 45.8, 7.8, 57.1, 57.1, 73.0}, {71.1, 57.0, 16.4, 114.4, 115.4, 126.1}, {110.7, 54.7, 33.9, 194.6, 194.7, 202.5},
			{151.1, 89.3, 67.5, 246.6, 246.5, 246.6}, {170.8, 147.8, 132.9, 247.2, 247.1, 247.0},
		}, 66.0},
		{"cohort-378", "use: enrollment, horizon: 312, budget: 18, with: {steepness: 4, ", "cobrah-ff", 10, 0.03, [][6]float64{{174, 188, 5.7, 302, 310, 318}}, 310},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newSpace(t)
			s.run(0, "out", fmt.Sprintf("replications: %d\nenvironments: [{%sfile: %q}}]\n"+
				"policies: [random, cucb, {use: swucb, with: {ties: first}}, {use: %s, name: theory, with: {radius: theory}}, %[4]s, lookahead]",
				c.replications, c.environment, reference(c.name+".csv"), c.cobrah))
			rows := s.summary("out")
			for i, wants := range c.want {
				own := rows[6*i:]
				for j, want := range wants {
					got := own[j].number("mean_reward")
					if j == 5 {
						got = own[j].number("oracle_reward")
					}
					if math.Abs(got/want-1) > c.tolerance {
						t.Errorf("budget %s, entry %d: %.3f, want %v", own[j]["budget"], j, got, want)
					}
				}
				if lookahead := own[5].number("mean_reward"); lookahead < own[4].number("mean_reward") || lookahead > own[5].number("bound") || i == 0 && lookahead < c.lookahead {
					t.Errorf("lookahead must pass COBRAH and %v, and stay under the bound: %v", c.lookahead, own[5])
				}
			}
		})
	}
}

func TestLongEveryBundledPluginConforms(t *testing.T) {
	conform(t, everyPolicy+", "+markovPolicies+", cobrah serve markov, cobrah serve habits")
}

func TestLongKilledAtTwentyPointsAndResumed(t *testing.T) {
	killAndResume(t, 20, mixed+"policies: [cobrah-ff, cucb, random]")
}

func TestLongAHostStoppedWhileAPluginStartsFailsNoRun(t *testing.T) {
	s := newSpace(t)
	s.write("stop.sh", "if mkdir once; then kill -STOP $PPID; sleep 21; kill -CONT $PPID; sleep 0.2; fi; exec rascal")
	s.run(0, "out", "timeout: 5s\n"+small("{command: [sh, stop.sh]}"))
}

func TestLongAMillionArmsRun(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", "horizon: 2\nreplications: 1\nbudget: 1%\nbound: false\nenvironments: [{use: rogue, with: {arms: 1000000}}]\npolicies: [cucb]")
	if r := s.summary("out")[0]; r["budget"] != "10000" || r.number("mean_reward") < 5000 || r.number("mean_reward") > 7000 {
		t.Errorf("%v", r)
	}
}

func TestLongEveryOtherCheckFailsOnThePluginThatIsBrokenThatWay(t *testing.T) { failChecks(t, false) }
