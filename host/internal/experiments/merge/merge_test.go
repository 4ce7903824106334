package merge

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/fault"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// draft is a folder of two replications of three rounds, in which every run plays arm 0 and earns 1 a round.
// It stands for what no build of today writes: the runs of other processors, and of releases with another oracle.
type draft struct {
	version, processor string
	command            []string
	bound              float64
	oracle             func(*results.Record) // changes its second replication
	oracleFails        bool                  // in that replication
	seed               int64
	moreReplications   int
	policy             func(*results.Record)      // if set, the policy is named "shared", and this changes its second replication
	outcomeTotals      []float64                  // of every run, as releases that keep them have
	problem            func(*results.Environment) // changes what the manifest says of the environment
}

func (d draft) write(t *testing.T, name string) string {
	e := results.Environment{Horizon: 3, Arms: 2, Budgets: []int{1}, Bound: true}
	e.Plugin = results.Plugin{Name: "e", Plugin: "bernoulli", Version: d.version, Command: d.command, Key: name}
	if d.problem != nil {
		d.problem(&e)
	}
	m := &results.Manifest{Format: results.Format, Cobrah: "test", Seed: d.seed, Replications: 2 + d.moreReplications}
	m.Environments = []results.Environment{e}
	m.Policies = []results.Plugin{{Name: name, Key: name}}
	if d.policy != nil {
		m.Policies[0] = results.Plugin{Name: "shared", Key: "shared"}
	}

	folder, err := results.Claim(filepath.Join(t.TempDir(), name))
	must(t, err)
	defer folder.Close()
	must(t, folder.Begin(m, nil))
	for _, task := range m.Tasks() {
		for _, replication := range task.Replications {
			record := &results.Record{ExpectedRewards: []float64{1, 1, 1}, Rewards: []float64{1, 1, 1}}
			record.Choices = []byte{1, 0, 1, 0, 1, 0}
			if task.Kind == results.Bounds {
				record = &results.Record{Bound: d.bound}
			}
			record.OutcomeTotals = d.outcomeTotals
			results.Maker{Release: d.version, Processor: d.processor}.Sign(record)
			special := task.Kind == results.OracleRuns && replication == 2
			if special && d.oracle != nil {
				d.oracle(record)
			}
			if task.Kind == results.PolicyRuns && replication == 2 && d.policy != nil {
				d.policy(record)
			}
			must(t, folder.Save(task.Series, replication, record))
			if special && d.oracleFails {
				must(t, folder.SaveFailure(task.Series, replication, &results.Failure{Cause: "it broke"}))
			}
		}
	}
	return folder.Dir
}

func TestOnlyRoundingMayPartTwoOracles(t *testing.T) {
	lastDigit := func(r *results.Record) { r.ExpectedRewards[1] += 1e-15 }
	sixthDigit := func(r *results.Record) { r.ExpectedRewards[1] += 1e-6 }
	otherLuck := func(r *results.Record) { r.Rewards[2] = 0 }
	otherArm := func(r *results.Record) { r.Choices[3], r.ExpectedRewards[2] = 1, 0.5 }
	otherStart := func(r *results.Record) { r.Choices[1], r.ExpectedRewards[0] = 1, 0.5 }
	const refused, joined = true, false

	for _, c := range []struct {
		other   draft
		refused bool
		says    string
	}{
		{draft{version: "1", processor: "x"}, joined, ""},
		{draft{version: "2", processor: "x"}, joined, ""},
		{draft{version: "1", processor: "y"}, joined, "processors that round differently"},
		{draft{version: "1", processor: "y", oracle: lastDigit}, joined, "last digits, because the processors"},
		{draft{version: "2", oracle: lastDigit}, joined, "last digits, as when builds or processors"},
		{draft{version: "1", processor: "y", oracle: otherArm}, joined, "agree only up to a choice"},
		{draft{version: "1", processor: "x", oracle: otherArm}, refused, "replication 2 at budget 1, from round 2"},
		{draft{version: "1", oracle: otherArm}, refused, "the cause may be processors"},
		{draft{version: "2", processor: "y", oracle: otherArm}, refused, "may have corrected the oracle"},
		{draft{version: "1+b", processor: "x", oracle: otherArm}, refused, "different builds of the release 1"},
		{draft{version: "1", processor: "y", oracle: otherStart}, refused, "from round 1"},
		{draft{version: "1", processor: "y", oracle: sixthDigit}, refused, "from round 2"},
		{draft{version: "1", processor: "y", oracle: otherLuck}, refused, "from round 3"},
		{draft{version: "1", processor: "x", oracleFails: true}, refused, "replication 2 at budget 1 failed in"},
		{draft{version: "1", processor: "x", bound: 2}, joined, "the bounds differ"},
	} {
		dirs := []string{draft{version: "1", processor: "x"}.write(t, "a"), c.other.write(t, "b")}
		plan, err := Prepare(t.Context(), dirs, false)
		if (err != nil) != c.refused || err != nil && !fault.IsInput(err) {
			t.Errorf("%+v: %v", c, err)
			continue
		}
		var said string
		if c.refused {
			said = err.Error()
		} else {
			said = strings.Join(plan.Warnings, "\n")
		}
		if !strings.Contains(said, c.says) || c.says == "" && said != "" {
			t.Errorf("%+v: %s", c, said)
		}
	}
}

func TestTheLatestReleaseGivesTheBoundOfABundledEnvironmentAlone(t *testing.T) {
	dirs := []string{
		draft{version: "0.9.0", bound: 3}.write(t, "a"),
		draft{version: "0.10.0", bound: 2}.write(t, "b"),
		draft{version: "0.2.0", bound: 4}.write(t, "c"),
	}
	plan, err := Prepare(t.Context(), dirs, false)
	must(t, err)
	folder, err := results.Claim(t.TempDir())
	must(t, err)
	defer folder.Close()
	must(t, plan.Write(t.Context(), folder))
	record, _, err := folder.Load(*folder.Manifest.Problems()[0].Bound, 1)
	if err != nil || record.Bound != 2 {
		t.Errorf("the bound is %v (%v)", record, err)
	}

	own := []string{"./mine"}
	dirs = []string{draft{command: own, bound: 3}.write(t, "a"), draft{command: own, bound: 2}.write(t, "b")}
	if _, err := Prepare(t.Context(), dirs, false); err == nil || !strings.Contains(err.Error(), "the bound of") {
		t.Errorf("a plugin's bounds differ: %v", err)
	}
}

// merged writes the merge of some drafts, and returns its folder.
func merged(t *testing.T, drafts ...draft) *results.Folder {
	t.Helper()
	var dirs []string
	for i, d := range drafts {
		dirs = append(dirs, d.write(t, string(rune('a'+i))))
	}
	plan, err := Prepare(t.Context(), dirs, false)
	must(t, err)
	folder, err := results.Claim(t.TempDir())
	must(t, err)
	t.Cleanup(folder.Close)
	must(t, plan.Write(t.Context(), folder))
	return folder
}

func TestAMergeHasTheRunsThatPlayNothingIfAFolderHasThemAtEveryBudget(t *testing.T) {
	paying := func(bound, restWithoutBound bool, budgets ...int) draft {
		return draft{problem: func(e *results.Environment) {
			e.PaysAtRest = true
			e.Bound = bound
			e.RestWithoutBound = restWithoutBound
			e.Budgets = budgets
		}}
	}
	for name, c := range map[string]struct {
		a, b draft
		want bool
	}{
		"neither has them":            {paying(false, false, 1), paying(false, false, 1), false},
		"the second has them":         {paying(false, false, 1), paying(false, true, 1), true},
		"the bound is left out":       {paying(true, false, 1), paying(false, true, 1, 2), true},
		"none has them at one budget": {paying(false, true, 1), paying(false, false, 1, 2), false},
	} {
		folder := merged(t, c.a, c.b)
		for _, planned := range folder.Manifest.Problems() {
			if has := planned.Rest != nil; has != c.want {
				t.Errorf("%s: at budget %d the merge has them: %v", name, planned.Budget, has)
			}
		}
		_, err := folder.Makers() // which fails if a run is missing
		must(t, err)
	}
}

func TestFoldersWithDifferentSeedsAreRefused(t *testing.T) {
	dirs := []string{draft{seed: 1}.write(t, "a"), draft{seed: 2}.write(t, "b")}
	for _, keepApart := range []bool{false, true} {
		if _, err := Prepare(t.Context(), dirs, keepApart); err == nil || !strings.Contains(err.Error(), "the seed is 1") {
			t.Errorf("with keepApart %v: %v", keepApart, err)
		}
	}
}

func TestAMergeHasTheReplicationsThatAllFoldersShare(t *testing.T) {
	if got := merged(t, draft{moreReplications: 2}, draft{moreReplications: 1}).Manifest.Replications; got != 3 {
		t.Errorf("folders of 4 and 3 replications give %d", got)
	}
}

func TestAPolicyIsKeptOnceOnlyIfItsRunsAgree(t *testing.T) {
	unchanged := func(*results.Record) {}
	for name, c := range map[string]struct {
		change   func(*results.Record)
		policies int
	}{
		"the same runs":  {unchanged, 1},
		"a last digit":   {func(r *results.Record) { r.ExpectedRewards[1] += 1e-15 }, 1},
		"another arm":    {func(r *results.Record) { r.Choices[3] = 1 }, 2},
		"another reward": {func(r *results.Record) { r.Rewards[2] = 0 }, 2},
	} {
		policies := merged(t, draft{policy: unchanged}, draft{policy: c.change}).Manifest.Policies
		if len(policies) != c.policies {
			t.Errorf("with %s the merge has %d policies, want %d", name, len(policies), c.policies)
		}
	}
}

func TestAnInterruptedMergeLeavesTheLastOneWhole(t *testing.T) {
	a := draft{bound: 2}.write(t, "a")
	out := t.TempDir()
	write := func(ctx context.Context, other string) error {
		plan, err := Prepare(t.Context(), []string{a, draft{bound: 2}.write(t, other)}, false)
		must(t, err)
		folder, err := results.Claim(out)
		must(t, err)
		defer folder.Close()
		if err := plan.Write(ctx, folder); err != nil {
			return err
		}
		return folder.Commit()
	}
	policies := func() []string {
		folder, err := results.Open(out)
		must(t, err)
		makers, err := folder.Makers() // which fails if a run is missing
		must(t, err)
		return makers[0].Policies
	}
	interrupted, interrupt := context.WithCancel(t.Context())
	interrupt()

	must(t, write(t.Context(), "b"))
	if err := write(interrupted, "c"); !errors.Is(err, context.Canceled) || !slices.Equal(policies(), []string{"a", "b"}) {
		t.Errorf("after %v it has %v", err, policies())
	}
	must(t, write(t.Context(), "c"))
	if !slices.Equal(policies(), []string{"a", "c"}) {
		t.Errorf("given again, it has %v", policies())
	}
}

func TestLabelsSetFoldersApart(t *testing.T) {
	got := labelsOf([]string{"/ann/results/quick", "/bob/results/quick/", "/bob/results/other", "/bob/results/other"})
	if want := []string{"ann", "bob", "other", "other"}; !slices.Equal(got, want) {
		t.Errorf("the labels are %q", got)
	}
}

func TestRenamingMakesNoNewClash(t *testing.T) {
	plugin := func(entry, folder string, swept ...results.Value) *results.Plugin {
		p := &results.Plugin{Origin: &results.Origin{Entry: entry, Folder: folder}}
		if swept != nil {
			p.Variant = results.Variant{Entry: entry, Swept: swept}
		}
		rename(p, entry)
		return p
	}
	plugins := []*results.Plugin{
		plugin("p", "ann"), plugin("p", "ann"), plugin("p", "bob"), plugin("p [bob]", "eve"), plugin("alone", "eve"),
		plugin("q", "ann", results.Value{Option: "x", Text: "1"}), plugin("q (x=1)", "bob"),
	}
	var families []family
	for _, p := range plugins {
		families = append(families, family{p})
	}
	separate(families)
	var got []string
	for _, p := range plugins {
		got = append(got, p.Row())
	}
	want := []string{"p [ann]", "p [ann 2]", "p [bob 2]", "p [bob]", "alone", "q [ann] (x=1)", "q (x=1) [bob]"}
	if !slices.Equal(got, want) {
		t.Errorf("the names are %q", got)
	}
}

func TestOfEqualRunsTheMergeKeepsThoseThatHaveTheirOutcomes(t *testing.T) {
	unchanged := func(*results.Record) {}
	older := draft{policy: unchanged}.write(t, "older")
	newer := draft{policy: unchanged, outcomeTotals: []float64{3, 0}}.write(t, "newer")
	for _, dirs := range [][]string{{older, newer}, {newer, older}} {
		plan, err := Prepare(t.Context(), dirs, false)
		must(t, err)
		folder, err := results.Claim(t.TempDir())
		must(t, err)
		must(t, plan.Write(t.Context(), folder))
		runs := slices.Collect(folder.PolicyRecords())
		if len(runs) != 2 || slices.ContainsFunc(runs, results.IsOfEarlierRelease) {
			t.Errorf("%v gives the runs %v", dirs, runs)
		}
		folder.Close()
	}
}

func TestOutlinesAgreeAsTheirRunsDo(t *testing.T) {
	const horizon = 3
	ours := results.Outline{Choices: 1, Total: 6, Realised: 2, Progress: []float64{1, 3, 6}}
	for _, c := range []struct {
		theirs results.Outline
		agreed agreement
		round  int
	}{
		{ours, equal, 0},
		{results.Outline{Choices: 1, Total: 6 + 1e-14, Realised: 2, Progress: []float64{1, 3, 6 + 1e-14}}, lastDigits, 0},
		{results.Outline{Choices: 1, Total: 6, Realised: 2, Progress: []float64{1, 4, 6}}, otherRewards, 2},
		{results.Outline{Choices: 1, Total: 6, Realised: 3, Progress: []float64{1, 3, 6}}, otherRewards, 3},
		{results.Outline{Choices: 2, Total: 6, Realised: 2, Progress: []float64{1, 4, 6}}, otherChoice, 2},
		{results.Outline{Choices: 2, Total: 6, Realised: 2, Progress: []float64{1, 3, 6}}, otherChoice, 3},
		{results.Outline{Choices: 2, Total: 6, Realised: 2, Progress: []float64{2, 3, 6}}, otherRewards, 1},
	} {
		if agreed, round := compareOutlines(ours, c.theirs, horizon); agreed != c.agreed || round != c.round {
			t.Errorf("%v: got %d in round %d", c.theirs, agreed, round)
		}
	}
}
