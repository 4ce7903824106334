//go:build unix

package e2e

import (
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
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

func TestTheTablesFollowFromTheRounds(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", "burn_in: 10\n"+small("random, cobrah-sb, {use: random, name: copy}"))
	whole, late, plays := map[string][4]float64{}, map[string][4]float64{}, map[string]float64{}
	for _, r := range s.export("out") {
		add := func(to map[string][4]float64, rounds float64) {
			means := to[r["policy"]]
			means[int(r.number("replication"))-1] += r.number("expected_reward") / rounds
			to[r["policy"]] = means
		}
		if add(whole, 30); r.number("round") > 10 {
			add(late, 20)
		}
		if r.number("round") > 4 { // the opening: twelve arms, three at a time
			plays[r["policy"]] += float64(len(strings.Fields(r["arms"])))
		}
	}
	for _, r := range s.summary("out") {
		for column, values := range map[string][4]float64{"mean_reward": whole[r["policy"]], "mean_reward_after_burn_in": late[r["policy"]]} {
			mean, half := meanAndHalf(values)
			near(t, column, r.number(column), mean)
			near(t, column+"_ci", r.number(column+"_ci"), half)
		}
		near(t, "regret", r.number("regret"), 30*(r.number("oracle_reward")-r.number("mean_reward")))
		s.contains(s.read("out/curves.csv"), fmt.Sprintf("%s,cumulative_regret,30,%s,%s\n", r["policy"], r["regret"], r["regret_ci"]))
		visits := 0.0
		for _, bin := range s.rows(s.read("out/histograms.csv")) {
			if bin["policy"] == r["policy"] && bin["measure"] == "visits" {
				visits += bin.number("value") * bin.number("count")
			}
		}
		near(t, "the visits", visits, plays[r["policy"]])
	}
	for _, r := range s.rows(s.read("out/comparisons.csv")) {
		var differences [4]float64
		for i := range differences {
			differences[i] = whole[r["policy_a"]][i] - whole[r["policy_b"]][i]
		}
		mean, half := meanAndHalf(differences)
		near(t, "the difference", r.number("difference"), mean)
		near(t, "its interval", r.number("difference_ci"), half)
	}
	s.contains(s.read("out/comparisons.csv"), "random,copy,4,0,0,1,1,tie", ",better")
}

func TestReportRebuildsFromTheFolderAlone(t *testing.T) {
	s := newSpace(t)
	s.write("mine", "#!/bin/sh\nexec rascal")
	s.run(0, "out", mixed+"policies: [cobrah-ff, {command: [./mine]}]")
	made := slices.Concat(s.glob("out/*.csv"), s.glob("out/ranking.*"), s.glob("out/report.html"), s.glob("out/figures/*.svg"))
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
	for _, kind := range []string{"budget-6-regret", "budget-6-average-reward", "budget-6-rolling-reward", "budget-6-enrollment", "budget-6-visits", "budget-6-intervals", "reward-by-budget", "decision-time"} {
		s.contains(s.read("out/figures/2-enrollment-"+kind+".pdf"), "%PDF-", "cobrah-ff")
	}
}

func TestOneReplicationAndNegativeRegretAreExplained(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", fmt.Sprintf("horizon: 300\nreplications: 1\nbudget: 20\nenvironments: [{use: rogue, with: {file: %q}}]\npolicies: [lookahead, random]", reference("slow-100.csv")))
	if r := s.summary("out")[0]; r["mean_reward_ci"] != "" || r.number("regret") >= 0 {
		t.Errorf("%v", r)
	}
	s.contains(s.read("out/report.html"), "One replication gives no interval", "Negative regret means", "A myopic oracle", "seed 1")
	s.contains(s.read("out/comparisons.csv"), ",,,untested")
}

func TestTheSmallestExperimentHasAReport(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", "horizon: 1\nreplications: 2\nbudget: 1\nenvironments: [{use: enrollment, with: {arms: 1}}]\npolicies: ["+everyPolicy+"]")
	if svg := s.readAll("out/figures/*.svg"); svg == "" || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
		t.Errorf("the figures are missing or broken: %.500s", svg)
	}
}

var awkward = []string{"<b>", "</svg><script>x()</script>", "a_b|$x$ 5% \\", "../x", "=1+1", "Größe θ 😀", `"a", b`}

func (s *space) runAwkwardNames() {
	var entries []string
	for _, name := range awkward {
		entries = append(entries, fmt.Sprintf("{use: random, name: %q}", name))
	}
	s.run(1, "deep/out", strings.Replace(small(strings.Join(entries, ", ")+`, {command: [sh, -c, "echo '<img src=x>'"], name: broken}`), "use: rogue", `use: enrollment, name: "../../<i>"`, 1))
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
	if page := s.read("deep/out/report.html"); regexp.MustCompile(`<(b|i|img|script)\b`).MatchString(page) {
		t.Error("a name or a log became markup")
	}
	s.must(filepath.WalkDir(s.dir, func(path string, _ os.DirEntry, err error) error {
		if name := strings.TrimPrefix(path, s.dir); !regexp.MustCompile(`^(/e.yaml|/deep(/out(/[\w.-]+)*)?)?$`).MatchString(name) {
			t.Errorf("the run made %q", name)
		}
		return err
	}))
}
