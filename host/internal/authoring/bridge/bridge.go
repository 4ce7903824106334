// Package bridge makes a plugin of any program that reads and writes lines of JSON, as docs/reference/bridge.md specifies.
// The program is a policy, which the Go SDK serves, or an environment.
package bridge

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"

	"cobrah/sdk"
)

// about is what every program answers to describe.
type about struct {
	Name, Version, Help string
	Interpreter         string
	Files               list[string]
	Environment         bool
}

// description is a policy's answer to describe.
type description struct {
	about
	Options            list[option]
	Models, Objectives list[string]
	NeedsFullFeedback  bool `json:"needs_full_feedback"`
	AnswersScores      bool `json:"answers_scores"` // whether it knows the call scores
	ChoosesActions     bool `json:"chooses_actions"`
	Roster             bool
}

type option struct {
	Name, Help       string
	Default          any
	Choices          list[string]
	Minimum, Maximum *float64
	Integer, File    bool
}

// The errors of a program that is served in the wrong role.
var (
	errIsEnvironment = errors.New("it describes itself as an environment; " +
		"serve it with `cobrah bridge --environment -- COMMAND`")
	errIsPolicy = errors.New(`its description lacks "environment": true; ` +
		"add that if it is an environment, and leave out --environment if it is a policy")
)

// ServePolicy starts the program, asks what it is, and serves it until the host is done. What it prints goes to log.
// It ends with its standard input, and so with this process.
func ServePolicy(command []string, log io.Writer) error {
	program, err := startProgram(command, log, isPolicyAnswer)
	if err != nil {
		return err
	}
	var described description
	err = program.ask("describe", describeRequest{Call: "describe"}, 0, &described)
	if described.Environment {
		err = errIsEnvironment
	}
	if err != nil {
		return err
	}

	plugin := sdk.PolicyPlugin{
		Name:              described.Name,
		Version:           described.Version,
		Help:              described.Help,
		Interpreter:       described.Interpreter,
		Options:           pluginOptions(described.Options),
		Models:            described.Models,
		Objectives:        described.Objectives,
		NeedsFullFeedback: described.NeedsFullFeedback,
		Roster:            described.Roster,
		Sources:           existingFiles(slices.Concat(command, described.Files)),
	}
	if described.ChoosesActions {
		plugin.NewChooser = func(run *sdk.Run) sdk.Chooser { return &chooser{policy: newPolicy(program, run, described)} }
	} else {
		plugin.New = func(run *sdk.Run) sdk.Policy { return newPolicy(program, run, described) }
	}
	plugin.Serve()
	return nil
}

func isPolicyAnswer(data []byte) bool {
	return fits[struct {
		description
		answer
		failure
	}](data)
}

// pluginOptions returns the program's options, and those by which the bridge picks the highest scores.
func pluginOptions(declared []option) []sdk.Option {
	var options []sdk.Option
	for _, own := range declared {
		options = append(options, own.forSDK())
	}
	for _, added := range []sdk.Option{sdk.Ties(), sdk.SkipEnrolled()} {
		isDeclared := slices.ContainsFunc(declared, func(own option) bool { return own.Name == added.Name })
		if !isDeclared {
			options = append(options, added)
		}
	}
	return options
}

func (o option) forSDK() sdk.Option {
	converted := sdk.Option{
		Name:    o.Name,
		Help:    o.Help,
		Default: o.Default,
		Choices: o.Choices,
		Min:     o.Minimum,
		Max:     o.Maximum,
		File:    o.File,
	}
	value, isNumber := o.Default.(float64)
	if isNumber && o.Integer {
		converted.Default = int(value)
	}
	return converted
}

// existingFiles returns the absolute path of each word that names a file, once.
func existingFiles(words []string) []string {
	var paths []string
	for _, word := range words {
		path, err := filepath.Abs(word)
		if err != nil || slices.Contains(paths, path) {
			continue
		}
		info, err := os.Stat(path)
		if err == nil && info.Mode().IsRegular() {
			paths = append(paths, path)
		}
	}
	return paths
}
