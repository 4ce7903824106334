//go:build unix

package e2e

import (
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) < 1e-9*max(1, math.Abs(want))) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// meanAndHalf is for four values, for which Student's t is 3.182.
func meanAndHalf(v [4]float64) (mean, half float64) {
	mean = (v[0] + v[1] + v[2] + v[3]) / 4
	for _, x := range v {
		half += (x - mean) * (x - mean)
	}
	return mean, 3.182446305284263 * math.Sqrt(half/3) / 2
}

// roundSums is what an export of small's experiment says of each policy.
type roundSums struct {
	whole, afterBurnIn map[string][4]float64 // mean rewards, by replication
	plays              map[string]float64    // after the opening
}

func sumRounds(export []row) roundSums {
	const horizon, burnIn = 30, 10
	const opening = 4 // twelve arms, three at a time
	sums := roundSums{
		whole:       map[string][4]float64{},
		afterBurnIn: map[string][4]float64{},
		plays:       map[string]float64{},
	}
	for _, r := range export {
		add := func(to map[string][4]float64, rounds float64) {
			means := to[r["policy"]]
			means[int(r.number("replication"))-1] += r.number("expected_reward") / rounds
			to[r["policy"]] = means
		}
		add(sums.whole, horizon)
		if r.number("round") > burnIn {
			add(sums.afterBurnIn, horizon-burnIn)
		}
		if r.number("round") > opening {
			sums.plays[r["policy"]] += float64(len(strings.Fields(r["arms"])))
		}
	}
	return sums
}

// nearEstimate checks a column, and its interval beside it.
func nearEstimate(t *testing.T, r row, column string, values [4]float64) {
	t.Helper()
	mean, half := meanAndHalf(values)
	near(t, column, r.number(column), mean)
	near(t, column+"_ci", r.number(column+"_ci"), half)
}

func TestTheTablesFollowFromTheRounds(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", "burn_in: 10\n"+small("random, cobrah-sb, {use: random, name: copy}"))
	sums := sumRounds(s.export("out"))

	visits := map[string]float64{}
	for _, bin := range s.rows(s.read("out/histograms.csv")) {
		if bin["measure"] == "visits" {
			visits[bin["policy"]] += bin.number("value") * bin.number("count")
		}
	}
	for _, r := range s.summary("out") {
		policy := r["policy"]
		nearEstimate(t, r, "mean_reward", sums.whole[policy])
		nearEstimate(t, r, "mean_reward_after_burn_in", sums.afterBurnIn[policy])
		near(t, "regret", r.number("regret"), 30*(r.number("oracle_reward")-r.number("mean_reward")))
		near(t, "the visits", visits[policy], sums.plays[policy])
		lastPoint := fmt.Sprintf("%s,cumulative_regret,30,%s,%s\n", policy, r["regret"], r["regret_ci"])
		s.contains(s.read("out/curves.csv"), lastPoint)
	}

	for _, r := range s.rows(s.read("out/comparisons.csv")) {
		var differences [4]float64
		for i := range differences {
			differences[i] = sums.whole[r["policy_a"]][i] - sums.whole[r["policy_b"]][i]
		}
		nearEstimate(t, r, "difference", differences)
	}
	s.contains(s.read("out/comparisons.csv"), "random,copy,4,0,0,1,1,tie", ",better")
}

func TestReportRebuildsFromTheFolderAlone(t *testing.T) {
	s := newSpace(t)
	s.write("mine", "#!/bin/sh\nexec rascal")
	s.run(0, "out", mixed+"policies: [cobrah-ff, {command: [./mine]}]")
	var made []string
	for _, pattern := range []string{"*.csv", "ranking.*", "report.html", "figures/*.svg"} {
		made = append(made, s.glob("out/"+pattern)...)
	}
	var before []string
	for _, file := range append(made, s.path("mine"), s.path("e.yaml")) {
		before = append(before, s.read(file))
		s.must(os.Remove(file))
	}
	s.exits(0, "cobrah", "report", "out")
	for i, file := range made {
		if s.read(file) != before[i] {
			t.Errorf("%s changed", file)
		}
	}
	for _, kind := range []string{
		"budget-6-regret", "budget-6-average-reward", "budget-6-rolling-reward", "budget-6-enrollment",
		"budget-6-visits", "budget-6-intervals", "reward-by-budget", "decision-time",
	} {
		s.contains(s.read("out/figures/2-enrollment-"+kind+".pdf"), "%PDF-", "cobrah-ff")
	}
}

func TestOneReplicationAndNegativeRegretAreExplained(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", fmt.Sprintf(`
horizon: 300
replications: 1
budget: 20
environments: [{use: rogue, with: {file: %q}}]
policies: [lookahead, random]`, reference("slow-100.csv")))
	if r := s.summary("out")[0]; r["mean_reward_ci"] != "" || r.number("regret") >= 0 {
		t.Errorf("%v", r)
	}
	s.contains(s.read("out/report.html"),
		"One replication gives no interval", "Negative regret means", "A myopic oracle", "seed 1")
	s.contains(s.read("out/comparisons.csv"), ",,,untested")
}

func TestTheSmallestExperimentHasAReport(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", `
horizon: 1
replications: 2
budget: 1
environments: [{use: enrollment, with: {arms: 1}}]
policies: [`+everyPolicy+"]")
	svg := s.readAll("out/figures/*.svg")
	if svg == "" || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
		t.Errorf("the figures are missing or broken: %.500s", svg)
	}
}

var awkward = []string{"<b>", "</svg><script>x()</script>", "a_b|$x$ 5% \\", "../x", "=1+1", "Größe θ 😀", `"a", b`}

func (s *space) runAwkwardNames() {
	var entries []string
	for _, name := range awkward {
		entries = append(entries, fmt.Sprintf("{use: random, name: %q}", name))
	}
	entries = append(entries, `{command: [sh, -c, "echo '<img src=x>'"], name: broken}`)
	experiment := small(strings.Join(entries, ", "))
	s.run(1, "deep/out", strings.Replace(experiment, "use: rogue", `use: enrollment, name: "../../<i>"`, 1))
}

func TestNamesStayText(t *testing.T) {
	s := newSpace(t)
	s.runAwkwardNames()
	var svg struct {
		Text []string `xml:"g>text"`
	}
	s.must(xml.Unmarshal([]byte(s.readAll("deep/out/figures/*regret.svg")), &svg))
	s.contains(strings.Join(svg.Text, "\n"), awkward...)
	s.contains(s.read("deep/out/summary.csv"), ",'=1+1,", `,"""a"", b",`)
	s.contains(s.read("deep/out/ranking.tex"), `\textless{}b\textgreater{}`, `a\_b\textbar{}\$x\$ 5\% \textbackslash{}`)
	s.contains(s.read("deep/out/ranking.md"), "&lt;b&gt;", `a\_b\|\$x\$ 5% \\`)
	tags := regexp.MustCompile(`<(b|i|img|script)\b`).FindAllString(s.read("deep/out/report.html"), -1)
	if len(tags) != 1 { // the page's own script
		t.Errorf("a name or a log became markup: %v", tags)
	}
	expected := regexp.MustCompile(`^(/e.yaml|/deep(/out(/[\w.-]+)*)?)?$`)
	s.must(filepath.WalkDir(s.dir, func(path string, _ os.DirEntry, err error) error {
		if name := strings.TrimPrefix(path, s.dir); !expected.MatchString(name) {
			t.Errorf("the run made %q", name)
		}
		return err
	}))
}
