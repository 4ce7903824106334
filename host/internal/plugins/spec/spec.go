// Package spec is what a user asks of a plugin, in an experiment file or in
// flags. Each value keeps its place, so that a later check can name the line.
package spec

import (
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
