package report

import (
	"math"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/measure"
	"cobrah/host/internal/experiments/results"
)

// harmFolder holds a problem that is ranked by a reported number "harm", of which less is better. The i-th policy earns
// rewards[i][r−1] in every round of replication r, and reports harms[i][r−1].
func harmFolder(t *testing.T, policies []results.Plugin, rewards [][]int, harms [][]float64) *results.Folder {
	folder := folderWith(t, policies, rewards...)
	folder.Manifest.Measures = []measure.Definition{{Name: "harm", Of: "policy.harm", Better: measure.Lower}}
	folder.Manifest.RankBy = "harm"
	for i, series := range folder.Manifest.Problems()[0].Policies {
		for k, harm := range harms[i] {
			record, _, err := folder.Load(series, k+1)
			must(t, err)
			record.Curves = []*results.Curve{{Name: "policy.harm", Values: slices.Repeat([]float64{harm}, testHorizon)}}
			must(t, folder.Save(series, k+1, record))
		}
	}
	return folder
}

func policiesNamed(names ...string) (policies []results.Plugin) {
	for _, name := range names {
		policies = append(policies, results.Plugin{Name: name, Key: name})
	}
	return policies
}

func TestEachMeasureHasItsOwnTestsAndTiesAndOneRanks(t *testing.T) {
	folder := harmFolder(t, policiesNamed("rich", "kind", "middle"),
		[][]int{{50, 63, 70}, {10, 21, 30}, {51, 60, 71}},
		[][]float64{{9, 8, 9}, {1, 0, 1}, {5, 4, 5}})
	write(t, folder)
	contains(t, read(t, folder, "ranking.md"),
		"| rank | policy | harm | tied with | reward a round | tied with | regret |",
		"| 1 | kind | 0.667 ± 1.435 | none | 20.33 ± 24.89 | none |",
		"| 2 | middle | 4.667 ± 1.435 | none | 60.67 ± 24.89 | 3 |",
		"kind has the lowest harm, 0.667, and its lead over each of the others is real. The nearest is 4.000 behind.")
	contains(t, read(t, folder, "comparisons.csv"),
		",verdict,measure\n", "kind,middle,3,-4,0,0,0,better,harm\n", ",worse,mean_reward\n", ",tie,mean_reward\n")
	contains(t, read(t, folder, "ranking.tex"), `rank & policy & harm & tied with & reward a round & tied with \\`)

	page := read(t, folder, "report.html")
	_, firstFigure, _ := strings.Cut(page, "<figure>")
	if !strings.HasPrefix(firstFigure, `<div role="img" aria-label="Reward against harm`) {
		t.Errorf("the first figure is %.100s", firstFigure)
	}
}

func TestAPolicyThatLacksAMeasureInOneRunHasNoMeanOfIt(t *testing.T) {
	folder := harmFolder(t, policiesNamed("patchy", "whole"),
		[][]int{{50, 63, 70}, {10, 21, 30}},
		[][]float64{{1, math.NaN(), 1}, {5, 4, 6}})
	write(t, folder)
	contains(t, read(t, folder, "ranking.md"), "| (2) | patchy | n/a | n/a | 61.00",
		"whole has the lowest harm, 5.000, with no other policy to compare it to.", "There is no harm for patchy")
	contains(t, read(t, folder, "summary.csv"), ",,\nward,1,whole,")
	contains(t, read(t, folder, "comparisons.csv"), "whole,patchy,0,,,,,untested,harm\n")
}

func TestATunePicksByTheMeasureThatRanks(t *testing.T) {
	var candidates []results.Plugin
	for _, value := range []string{"1", "2", "3"} {
		tuned := results.Values{{Option: "x", Text: value, Number: true}}
		variant := results.Variant{Entry: "tuned", Tuned: tuned}
		candidates = append(candidates, results.Plugin{Name: tuned.After("tuned"), Key: value, Variant: variant})
	}
	folder := harmFolder(t, candidates, [][]int{{20, 20}, {30, 30}, {10, 10}}, [][]float64{{3, 3}, {2, 2}, {1, 1}})
	write(t, folder)
	contains(t, read(t, folder, "ranking.md"), "chose x=3 in 2 of the 2 replications; the best value lies at the edge")

	folder.Manifest.RankBy = measure.Regret
	write(t, folder)
	contains(t, read(t, folder, "ranking.md"), "chose x=2 in 2 of the 2 replications.", "has the lowest regret, 420.0")
}

func TestTheUndominatedAreThoseThatNoneBeatsInBoth(t *testing.T) {
	folder := harmFolder(t, policiesNamed("rich", "twin", "as rich", "kind", "as kind", "between", "inside"),
		[][]int{{9}, {9}, {9}, {2}, {1}, {5}, {4}},
		[][]float64{{7}, {7}, {8}, {1}, {1}, {4}, {5}})
	r := analyse(t, folder)
	var ringed []string
	for _, path := range r.tradeOffPaths(r.problems[0].Ranking, r.criteria.RankBy) {
		if path.Pairs[0].Undominated {
			ringed = append(ringed, path.Name)
		}
	}
	if want := []string{"kind", "between", "rich", "twin"}; !slices.Equal(ringed, want) {
		t.Errorf("%q, want %q", ringed, want)
	}
}

func TestASweepIsJoinedInTheOrderOfItsValues(t *testing.T) {
	var swept []results.Plugin
	for _, value := range []string{"10", "2", "5"} {
		values := results.Values{{Option: "x", Text: value, Number: true}}
		variant := results.Variant{Entry: "p", Swept: values}
		swept = append(swept, results.Plugin{Name: values.After("p"), Key: value, Variant: variant})
	}
	r := analyse(t, harmFolder(t, swept, [][]int{{1}, {2}, {3}}, [][]float64{{2}, {3}, {1}}))
	paths := r.tradeOffPaths(r.problems[0].Ranking, r.criteria.RankBy)
	var labels []string
	for _, pair := range paths[0].Pairs {
		labels = append(labels, pair.Label)
	}
	if len(paths) != 1 || !slices.Equal(labels, []string{"2", "5", "10"}) || paths[0].Pairs[0].X.Mean != 3 {
		t.Errorf("%+v", paths)
	}
}

func TestNoMeasureCanTakeTheNameOfAColumn(t *testing.T) {
	folder := newFolder(t, results.Environment{})
	folder.Manifest.Policies[0].Action = "1"
	r := analyse(t, folder)
	for _, file := range [][]byte{r.summaryCSV(), r.replicationsCSV()} {
		header, _, _ := strings.Cut(string(file), "\n")
		for name := range strings.SplitSeq(header, ",") {
			if (measure.Set{}).CheckName(name) == nil {
				t.Errorf("a measure may be named %s", name)
			}
		}
	}
	for _, name := range measure.Standard {
		folder.Manifest.RankBy = name
		if got := analyse(t, folder).criteria.RankBy.Name; got != name {
			t.Errorf("rank_by %s ranks by %s", name, got)
		}
	}
}

func TestAGroupGetsNoNumberFromOnlySomeOfItsRuns(t *testing.T) {
	folder := folderWith(t, policiesNamed("whole", "unseen", "older"), []int{1, 2}, []int{1, 2}, []int{1, 2})
	folder.Manifest.Measures = []measure.Definition{{Name: "plays", Of: measure.Plays, By: "ward"}}
	for _, series := range folder.Manifest.Problems()[0].Policies {
		for replication := 1; replication <= 2; replication++ {
			record, _, err := folder.Load(series, replication)
			must(t, err)
			record.Groupings = []*results.Grouping{{Name: "ward", Values: []float64{-1}, GroupOf: make([]uint32, 4)}}
			record.OutcomeTotals = []float64{3, 3, 3, 3}
			if replication == 2 && series.Policy.Name != "whole" {
				record.OutcomeTotals = nil
				record.UnseenOutcomes = series.Policy.Name == "unseen"
			}
			must(t, folder.Save(series, replication, record))
		}
	}
	write(t, folder)
	_, rows, _ := strings.Cut(read(t, folder, "groups.csv"), "\n")
	if want := "ward,1,whole,ward,-1,4,0.5,0,0.25,0\nward,1,unseen,ward,-1,4,,,0.25,0\n"; rows != want {
		t.Errorf("groups.csv has\n%swant\n%s", rows, want)
	}
}
