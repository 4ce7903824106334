package report

import (
	"bytes"
	"fmt"
	"html/template"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

// gridOf returns every combination of the options a, b, … with the values 1 to their sizes.
func gridOf(sizes ...int) []results.Values {
	grid := []results.Values{nil}
	for axis, size := range sizes {
		var longer []results.Values
		for _, values := range grid {
			for value := 1; value <= size; value++ {
				last := results.Value{Option: string(rune('a' + axis)), Text: strconv.Itoa(value), Number: true}
				longer = append(longer, append(values[:axis:axis], last))
			}
		}
		grid = longer
	}
	return grid
}

// variant has for its key its distance from the peak, where every option is 3. So few runs stand for many variants.
func variant(entry string, values results.Values) results.Plugin {
	distance := 0
	for _, value := range values {
		number, _ := strconv.Atoi(value.Text)
		distance += max(number-3, 3-number)
	}
	return results.Plugin{
		Name:    values.After(entry),
		Key:     strconv.Itoa(min(distance, 20)),
		Variant: results.Variant{Entry: entry, Swept: values},
	}
}

// sweptFolder sweeps the environment "ward" and the policy "grid", beside the policy "plain". A round earns 100, less
// the distance of each from its peak, plus luck. Plain's distance is 20.
func sweptFolder(t testing.TB, horizon int, environments, policies []results.Values) *results.Folder {
	m := &results.Manifest{Name: "test", Replications: 2, Policies: []results.Plugin{{Name: "plain", Key: "20"}}}
	for _, values := range policies {
		m.Policies = append(m.Policies, variant("grid", values))
	}
	for _, values := range environments {
		e := results.Environment{Plugin: variant("ward", values), Arms: 4, Horizon: horizon, Budgets: []int{1}}
		m.Environments = append(m.Environments, e)
	}

	folder := &results.Folder{Dir: t.TempDir(), Manifest: m}
	saved := map[string]bool{}
	for _, c := range m.Problems() {
		for _, s := range append(c.Policies, c.Oracle) {
			if saved[s.Key] {
				continue
			}
			saved[s.Key] = true
			distance, _ := strconv.Atoi(s.Environment.Key)
			if s.Policy != nil {
				own, _ := strconv.Atoi(s.Policy.Key)
				distance += own
			}
			for replication := 1; replication <= m.Replications; replication++ {
				must(t, folder.Save(s, replication, luckyRun(horizon, float64(100-distance), replication)))
			}
		}
	}
	return folder
}

// luckyRun has a mean reward of mean − 1 in replication 1, and mean + 1 in replication 2. The horizon must be even.
func luckyRun(horizon int, mean float64, replication int) *results.Record {
	random := rand.New(rand.NewPCG(uint64(mean), uint64(replication)))
	mean += float64(2*replication - 3)
	record := &results.Record{}
	for range horizon / 2 {
		luck := float64(random.IntN(20))
		record.Rewards = append(record.Rewards, mean+luck, mean-luck)
	}
	for range horizon {
		record.Choices = results.AppendChoice(record.Choices, []uint32{random.Uint32N(4)})
	}
	record.ExpectedRewards = record.Rewards
	return record
}

func countFigures(t *testing.T, folder *results.Folder, pattern string) int {
	names, err := filepath.Glob(folder.Path("figures/" + pattern + ".svg"))
	must(t, err)
	return len(names)
}

func TestALongSweepOfAPolicyShowsItsBestAndSaysWhereTheRestIs(t *testing.T) {
	folder := sweptFolder(t, testHorizon, gridOf(), gridOf(10, 10, 10))
	var terminal bytes.Buffer
	_, err := Write(folder, 1, &terminal)
	must(t, err)

	contains(t, terminal.String(), "1      grid (a=3, b=3, c=3)   100.00 ± 12.71", "   plain ",
		"This table has 11 of the 1001 rows", "summary.csv has every row")
	page := read(t, folder, "report.html")
	contains(t, page, "These draw 6 of the 1001 rows", "a swept over 1, 2, 3, 4, 5, 6, 7, 8, 9 and 10",
		"of a and b, with c=3 as in the best row",
		"mean of all 100 combinations", "summary.csv has every row of a sweep")
	if lines := strings.Count(terminal.String(), "\n"); lines > 40 || len(page) > 500_000 {
		t.Errorf("%d lines in the terminal, and a page of %d bytes", lines, len(page))
	}
	if count := countFigures(t, folder, "*-sweep-*"); count != 3+3 {
		t.Errorf("%d figures of the sweep", count)
	}

	// The corner a=10, b=10 is 7 + 7 from the peak.
	contains(t, read(t, folder, "figures/1-ward-budget-1-sweep-2-grid-map-1.2.svg"), ">100.0<", ">86.0<")
	const header, rows, leadersPairs, otherListedPairs = 1, 1001, 1000, 10 * 9 / 2
	for file, want := range map[string]int{"summary.csv": rows, "comparisons.csv": leadersPairs + otherListedPairs} {
		if got := strings.Count(read(t, folder, file), "\n"); got != header+want {
			t.Errorf("%s has %d lines", file, got)
		}
	}
}

func TestALongSweepOfAnEnvironmentIsDrawnWholeAndHasAFewProblemsOnThePage(t *testing.T) {
	folder := sweptFolder(t, testHorizon, gridOf(5, 5, 5), gridOf())
	var terminal bytes.Buffer
	_, err := Write(folder, 1, &terminal)
	must(t, err)

	contains(t, terminal.String(), "Overview of 125 problems", "These are 6 of the 125 problems",
		"ward (a=3, b=3, c=3)   grid     100.00", "ward (a=5, b=5, c=5)   grid     94.00")
	contains(t, read(t, folder, "report.html"), "These are 6 of the 125 problems", "averaged over the other options")
	if count := strings.Count(read(t, folder, "ranking.md"), "## "); count != 125 {
		t.Errorf("ranking.md has %d tables", count)
	}
	const options, mapsOfTwoPolicies = 3, 2 * 3
	if countFigures(t, folder, "0-sweep-*") != options+mapsOfTwoPolicies || countFigures(t, folder, "*-regret") != 6 {
		t.Errorf("there are %d figures", countFigures(t, folder, "*"))
	}
	// Over c, the mean distance from the peak is 6/5.
	contains(t, read(t, folder, "figures/0-sweep-4-ward-map-1.2.svg"), "grid on ward", ">98.80<", ">94.80<")
}

func TestAMeanOverASweepHasTheIntervalOfItsReplications(t *testing.T) {
	r := analyse(t, sweptFolder(t, testHorizon, gridOf(), gridOf(5)))
	if got := meanWithin(pooledReward(sweptResults(r.problems[0])[1]), 2); got != "98.80 ± 12.71" {
		t.Error(got)
	}
}

func TestThePageDropsMinorFiguresAndThoseThatDoNotFit(t *testing.T) {
	kept := func(sizes ...int) (flags []bool) {
		var exhibits []*exhibit
		for i, size := range sizes {
			exhibits = append(exhibits, &exhibit{SVG: template.HTML(strings.Repeat("x", size)), minor: i == 0})
		}
		fitOnPage(exhibits)
		for _, e := range exhibits {
			flags = append(flags, e.SVG != "")
		}
		return flags
	}
	got := fmt.Sprint(kept(1, lightFigureBytes-1), kept(1, lightFigureBytes), kept(1, mostFigureBytes-1, 2, 1))
	if got != "[true true] [false true] [false true false true]" {
		t.Error(got)
	}
}

// BenchmarkSweep reports on sweeps up to the limit of one entry. The time a value should stay level, or fall.
func BenchmarkSweep(b *testing.B) {
	const horizon = 100
	for _, sizes := range [][]int{{10, 10, 10}, {30, 10, 10}, {10, 10, 10, 10}, {100, 100}, {10_000}} {
		grid := gridOf(sizes...)
		for _, swept := range []string{"policy", "environment"} {
			b.Run(fmt.Sprint(swept, sizes), func(b *testing.B) {
				environments, policies := gridOf(), grid
				if swept == "environment" {
					environments, policies = grid, gridOf()
				}
				folder := sweptFolder(b, horizon, environments, policies)
				for b.Loop() {
					write(b, folder)
				}
				b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*len(grid)), "ms/value")
				b.ReportMetric(float64(len(read(b, folder, "report.html")))/1e6, "MB/page")
			})
		}
	}
}

func TestCurvesNameTheBestFewInColoursOfTheirOwn(t *testing.T) {
	// Two of the best have b=3. They are ten rows apart, as like colours are.
	r := analyse(t, sweptFolder(t, testHorizon, gridOf(), gridOf(2, 10)))
	colours := map[string]bool{}
	for _, line := range emphasise(r.curveLines(r.problems[0], analysis.CumulativeRegret, 1)) {
		colours[line.Style.Colour()] = true
	}
	if grey := 1; len(colours) != namedOfMany+grey {
		t.Errorf("the lines have the colours %v", colours)
	}
}
