package loader

import (
	"crypto/rand"
	"debug/elf"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"cobrah/host/internal/plugins/spec"
	pb "cobrah/proto/cobrah/v1"
)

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

// Fingerprint hashes the files of a plugin whose options are set. about is nil if the plugin failed before it could
// describe itself.
func (p *Plugin) Fingerprint(about *pb.About, cache HashCache) (Fingerprint, error) {
	f := fingerprinter{Plugin: p, about: about, cache: cache}
	f.result.Version = about.GetVersion()
	reported := about.GetSources()
	if p.bundled != nil && hostBuild() != "" {
		f.result.Version += "+" + hostBuild()
		reported = nil
	}

	command, err := f.hashCommand()
	if err != nil {
		return Fingerprint{}, err
	}
	sources, err := f.hashSources(reported)
	if err != nil {
		return Fingerprint{}, err
	}
	values, err := f.hashOptions()
	if err != nil {
		return Fingerprint{}, err
	}

	f.result.Parts = []any{about.GetName(), f.result.Version, command, sources, values}
	if p.bundled != nil {
		f.result.Guard.code = nil // the host's own code is running already
	}
	return f.result, nil
}

// fingerprinter builds the fingerprint of one plugin.
type fingerprinter struct {
	*Plugin
	about  *pb.About
	cache  HashCache
	result Fingerprint
}

// addFile hashes a file, and lists it among those that results depend on.
func (f *fingerprinter) addFile(path string) (stamp, error) {
	hashed, err := f.cache.stamp(path)
	if err != nil {
		return stamp{}, f.Entry.Place.Errorf("%w", err)
	}
	file := File{Name: filepath.Base(path), SHA256: hashed.sha256}
	if !slices.Contains(f.result.Files, file) {
		f.result.Files = append(f.result.Files, file)
	}
	return hashed, nil
}

// codeFiles is how many of a command's files are guarded: the program and its script.
// A later one may be a file that the plugin writes.
const codeFiles = 2

// hashCommand returns the command with a hash for each file that it names.
func (f *fingerprinter) hashCommand() (words []string, err error) {
	named := 0
	for i, word := range f.target.Command {
		if i == 1 && isBundle(f.target.Command[0]) { // it names a policy, even if some file has that name too
			words = append(words, word)
			continue
		}
		if !f.Entry.HasFile(word) {
			words = append(words, word)
			for _, name := range f.filesWithin(word) {
				file, err := f.addFile(f.Entry.Path(name))
				if err != nil {
					return nil, err
				}
				words = append(words, file.sha256)
			}
			continue
		}
		file, err := f.addFile(f.Entry.Path(word))
		if err != nil {
			return nil, err
		}
		words = append(words, f.nameOf(file.path), file.sha256)
		named++
		if named <= codeFiles {
			f.result.Guard.code = append(f.result.Guard.code, file)
		}
	}
	if f.Entry.Attach != "" { // a debugger can change anything, and its user wants the run to happen
		words = append(words, rand.Text())
	}
	return words, nil
}

// nameOf names a command's file by its path below the experiment's folder, or else by its own name and its folder's.
// Two copies of a project may read different data beside their code, and so must not share their runs.
func (f *fingerprinter) nameOf(path string) string {
	if f.Entry.Command == nil { // it is installed, anywhere
		return filepath.Base(path)
	}
	below, err := filepath.Rel(f.Entry.Dir, path)
	if err == nil && filepath.IsLocal(below) {
		return filepath.ToSlash(below)
	}
	return filepath.Base(filepath.Dir(path)) + "/" + filepath.Base(path)
}

// redirection matches where a shell's line sends its output.
var redirection = regexp.MustCompile(`>+\s*[^\s;]+`)

// filesWithin returns the files that are named inside a word, such as --model=m.bin or a line for `sh -c`.
func (f *fingerprinter) filesWithin(word string) (names []string) {
	isSeparator := func(r rune) bool { return strings.ContainsRune(" \t\n=;'\"", r) }
	for _, part := range strings.FieldsFunc(redirection.ReplaceAllString(word, " "), isSeparator) {
		if f.Entry.HasFile(part) {
			names = append(names, part)
		}
	}
	return names
}

// hashSources hashes the files that the plugin reports, and those that its entry lists.
func (f *fingerprinter) hashSources(reported []string) (hashes []string, err error) {
	var paths []string
	for _, name := range slices.Sorted(slices.Values(reported)) {
		if f.Entry.HasFile(name) { // a plugin in a container names files that the host cannot see
			paths = append(paths, f.Entry.Path(name))
		}
	}
	for _, name := range f.Entry.Files {
		path, err := f.Entry.ExistingFile(name.Text, name.Place)
		if err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}

	for _, path := range paths {
		file, err := f.addFile(path)
		if err != nil {
			return nil, err
		}
		f.result.Guard.code = append(f.result.Guard.code, file)
		hashes = append(hashes, filepath.Base(path)+file.sha256)
	}
	slices.Sort(hashes)
	return hashes, nil
}

// hashOptions returns the options' values, with a hash in place of each file's name.
func (f *fingerprinter) hashOptions() (map[string]any, error) {
	values := map[string]any{}
	f.result.Options = map[string]any{}
	for _, option := range f.about.GetOptions() {
		value := f.Options[option.Name]
		if !option.File || value.GetText() == "" {
			values[option.Name] = spec.PlainValue(value)
			f.result.Options[option.Name] = spec.PlainValue(value)
			continue
		}
		file, err := f.addFile(value.GetText())
		if err != nil {
			return nil, err
		}
		f.result.Guard.data = append(f.result.Guard.data, file)
		values[option.Name] = file.sha256
		f.result.Options[option.Name] = filepath.Base(file.path)
	}
	return values, nil
}

// hostBuild returns the hash of the host's content that the linker put in it, or
// "" where that is not at hand. It spares hashing the host again in every command.
var hostBuild = sync.OnceValue(func() string {
	self, _ := os.Executable()
	binary, err := elf.Open(self)
	if err != nil {
		return ""
	}
	defer func() { _ = binary.Close() }()
	section := binary.Section(".note.go.buildid")
	if section == nil {
		return ""
	}
	note, _ := section.Data()

	// A Go build id is four hashes, and the last is of the binary's content.
	const hashesInID = 4
	hashes := strings.Split(strings.TrimRight(string(note), "\x00"), "/")
	if len(hashes) != hashesInID {
		return ""
	}
	return hashes[hashesInID-1]
})
