package plan

import (
	"crypto/rand"
	"crypto/sha256"
	"debug/elf"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cobrah/host/internal/results"
	pb "cobrah/proto/cobrah/v1"
)

// stamp is a file as it was when it was hashed.
type stamp struct {
	path, sha256 string
	info         os.FileInfo
}

// stamps hashes each file once.
type stamps map[string]stamp

func (s stamps) of(path string) (stamp, error) {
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

// unchanged guards against storing the results of new code under the old key. A
// file may be gone: `go run` removes the program that it built.
func (s stamp) unchanged() error {
	if now, err := os.Stat(s.path); err != nil || now.Size() == s.info.Size() && now.ModTime().Equal(s.info.ModTime()) {
		return nil
	}
	if now, err := (stamps{}).of(s.path); err == nil && now.sha256 == s.sha256 {
		return nil
	}
	return fmt.Errorf("%s changed while the experiment ran; give the same command again to use the new one", s.path)
}

// fingerprint describes the plugin for the manifest. Its key covers the content
// of every file involved but no folder's name, so a project can be moved.
func (p *Plugin) fingerprint(known stamps, about *pb.About) (results.Plugin, error) {
	if p.bundled != nil {
		if id := hostBuild(); id != "" {
			about.Version, about.Sources = about.Version+"+"+id, nil
		}
	}
	entry := p.entry
	out := results.Plugin{Plugin: about.GetName(), Version: about.GetVersion(), Command: entry.Command, Options: map[string]any{}}
	var failed error
	hash := func(path string) string {
		s, err := known.of(path)
		if err != nil {
			failed = entry.Place.Errorf("%w", err)
		} else if file := (results.File{Name: filepath.Base(path), SHA256: s.sha256}); !slices.Contains(out.Files, file) {
			out.Files, p.stamps = append(out.Files, file), append(p.stamps, s)
		}
		return s.sha256
	}
	var arguments []string
	for _, word := range p.target.Command {
		if path := within(entry.Dir, word); isFile(path) {
			arguments = append(arguments, filepath.Base(path), hash(path))
			continue
		}
		arguments = append(arguments, word)
		// A word such as --model=m.bin, or a line for `sh -c`, names files too.
		for _, part := range strings.FieldsFunc(word, func(r rune) bool { return strings.ContainsRune(" \t\n=;'\"", r) }) {
			if path := within(entry.Dir, part); isFile(path) && len(part) < len(word) {
				arguments = append(arguments, hash(path))
			}
		}
	}
	for _, name := range entry.Files {
		path, err := existingFile(entry.Dir, name.Text, name.Place)
		if err != nil {
			return out, err
		}
		arguments = append(arguments, hash(path))
	}
	var sources []string
	for _, path := range slices.Sorted(slices.Values(about.GetSources())) {
		if isFile(path) { // a plugin in a container names files that the host cannot see
			sources = append(sources, filepath.Base(path)+hash(path))
		}
	}
	slices.Sort(sources)
	options := map[string]any{}
	for _, option := range about.GetOptions() {
		value := p.Options[option.Name]
		options[option.Name], out.Options[option.Name] = Plain(value), Plain(value)
		if path := value.GetText(); option.File && path != "" {
			options[option.Name], out.Options[option.Name] = hash(path), filepath.Base(path)
		}
	}
	if entry.Attach != "" { // a debugger can change anything, and its user wants the run to happen
		arguments = append(arguments, rand.Text())
	}
	out.Key = results.Key(out.Plugin, out.Version, arguments, sources, options)
	return out, failed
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
