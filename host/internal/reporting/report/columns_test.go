package report

import (
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/measure"
	"cobrah/host/internal/experiments/results"
)

func TestOneEntryPutsAMeasureInEveryOutput(t *testing.T) {
	folder := newFolder(t, results.Environment{})
	folder.Manifest.Measures = []measure.Definition{{Name: "last", Of: measure.Reward, Over: measure.Last}}
	r := analyse(t, folder)
	made, err := r.makeFiles(1)
	must(t, err)

	// The policy "high" earns 7, 8 and 9 in the last round, and t(2)/√3 is 2.484.
	for name, parts := range map[string][]string{
		"summary.csv":      {",chosen,last,last_ci\n", ",6,0\n", ",8,2.484"},
		"replications.csv": {",chosen,last\n", ",7\n", ",8\n", ",9\n"},
		"ranking.md":       {"| tied with | last | tied with |", "| 8.000 ± 2.485 |"},
		"ranking.tex":      {`& last & tied with \\`, `& 8.000 $\pm$ 2.485 &`},
		"ranking.html":     {"<th>last</th>", "<td>8.000 ± 2.485</td>"},
		"report.html":      {"<th>last</th>", "<td>8.000 ± 2.485</td>"},
	} {
		contains(t, string(made.contents[name]), parts...)
	}
	contains(t, string(r.text()), " last ", "8.000 ± 2.485")
}

// Users' scripts rely on these columns and their order, so a new one may only follow them.
func TestTheCSVFilesKeepTheirColumns(t *testing.T) {
	folder := newFolder(t, results.Environment{})
	write(t, folder)
	for name, want := range map[string]string{
		"summary.csv": "environment,budget,policy,replications,failed,mean_reward,mean_reward_ci,regret,regret_ci," +
			"mean_reward_after_burn_in,mean_reward_after_burn_in_ci,realised_reward,realised_reward_ci," +
			"oracle_reward,bound,regret_slope,none_reward,share_of_gain,share_of_gain_ci,gini,never_visited,chosen",
		"replications.csv": "environment,budget,policy,replication,mean_reward,regret,mean_reward_after_burn_in," +
			"realised_reward,oracle_reward,bound,none_reward,gini,never_visited,failed,chosen",
	} {
		if header, _, _ := strings.Cut(read(t, folder, name), "\n"); !strings.HasPrefix(header, want) {
			t.Errorf("%s has the columns %s", name, header)
		}
	}
}

// folderWith holds one problem, on which the i-th policy earns rewards[i][r−1] in every round of replication r.
func folderWith(t *testing.T, policies []results.Plugin, rewards ...[]int) *results.Folder {
	e := results.Environment{Plugin: results.Plugin{Name: "ward"}, Arms: 4, Horizon: testHorizon, Budgets: []int{1}}
	m := &results.Manifest{Replications: len(rewards[0]), Environments: []results.Environment{e}, Policies: policies}
	folder := &results.Folder{Dir: t.TempDir(), Manifest: m}
	problem := m.Problems()[0]
	for replication := 1; replication <= m.Replications; replication++ {
		saveRun(t, folder, problem.Oracle, replication, func(int) int { return 100 })
		for i, series := range problem.Policies {
			saveRun(t, folder, series, replication, func(int) int { return rewards[i][replication-1] })
		}
	}
	return folder
}

func TestATieIsShownInTheRowsOfBothPolicies(t *testing.T) {
	policies := []results.Plugin{{Name: "a", Key: "a"}, {Name: "b", Key: "b"}, {Name: "c", Key: "c"}}
	r := analyse(t, folderWith(t, policies, []int{50, 63, 70}, []int{51, 60, 71}, []int{10, 21, 30}))
	table := r.rankings[0]
	var ties []string
	for _, row := range table.Rows {
		ties = append(ties, row.Cells[slices.Index(table.Header, "tied with")])
	}
	if want := []string{"2", "1", "none"}; !slices.Equal(ties, want) {
		t.Errorf("%q, want %q", ties, want)
	}
	contains(t, table.Headline, "the runs do not show it to be better than b.")
}

func TestATunedRowHasTheRunOfEachReplicationsOwnPick(t *testing.T) {
	var candidates []results.Plugin
	for _, value := range []string{"1", "2"} {
		tuned := results.Values{{Option: "x", Text: value, Number: true}}
		variant := results.Variant{Entry: "tuned", Tuned: tuned}
		candidates = append(candidates, results.Plugin{Name: tuned.After("tuned"), Key: value, Variant: variant})
	}
	// Of three replications each is validated on the next, so x=1, which wins the second alone, stands for the first.
	folder := folderWith(t, candidates, []int{10, 29, 30}, []int{11, 20, 35})
	write(t, folder)
	contains(t, read(t, folder, "replications.csv"), "tuned,1,10,", "x=1\nward,1,tuned,2,20,", "x=2\nward,1,tuned,3,35,")
	contains(t, read(t, folder, "summary.csv"), ",x=2 (2); x=1 (1)\n")
}
