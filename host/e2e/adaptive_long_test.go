//go:build unix && long

package e2e

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func TestLongAdaptiveOnTheReferenceCohorts(t *testing.T) {
	s := newSpace(t)
	s.exits(0, "cobrah", "run", root+"/bench/hidden.yaml", "--out", "out")
	floors := map[string]float64{
		"synthetic-100": 13.18, "slow-100": 13.34, "cohort-378": 59, "two-state-100": 43,
		"stationary": 15.9, "piecewise": 15.42,
	}
	rows := s.summary("out")
	for i := 0; i < 2*len(floors); i += 2 {
		t.Log(rows[i]["environment"], rows[i]["mean_reward"], rows[i]["mean_reward_ci"])
		if got := rows[i].number("mean_reward"); got < max(floors[rows[i]["environment"]], rows[i+1].number("mean_reward")) {
			t.Errorf("%v is below its floor, or below %v", rows[i], rows[i+1])
		}
	}
}

func TestLongAdaptiveGainsByFeatures(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", `
horizon: 50
replications: 20
budget: 10
bound: false
environments:
  - {use: markov, name: told, with: {problem: covariates, dynamics: hidden}}
  - {use: markov, name: hidden, with: {problem: covariates, dynamics: hidden, features: hidden}}
policies: [adaptive, ps-whittle]`)
	rows := s.rows(s.read("out/replications.csv"))
	rewards := map[string][]float64{}
	for _, r := range rows {
		name := r["policy"] + " " + r["environment"]
		rewards[name] = append(rewards[name], r.number("mean_reward"))
	}
	for _, rival := range []string{"adaptive hidden", "ps-whittle told"} {
		leads := floats.SubTo(make([]float64, 20), rewards["adaptive told"], rewards[rival])
		lead, deviation := stat.MeanStdDev(leads, nil)
		margin := 2.093 * stat.StdErr(deviation, 20) // Student's t for 95%
		t.Logf("over %s: %.2f ± %.2f", rival, lead, margin)
		if !(lead > margin) {
			t.Errorf("the lead over %s is %v ± %v", rival, lead, margin)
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
	t.Logf("%d of %d", covered, logs)
	if covered < 0.91*logs || covered > 0.99*logs {
		t.Error("that is not about 95%")
	}
}

func TestLongTheLoopOfRecommendContactLogAndEvaluate(t *testing.T) {
	s := newSpace(t)
	p := newProgramme(1, 2)
	for period := 3; period <= 30; period++ {
		s.write("log.csv", p.String())
		s.exits(0, "cobrah", "recommend", "--log", "log.csv", "--feedback", "full", "--budget", "30", "--explore", "40%", "--all", "--out", "list.csv")
		for _, r := range s.rows(s.read("list.csv")) {
			p.add(int(r.number("id")), period, r["selected"] == "1", r["probability"])
		}
	}
	s.write("log.csv", p.String())
	out, messages := s.exits(0, "cobrah", "evaluate", "log.csv", "--probability", "probability", "--budget", "30", "--after", "8", "--policy", "adaptive", "--policy", "cobrah-sb")
	s.contains(messages, "within its own period", "nothing of the long run", "fitted up to period 8")
	rows := s.rows(out)
	for i, want := range []float64{0.25, 0.5} {
		if r := rows[i]; math.Abs(r.number("effect")-want) > 1.5*r.number("effect_ci") || r.number("effect_ci") > 0.15 {
			t.Errorf("the effect is %v, but got %v", want, r)
		}
	}
	if rows[2].number("effect") > 0.25 || strings.Contains(messages, "warning") {
		t.Errorf("COBRAH lists those who do well anyway, and the log is clean:\n%s%s", out, messages)
	}
}
