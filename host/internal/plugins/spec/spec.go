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

	// These are for policies.
	Action string  // the one kind of play that it is to see, by name or number
	Budget *Budget // nil unless it is held to less than the problem's
	Train  *Train  // nil unless it trains before it is tested
}

// Train is what a policy's training may take.
type Train struct {
	Place   fault.Place
	Rounds  int
	Swept   bool          // whether the entry sweeps the rounds
	Once    bool          // whether all replications share one training
	Timeout time.Duration // on the wait for each of its steps, or 0 for the default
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
