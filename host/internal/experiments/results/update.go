package results

// A folder's last finished results stay whole until new ones replace them, so that an update which
// is interrupted or fails loses nothing. Between Begin and Commit, whatever would replace one of their
// files is written under the same name in a staging folder. A run that replaces none goes straight
// to runs/. Commit marks the staging folder complete and then moves its files into place, in steps
// that can be repeated: if the host dies among them, the next one finishes the move.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"cobrah/internal/fault"
	"cobrah/internal/files"
)

const (
	staging      = ".cobrah-next/"
	completeMark = staging + "complete"
	// freshMark, in a series' staged folder, says that its runs outside staging no longer count.
	freshMark = "fresh"
)

// update is new results in the making.
type update struct {
	// finished has, for the key of each series of the finished results, its last replication.
	finished map[string]int
}

// Begin makes m the folder's experiment. If the folder holds finished results, every other
// reader still sees those until Commit. Runs that are saved in between are kept for the next Begin.
func (f *Folder) Begin(m *Manifest, source *Source) error {
	if err := f.checkSameKind(m); err != nil {
		return err
	}
	if err := f.discardStagedReport(); err != nil {
		return err
	}
	if err := f.savePacked(m); err != nil {
		return err
	}
	if err := f.writeJSON(staging+manifestName, m); err != nil {
		return err
	}
	if source != nil {
		if err := f.writeJSON(staging+sourceName, f.relative(*source)); err != nil {
			return err
		}
	}

	worthKeeping := f.has("summary.csv") || f.holdsEveryRun()
	f.update = &update{finished: map[string]int{}}
	if f.Manifest != nil {
		for _, task := range f.Manifest.Tasks() {
			f.update.finished[task.Key] = task.Replications[len(task.Replications)-1]
		}
	}
	f.Manifest = m
	if !worthKeeping {
		return f.Commit()
	}
	return nil
}

// discardStagedReport clears the staging folder of an update that was given up, but for its runs and its manifest.
// It leaves an empty inventory, which stands if the new results have no report, as a shard's have not.
func (f *Folder) discardStagedReport() error {
	for _, name := range f.glob(staging + "*") {
		if name == staging+"runs" || name == staging+manifestName {
			continue
		}
		if err := f.removeStaged(name); err != nil {
			return err
		}
	}
	return f.writeJSON(staging+inventoryName, inventory{})
}

// checkSameKind keeps an experiment and a merge of whole experiments from replacing each other.
// Neither can take over the other's runs.
func (f *Folder) checkSameKind(m *Manifest) error {
	switch {
	case f.Manifest == nil:
		return nil
	case f.Manifest.Merged != nil && m.Merged == nil:
		return fault.Inputf("%s is a merge of whole experiments, which this would replace; "+
			"name another folder, and then merge the two", f.Dir)
	case f.Manifest.Merged == nil && m.Merged != nil:
		return fault.Inputf("%s holds the results of the experiment %s, which the merge would replace; "+
			"name a new folder", f.Dir, f.Manifest.Name)
	}
	return nil
}

// holdsEveryRun reports whether each run of the folder's manifest has a record or a failure. That is how a shard, which
// has no summary, is known to be finished.
func (f *Folder) holdsEveryRun() bool {
	if f.Manifest == nil {
		return false
	}
	for _, task := range f.Manifest.Tasks() {
		for _, replication := range task.Replications {
			if !f.hasRun(seriesFolder(task.Series), replication) {
				return false
			}
		}
	}
	return true
}

// Unfinished reports whether an update of the folder's results was begun and not committed.
func (f *Folder) Unfinished() bool { return f.update == nil && f.has(staging+manifestName) }

// Commit replaces the finished results by what was written since Begin.
func (f *Folder) Commit() error {
	if f.update == nil {
		return nil
	}
	if err := files.Write(f.Path(completeMark), nil); err != nil {
		return err
	}
	f.update = nil
	return f.moveIntoPlace()
}

// moveIntoPlace empties a staging folder that is complete.
func (f *Folder) moveIntoPlace() error {
	// The manifest moves first. While it is still staged, so is the whole of the new report.
	if f.has(staging + manifestName) {
		isStaged := func(name string) bool { return f.has(staging + name) }
		if err := f.removeOutdatedReport(isStaged); err != nil {
			return err
		}
		if err := f.move(staging + manifestName); err != nil {
			return err
		}
	}
	for _, mark := range f.glob(staging + "runs/*/" + freshMark) {
		forgotten := strings.TrimPrefix(path.Dir(mark), staging)
		if err := f.removeRuns(forgotten); err != nil {
			return err
		}
		if err := f.remove(mark); err != nil {
			return err
		}
	}
	for _, failure := range f.glob(staging + "runs/*/*" + failureExtension) {
		record := strings.TrimSuffix(strings.TrimPrefix(failure, staging), failureExtension) + recordExtension
		if err := f.remove(record); err != nil {
			return err
		}
	}
	for _, record := range f.glob(staging + "runs/*/*" + recordExtension) {
		failure := strings.TrimSuffix(strings.TrimPrefix(record, staging), recordExtension) + failureExtension
		if err := f.remove(failure); err != nil {
			return err
		}
	}

	err := fs.WalkDir(os.DirFS(f.Dir), path.Clean(staging), func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || name == completeMark {
			return err
		}
		return f.move(name)
	})
	if err != nil {
		return err
	}
	return f.removeStaged(staging)
}

// move moves a staged file into place.
func (f *Folder) move(staged string) error {
	target := f.Path(strings.TrimPrefix(staged, staging))
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return files.Explain(target, err)
	}
	return files.Explain(target, os.Rename(f.Path(staged), target))
}

// remove removes those of the files that exist.
func (f *Folder) remove(names ...string) error {
	for _, name := range names {
		if err := os.Remove(f.Path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("cannot remove an outdated file: %w", err)
		}
	}
	return nil
}

// removeStaged removes a file or a whole folder within the staging folder, where everything is cobrah's.
func (f *Folder) removeStaged(name string) error {
	if err := os.RemoveAll(f.Path(name)); err != nil {
		return fmt.Errorf("cannot remove an outdated file: %w", err)
	}
	return nil
}

// seriesFile matches the names of the files that cobrah keeps in a series' folder.
var seriesFile = regexp.MustCompile(`^(\d+\.run|\d+\.failure\.json|repeat\.json)$`)

// removeRuns removes cobrah's files from a series' folder, and then the folder, unless a user's file is left in it.
func (f *Folder) removeRuns(folder string) error {
	for _, name := range f.glob(path.Join(folder, "*")) {
		if !seriesFile.MatchString(path.Base(name)) {
			continue
		}
		if err := f.remove(name); err != nil {
			return err
		}
	}
	_ = os.Remove(f.Path(folder))
	return nil
}

func seriesFolder(s Series) string { return "runs/" + s.Key + "/" }

// writeFolder returns where a file of one of a series' replications is to be written.
func (f *Folder) writeFolder(s Series, replication int) string {
	staged := staging + seriesFolder(s)
	if f.update != nil && (s.Stored(replication) <= f.update.finished[s.Key] || f.has(staged)) {
		return staged
	}
	return seriesFolder(s)
}

// readFolders returns where a series' files may be, the newest first.
func (f *Folder) readFolders(s Series) []string {
	staged := staging + seriesFolder(s)
	switch {
	case f.update == nil:
		return []string{seriesFolder(s)}
	case f.has(staged + freshMark):
		return []string{staged}
	}
	return []string{staged, seriesFolder(s)}
}

// Forget removes all that is stored of a series, its trainings included. Finished results keep theirs until Commit.
func (f *Folder) Forget(s Series) error {
	if s.Trains() {
		if err := f.Forget(s.Training()); err != nil {
			return err
		}
	}
	if f.update == nil {
		return f.removeRuns(seriesFolder(s))
	}
	staged := staging + seriesFolder(s)
	if err := f.removeStaged(staged); err != nil {
		return err
	}
	return files.Write(f.Path(staged+freshMark), nil)
}
