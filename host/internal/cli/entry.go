package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
)

// pluginEntry reads a plugin as a flag gives it: an installed policy, a program,
// the folder of a project from `cobrah new`, or a command in a shell's quoting.
func pluginEntry(flag, text string) (entry spec.Entry, err error) {
	entry.Place = fault.Place{File: flag}
	if entry.Dir, err = os.Getwd(); err != nil {
		return entry, err
	}
	words, err := shellquote.Split(text)
	info, statErr := os.Stat(text)
	_, notOnPath := launch.Program(text, entry.Dir)
	switch bare := filepath.Base(text) == text; {
	case launch.Find("policy", text) != "":
		entry.Use = text
	case statErr == nil && info.IsDir():
		entry.Command = []string{text + "/plugin"}
	case statErr == nil && bare:
		entry.Command = []string{"./" + text}
	case statErr == nil:
		entry.Command = []string{text}
	case err != nil || len(words) == 0:
		return entry, entry.Place.Errorf("%q is not a policy or a command", text)
	case len(words) == 1 && bare && notOnPath != nil:
		entry.Use = text // which fails with the nearest installed name
	default:
		entry.Command = words
	}
	return entry, nil
}

// settings reads the values of --with.
func settings(pairs []string) (with []spec.Setting, err error) {
	place := fault.Place{File: "--with"}
	for _, pair := range pairs {
		key, value, ok := strings.Cut(pair, "=")
		if !ok || slices.ContainsFunc(with, func(s spec.Setting) bool { return s.Key == key }) {
			return nil, place.Errorf("%q must be KEY=VALUE, with a key not given before", pair)
		}
		with = append(with, spec.Setting{Key: key, Scalar: spec.Scalar{Place: place, Name: key, Text: value}})
	}
	return with, nil
}
