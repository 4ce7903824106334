package results

import (
	"path"
	"regexp"

	"cobrah/internal/files"
)

// MergeShards begins the shards' whole experiment in the folder, and copies their runs and logs into it.
func (f *Folder) MergeShards(shards []*Folder) error {
	whole := *shards[0].Manifest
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
		if err := f.CopyLogs(shard, ""); err != nil {
			return err
		}
	}
	return nil
}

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
