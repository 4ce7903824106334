package results

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"

	"github.com/gofrs/flock"

	"cobrah/internal/fault"
	"cobrah/internal/files"
)

const manifestName = "manifest.json"

// Folder is a results folder.
type Folder struct {
	Dir      string
	Manifest *Manifest
	lock     *flock.Flock
	update   *update // nil unless new results are being made beside finished ones
	// otherMeasures says that Manifest has the measures of UseMeasures, and not the experiment's own.
	otherMeasures bool
}

var errNewer = errors.New("written by a later cobrah")

// Open opens a folder for reading.
func Open(dir string) (*Folder, error) {
	f := &Folder{Dir: dir}
	if f.has(completeMark) { // a host died while it moved new results into place
		f.update = &update{}
	}
	data, err := f.read(manifestName)
	if err != nil {
		return nil, fault.Inputf("%s is not a results folder: %w", dir, err)
	}
	f.Manifest, err = parseManifest(fault.Place{File: f.Path(manifestName)}, data)
	if err != nil {
		return nil, err
	}
	if err := f.loadPacked(); err != nil {
		return nil, err
	}
	return f, nil
}

func parseManifest(place fault.Place, data []byte) (*Manifest, error) {
	m := &Manifest{}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	err := decoder.Decode(m)
	if m.Format > Format && m.Cobrah != "" {
		return nil, place.Errorf("%w: its format is %d, and this one reads up to %d", errNewer, m.Format, Format)
	}
	if err == nil && !m.sound() {
		err = errors.New("a value is missing or out of range")
	}
	if err != nil {
		return nil, place.Errorf("damaged, or not cobrah's (%w); run the experiment again to mend it", err)
	}
	for i := range m.Environments {
		m.Environments[i].ImplyHeadcount()
	}
	return m, nil
}

// Claim takes a folder for writing until Close. It must be new, empty or
// cobrah's own, and not in use by another host.
func Claim(dir string) (*Folder, error) {
	f := &Folder{Dir: dir}
	if err := f.checkOurs(); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, files.Explain(dir, err)
	}
	if err := f.takeLock(); err != nil {
		return nil, err
	}
	f.removeUnfinishedFiles()
	if f.has(completeMark) {
		if err := f.moveIntoPlace(); err != nil {
			f.Close()
			return nil, err
		}
	}
	if opened, err := Open(dir); err == nil { // under the lock, as another host may just have changed it
		f.Manifest = opened.Manifest
	}
	return f, nil
}

// checkOurs refuses a folder that holds a later format, or someone's other files.
func (f *Folder) checkOurs() error {
	_, err := Open(f.Dir)
	if err == nil || errors.Is(err, errNewer) {
		return err
	}
	other, err := files.FirstOther(f.Dir)
	if err != nil {
		return fault.Inputf("cannot use %s as a results folder: %w", f.Dir, err)
	}
	if other != "" && !f.has(LockName) {
		return fault.Inputf("%s holds other files, such as %s, and is not a results folder; name a new or empty one",
			f.Dir, other)
	}
	return nil
}

// removeUnfinishedFiles clears up after a host that died in the middle of a write.
func (f *Folder) removeUnfinishedFiles() {
	for _, top := range []string{"", staging} {
		for _, folder := range []string{"", "figures/", "logs/", "runs/", "runs/*/"} {
			for _, name := range f.glob(top + folder + files.Unfinished) {
				_ = os.Remove(f.Path(name))
			}
		}
	}
}

// Path returns the path of a file in the folder, whose name has forward slashes.
func (f *Folder) Path(name string) string { return filepath.Join(f.Dir, filepath.FromSlash(name)) }

func (f *Folder) has(name string) bool {
	_, err := os.Lstat(f.Path(name))
	return err == nil
}

func (f *Folder) glob(pattern string) []string {
	names, _ := fs.Glob(os.DirFS(f.Dir), pattern)
	return names
}

// read returns the content of a file outside runs/. During an update that is the staged file, if there is one.
func (f *Folder) read(name string) ([]byte, error) {
	if f.update != nil && f.has(staging+name) {
		name = staging + name
	}
	return os.ReadFile(f.Path(name))
}

func (f *Folder) writeJSON(name string, value any) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return files.Write(f.Path(name), append(data, '\n'))
}

var unsafeInName = regexp.MustCompile(`[^a-z0-9]+`)

// slugBytes lets a log's name hold two slugs within any file system's limit.
const slugBytes = 40

// Slug turns a name into a harmless part of a file name. Two names may share one.
func Slug(name string) string {
	slug := unsafeInName.ReplaceAllString(strings.ToLower(name), "-")
	slug = strings.Trim(slug, "-")
	if slug == "" {
		return "x"
	}
	return slug[:min(len(slug), slugBytes)]
}

// LockName is the name of the lock file. It also marks the folder as cobrah's, from before anything else is in it.
const LockName = ".cobrah-lock"

// takeLock locks the folder against other hosts. It opens the lock file for writing, without which NFS gives no
// exclusive flock. Another user's lock file may open only for reading, which is enough on a local disk.
func (f *Folder) takeLock() error {
	path := f.Path(LockName)
	mode := os.O_RDONLY
	file, openErr := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o666)
	if openErr == nil {
		mode = os.O_RDWR
		openErr = file.Close()
	}
	f.lock = flock.New(path, flock.SetFlag(mode))
	runtime.LockOSThread() // the library tries again after EBADF, and tools that inject one count by thread
	defer runtime.UnlockOSThread()
	locked, err := f.lock.TryLock()
	switch {
	case locked:
		return nil
	case err == nil:
		return fault.Inputf("%s is in use by another cobrah; wait for it, or name another folder", f.Dir)
	case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK):
		return fmt.Errorf("%s is on a file system that has no locks (flock: %w), "+
			"so nothing would keep a second cobrah out of it. Name a folder on another file system, "+
			"or have this one mounted with locks: `flock` on Lustre, and no `nolock` on NFS", f.Dir, err)
	case openErr != nil:
		return files.Explain(path, openErr)
	}
	return files.Explain(path, err)
}

// Close releases a claimed folder.
func (f *Folder) Close() { _ = f.lock.Close() }

const sourceName = "source.json"

// Source is how the experiment was asked for, so that a run can be played again.
type Source struct {
	Dir        string   `json:"dir"`           // the directory in which the command was given
	Experiment string   `json:"experiment"`    // a file or a preset
	Add        []string `json:"add,omitempty"` // the arguments of --add
	// Tune has the arguments of --tune, by the index of the --add that they belong to.
	Tune map[int][]string `json:"tune,omitempty"`
	// Text is the experiment as one file, with the added policies. Earlier releases did not keep it.
	Text string `json:"text,omitempty"`
}

// realPath returns an absolute path without symbolic links, in which ".." means what it seems to.
func realPath(path string) (string, error) {
	path, err := filepath.EvalSymlinks(path)
	if err != nil || filepath.IsAbs(path) {
		return path, err
	}
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	here, err = filepath.EvalSymlinks(here)
	return filepath.Join(here, path), err
}

// relative returns the source with its directory relative to the results folder, where it can, so that the two can be
// moved together.
func (f *Folder) relative(s Source) Source {
	own, ownErr := realPath(f.Dir)
	other, otherErr := realPath(s.Dir)
	if ownErr != nil || otherErr != nil {
		return s
	}
	s.Dir = other
	if relative, err := filepath.Rel(own, other); err == nil {
		s.Dir = relative
	}
	return s
}

// Source returns how the folder's experiment was asked for, with an absolute directory.
func (f *Folder) Source() (*Source, error) {
	data, err := f.read(sourceName)
	if err != nil {
		return nil, err
	}
	s := &Source{}
	if err := json.Unmarshal(data, s); err != nil {
		return nil, err
	}
	if filepath.IsAbs(s.Dir) {
		return s, nil
	}
	own, err := realPath(f.Dir)
	if err != nil {
		return nil, err
	}
	s.Dir = filepath.Join(own, s.Dir)
	return s, nil
}
