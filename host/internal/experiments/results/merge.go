package results

import (
	"fmt"
	"io/fs"
	"os"
	"strings"

	"cobrah/internal/fault"
)

// OpenShards opens folders that must be each shard of one experiment, once and
// complete. Otherwise the error names every shard that is not.
func OpenShards(dirs []string) ([]*Folder, error) {
	var shards []*Folder
	var problems []string
	complain := func(format string, args ...any) { problems = append(problems, fmt.Sprintf(format, args...)) }
	identities, votes := map[*Folder]string{}, map[string]int{}
	for _, dir := range dirs {
		if f, err := Open(dir); err != nil {
			complain("%v", err)
		} else if f.Manifest.Shard.Count == 0 {
			complain("%s is foreign: it is a whole experiment, not a shard", dir)
		} else {
			shards = append(shards, f)
			identities[f] = f.Manifest.identity()
			votes[identities[f]]++
		}
	}
	var model *Folder // one of the experiment that most folders belong to
	for _, f := range shards {
		if model == nil || votes[identities[f]] > votes[identities[model]] {
			model = f
		}
	}
	have := map[int]*Folder{}
	for _, f := range shards {
		shard := f.Manifest.Shard
		if identities[f] != identities[model] {
			complain("%s is foreign: it differs from %s in %s", f.Dir, model.Dir, f.Manifest.difference(model.Manifest))
		} else if first := have[shard.Index]; first != nil {
			complain("shard %v is doubled: in %s and in %s", shard, first.Dir, f.Dir)
		} else {
			have[shard.Index] = f
			if err := f.each(func(Series, int, *Record, *Failure) error { return nil }); err != nil {
				complain("shard %v in %s is unfinished; run it again (%v)", shard, f.Dir, err)
			}
		}
	}
	for index := 1; model != nil && index <= model.Manifest.Shard.Count; index++ {
		if have[index] == nil {
			complain("shard %v is missing", Shard{index, model.Manifest.Shard.Count})
		}
	}
	if problems != nil {
		return nil, fault.Inputf("cannot merge:\n  %s", strings.Join(problems, "\n  "))
	}
	return shards, nil
}

// aspect is something that the shards of an experiment agree on.
type aspect struct {
	name  string
	value any
}

func (m *Manifest) aspects() []aspect {
	var environments, policies []any
	for _, e := range m.Environments {
		environments = append(environments, e.Name, e.Key, e.Horizon, e.Budgets, e.Bound, e.Unsuited)
	}
	for _, p := range m.Policies {
		policies = append(policies, p.Name, p.Key, p.Row())
	}
	return []aspect{
		{"the number of shards", m.Shard.Count}, {"the seed", m.Seed}, {"replications", m.Replications}, {"burn_in", m.BurnIn},
		{"the environments (their options, files, code, horizon, budgets or bound)", environments},
		{"the policies (their names, options or code)", policies},
	}
}

func (m *Manifest) identity() (identity string) {
	for _, a := range m.aspects() {
		identity += Key(a.value)
	}
	return identity
}

func (m *Manifest) difference(other *Manifest) string {
	var names []string
	theirs := other.aspects()
	for i, a := range m.aspects() {
		if Key(a.value) != Key(theirs[i].value) {
			names = append(names, a.name)
		}
	}
	return strings.Join(names, " and ")
}

// each visits every record or failure that the folder must hold.
func (f *Folder) each(visit func(Series, int, *Record, *Failure) error) error {
	for _, task := range f.Manifest.Tasks() {
		for _, replication := range task.Replications {
			record, failure, err := f.Load(task.Series, replication)
			if err == nil {
				err = visit(task.Series, replication, record, failure)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// Merge copies the shards' runs and logs into the folder.
func (f *Folder) Merge(shards []*Folder) error {
	whole := *shards[0].Manifest
	whole.Shard = Shard{}
	if err := f.SetManifest(&whole); err != nil {
		return err
	}
	if source, err := shards[0].Source(); err == nil {
		if err := f.SetSource(source); err != nil {
			return err
		}
	}
	if err := f.mergeRepeats(shards); err != nil {
		return err
	}
	for _, shard := range shards {
		err := shard.each(func(s Series, replication int, record *Record, failure *Failure) error {
			if record != nil {
				return f.Save(s, replication, record)
			}
			return f.SaveFailure(s, replication, failure)
		})
		logs, _ := fs.Glob(os.DirFS(shard.Dir), "logs/*.log")
		for _, name := range logs {
			if data, readErr := os.ReadFile(shard.Path(name)); readErr == nil && err == nil {
				err = f.Write(name, data)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}
