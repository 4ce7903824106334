// Package fingerprint hashes all of a plugin that its results depend on, and
// notices when any of that changes.
package fingerprint

import (
	"crypto/rand"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"cobrah/host/internal/plugins/options"
	"cobrah/host/internal/plugins/spec"
	pb "cobrah/proto/cobrah/v1"
)

// Subject is a plugin with its options set.
type Subject struct {
	Entry   spec.Entry
	Command []string  // with the program's full path; nil if it is bundled or attached
	Bundled bool      // whether its code is the host's
	About   *pb.About // nil if it failed before it could describe itself
	Options map[string]*pb.Value
}

// Fingerprint is all of a plugin that its results depend on.
type Fingerprint struct {
	Version string
	Options map[string]any // for people to read, with each file by its name
	Files   []File
	// Parts covers the content of every file involved but not where the experiment is, so a
	// project can be moved. Two plugins with equal parts give equal results.
	Parts []any
	Guard Guard
}

// File is a file that results depend on.
type File struct{ Name, SHA256 string }

// Of hashes a plugin's files.
func Of(subject Subject, cache Cache) (Fingerprint, error) {
	b := builder{Subject: subject, cache: cache}
	b.result.Version = subject.About.GetVersion()
	reported := subject.About.GetSources()
	if subject.Bundled && hostBuild() != "" {
		b.result.Version += "+" + hostBuild()
		reported = nil
	}

	command, err := b.hashCommand()
	if err != nil {
		return Fingerprint{}, err
	}
	sources, err := b.hashSources(reported)
	if err != nil {
		return Fingerprint{}, err
	}
	values, err := b.hashOptions()
	if err != nil {
		return Fingerprint{}, err
	}

	b.result.Parts = []any{subject.About.GetName(), b.result.Version, command, sources, values}
	if subject.Bundled {
		b.result.Guard.code = nil // it is running already
	}
	return b.result, nil
}

type builder struct {
	Subject
	cache  Cache
	result Fingerprint
}

// addFile hashes a file, and lists it among those that results depend on.
func (b *builder) addFile(path string) (stamp, error) {
	hashed, err := b.cache.stamp(path)
	if err != nil {
		return stamp{}, b.Entry.Place.Errorf("%w", err)
	}
	file := File{Name: filepath.Base(path), SHA256: hashed.sha256}
	if !slices.Contains(b.result.Files, file) {
		b.result.Files = append(b.result.Files, file)
	}
	return hashed, nil
}

// codeFiles is how many of a command's files are guarded: the program and its script.
// A later one may be a file that the plugin writes.
const codeFiles = 2

// hashCommand returns the command with a hash for each file that it names.
func (b *builder) hashCommand() (words []string, err error) {
	named := 0
	for _, word := range b.Command {
		if !b.Entry.HasFile(word) {
			words = append(words, word)
			for _, name := range b.filesWithin(word) {
				file, err := b.addFile(b.Entry.Path(name))
				if err != nil {
					return nil, err
				}
				words = append(words, file.sha256)
			}
			continue
		}
		file, err := b.addFile(b.Entry.Path(word))
		if err != nil {
			return nil, err
		}
		words = append(words, b.nameOf(file.path), file.sha256)
		named++
		if named <= codeFiles {
			b.result.Guard.code = append(b.result.Guard.code, file)
		}
	}
	if b.Entry.Attach != "" { // a debugger can change anything, and its user wants the run to happen
		words = append(words, rand.Text())
	}
	return words, nil
}

// nameOf names a command's file by its path below the experiment's folder, or else by its own name and its folder's.
// Two copies of a project may read different data beside their code, and so must not share their runs.
func (b *builder) nameOf(path string) string {
	if b.Entry.Command == nil { // it is installed, anywhere
		return filepath.Base(path)
	}
	below, err := filepath.Rel(b.Entry.Dir, path)
	if err == nil && filepath.IsLocal(below) {
		return filepath.ToSlash(below)
	}
	return filepath.Base(filepath.Dir(path)) + "/" + filepath.Base(path)
}

// redirection matches where a shell's line sends its output.
var redirection = regexp.MustCompile(`>+\s*[^\s;]+`)

// filesWithin returns the files that are named inside a word, such as --model=m.bin or a line for `sh -c`.
func (b *builder) filesWithin(word string) (names []string) {
	isSeparator := func(r rune) bool { return strings.ContainsRune(" \t\n=;'\"", r) }
	for _, part := range strings.FieldsFunc(redirection.ReplaceAllString(word, " "), isSeparator) {
		if b.Entry.HasFile(part) {
			names = append(names, part)
		}
	}
	return names
}

// hashSources hashes the files that the plugin reports, and those that its entry lists.
func (b *builder) hashSources(reported []string) (hashes []string, err error) {
	var paths []string
	for _, name := range slices.Sorted(slices.Values(reported)) {
		if b.Entry.HasFile(name) { // a plugin in a container names files that the host cannot see
			paths = append(paths, b.Entry.Path(name))
		}
	}
	for _, name := range b.Entry.Files {
		path, err := b.Entry.ExistingFile(name.Text, name.Place)
		if err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}

	for _, path := range paths {
		file, err := b.addFile(path)
		if err != nil {
			return nil, err
		}
		b.result.Guard.code = append(b.result.Guard.code, file)
		hashes = append(hashes, filepath.Base(path)+file.sha256)
	}
	slices.Sort(hashes)
	return hashes, nil
}

// hashOptions returns the options' values, with a hash in place of each file's name.
func (b *builder) hashOptions() (map[string]any, error) {
	values := map[string]any{}
	b.result.Options = map[string]any{}
	for _, option := range b.About.GetOptions() {
		value := b.Options[option.Name]
		if !option.File || value.GetText() == "" {
			values[option.Name] = options.Plain(value)
			b.result.Options[option.Name] = options.Plain(value)
			continue
		}
		file, err := b.addFile(value.GetText())
		if err != nil {
			return nil, err
		}
		b.result.Guard.data = append(b.result.Guard.data, file)
		values[option.Name] = file.sha256
		b.result.Options[option.Name] = filepath.Base(file.path)
	}
	return values, nil
}
