package results

import (
	"os"
	"slices"
	"strings"
	"testing"

	"cobrah/internal/files"
)

// put writes files as a user or an earlier release would, with no inventory.
func put(t *testing.T, f *Folder, contents map[string]string) {
	for name, content := range contents {
		must(t, files.Write(f.Path(name), []byte(content)))
	}
}

// reportOf has a page, and the named files. Each holds its own name.
func reportOf(names ...string) map[string][]byte {
	contents := map[string][]byte{}
	for _, name := range append(names, PageName) {
		contents[name] = []byte(name)
	}
	return contents
}

// finishedFolder holds the runs of one policy, and no report.
func finishedFolder(t *testing.T) *Folder {
	f := begin(t, t.TempDir(), manifest(1, "a"))
	t.Cleanup(f.Close)
	for _, task := range f.Manifest.Tasks() {
		must(t, f.Save(task.Series, 1, &Record{Rewards: []float64{1}, ExpectedRewards: []float64{1}}))
	}
	return f
}

// replacements are the ways in which a report goes: `cobrah report`, a new run, and the run of a shard.
var replacements = map[string]func(*testing.T, *Folder){
	"rebuilt": func(t *testing.T, f *Folder) { must(t, f.WriteReport(reportOf(), 1)) },
	"updated": func(t *testing.T, f *Folder) {
		renamed := manifest(1, "a")
		renamed.Environments[0].Name = "other"
		must(t, f.Begin(renamed, nil))
		must(t, f.WriteReport(reportOf(), 1))
		must(t, f.Commit())
	},
	"updated without a report": func(t *testing.T, f *Folder) {
		must(t, f.Begin(manifest(1, "a"), nil))
		must(t, f.Commit())
	},
}

func checkLeft(t *testing.T, f *Folder, want ...string) {
	t.Helper()
	left := slices.Concat(f.glob("*.csv"), f.glob("ranking.*"), f.glob("figures/*"))
	slices.Sort(left)
	slices.Sort(want)
	if !slices.Equal(left, want) {
		t.Errorf("the folder holds %q, want %q", left, want)
	}
}

func TestOnlyUneditedFilesOfTheInventoryAreRemoved(t *testing.T) {
	for name, replace := range replacements {
		t.Run(name, func(t *testing.T) {
			f := finishedFolder(t)
			must(t, f.WriteReport(reportOf("overview.csv", "figures/1-stale.svg", "figures/1-edited.svg"), 1))
			put(t, f, map[string]string{
				"figures/1-edited.svg":            "with arrows",
				"figures/2026-12-25-who.svg":      "mine",
				"figures/1-e-budget-1-regret.svg": "mine, under a name that the manifest could explain",
				"actions.csv":                     signatures["actions.csv"],
			})
			for range 2 {
				replace(t, f)
				checkLeft(t, f, "actions.csv",
					"figures/1-edited.svg", "figures/2026-12-25-who.svg", "figures/1-e-budget-1-regret.svg")
			}
		})
	}
}

func TestAnEarlierReleasesReportIsKnownByItsPageAndManifest(t *testing.T) {
	for name, replace := range replacements {
		t.Run(name, func(t *testing.T) {
			f := finishedFolder(t)
			must(t, os.Remove(f.Path(inventoryName)))
			put(t, f, map[string]string{
				PageName:       `<title>x: cobrah report</title><a href="figures/1-e-budget-1-metric-1-x.svg">SVG</a>`,
				"overview.csv": "policy,problems,score,score_low,score_high\n",

				"figures/1-e-budget-1-metric-1-x.svg": "linked",
				"figures/1-e-budget-1-metric-1-x.pdf": "linked",
				"figures/1-e-budget-1-regret.pdf":     "not linked",
				"figures/1-e-decision-time.svg":       "not linked",
			})
			own := []string{
				"actions.csv", "ranking.md", "figures/2026-12-25-who.svg", "figures/0-overview.svg",
				"figures/1-e-budget-1-regret-final.pdf", "figures/1-e-budget-2-regret.svg",
			}
			for _, name := range own {
				put(t, f, map[string]string{name: "mine"})
			}
			replace(t, f)
			checkLeft(t, f, own...)
		})
	}
}

func TestAReportOverwritesItsOwnFilesAndRefusesAUsers(t *testing.T) {
	f := finishedFolder(t)
	must(t, f.WriteReport(reportOf("summary.csv"), 1))
	put(t, f, map[string]string{"summary.csv": "damaged", "actions.csv": "mine"})

	report := reportOf("summary.csv", "actions.csv")
	err := f.WriteReport(report, 1)
	if err == nil || !strings.Contains(err.Error(), "actions.csv was not written by cobrah") {
		t.Fatal(err)
	}
	must(t, os.Rename(f.Path("actions.csv"), f.Path("mine.csv")))
	must(t, f.WriteReport(report, 1))
	if got := string(f.readRegular("summary.csv")) + " " + string(f.readRegular("mine.csv")); got != "summary.csv mine" {
		t.Error(got)
	}
}

func TestForgettingASeriesKeepsAUsersFileBesideItsRuns(t *testing.T) {
	for _, duringUpdate := range []bool{false, true} {
		f := finishedFolder(t)
		series := f.Manifest.Problems()[0].Policies[0]
		must(t, f.SaveFailure(series, 2, &Failure{}))
		must(t, f.SaveRepeat(series, Repeat{Replication: 1}))
		own := seriesFolder(series) + "1.run.txt"
		put(t, f, map[string]string{own: "mine"})

		if duringUpdate {
			must(t, f.Begin(manifest(1, "a"), nil))
		}
		must(t, f.Forget(series))
		must(t, f.Commit())
		if left := f.glob(seriesFolder(series) + "*"); !slices.Equal(left, []string{own}) {
			t.Errorf("during an update: %v; left: %q", duringUpdate, left)
		}
	}
}

func TestAMergeCopiesOnlyCobrahsLogs(t *testing.T) {
	from := finishedFolder(t)
	to := finishedFolder(t)
	log := LogName(from.Manifest.Problems()[0].Oracle, []int{1})
	put(t, from, map[string]string{log: "printed", "logs/notes.log": "theirs"})
	put(t, to, map[string]string{"logs/notes.log": "mine"})
	must(t, to.CopyLogs(from, ""))
	if got := string(to.readRegular(log)) + " " + string(to.readRegular("logs/notes.log")); got != "printed mine" {
		t.Error(got)
	}
}
