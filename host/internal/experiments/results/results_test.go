package results

import (
	"errors"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// manifest has one environment of one round, and policies whose keys are their names.
func manifest(replications int, policies ...string) *Manifest {
	m := &Manifest{Format: Format, Cobrah: "test", Replications: replications}
	m.Environments = []Environment{{Plugin: Plugin{Name: "e", Key: "e"}, Horizon: 1, Arms: 1000, Budgets: []int{1}}}
	for _, name := range policies {
		m.Policies = append(m.Policies, Plugin{Name: name, Key: name})
	}
	return m
}

func TestShardsShareEveryRunOnceAndHoldItsOracle(t *testing.T) {
	for _, count := range []int{1, 3, 7} {
		seen := map[[2]any]int{}
		for index := 1; index <= count; index++ {
			m := manifest(4, "a", "b")
			m.Shard = Shard{Index: index, Count: count}
			var played, oracle []int
			for _, task := range m.Tasks() {
				if task.Kind == OracleRuns {
					oracle = task.Replications
					continue
				}
				played = append(played, task.Replications...)
				for _, replication := range task.Replications {
					seen[[2]any{task.Key, replication}]++
				}
			}
			slices.Sort(played)
			if !slices.Equal(slices.Compact(played), oracle) {
				t.Errorf("shard %v has the oracle's replications %v", m.Shard, oracle)
			}
		}
		for run, times := range seen {
			if times != 1 || len(seen) != 8 {
				t.Errorf("%d shards hold %d runs, and %v %d times", count, len(seen), run, times)
			}
		}
	}
}

func TestChoicesComeBackAsWritten(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	s := manifest(1, "a").Problems()[0].Oracle
	record := &Record{Rewards: make([]float64, 50)}
	var want [][]int
	for range record.Rewards {
		arms := slices.Sorted(slices.Values(rng.Perm(1000)[:rng.IntN(4)]))
		var narrow []uint32
		for _, arm := range arms {
			narrow = append(narrow, uint32(arm))
		}
		record.Choices = AppendChoice(record.Choices, narrow)
		want = append(want, arms)
	}
	rounds := 0
	must(t, EachChoice(s, record, func(round int, arms []int) {
		rounds++
		if !slices.Equal(arms, want[round-1]) {
			t.Errorf("round %d: %v, want %v", round, arms, want[round-1])
		}
	}))
	record.Choices = record.Choices[:len(record.Choices)-1]
	if err := EachChoice(s, record, func(int, []int) {}); rounds != 50 || !errors.Is(err, ErrDamaged) {
		t.Errorf("%d rounds were read, and of choices cut short: %v", rounds, err)
	}
}

func TestFirstDifference(t *testing.T) {
	s := manifest(1, "a").Problems()[0].Oracle
	record := func(arms ...uint32) *Record {
		r := &Record{Rewards: make([]float64, len(arms))}
		for _, arm := range arms {
			r.Choices = AppendChoice(r.Choices, []uint32{arm})
		}
		return r
	}
	saved := record(1, 500, 3)
	if same, other := FirstDifference(s, saved, record(1, 500)), FirstDifference(s, saved, record(1, 500, 4)); same != 0 || other != 3 {
		t.Errorf("rounds %d and %d, want 0 and 3", same, other)
	}
}

func TestEveryFlippedBitIsNoticed(t *testing.T) {
	data, err := encode(&Record{Key: "k", Rewards: []float64{1}})
	must(t, err)
	if decode(data).GetKey() != "k" {
		t.Fatal("the record does not come back")
	}
	for bit := range 8 * len(data) {
		flipped := slices.Clone(data)
		flipped[bit/8] ^= 1 << (bit % 8)
		if decode(flipped) != nil {
			t.Errorf("bit %d", bit)
		}
	}
}

func TestWhySavedRunsAreStale(t *testing.T) {
	for want, edit := range map[string]func(*Manifest){
		"":                                   func(m *Manifest) { m.Replications++ },
		"the seed was 0":                     func(m *Manifest) { m.Seed = 2 },
		"of e are stale: the horizon was 1":  func(m *Manifest) { m.Environments[0].Horizon = 2 },
		`the version was "" and is now "2"`:  func(m *Manifest) { m.Environments[0].Plugin = Plugin{Name: "e", Version: "2+x"} },
		"and this is +x":                     func(m *Manifest) { m.Environments[0].Plugin = Plugin{Name: "e", Version: "+x"} },
		"the option rate was 1 and is now 2": func(m *Manifest) { m.Policies[0] = Plugin{Name: "a", Options: map[string]any{"rate": 2}} },
		"of a, b are stale: there is a change in p.py": func(m *Manifest) {
			m.Policies = []Plugin{{Name: "a", Files: []File{{Name: "p.py"}}}, {Name: "b", Files: []File{{Name: "p.py"}}}}
		},
	} {
		earlier := manifest(1, "a", "b")
		now := manifest(1, "a", "b")
		earlier.Policies[0].Options = map[string]any{"rate": 1}
		edit(now)
		got := strings.Join(now.StaleSince(earlier), "\n")
		if !strings.Contains(got, want) || strings.Contains(got, "\n") || (got == "") != (want == "") {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

func TestASourceMovesWithItsFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("project", 0o777))
	f, err := Claim("project/out")
	must(t, err)
	must(t, f.Begin(manifest(1, "a"), &Source{Dir: "project"}))
	f.Close()
	must(t, os.Rename("project", "moved"))
	f, err = Open("moved/out")
	must(t, err)
	source, err := f.Source()
	must(t, err)
	if !strings.HasSuffix(source.Dir, "moved") {
		t.Error(source.Dir)
	}
}

func TestMakersAreListedWithTheirWork(t *testing.T) {
	folder, err := Claim(t.TempDir())
	must(t, err)
	defer folder.Close()
	must(t, folder.Begin(manifest(2, "a", "b"), nil))
	here := Maker{Release: "9", System: "plan9", Processor: "mips", PolicyInterpreter: "Lisp 1.5"}
	for _, task := range folder.Manifest.Tasks() {
		for _, replication := range task.Replications {
			record := &Record{Rewards: []float64{1}, ExpectedRewards: []float64{1}}
			if task.Policy == nil || task.Policy.Name == "a" || replication == 2 {
				here.Sign(record)
			}
			must(t, folder.Save(task.Series, replication, record))
		}
	}
	makers, err := folder.Makers()
	must(t, err)
	want := Makers{{Maker: here, Runs: 3, Policies: []string{"a", "b"}}, {Runs: 1, Policies: []string{"b"}}}
	if !reflect.DeepEqual(makers, want) || !slices.Equal(makers.Processors(), []string{"mips"}) {
		t.Errorf("the makers are %v, on %v", makers, makers.Processors())
	}
}

func TestARunsKeyHasAllThatDecidesTheRunAndNothingElse(t *testing.T) {
	keyAfter := func(edit func(*Manifest)) string {
		m := manifest(1, "a")
		edit(m)
		return m.Problems()[0].Policies[0].Key
	}
	original := keyAfter(func(*Manifest) {})
	for name, edit := range map[string]func(*Manifest){
		"the seed":        func(m *Manifest) { m.Seed++ },
		"the horizon":     func(m *Manifest) { m.Environments[0].Horizon++ },
		"the budget":      func(m *Manifest) { m.Environments[0].Budgets[0]++ },
		"the environment": func(m *Manifest) { m.Environments[0].Key = "other" },
		"the policy":      func(m *Manifest) { m.Policies[0].Key = "other" },
	} {
		if keyAfter(edit) == original {
			t.Errorf("the key lacks %s", name)
		}
	}
	relabelled := keyAfter(func(m *Manifest) {
		m.Policies[0].Name = "other"
		m.Environments[0].Name = "other"
		m.Replications++
		m.BurnIn++
	})
	if relabelled != original {
		t.Error("the key depends on a name, the replications or the burn-in")
	}
}

func TestShardsOfDifferentExperimentsAreRefused(t *testing.T) {
	for want, edit := range map[string]func(*Manifest){
		"":                     func(*Manifest) {},
		"the number of shards": func(m *Manifest) { m.Shard.Count++ },
		"the seed":             func(m *Manifest) { m.Seed++ },
		"replications":         func(m *Manifest) { m.Replications++ },
		"burn_in":              func(m *Manifest) { m.BurnIn++ },
		"the environments":     func(m *Manifest) { m.Environments[0].Horizon++ },
		"the policies":         func(m *Manifest) { m.Policies[0].Key = "other" },
	} {
		var dirs []string
		for index := 1; index <= 2; index++ {
			m := manifest(2, "a")
			m.Environments[0].Horizon = 2
			m.Shard = Shard{Index: index, Count: 2}
			if index == 2 {
				edit(m)
			}
			f := begin(t, t.TempDir(), m)
			for _, task := range m.Tasks() {
				for _, replication := range task.Replications {
					must(t, f.SaveFailure(task.Series, replication, &Failure{}))
				}
			}
			f.Close()
			dirs = append(dirs, f.Dir)
		}

		_, err := OpenShards(dirs)
		if want == "" {
			must(t, err)
		} else if err == nil || !strings.Contains(err.Error(), "differs from "+dirs[0]+" in "+want) {
			t.Errorf("with a change in %s: %v", want, err)
		}
	}
}
