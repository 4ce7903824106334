package results

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/gofrs/flock"

	"cobrah/internal/atomicfile"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
	"cobrah/internal/systemfiles"
)

const manifestName = "manifest.json"

// Folder is a results folder.
type Folder struct {
	Dir      string
	Manifest *Manifest
	lock     *flock.Flock
}

// Open opens a folder for reading.
func Open(dir string) (*Folder, error) {
	place := fault.Place{File: filepath.Join(dir, manifestName)}
	data, err := os.ReadFile(place.File)
	if err != nil {
		return nil, fault.Inputf("%s is not a results folder: %w", dir, err)
	}
	m := &Manifest{}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err = decoder.Decode(m); m.Format > Format && m.Cobrah != "" {
		return nil, place.Errorf("%w: its format is %d, and this one reads up to %d", errNewer, m.Format, Format)
	}
	if err == nil {
		err = m.check()
	}
	if err != nil {
		return nil, place.Errorf("damaged, or not cobrah's (%w); run the experiment again to mend it", err)
	}
	for i := range m.Environments {
		m.Environments[i].ImplyHeadcount()
	}
	return &Folder{Dir: dir, Manifest: m}, nil
}

var errNewer = errors.New("written by a later cobrah")

func (m *Manifest) check() error {
	sound := m.Format >= 1 && m.Cobrah != "" && m.Replications >= 1 && m.Replications <= limit.Runs &&
		len(m.Environments) > 0 && len(m.Policies) > 0 && m.Shard.Index >= min(1, m.Shard.Count) && m.Shard.Index <= m.Shard.Count
	for _, e := range m.Environments {
		sound = sound && e.Arms >= 1 && e.Arms <= limit.Arms && m.BurnIn >= 0 && e.Horizon > m.BurnIn && e.Horizon <= limit.Horizon &&
			len(e.Budgets) > 0 && slices.Min(e.Budgets) >= 1
	}
	if !sound {
		return errors.New("a value is missing or out of range")
	}
	return nil
}

// Claim takes a folder for writing until Close. It must be new, empty or
// cobrah's own, and not in use by another host.
func Claim(dir string) (*Folder, error) {
	f, openErr := Open(dir)
	if errors.Is(openErr, errNewer) {
		return nil, openErr
	}
	if openErr != nil {
		f = &Folder{Dir: dir}
		other, err := systemfiles.FirstOther(dir)
		if err != nil {
			return nil, fault.Inputf("cannot use %s as a results folder: %w", dir, err)
		}
		if _, err := os.Lstat(f.Path(LockName)); err != nil && other != "" {
			return nil, fault.Inputf("%s holds other files, such as %s, and is not a results folder; name a new or empty one", dir, other)
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, atomicfile.Explain(dir, err)
	}
	if err := f.takeLock(); err != nil {
		return nil, err
	}
	for _, pattern := range []string{"", "figures/", "logs/", "runs/*/"} {
		unfinished, _ := fs.Glob(os.DirFS(dir), pattern+atomicfile.Pattern)
		for _, name := range unfinished {
			_ = os.Remove(f.Path(name))
		}
	}
	return f, nil
}

// Path returns the path of a file in the folder.
func (f *Folder) Path(name string) string { return filepath.Join(f.Dir, filepath.FromSlash(name)) }

// Write writes a file in the folder, whole or not at all.
func (f *Folder) Write(name string, data []byte) error { return atomicfile.Write(f.Path(name), data) }

func (f *Folder) writeJSON(name string, value any) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return f.Write(name, append(data, '\n'))
}

// derived matches the files that are made from the runs.
var derived = regexp.MustCompile(`^((summary|comparisons|curves|histograms|replications|overview)\.csv|ranking\.(md|tex)|report\.html|figures/\d+-.*\.(svg|pdf))$`)

// SetManifest makes m the folder's experiment. If that changes it, the summary
// and report of the old one go, and its runs stay.
func (f *Folder) SetManifest(m *Manifest) error {
	data, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	f.Manifest, data = m, append(data, '\n')
	if old, _ := os.ReadFile(f.Path(manifestName)); bytes.Equal(old, data) {
		return nil
	}
	if err := f.Write(manifestName, data); err != nil {
		return err
	}
	top, _ := fs.Glob(os.DirFS(f.Dir), "*")
	figures, _ := fs.Glob(os.DirFS(f.Dir), "figures/*")
	for _, name := range append(top, figures...) {
		if derived.MatchString(name) {
			if err := os.Remove(f.Path(name)); err != nil {
				return fmt.Errorf("cannot remove an outdated file: %w", err)
			}
		}
	}
	return nil
}

var unsafeInName = regexp.MustCompile(`[^a-z0-9]+`)

// Slug turns a name into a harmless part of a file name. Two names may share one.
func Slug(name string) string {
	slug := strings.Trim(unsafeInName.ReplaceAllString(strings.ToLower(name), "-"), "-")
	return cmp.Or(slug[:min(len(slug), 40)], "x")
}
