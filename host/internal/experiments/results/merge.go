package results

// This file joins the shards of one experiment, and copies runs and logs for any merge.

import (
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/measure"
	"cobrah/internal/fault"
	"cobrah/internal/files"
)

// OpenShards opens folders that must together hold each shard of one experiment, once and complete. Otherwise the error
// names every shard that is foreign, doubled, unfinished or missing.
func OpenShards(dirs []string) ([]*Folder, error) {
	var shards []*Folder
	var complaints []string
	for _, dir := range dirs {
		f, err := Open(dir)
		switch {
		case err != nil:
			complaints = append(complaints, err.Error())
		case f.Manifest.Shard.Count == 0:
			complaints = append(complaints, dir+" is foreign: it is a whole experiment, not a shard; "+
				"merge the shards first, and then their folder with it")
		case f.Unfinished(): // its finished results are not those that were last asked for
			complaints = append(complaints, fmt.Sprintf("shard %v in %s is unfinished; run it again", f.Manifest.Shard, dir))
		default:
			shards = append(shards, f)
		}
	}
	if shards != nil {
		complaints = append(complaints, shardComplaints(shards)...)
	}
	if complaints != nil {
		return nil, fault.Inputf("cannot merge:\n  %s", strings.Join(complaints, "\n  "))
	}
	return shards, nil
}

// shardComplaints returns a sentence for each shard that is foreign, doubled, unfinished or missing.
func shardComplaints(shards []*Folder) (complaints []string) {
	complain := func(format string, args ...any) { complaints = append(complaints, fmt.Sprintf(format, args...)) }
	typical := commonest(shards)
	have := map[int]*Folder{}
	read := filesRead{}
	for _, f := range shards {
		shard := f.Manifest.Shard
		if difference := f.Manifest.difference(typical.Manifest); difference != "" {
			complain("%s is foreign: it differs from %s in %s", f.Dir, typical.Dir, difference)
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
	count := typical.Manifest.Shard.Count
	for index := 1; index <= count; index++ {
		if have[index] == nil {
			complain("shard %v is missing", Shard{Index: index, Count: count})
		}
	}
	return complaints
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

// aspect is something that the shards of an experiment must agree on, with a hash of its value.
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
		{"the environments (their options, files, code, horizon, budgets, history or bound)", Key(environments)},
		{"the policies (their names, options, training or code)", Key(policies)},
		{"the runs that it took from a pack", m.Packed},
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

// MergeShards begins the shards' whole experiment in the folder, with the given measures, and copies their runs and
// logs into it.
func (f *Folder) MergeShards(shards []*Folder, measures measure.Set) error {
	whole := *shards[0].Manifest
	whole.Set = measures
	whole.Shard = Shard{}
	source, _ := shards[0].Source() // without one, only `cobrah trace` needs more telling
	if err := f.Begin(&whole, source); err != nil {
		return err
	}
	if err := f.mergeRepeats(shards); err != nil {
		return err
	}
	for _, shard := range shards {
		if err := shard.eachRun(f.saveEither); err != nil {
			return err
		}
		if err := f.copyTrainings(shard); err != nil {
			return err
		}
		if err := f.CopyLogs(shard, ""); err != nil {
			return err
		}
	}
	return nil
}

// copyTrainings copies the trainings that a shard holds, so that its runs can be traced, and added to.
func (f *Folder) copyTrainings(shard *Folder) error {
	for _, task := range shard.Manifest.Tasks() {
		if !task.Trains() {
			continue
		}
		for _, replication := range task.Replications {
			training, _, _ := shard.Load(task.Training(), replication)
			if training == nil { // no result depends on it
				continue
			}
			if err := f.Save(task.Training(), int(training.Replication), training); err != nil {
				return err
			}
		}
	}
	return nil
}

// saveEither stores a run's record or, if that is nil, its failure.
func (f *Folder) saveEither(s Series, replication int, record *Record, failure *Failure) error {
	if record != nil {
		return f.Save(s, replication, record)
	}
	return f.SaveFailure(s, replication, failure)
}

// CopyRun stores a run of another folder as that of a series of this one.
func (f *Folder) CopyRun(to Series, other *Folder, from Series, replication int) error {
	record, failure, err := other.Load(from, replication)
	if err != nil {
		return err
	}
	return f.saveEither(to, replication, record, failure)
}

// batchLog matches the end of every name that LogName gives.
var batchLog = regexp.MustCompile(`_budget-\d+_replications-\d+-\d+_[0-9a-f]{8}\.log$`)

// CopyLogs copies the logs that cobrah wrote in another folder, with a prefix to their names. A user's own log is not
// copied, since it could overwrite a namesake in this folder.
func (f *Folder) CopyLogs(other *Folder, prefix string) error {
	for _, name := range other.glob("logs/*.log") {
		if !batchLog.MatchString(name) {
			continue
		}
		data := other.readRegular(name) // a link in someone's folder could name any file of ours
		if data == nil {                // no result depends on a log
			continue
		}
		if err := files.Write(f.Path("logs/"+prefix+path.Base(name)), data); err != nil {
			return err
		}
	}
	return nil
}

// eachRun visits every record or failure that the folder must hold.
func (f *Folder) eachRun(visit func(Series, int, *Record, *Failure) error) error {
	for _, task := range f.Manifest.Tasks() {
		for _, replication := range task.Replications {
			record, failure, err := f.Load(task.Series, replication)
			if err != nil {
				return err
			}
			if err := visit(task.Series, replication, record, failure); err != nil {
				return err
			}
		}
	}
	return nil
}
