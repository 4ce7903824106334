//go:build unix

package e2e

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// covariates is an experiment on Markov arms that have the feature "binary". It takes further options of the
// environment, the policies, and further keys.
func covariates(options, policies, keys string) string {
	return fmt.Sprintf("horizon: 25\nreplications: 3\nbudget: 3\nbound: false\n"+
		"environments: [{use: markov, with: {problem: covariates, arms: 14, %s}}]\npolicies: [%s]\n%s\n",
		options, policies, keys)
}

// traced is one run as `cobrah trace` prints it.
type traced struct {
	byRound []float64            // the sum of the outcomes
	byArm   map[string][]float64 // by the name of a measure's source
	groupOf []string             // each arm's value of the feature "binary"
}

func (s *space) traceOf(out, policy string, replication, arms, horizon int) traced {
	text, _ := s.exits(0, "cobrah", "trace", out, "--policy", policy, "--replication", strconv.Itoa(replication))
	run := traced{byRound: make([]float64, horizon), byArm: map[string][]float64{}, groupOf: make([]string, arms)}
	outcomes, plays, waits := make([]float64, arms), make([]float64, arms), make([]float64, arms)
	waiting := make([]float64, arms)
	for _, r := range s.rows(text) {
		arm := int(r.number("arm"))
		run.groupOf[arm] = r["binary"]
		if r["outcome"] != "" {
			run.byRound[int(r.number("period"))-1] += r.number("outcome")
			outcomes[arm] += r.number("outcome") / float64(horizon)
		}
		waiting[arm]++
		if r["played"] != "0" {
			plays[arm] += 1 / float64(horizon)
			waiting[arm] = 0
		}
		waits[arm] = max(waits[arm], waiting[arm])
	}
	run.byArm = map[string][]float64{"outcome": outcomes, "plays": plays, "wait": waits}
	return run
}

func mean(values []float64) float64 { return floats.Sum(values) / float64(len(values)) }

// byGroup returns the values of each group's arms.
func (run traced) byGroup(source string) map[string][]float64 {
	groups := map[string][]float64{}
	for arm, group := range run.groupOf {
		groups[group] = append(groups[group], run.byArm[source][arm])
	}
	return groups
}

// reductions are the values of over and across, each written from its definition.
var reductions = map[string]func([]float64) float64{
	"mean": mean, "sum": floats.Sum, "min": floats.Min, "max": floats.Max,
	"last":           func(x []float64) float64 { return x[len(x)-1] },
	"range":          func(x []float64) float64 { return floats.Max(x) - floats.Min(x) },
	"geometric_mean": func(x []float64) float64 { return math.Pow(floats.Prod(x), 1/float64(len(x))) },
	"gini": func(x []float64) (sum float64) {
		for _, a := range x {
			for _, b := range x {
				sum += math.Abs(a - b)
			}
		}
		return sum / (2 * float64(len(x)*len(x)) * mean(x))
	},
}

func (s *space) near(what string, got, want float64) {
	s.Helper()
	if !(math.Abs(got-want) <= 1e-9*max(1, math.Abs(want))) {
		s.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestEachKindOfMeasureIsWhatATraceGives(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", covariates("", "whittle, random", "")) // the runs are played before any measure is declared
	runs := map[string]traced{}
	for _, r := range s.rows(s.read("out/replications.csv")) {
		runs[r["policy"]+r["replication"]] = s.traceOf("out", r["policy"], int(r.number("replication")), 14, 25)
	}

	// A Markov arm's state fixes its outcome, so both rewards are the sum of the outcomes.
	kinds := map[string]func(traced) float64{}
	for _, source := range []string{"reward", "realised_reward"} {
		for _, over := range []string{"mean", "sum", "last", "min", "max"} {
			kinds["of: "+source+", over: "+over] = func(run traced) float64 { return reductions[over](run.byRound) }
		}
		kinds["of: "+source+", discount: 0.9"] = func(run traced) (sum float64) {
			for i, reward := range run.byRound {
				sum += math.Pow(0.9, float64(i)) * reward
			}
			return sum
		}
	}
	for _, source := range []string{"outcome", "plays", "wait"} {
		for _, across := range []string{"mean", "min", "max", "range", "gini", "geometric_mean"} {
			keys := "of: " + source + ", across: " + across
			kinds[keys] = func(run traced) float64 { return reductions[across](run.byArm[source]) }
			kinds[keys+", by: binary"] = func(run traced) float64 {
				var means []float64
				for _, values := range run.byGroup(source) {
					means = append(means, mean(values))
				}
				return reductions[across](means)
			}
		}
	}

	for some := range slices.Chunk(slices.Sorted(maps.Keys(kinds)), 24) {
		measures := "measures:\n"
		for i, keys := range some {
			measures += fmt.Sprintf("  m%d: {%s}\n", i, keys)
		}
		s.contains(s.run(0, "out", covariates("", "whittle, random", measures)), "0 runs to do, 6 already done")
		for _, r := range s.rows(s.read("out/replications.csv")) {
			for i, keys := range some {
				s.near(keys, r.number(fmt.Sprint("m", i)), kinds[keys](runs[r["policy"]+r["replication"]]))
			}
		}
	}

	groups := s.rows(s.read("out/groups.csv"))
	for _, r := range groups {
		for _, column := range []string{"arms", "outcome", "plays"} {
			var values []float64
			for _, replication := range []string{"1", "2", "3"} {
				run := runs[r["policy"]+replication]
				if column == "arms" {
					values = append(values, float64(len(run.byGroup("plays")[r["group"]])))
				} else {
					values = append(values, mean(run.byGroup(column)[r["group"]]))
				}
			}
			s.near(column+" in groups.csv", r.number(column), mean(values))
		}
	}
	if len(groups) != 4 {
		t.Errorf("groups.csv has %d rows", len(groups))
	}
	s.contains(s.read("out/groups.csv"), "environment,budget,policy,by,group,arms,outcome,outcome_ci,plays,plays_ci\n")
}

const worstGroup = "measures: {worst: {of: outcome, by: binary, across: min}}"

func TestWhatPoliciesAreNotShownIsMeasuredAllTheSame(t *testing.T) {
	s := newSpace(t)
	s.run(0, "shown", covariates("observe: all", "round-robin", worstGroup))
	s.run(0, "hidden", covariates("observe: played, features: hidden", "round-robin", worstGroup))
	if shown, hidden := s.read("shown/groups.csv"), s.read("hidden/groups.csv"); shown != hidden {
		t.Errorf("%s\nwhen shown, and when hidden\n%s", shown, hidden)
	}
	s.near("the worst group", s.summary("hidden")[0].number("worst"), s.summary("shown")[0].number("worst"))
	if trace, _ := s.exits(0, "cobrah", "trace", "hidden"); strings.Contains(trace, "binary") {
		t.Error("the policy is told the hidden feature")
	}
}

func TestEveryBundledEnvironmentsOutcomesAreThoseOfItsTrace(t *testing.T) {
	for _, environment := range []string{
		"rogue, with: {arms: 8}", "rogue, with: {arms: 8, feedback: full}", "rogue, with: {arms: 8, objective: coverage}",
		"enrollment, with: {arms: 8}", "bernoulli, with: {arms: 8}", "habits, with: {arms: 8, absence: 0.3}",
	} {
		t.Run(environment, func(t *testing.T) {
			s := newSpace(t)
			s.run(0, "out", "horizon: 20\nreplications: 1\nbudget: 3\nbound: false\npolicies: [random]\n"+
				"environments: [{use: "+environment+"}]\nmeasures: {spread: {of: outcome, across: gini}, all: {of: outcome}}")
			outcomes := s.traceOf("out", "random", 1, 8, 20).byArm["outcome"]
			s.near("the mean outcome", s.summary("out")[0].number("all"), mean(outcomes))
			s.near("their Gini coefficient", s.summary("out")[0].number("spread"), reductions["gini"](outcomes))
		})
	}
}

// ward is an environment in Python, in which arm i has the outcome i in every round, and only a played arm's is seen.
// It reports the round's number in even rounds. Its arguments are its objective, and whether it tells its totals.
const ward = `import sys
import cobrah

class Ward:
    def __init__(self, episode):
        self.episode = episode
    def known(self):
        return cobrah.Knowledge()
    def step(self, t, played):
        if t % 2 == 0:
            self.episode.report("even", t)
        return cobrah.Result({arm: arm for arm in played}, 6, 6)

class Telling(Ward):
    def hidden_features(self):
        return {"wing=east": [1, 1, 1, 0], "wing=west": [0, 0, 0, 1]}
    def outcome_totals(self):
        return [arm * self.episode.horizon for arm in range(4)]

new = Telling if sys.argv[2] == "telling" else Ward
cobrah.serve_environment(lambda options: cobrah.World(4, new, objective=sys.argv[1]), name="ward")
`

func TestAnEnvironmentOfOnesOwnIsMeasuredWholeOrNotAtAll(t *testing.T) {
	s := newSpace(t)
	s.env = []string{"PYTHONPATH=" + root + "/sdk/python"}
	s.write("ward.py", ward)
	experiment := func(arguments, keys string) string {
		return "horizon: 5\nreplications: 2\nbudget: 1\npolicies: [random]\n" +
			"environments: [{command: [" + python(t) + ", -B, ward.py, " + arguments + "]}]\n" + keys
	}
	const measures = "measures:\n  all: {of: outcome}\n  even: {of: environment.even, discount: 0.5}\n  odd: {of: environment.odd}\n"

	s.contains(s.run(2, "refused", experiment("total, silent", measures)), "e.yaml:7: the measure all", "outcome_totals")
	s.contains(s.run(2, "refused", experiment("total, silent", "rank_by: regret")), "e.yaml:6:", "has no oracle")
	s.contains(s.run(2, "refused", experiment("total, telling", "measures: {a: {of: wait, by: wings}}")), `did you mean "wing"?`)
	if s.glob("refused") != nil {
		t.Error("a refused experiment has made its folder")
	}

	// A number that was never reported ends the command with an error, but only once the runs and the report are saved.
	s.contains(s.run(2, "silent", experiment("sum, silent", measures)), "e.yaml:9: the measure odd: no run has reported it")
	if r := s.summary("silent")[0]; r["all"] != "" || r["odd"] != "" || r.number("even") != 2*0.5+4*0.125 {
		t.Error(r)
	}
	s.contains(s.read("silent/ranking.tex"), "There is no all for any policy: the environment does not tell",
		"There is no odd for any policy: a run has no round in which environment.odd was reported")

	s.run(0, "telling", experiment("total, telling", "measures: {all: {of: outcome}, wings: {of: outcome, by: wing}}"))
	if r := s.summary("telling")[0]; r.number("all") != 1.5 || r.number("wings") != 2 {
		t.Error(r)
	}
}

func TestAFinishedFolderTakesOtherMeasures(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", small("{use: cucb, tune: {exploration: [0, 100]}}"))
	summary, exported := s.read("out/summary.csv"), s.export("out")

	s.write("m.yaml", "measures:\n  a: {of: policy.prise}\n")
	_, complaint := s.exits(2, "cobrah", "report", "out", "--measures", "m.yaml")
	s.contains(complaint, "m.yaml:2: the measure a: no run has reported it")
	s.write("m.yaml", "measures:\n  a: {of: plays, by: group}\n")
	_, complaint = s.exits(2, "cobrah", "report", "out", "--measures", "m.yaml")
	s.contains(complaint, "m.yaml:2: the measure a: the arms have no features")

	// Not exploring earns less, and plays the arms less evenly.
	s.write("m.yaml", "measures: {uneven: {of: plays, across: gini}}\nrank_by: uneven")
	s.exits(0, "cobrah", "report", "out", "--measures", "m.yaml")
	if r := s.summary("out")[0]; r["chosen"] != "exploration=0 (4)" || r["uneven"] != r["gini"] {
		t.Error(r)
	}
	if slices.EqualFunc(s.export("out"), exported, maps.Equal) {
		t.Error("export does not follow the picks of the report")
	}

	s.exits(0, "cobrah", "report", "out")
	if s.read("out/summary.csv") != summary || !slices.EqualFunc(s.export("out"), exported, maps.Equal) {
		t.Error("without the flag, the folder does not go back to its experiment's measures")
	}
	if figures := s.glob("out/figures/*trade-off*"); figures != nil {
		t.Errorf("the last report has left %v", figures)
	}
}

func TestAReleasedFolderSaysWhichMeasuresItLacks(t *testing.T) {
	for _, name := range []string{"0.3.0-actions", "0.3.0-merged", "0.3.0-no-bound"} {
		t.Run(name, func(t *testing.T) {
			s := newSpace(t)
			s.must(os.CopyFS(s.path("old"), os.DirFS(filepath.Join(root, "testdata/results", name))))
			s.write("m.yaml", "measures: {all: {of: outcome}, fair: {of: plays, by: group}, again: {of: reward}}")
			printed, _ := s.exits(0, "cobrah", "report", "old", "--measures", "m.yaml")
			s.contains(printed, "There is no all or fair for any policy: the runs come from an earlier release", "--fresh-all")
			for _, r := range s.summary("old") {
				if r["all"] != "" || r["fair"] != "" || r["again"] != r["mean_reward"] || r["again_ci"] != r["mean_reward_ci"] {
					t.Error(r)
				}
			}
		})
	}
}

func TestMergesKeepTheirFoldersMeasures(t *testing.T) {
	s := newSpace(t)
	const ranked = worstGroup + "\nrank_by: worst"
	s.run(0, "whole", covariates("", "whittle, random", ranked))

	s.run(0, "one", covariates("", "whittle, random", ""), "--shard", "1/2")
	s.run(0, "two", covariates("", "whittle, random", ranked), "--shard", "2/2")
	s.exits(0, "cobrah", "merge", "one", "two", "--out", "shards")

	s.run(0, "ann", covariates("", "whittle", ranked))
	s.run(0, "bob", covariates("", "random", "measures: {worst: {of: wait}}"))
	_, said := s.exits(0, "cobrah", "merge", "ann", "bob", "--out", "both")
	s.contains(said, "bob differs from an earlier folder in worst")

	for _, merged := range []string{"shards", "both"} {
		for _, file := range []string{"/summary.csv", "/comparisons.csv", "/groups.csv"} {
			if s.read(merged+file) != s.read("whole"+file) {
				t.Errorf("%s:\n%s\nwant\n%s", merged+file, s.read(merged+file), s.read("whole"+file))
			}
		}
	}
}
