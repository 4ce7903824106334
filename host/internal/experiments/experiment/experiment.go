// Package experiment reads experiment files, and describes them to editors as a JSON Schema.
// It checks a file's form, and keeps the place of each value so that later checks can name the line too.
package experiment

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"cobrah"
	"cobrah/host/internal/experiments/measure"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/files"
	"cobrah/internal/limit"
)

// Experiment is the content of an experiment file.
type Experiment struct {
	Name         string
	Place        fault.Place
	Seed         int64
	Replications int
	BurnIn       int
	Timeout      time.Duration
	Bound        bool
	SkipUnsuited bool
	Environments []Entry
	Policies     []Entry
	Notes        []string
	measure.Set

	root node   // of its file
	dir  string // that the file's paths are relative to
}

// Entry is an item of the list of environments or of policies.
type Entry struct {
	spec.Entry
	Sweep, Tune []Axis
	// Added marks a policy from the command line, where there is no way to name an action.
	Added bool
	// An environment's horizon, budgets and history are those of its entry, or else the experiment's.
	Horizon int
	Budgets []spec.Budget
	History *History // nil if there is none
}

// Axis is an option, and the values that a sweep or a tune gives it.
type Axis struct {
	Key    string
	Place  fault.Place
	Values []spec.Scalar
}

// Axes returns the axes of the entry's sweep, and then those of its tune.
func (e *Entry) Axes() []Axis { return slices.Concat(e.Sweep, e.Tune) }

// Variants returns each combination of the axes' values, in their order; the last axis changes fastest.
// An entry without axes has one combination, which is empty.
func (e *Entry) Variants() [][]spec.Setting {
	variants := [][]spec.Setting{nil}
	for _, axis := range e.Axes() {
		var longer [][]spec.Setting
		for _, variant := range variants {
			for _, value := range axis.Values {
				longer = append(longer, append(slices.Clip(variant), spec.Setting{Key: axis.Key, Scalar: value}))
			}
		}
		variants = longer
	}
	return variants
}

// Piped is the name for an experiment on standard input. Its paths are relative to the working folder.
const Piped = "-"

// Load reads the file with this name or, if there is none, the preset.
func Load(name string) (*Experiment, error) {
	if name == Piped {
		return loadPiped()
	}
	info, statErr := os.Stat(name)
	if statErr != nil || info.IsDir() {
		if preset, err := fs.ReadFile(cobrah.Files(), "experiments/"+name+".yaml"); err == nil {
			return Parse(name, preset)
		}
	}
	if looksLikePath := strings.ContainsAny(name, `./\`); statErr != nil && !looksLikePath {
		var names []string
		for _, preset := range Presets() {
			names = append(names, preset.Name)
		}
		return nil, fault.Inputf("no such file, and %s", fault.Unknown("preset", name, names))
	}
	data, err := files.Read(name, limit.ExperimentBytes)
	if err != nil {
		return nil, err
	}
	return Parse(name, data)
}

func loadPiped() (*Experiment, error) {
	place := fault.Place{File: "standard input"}
	data, err := files.ReadAll(place, os.Stdin, 0, limit.ExperimentBytes)
	if err != nil {
		return nil, err
	}
	e, err := Parse(place.File, data)
	if err != nil {
		return nil, err
	}
	e.Name = "experiment"
	return e, nil
}

// Parse reads the content of the file at path.
func Parse(path string, data []byte) (*Experiment, error) {
	text, note, err := files.Decode(path, data, "")
	if err != nil {
		return nil, err
	}
	root, err := parseYAML(path, text)
	if err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	e, err := read(root, dir)
	if err != nil {
		return nil, err
	}
	e.Place = fault.Place{File: path}
	e.Name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	if e.Name == "experiment" { // as in every project from `cobrah new`
		e.Name = filepath.Base(dir)
	}
	if note != "" {
		e.Notes = []string{note}
	}
	return e, nil
}

// Preset is an experiment that is built into the host.
type Preset struct{ Name, Help, Text string }

// Presets lists the presets. The comment on a preset's first line is its help.
func Presets() (presets []Preset) {
	paths, _ := fs.Glob(cobrah.Files(), "experiments/*.yaml")
	for _, file := range paths {
		data, _ := fs.ReadFile(cobrah.Files(), file)
		line, _, _ := strings.Cut(string(data), "\n")
		name := strings.TrimSuffix(path.Base(file), ".yaml")
		presets = append(presets, Preset{Name: name, Help: strings.TrimPrefix(line, "# "), Text: string(data)})
	}
	return presets
}
