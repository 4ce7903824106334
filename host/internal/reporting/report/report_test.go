package report

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/results"
)

const testHorizon = 6

// newFolder holds an experiment on four arms. In round t of replication r, the i-th policy earns t + i·r,
// and the oracle earns 20.
func newFolder(t *testing.T, e results.Environment) *results.Folder {
	e.Name, e.Key, e.Arms, e.Horizon = "ward", "ward", 4, testHorizon
	if e.Budgets == nil {
		e.Budgets = []int{2}
	}
	folder := &results.Folder{Dir: t.TempDir(), Manifest: &results.Manifest{
		Name:         "test",
		Replications: 3,
		BurnIn:       4,
		Environments: []results.Environment{e},
		Policies:     []results.Plugin{{Name: "low", Key: "low"}, {Name: "high", Key: "high"}},
	}}
	for _, c := range folder.Manifest.Problems() {
		for replication := 1; replication <= folder.Manifest.Replications; replication++ {
			saveRun(t, folder, c.Oracle, replication, func(int) int { return 20 })
			for i, s := range c.Policies {
				saveRun(t, folder, s, replication, func(round int) int { return round + i*replication })
			}
		}
	}
	return folder
}

func saveRun(t *testing.T, folder *results.Folder, s results.Series, replication int, reward func(round int) int) {
	record := &results.Record{}
	for round := 1; round <= testHorizon; round++ {
		record.Rewards = append(record.Rewards, float64(reward(round)))
		record.Choices = results.AppendChoice(record.Choices, []uint32{uint32(round % 4)})
	}
	record.ExpectedRewards = record.Rewards
	must(t, folder.Save(s, replication, record))
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t testing.TB, folder *results.Folder) {
	t.Helper()
	_, err := Write(folder, 1, io.Discard)
	must(t, err)
}

func analyse(t testing.TB, folder *results.Folder) *report {
	t.Helper()
	r, err := newReport(folder)
	must(t, err)
	return r
}

func read(t testing.TB, folder *results.Folder, name string) string {
	t.Helper()
	data, err := os.ReadFile(folder.Path(name))
	must(t, err)
	return string(data)
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%.3000s", part, text)
		}
	}
}

func TestTheFragmentIsThePagesRankingWithItsWarnings(t *testing.T) {
	folder := newFolder(t, results.Environment{Warnings: []string{"the column <thetta> is not read"}})
	write(t, folder)
	_, afterHeading, _ := strings.Cut(read(t, folder, "report.html"), `<h2 id="ranking">Ranking</h2>`)
	section, _, found := strings.Cut(afterHeading, "<h3>How to read this</h3>")
	downloads := regexp.MustCompile(`<p class="aside downloads">.*\n`)
	if fragment := read(t, folder, "ranking.html"); !found || fragment != downloads.ReplaceAllString(section, "") {
		t.Errorf("the fragment is not what lies between the page's headings:\n%s", fragment)
	}
	contains(t, section, "high has the highest mean reward, 5.500", "the column &lt;thetta&gt; is not read")
	contains(t, read(t, folder, "ranking.md"), "the column &lt;thetta&gt; is not read")
}

func TestAHeadcountIsNamedByItsEnvironment(t *testing.T) {
	headcount := &results.Headcount{State: "well", Title: "Good health", Window: 2}
	folder := newFolder(t, results.Environment{Headcount: headcount})
	write(t, folder)
	contains(t, read(t, folder, "curves.csv"), "ward,2,low,well,4,4,0\n", "ward,2,low,rolling_well,4,3.5,0\n")
	contains(t, read(t, folder, "ranking.md"), "| after round 4 | well |", "| 137.5% |")
	contains(t, read(t, folder, "figures/1-ward-budget-2-good-health.svg"), "Good health: ward", "Well (% of people)")
	page := read(t, folder, "report.html")
	contains(t, page, "The share well, where shown", "Observed good health", "over the last 2 rounds")
	if strings.Contains(strings.ToLower(page), "enrol") {
		t.Error("the page speaks of enrollment")
	}
}

func TestAHeadcountDisplacesNothing(t *testing.T) {
	folder := newFolder(t, results.Environment{Headcount: &results.Headcount{State: "reward", Title: "Regret"}})
	write(t, folder)
	contains(t, read(t, folder, "figures/1-ward-budget-2-regret.svg"), "Cumulative regret")
	contains(t, read(t, folder, "figures/1-ward-budget-2-regret-headcount.svg"), "% of people")
	curves := read(t, folder, "curves.csv")
	contains(t, curves, "low,rolling_reward_headcount,4,4,0\n")
	if strings.Count(curves, "low,rolling_reward,4,") != 1 {
		t.Error(curves)
	}
}

func TestAFailedRunIsInNoAverageAndTheOverviewSaysWhyItHasNoInterval(t *testing.T) {
	folder := newFolder(t, results.Environment{Budgets: []int{1, 2}})
	high := folder.Manifest.Problems()[0].Policies[1]
	for replication := 1; replication <= 2; replication++ {
		must(t, folder.SaveFailure(high, replication, &results.Failure{Round: 2, Cause: "it broke"}))
	}
	failed, err := Write(folder, 1, io.Discard)
	if err != nil || failed != 2 {
		t.Fatalf("%d failed: %v", failed, err)
	}
	contains(t, read(t, folder, "summary.csv"), "ward,1,high,1,2,6.5,,")
	contains(t, read(t, folder, "overview.csv"),
		"policy,problems,score,score_low,score_high\nhigh,2,0.3", ",,\nlow,2,0.17")
	contains(t, read(t, folder, "report.html"), "in the 1 of 3 runs that it finished", "round 2: it broke",
		"There is no interval for high, as a problem has only one finished run.")
}

func TestADamagedRunLeavesTheLastReportWhole(t *testing.T) {
	folder := newFolder(t, results.Environment{})
	write(t, folder)
	before := read(t, folder, "summary.csv") + read(t, folder, "report.html")
	run := folder.Path("runs/" + folder.Manifest.Problems()[0].Policies[1].Key + "/3.run")
	must(t, os.WriteFile(run, []byte("cut short"), 0o666))

	if _, err := Write(folder, 1, io.Discard); err == nil {
		t.Error("a report was made")
	}
	if read(t, folder, "summary.csv")+read(t, folder, "report.html") != before {
		t.Error("the last report changed")
	}
	if err := Export(folder, io.Discard); err == nil {
		t.Error("an export was made")
	}
}

func TestAnExportSkipsRunsThatFailed(t *testing.T) {
	folder := newFolder(t, results.Environment{})
	must(t, folder.SaveFailure(folder.Manifest.Problems()[0].Policies[0], 2, &results.Failure{}))
	var out bytes.Buffer
	must(t, Export(folder, &out))
	contains(t, out.String(), "ward,2,high,3,5,8,8,1\n")
	if lines := strings.Count(out.String(), "\n"); lines != 1+5*testHorizon {
		t.Errorf("%d lines", lines)
	}
}

func TestThePageSaysWhatMadeTheRunsAndWhenProcessorsDiffer(t *testing.T) {
	folder := newFolder(t, results.Environment{})
	write(t, folder)
	contains(t, read(t, folder, "report.html"), "6 runs: a release before 0.3.0")

	for i, processor := range []string{"amd64", "<arm64>"} {
		s := folder.Manifest.Problems()[0].Policies[i]
		record, _, err := folder.Load(s, 1)
		must(t, err)
		results.Maker{Release: "0.3.0", System: "linux", Processor: processor}.Sign(record)
		must(t, folder.Save(s, 1, record))
		write(t, folder)
		if warned := strings.Contains(read(t, folder, "report.html"), "round differently"); warned != (i == 1) {
			t.Errorf("with %d kinds of processor, warned is %v", i+1, warned)
		}
	}
	contains(t, read(t, folder, "report.html"), "1 run of low: cobrah 0.3.0 on linux, amd64.", "amd64 and &lt;arm64&gt;")

	folder.Manifest.Merged = &results.Merged{Warnings: []string{"Some replications are left out."}}
	write(t, folder)
	contains(t, read(t, folder, "report.html"), "round differently", "Some replications are left out.")
}

func TestManyProblemsPrintTheOverviewAndTheirWarnings(t *testing.T) {
	folder := newFolder(t, results.Environment{Budgets: []int{1, 2, 3, 4, 5, 6}, Warnings: []string{"it is odd"}})
	var out bytes.Buffer
	_, err := Write(folder, 1, &out)
	must(t, err)
	contains(t, out.String(), "Overview of 6 problems", "low      17.5 (17.5 to 17.5)   6",
		"ward, budget 6   high     5.500")
	if strings.Contains(out.String(), "rank   policy") || strings.Count(out.String(), "On ward: it is odd") != 1 {
		t.Error(out.String())
	}
}

func TestAMergedFolderSaysWhereItsPoliciesCameFrom(t *testing.T) {
	folder := newFolder(t, results.Environment{Absent: map[int][]string{2: {"low"}}})
	folder.Manifest.Policies[1].Origin = &results.Origin{Folder: "ann"}
	folder.Manifest.Merged = &results.Merged{
		Parts:    []results.Part{{Folder: "ann", Name: "hers", Cobrah: "0.2.0"}},
		Warnings: []string{"ann has more replications"},
	}
	write(t, folder)
	contains(t, read(t, folder, "report.html"), "ann has more replications", "the experiment hers by cobrah 0.2.0",
		">from ann<", "did not have this problem: low.")
}

func TestAReportedNumberIsAveragedBetweenTheCurvesPoints(t *testing.T) {
	const horizon = 800
	e := results.Environment{Plugin: results.Plugin{Name: "ward"}, Arms: 1, Horizon: horizon, Budgets: []int{1}}
	folder := &results.Folder{Dir: t.TempDir(), Manifest: &results.Manifest{
		Replications: 1,
		Environments: []results.Environment{e},
		Policies:     []results.Plugin{{Name: "p", Key: "p"}},
	}}
	parity := &results.Curve{Name: "policy.parity"}
	seldom := &results.Curve{Name: "policy.seldom", Values: slices.Repeat([]float64{math.NaN()}, horizon)}
	seldom.Values[98] = 7 // round 99
	record := &results.Record{Rewards: make([]float64, horizon), Curves: []*results.Curve{parity, seldom}}
	record.ExpectedRewards = record.Rewards
	for round := 1; round <= horizon; round++ {
		parity.Values = append(parity.Values, float64(round%2))
		record.Choices = results.AppendChoice(record.Choices, nil)
	}
	c := folder.Manifest.Problems()[0]
	must(t, folder.Save(c.Oracle, 1, record))
	must(t, folder.Save(c.Policies[0], 1, record))
	write(t, folder)

	curves := read(t, folder, "curves.csv")
	for round := 4; round <= horizon; round += 2 {
		contains(t, curves, fmt.Sprintf("policy.parity,%d,0.5,\n", round))
	}
	contains(t, curves, "policy.seldom,100,7,\n")
	if points := strings.Count(curves, "policy.seldom"); points != 1 {
		t.Errorf("a number that was reported once has %d points", points)
	}
}
