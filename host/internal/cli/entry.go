package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"cobrah/host/internal/plugins/catalog"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
)

// pluginEntry reads a plugin as a flag gives it: an installed policy, a program,
// the folder of a project from `cobrah new`, or a command in a shell's quoting.
func pluginEntry(flag, text string) (spec.Entry, error) {
	dir, err := os.Getwd()
	if err != nil {
		return spec.Entry{}, err
	}
	entry := spec.Entry{Place: fault.Place{File: flag}, Dir: dir}
	if catalog.Installed(catalog.Policy, text) != "" {
		entry.Use = text
		return entry, nil
	}

	isBare := filepath.Base(text) == text
	if info, err := os.Stat(text); err == nil {
		switch {
		case info.IsDir():
			entry.Command = []string{text + "/plugin"}
		case isBare:
			entry.Command = []string{"./" + text}
		default:
			entry.Command = []string{text}
		}
		return entry, nil
	}

	words, err := shellquote.Split(text)
	if err != nil || len(words) == 0 {
		return entry, entry.Place.Errorf("%q is not a policy or a command", text)
	}
	if _, err := catalog.Program(text, dir); err != nil && isBare && len(words) == 1 {
		entry.Use = text // which fails with the nearest installed name
		return entry, nil
	}
	entry.Command = words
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
