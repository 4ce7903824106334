// Package bridge talks to programs without gRPC. It makes a policy plugin of any that reads and writes lines of JSON,
// as docs/bridge.md specifies, and serves an environment on a pipe.
package bridge

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"

	"cobrah/sdk"
)

type description struct {
	Name, Version, Help string
	Options             list[option]
	Models, Objectives  list[string]
	NeedsFullFeedback   bool `json:"needs_full_feedback"`
	Files               list[string]
}

type option struct {
	Name, Help       string
	Default          any
	Choices          list[string]
	Minimum, Maximum *float64
	Integer, File    bool
}

// Plugin starts the program, and asks what it is. What it prints goes to log. It ends with its standard input, and so with this process.
func Plugin(command []string, log io.Writer) (sdk.PolicyPlugin, error) {
	program, err := start(command, log)
	var d description
	if err == nil {
		err = program.ask(map[string]any{"call": "describe"}, &d)
	}
	plugin := sdk.PolicyPlugin{
		Name: d.Name, Version: d.Version, Help: d.Help, Models: d.Models, Objectives: d.Objectives, NeedsFullFeedback: d.NeedsFullFeedback,
		New: func(run *sdk.Run) sdk.Policy { return newPolicy(program, run) },
	}
	for _, o := range d.Options {
		if value, isNumber := o.Default.(float64); isNumber && o.Integer {
			o.Default = int(value)
		}
		plugin.Options = append(plugin.Options, sdk.Option{Name: o.Name, Help: o.Help, Default: o.Default, Choices: o.Choices, Min: o.Minimum, Max: o.Maximum, File: o.File})
	}
	for _, o := range []sdk.Option{sdk.Ties(), sdk.SkipEnrolled()} {
		if !slices.ContainsFunc(d.Options, func(own option) bool { return own.Name == o.Name }) {
			plugin.Options = append(plugin.Options, o)
		}
	}
	for _, name := range slices.Concat(command, d.Files) {
		path, pathErr := filepath.Abs(name)
		if info, statErr := os.Stat(path); cmp.Or(pathErr, statErr) == nil && info.Mode().IsRegular() && !slices.Contains(plugin.Sources, path) {
			plugin.Sources = append(plugin.Sources, path)
		}
	}
	return plugin, err
}
