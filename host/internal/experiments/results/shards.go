package results

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"cobrah/internal/fault"
)

// OpenShards opens folders that must be each shard of one experiment, once and
// complete. Otherwise the error names every shard that is not.
func OpenShards(dirs []string) ([]*Folder, error) {
	var shards []*Folder
	var problems []string
	for _, dir := range dirs {
		f, err := Open(dir)
		switch {
		case err != nil:
			problems = append(problems, err.Error())
		case f.Manifest.Shard.Count == 0:
			problems = append(problems, dir+" is foreign: it is a whole experiment, not a shard; "+
				"merge the shards first, and then their folder with it")
		case f.Unfinished(): // its finished results are not those that were last asked for
			problems = append(problems, fmt.Sprintf("shard %v in %s is unfinished; run it again", f.Manifest.Shard, dir))
		default:
			shards = append(shards, f)
		}
	}
	if shards != nil {
		problems = append(problems, shardProblems(shards)...)
	}
	if problems != nil {
		return nil, fault.Inputf("cannot merge:\n  %s", strings.Join(problems, "\n  "))
	}
	return shards, nil
}

// shardProblems names each shard that is foreign, doubled, unfinished or missing.
func shardProblems(shards []*Folder) (problems []string) {
	complain := func(format string, args ...any) { problems = append(problems, fmt.Sprintf(format, args...)) }
	model := commonest(shards)
	have := map[int]*Folder{}
	read := filesRead{}
	for _, f := range shards {
		shard := f.Manifest.Shard
		if difference := f.Manifest.difference(model.Manifest); difference != "" {
			complain("%s is foreign: it differs from %s in %s", f.Dir, model.Dir, difference)
			continue
		}
		if first := have[shard.Index]; first != nil {
			complain("shard %v is doubled: in %s and in %s", shard, first.Dir, f.Dir)
			continue
		}
		have[shard.Index] = f
		err := f.eachRun(func(_ Series, _ int, record *Record, _ *Failure) error {
			read.add(record)
			return nil
		})
		if err != nil {
			complain("shard %v in %s is unfinished; run it again (%v)", shard, f.Dir, err)
		}
	}
	for _, path := range slices.Sorted(maps.Keys(read)) {
		if len(read[path]) > 1 {
			complain("the shards' plugins read %q with different content; run the shards again", path)
		}
	}
	count := model.Manifest.Shard.Count
	for index := 1; index <= count; index++ {
		if have[index] == nil {
			complain("shard %v is missing", Shard{Index: index, Count: count})
		}
	}
	return problems
}

// filesRead has, for each file that plugins were seen to read, the hashes of its contents.
type filesRead map[string][]string

func (read filesRead) add(record *Record) {
	for _, input := range record.GetInputs() {
		if !slices.Contains(read[input.Path], input.Sha256) {
			read[input.Path] = append(read[input.Path], input.Sha256)
		}
	}
}

// commonest returns a shard of the experiment that most of them belong to.
func commonest(shards []*Folder) *Folder {
	identities := make([]string, len(shards))
	votes := map[string]int{}
	for i, f := range shards {
		identities[i] = Key(f.Manifest.aspects())
		votes[identities[i]]++
	}
	best := 0
	for i := range shards {
		if votes[identities[i]] > votes[identities[best]] {
			best = i
		}
	}
	return shards[best]
}

// aspect is something that the shards of an experiment agree on.
type aspect struct{ Name, Key string }

func (m *Manifest) aspects() []aspect {
	var environments, policies []any
	for _, e := range m.Environments {
		environments = append(environments, e.Name, e.Key, e.Horizon, e.Budgets, e.Bound, e.Unsuited)
	}
	for _, p := range m.Policies {
		policies = append(policies, p.Name, p.Key, p.Row())
	}
	return []aspect{
		{"the number of shards", Key(m.Shard.Count)},
		{"the seed", Key(m.Seed)},
		{"replications", Key(m.Replications)},
		{"burn_in", Key(m.BurnIn)},
		{"the environments (their options, files, code, horizon, budgets or bound)", Key(environments)},
		{"the policies (their names, options or code)", Key(policies)},
	}
}

// difference names the aspects in which two manifests differ. It is empty for shards of one experiment.
func (m *Manifest) difference(other *Manifest) string {
	var names []string
	theirs := other.aspects()
	for i, ours := range m.aspects() {
		if ours != theirs[i] {
			names = append(names, ours.Name)
		}
	}
	return strings.Join(names, " and ")
}
