package fingerprint

import (
	"os"
	"path/filepath"
	"sync"

	"cobrah/host/internal/plugins/spec"
)

// inputStamps has a stamp for each path, so that a file is hashed again only once it is touched.
var inputStamps sync.Map

// Input takes a file that a plugin read as it ran. It returns the file's name, which is relative if the file
// is in the entry's folder so that this can be moved, and its hash, which is empty if there is none to read.
// The path may be such a name.
func Input(entry spec.Entry, path string) (name, sha256 string) {
	if dir, err := filepath.EvalSymlinks(entry.Dir); err == nil { // as the plugin knows its working folder
		entry.Dir = dir
	}
	path = entry.Path(filepath.FromSlash(path))
	name, err := filepath.Rel(entry.Dir, path)
	if err != nil || !filepath.IsLocal(name) {
		name = path
	}
	return filepath.ToSlash(name), currentHash(path)
}

func currentHash(path string) string {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return ""
	}
	if known, ok := inputStamps.Load(path); ok && untouched(known.(stamp).info, info) {
		return known.(stamp).sha256
	}
	fresh, err := newStamp(path)
	if err != nil {
		return ""
	}
	inputStamps.Store(path, fresh)
	return fresh.sha256
}
