package handle

import (
	"crypto/rand"
	"crypto/sha256"
	"debug/elf"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	pb "cobrah/proto/cobrah/v1"
)

// stamp is a file as it was when it was hashed.
type stamp struct {
	path, sha256 string
	info         os.FileInfo
}

// Hashes hashes each file once.
type Hashes map[string]stamp

func (s Hashes) of(path string) (stamp, error) {
	if known, ok := s[path]; ok {
		return known, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return stamp{}, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return stamp{}, err
	}
	hash := sha256.New()
	if _, err := io.CopyBuffer(hash, struct{ io.Reader }{file}, make([]byte, 256<<10)); err != nil {
		return stamp{}, err
	}
	s[path] = stamp{path, hex.EncodeToString(hash.Sum(nil)), info}
	return s[path], nil
}

func (s stamp) matches(now os.FileInfo) bool {
	return now.Size() == s.info.Size() && now.ModTime().Equal(s.info.ModTime())
}

// unchanged guards against storing the results of new code under the old key. A
// file may be gone: `go run` removes the program that it built.
func (s stamp) unchanged() error {
	if now, err := os.Stat(s.path); err != nil || s.matches(now) {
		return nil
	}
	if now, err := (Hashes{}).of(s.path); err == nil && now.sha256 == s.sha256 {
		return nil
	}
	return fmt.Errorf("%s changed while the experiment ran; give the same command again to use the new one", s.path)
}

// fingerprinter collects the files of one plugin.
type fingerprinter struct {
	*Plugin
	known Hashes
	files []File
	err   error
}

// hash returns a file's hash. A change in a guarded file stops the experiment.
func (f *fingerprinter) hash(path string, guarded bool) string {
	s, err := f.known.of(path)
	if err != nil {
		f.err = f.Entry.Place.Errorf("%w", err)
		return ""
	}
	if file := (File{Name: filepath.Base(path), SHA256: s.sha256}); !slices.Contains(f.files, file) {
		f.files = append(f.files, file)
	}
	if guarded {
		f.stamps = append(f.stamps, s)
	}
	return s.sha256
}

// redirection matches where a shell's line sends its output.
var redirection = regexp.MustCompile(`>+\s*[^\s;]+`)

// command returns the command with a hash for each file that it names. Past the
// program and its script, a file may be one that the plugin writes, so it is not guarded.
func (f *fingerprinter) command() (words []string) {
	named := 0
	for _, word := range f.target.Command {
		if path := within(f.Entry.Dir, word); isFile(path) {
			named++
			words = append(words, filepath.Base(path), f.hash(path, named <= 2))
			continue
		}
		words = append(words, word)
		// A word such as --model=m.bin, or a line for `sh -c`, names files too.
		for part := range strings.FieldsFuncSeq(redirection.ReplaceAllString(word, " "), func(r rune) bool { return strings.ContainsRune(" \t\n=;'\"", r) }) {
			if path := within(f.Entry.Dir, part); isFile(path) {
				words = append(words, f.hash(path, false))
			}
		}
	}
	if f.Entry.Attach != "" { // a debugger can change anything, and its user wants the run to happen
		words = append(words, rand.Text())
	}
	return words
}

// sources hashes the files that the plugin reports, and those that its entry lists.
func (f *fingerprinter) sources(reported []string) (hashes []string) {
	paths := slices.DeleteFunc(slices.Sorted(slices.Values(reported)), func(path string) bool {
		return !isFile(path) // a plugin in a container names files that the host cannot see
	})
	for _, name := range f.Entry.Files {
		path, err := existingFile(f.Entry.Dir, name.Text, name.Place)
		if err != nil {
			f.err = err
			return nil
		}
		paths = append(paths, path)
	}
	for _, path := range paths {
		hashes = append(hashes, filepath.Base(path)+f.hash(path, true))
	}
	slices.Sort(hashes)
	return hashes
}

// Fingerprint is all of a plugin that its results depend on.
type Fingerprint struct {
	Version string
	Options map[string]any // for people to read, with each file by its name
	Files   []File
	// Inputs covers the content of every file involved but no folder's name, so a
	// project can be moved. Two plugins with equal inputs give equal results.
	Inputs []any
}

// File is a file that results depend on.
type File struct{ Name, SHA256 string }

// Fingerprint hashes the plugin's files, which Unchanged then guards.
func (p *Plugin) Fingerprint(known Hashes, about *pb.About) (Fingerprint, error) {
	out := Fingerprint{Version: about.GetVersion(), Options: map[string]any{}}
	reported := about.GetSources()
	if p.bundled != nil {
		if id := hostBuild(); id != "" {
			out.Version, reported = out.Version+"+"+id, nil
		}
	}
	f := &fingerprinter{Plugin: p, known: known}
	command, sources, options := f.command(), f.sources(reported), map[string]any{}
	for _, option := range about.GetOptions() {
		value := p.Options[option.Name]
		options[option.Name], out.Options[option.Name] = Plain(value), Plain(value)
		if path := value.GetText(); option.File && path != "" {
			options[option.Name], out.Options[option.Name] = f.hash(path, true), filepath.Base(path)
		}
	}
	out.Files, out.Inputs = f.files, []any{about.GetName(), out.Version, command, sources, options}
	return out, f.err
}

// hostBuild returns the hash of the host's content that the linker put in it, or
// "" where that is not at hand. It spares hashing the host again in every run.
func hostBuild() string {
	self, _ := os.Executable()
	binary, err := elf.Open(self)
	if err != nil {
		return ""
	}
	defer func() { _ = binary.Close() }()
	if section := binary.Section(".note.go.buildid"); section != nil {
		note, _ := section.Data()
		if parts := strings.Split(strings.TrimRight(string(note), "\x00"), "/"); len(parts) == 4 {
			return parts[3]
		}
	}
	return ""
}
