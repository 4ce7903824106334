package handle

import (
	"os"
	"path/filepath"
	"sync"
)

// inputs remembers each file's hash until its size or time changes.
var inputs sync.Map

// Input returns how to name a file that the plugin read, so that its folder can be moved, and the file's
// hash, which is empty if there is none to read. It takes that name too.
func (p *Plugin) Input(path string) (name, sha256 string) {
	dir, err := filepath.EvalSymlinks(p.Entry.Dir) // as the plugin knows its working folder
	if err != nil {
		dir = p.Entry.Dir
	}
	path = within(dir, filepath.FromSlash(path))
	if name, err = filepath.Rel(dir, path); err != nil || !filepath.IsLocal(name) {
		name = path
	}
	info, err := os.Stat(path)
	if name = filepath.ToSlash(name); err != nil || !info.Mode().IsRegular() {
		return name, ""
	}
	if known, ok := inputs.Load(path); ok && known.(stamp).matches(info) {
		return name, known.(stamp).sha256
	}
	s, err := Hashes{}.of(path)
	if err == nil {
		inputs.Store(path, s)
	}
	return name, s.sha256
}
