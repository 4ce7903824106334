// Package spec is what a user asks of a plugin, in an experiment file or in
// flags. Each value keeps its place, so that a later check can name the line.
// It also checks the options that a user sets against those that a plugin declares.
package spec

import (
	"os"
	"path/filepath"
	"time"

	"cobrah/internal/fault"
)

// DefaultTimeout limits one round's decision unless the user says otherwise.
const DefaultTimeout = time.Minute

// Entry names a policy or an environment by exactly one of Use, Command and Attach.
type Entry struct {
	Place   fault.Place
	Dir     string // that its paths are relative to
	Name    string // empty for the plugin's own
	Use     string
	Command []string
	Attach  string
	Files   []Scalar // further files that its results depend on
	With    []Setting
	Action  string // the one kind of play that a policy is to see, by name or number
}

// Setting is one option under `with:`.
type Setting struct {
	Key string
	Scalar
}

// Path returns the path of a file that the entry names.
func (e Entry) Path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(e.Dir, name)
}

// HasFile reports whether a name of the entry's is that of a plain file.
func (e Entry) HasFile(name string) bool {
	info, err := os.Stat(e.Path(name))
	return err == nil && info.Mode().IsRegular()
}

// ExistingFile is Path for a file that must be there. The place is where the user named it.
func (e Entry) ExistingFile(name string, place fault.Place) (string, error) {
	if !e.HasFile(name) {
		return "", place.Errorf("there is no file %s", e.Path(name))
	}
	return e.Path(name), nil
}
