package report

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/results"
)

// contactsFolder has a budget of 5. In each round "mixed" texts arm 0 and calls arm 2, and "texter", whose entry names
// that action, texts arms 0 and 2. Both earn the same.
func contactsFolder(t *testing.T) *results.Folder {
	e := results.Environment{
		Plugin: results.Plugin{Name: "ward", Key: "ward"}, Arms: 4, Horizon: testHorizon, Budgets: []int{5},
		Actions: []results.Action{{Name: "rest"}, {Name: "text", Cost: 1}, {Name: "call", Cost: 4}},
	}
	folder := &results.Folder{Dir: t.TempDir(), Manifest: &results.Manifest{
		Replications: 2,
		Environments: []results.Environment{e},
		Policies:     []results.Plugin{{Name: "mixed", Key: "mixed"}, {Name: "texter", Key: "texter", Action: "text"}},
	}}
	c := folder.Manifest.Problems()[0]
	for i, s := range append(c.Policies, c.Oracle) {
		for replication := 1; replication <= 2; replication++ {
			record := &results.Record{}
			for range testHorizon {
				record.Rewards = append(record.Rewards, 1)
				record.Choices = results.AppendChoice(record.Choices, []uint32{0, 2})
				record.Actions = results.AppendActions(record.Actions, []uint32{1, uint32(2 - i%2)})
			}
			record.ExpectedRewards = record.Rewards
			must(t, folder.Save(s, replication, record))
		}
	}
	return folder
}

func TestTheReportSaysHowEachPolicySpendsItsBudget(t *testing.T) {
	folder := contactsFolder(t)
	write(t, folder)
	want := `environment,budget,policy,action,name,cost,plays,plays_ci,share_of_budget,share_of_budget_ci
ward,5,mixed,1,text,1,1,0,0.2,0
ward,5,mixed,2,call,4,1,0,0.8,0
ward,5,texter,1,text,1,2,0,0.4,0
ward,5,texter,2,call,4,0,0,0,0
`
	if got := read(t, folder, "actions.csv"); got != want {
		t.Error(got)
	}
	ranking := read(t, folder, "ranking.md")
	contains(t, ranking, "ward, budget 5 for 4 arms", "| spent on action text / call |", "| 20% / 80% |", "| 40% / 0% |",
		"| texter (action=text) |", "action text costs 1 and action call costs 4")
	if strings.Contains(ranking, "Identical") {
		t.Error("policies that differ in their actions are called identical")
	}
	contains(t, read(t, folder, "figures/1-ward-budget-5-spending.svg"), ">80<", "action call (cost 4)")
	contains(t, read(t, folder, "figures/1-ward-budget-5-regret.svg"), "texter (action=text)")
	contains(t, read(t, folder, "summary.csv"), ",chosen,action\n", "\nward,5,texter,", ",text\n")
}

func TestAnExportHasEachPlaysAction(t *testing.T) {
	var out bytes.Buffer
	must(t, Export(contactsFolder(t), &out))
	contains(t, out.String(), ",arms,actions\n", "ward,5,mixed,2,3,1,1,0 2,1 2\n", "ward,5,texter,1,6,1,1,0 2,1 1\n")
}

func TestOneKindOfPlayShowsNoActions(t *testing.T) {
	folder := newFolder(t, results.Environment{})
	var out bytes.Buffer
	_, err := Write(folder, 1, &out)
	must(t, err)
	must(t, Export(folder, &out))
	text := out.String() + read(t, folder, "summary.csv") + read(t, folder, "report.html")
	for _, word := range []string{"action ", "action=", ",action", "spent on", "cost "} {
		if strings.Contains(text, word) {
			t.Errorf("the report has %q", word)
		}
	}
	if _, err := os.Stat(folder.Path("actions.csv")); err == nil {
		t.Error("there is an actions.csv")
	}
}

func TestANameHasItsActionOnce(t *testing.T) {
	for name, want := range map[string]string{"w": "w (action=1)", "w (action=1)": "w (action=1)"} {
		if got := label(&results.Plugin{Name: name, Action: "1"}); got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}
