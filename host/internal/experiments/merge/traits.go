package merge

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/loader"
	"cobrah/internal/wording"
)

// traits is what a manifest says of an environment, in a form that no name, path or release changes.
type traits struct {
	bundled  bool
	given    map[string]trait // what the experiment asked for, by what a message calls each
	declared map[string]trait // what the environment made of that
	code     []results.File   // which may differ, if the oracle's runs do not
}

// trait is one fact about an environment: the value that is compared, and how a message shows it.
type trait struct {
	value, shown string
	auto         bool // it stands for one of the other values, and only what follows from it tells which
}

func jsonTrait(value any) trait {
	text, _ := json.Marshal(value)
	return trait{value: string(text), shown: string(text)}
}

// contentTrait returns the trait of some files. Their names are no part of it.
func contentTrait(files []results.File) trait {
	var hashes, shown []string
	for _, file := range files {
		hashes = append(hashes, file.SHA256)
		shown = append(shown, fmt.Sprintf("%s (SHA-256 %.8s)", file.Name, file.SHA256))
	}
	slices.Sort(hashes)
	return trait{value: strings.Join(slices.Compact(hashes), " "), shown: wording.List(shown)}
}

func traitsOf(e *results.Environment) traits {
	t := traits{given: map[string]trait{
		"the plugin":         jsonTrait(e.Plugin.Plugin),
		"the horizon":        jsonTrait(e.Horizon),
		"the number of arms": jsonTrait(e.Arms),
		"the history":        jsonTrait(e.History.String()), // the oracle's runs show whether it was played alike
	}}
	t.addOptions(e)
	t.addFilesAndArguments(e)

	// Policies that are told no range take this one, and releases before 0.3.0 told none.
	outcomes := cmp.Or(e.OutcomeRange, &results.Range{Minimum: 0, Maximum: 1})
	t.declared = map[string]trait{
		"full feedback":         jsonTrait(e.FullFeedback),
		"the model":             jsonTrait(e.Model),
		"the objective":         jsonTrait(e.Objective),
		"the number of states":  jsonTrait(e.States),
		"the list of actions":   jsonTrait(e.Actions),
		"the range of outcomes": jsonTrait(outcomes),
		"paying at rest":        jsonTrait(e.PaysAtRest),
	}
	return t
}

// addOptions gives a bundled environment the default of each option that its release did not have yet.
func (t *traits) addOptions(e *results.Environment) {
	plugin, known := loader.Bundled()[e.Plugin.Plugin]
	t.bundled = known && (len(e.Command) == 0 || slices.Contains(e.Command, "serve"))
	options := map[string]any{}
	if t.bundled {
		for _, option := range plugin.Options {
			options[option.Name] = option.Default
		}
	}
	maps.Copy(options, e.Options)
	if t.bundled {
		delete(options, "arms") // which is 0 for the usual number; the number itself is a trait
	}

	for name, value := range options {
		option := jsonTrait(value)
		option.auto = t.bundled && value == "auto"
		if files := filesNamed(e.Files, value); files != nil {
			option = contentTrait(files)
		}
		t.given["the option "+name] = option
	}
}

// filesNamed returns the files that an option's value stands for.
func filesNamed(files []results.File, value any) (named []results.File) {
	for _, file := range files {
		if value == file.Name {
			named = append(named, file)
		}
	}
	return named
}

// addFilesAndArguments sorts the files that no option names into code and data.
func (t *traits) addFilesAndArguments(e *results.Environment) {
	if t.bundled {
		return
	}
	values := slices.Collect(maps.Values(e.Options))
	var data []results.File
	for i, file := range e.Files {
		switch {
		case slices.Contains(values, any(file.Name)):
		case i == 0 || isCode(file.Name): // the first is the program
			t.code = append(t.code, file)
		default:
			data = append(data, file)
		}
	}
	if data != nil {
		t.given["the data that it reads"] = contentTrait(data)
	}

	var arguments []string
	for i, word := range e.Command {
		namesFile := slices.ContainsFunc(e.Files, func(f results.File) bool { return strings.HasSuffix(word, f.Name) })
		if i > 0 && !namesFile {
			arguments = append(arguments, word)
		}
	}
	if arguments != nil {
		t.given["the rest of its command"] = jsonTrait(arguments)
	}
}

// codeExtensions are those of programs and their sources. A manifest does not say which files are code.
var codeExtensions = []string{"", ".exe", ".so", ".sh", ".go", ".py", ".js", ".mjs", ".cjs", ".ts", ".r", ".jl", ".jar"}

func isCode(name string) bool {
	return slices.Contains(codeExtensions, strings.ToLower(filepath.Ext(name)))
}

// differing returns the names of the traits in which two environments differ, in no order,
// and apart from them those that one leaves to "auto".
func differing(a, b map[string]trait) (names, autos []string) {
	for name, ours := range a {
		theirs := b[name]
		switch {
		case ours.value == theirs.value:
		case ours.auto || theirs.auto:
			autos = append(autos, name)
		default:
			names = append(names, name)
		}
	}
	for name := range b {
		if _, shared := a[name]; !shared {
			names = append(names, name)
		}
	}
	return names, autos
}

// distance counts the traits in which two environments certainly differ.
func (t traits) distance(other traits) int {
	given, _ := differing(t.given, other.given)
	declared, _ := differing(t.declared, other.declared)
	return len(given) + len(declared)
}

// changedCode names the files of code that only one of two environments has as they are.
func (t traits) changedCode(other traits) (names []string) {
	for _, file := range slices.Concat(t.code, other.code) {
		sameContent := func(f results.File) bool { return f.SHA256 == file.SHA256 }
		if !slices.ContainsFunc(t.code, sameContent) || !slices.ContainsFunc(other.code, sameContent) {
			names = appendNew(names, file.Name)
		}
	}
	return names
}

// describeDifferences says in what the manifests of two environments differ. What an environment declares follows
// from what it was given, so it is named only if nothing else explains it.
func describeDifferences(a, b *member) (lines []string) {
	describe := func(names []string, ours, theirs map[string]trait) {
		slices.Sort(names)
		for _, name := range names {
			lines = append(lines, fmt.Sprintf("%s is %s in %s and %s in %s", name,
				cmp.Or(ours[name].shown, "missing"), a.source.Dir, cmp.Or(theirs[name].shown, "missing"), b.source.Dir))
		}
	}
	given, autos := differing(a.given, b.given)
	if slices.Contains(given, "the plugin") { // whose options are then beside the point
		describe([]string{"the plugin"}, a.given, b.given)
		return lines
	}
	describe(append(given, autos...), a.given, b.given)
	if given == nil {
		declared, _ := differing(a.declared, b.declared)
		describe(declared, a.declared, b.declared)
	}
	return lines
}
