package results

import (
	"fmt"
	"os"
	"testing"

	"cobrah/internal/files"
)

func begin(t *testing.T, dir string, m *Manifest) *Folder {
	f, err := Claim(dir)
	must(t, err)
	must(t, f.Begin(m, nil))
	return f
}

// fill gives every missing run the reward, and writes a report that names it.
func fill(t *testing.T, f *Folder, reward float64) {
	for _, task := range f.Manifest.Tasks() {
		for _, replication := range task.Replications {
			if record, _, _ := f.Load(task.Series, replication); record == nil {
				must(t, f.Save(task.Series, replication, &Record{Rewards: []float64{reward}, ExpectedRewards: []float64{reward}}))
			}
		}
	}
	figure := fmt.Sprintf("figures/%v-a.svg", reward)
	must(t, f.WriteReport(map[string][]byte{"summary.csv": fmt.Append(nil, reward), figure: nil}, 1))
}

// seen returns what a reader finds: each policy's rewards, the summary and the figures.
func seen(t *testing.T, dir string) (text string) {
	f, err := Open(dir)
	must(t, err)
	must(t, f.eachRun(func(s Series, _ int, record *Record, failure *Failure) error {
		if s.Policy != nil && failure != nil {
			text += s.Policy.Name + "! "
		} else if s.Policy != nil {
			text += fmt.Sprint(s.Policy.Name, record.Rewards[0], " ")
		}
		return nil
	}))
	summary, _ := f.read("summary.csv")
	return fmt.Sprint(text, string(summary), f.glob("figures/*"))
}

const (
	first  = "a1 a1 b1 b1 1[figures/1-a.svg]"
	second = "a2 a2 a2 b! b1 b2 c2 c2 c2 2[figures/2-a.svg]"
)

// updating returns a finished folder in which an update is ready but for its Commit.
// It has a further policy and replication, runs one policy afresh, and replaces a record by a failure.
func updating(t *testing.T) *Folder {
	dir := t.TempDir()
	f := begin(t, dir, manifest(2, "a", "b"))
	fill(t, f, 1)
	must(t, f.Commit())
	f.Close()

	f = begin(t, dir, manifest(3, "a", "b", "c"))
	policies := f.Manifest.Problems()[0].Policies
	must(t, f.Forget(policies[0]))
	fill(t, f, 2)
	must(t, f.SaveFailure(policies[1], 1, &Failure{}))
	if got := seen(t, dir); got != first {
		t.Errorf("before the commit: %s", got)
	}
	return f
}

func TestFinishedResultsStayUntilTheCommit(t *testing.T) {
	f := updating(t)
	defer f.Close()
	must(t, f.Commit())
	if got := seen(t, f.Dir); got != second || f.has(staging) {
		t.Errorf("after the commit: %s", got)
	}
}

func TestAnInterruptedUpdateKeepsItsRuns(t *testing.T) {
	f := updating(t)
	f.Close()
	f = begin(t, f.Dir, manifest(3, "a", "b", "c"))
	defer f.Close()
	fill(t, f, 3) // only the failure is missing
	must(t, f.Commit())
	if got := seen(t, f.Dir); got != "a2 a2 a2 b3 b1 b2 c2 c2 c2 3[figures/3-a.svg]" {
		t.Error(got)
	}
}

func TestTheNextHostFinishesACommit(t *testing.T) {
	for _, diedAfter := range []string{"the mark", "the manifest"} {
		f := updating(t)
		must(t, files.Write(f.Path(completeMark), nil))
		if diedAfter == "the manifest" {
			must(t, os.Remove(f.Path("figures/1-a.svg")))
			must(t, f.move(staging+manifestName))
		}
		f.Close()
		const runsAndSummary = len("a2 a2 a2 b! b1 b2 c2 c2 c2 2")
		if got := seen(t, f.Dir); got[:runsAndSummary] != second[:runsAndSummary] {
			t.Errorf("a reader, after %s: %s", diedAfter, got)
		}
		f, err := Claim(f.Dir)
		must(t, err)
		f.Close()
		if got := seen(t, f.Dir); got != second {
			t.Errorf("a writer, after %s: %s", diedAfter, got)
		}
	}
}
