package loader

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
)

// hashBuffer is large enough for a binary of tens of megabytes to take few system calls.
const hashBuffer = 256 << 10

// stamp is a file as it was when it was hashed.
type stamp struct {
	path   string
	sha256 string
	info   os.FileInfo
}

func newStamp(path string) (stamp, error) {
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
	onlyReader := struct{ io.Reader }{file} // a file's own WriteTo would ignore the buffer
	if _, err := io.CopyBuffer(hash, onlyReader, make([]byte, hashBuffer)); err != nil {
		return stamp{}, err
	}
	return stamp{path: path, sha256: hex.EncodeToString(hash.Sum(nil)), info: info}, nil
}

// untouched reports whether two looks at a path found the same file, not written in between.
func untouched(before, after os.FileInfo) bool {
	return os.SameFile(before, after) && before.Size() == after.Size() && before.ModTime().Equal(after.ModTime())
}

// holds reports whether the file, which is now as info says, still has the content that was hashed.
func (s stamp) holds(info os.FileInfo) bool {
	if untouched(s.info, info) {
		return true
	}
	now, err := newStamp(s.path)
	return err == nil && now.sha256 == s.sha256
}

// HashCache hashes each file once, however many plugins name it.
type HashCache map[string]stamp

func (c HashCache) stamp(path string) (stamp, error) {
	if known, ok := c[path]; ok {
		return known, nil
	}
	fresh, err := newStamp(path)
	if err == nil {
		c[path] = fresh
	}
	return fresh, err
}

// Guard keeps the results of new code or data from being stored under the old key.
// Its zero value guards nothing.
type Guard struct {
	code []stamp
	data []stamp // the files that options name
}

// Around calls read, in which a plugin reads its files. If one of them is not what was hashed,
// it returns an error that says so, and else that of read.
//
// A file that is gone passes: `go run` removes the program that it built, and a plugin that needs
// the file fails by itself. Code may be written again with the same content, as make does at any time.
// Data must not be written at all during the call, since an edit could be undone before the call ends.
func (g Guard) Around(read func() error) error {
	before := make([]os.FileInfo, len(g.data))
	for i, file := range g.data {
		before[i], _ = os.Stat(file.path)
	}

	readErr := read()

	for _, file := range g.code {
		if now, err := os.Stat(file.path); err == nil && !file.holds(now) {
			return changed(file)
		}
	}
	for i, file := range g.data {
		now, err := os.Stat(file.path)
		if err != nil && before[i] == nil {
			continue
		}
		if err != nil || before[i] == nil || !untouched(before[i], now) || !file.holds(now) {
			return changed(file)
		}
	}
	return readErr
}

func changed(file stamp) error {
	return fmt.Errorf("%s changed while the experiment ran; give the same command again to use the new one", file.path)
}

// inputStamps has a stamp for each path, so that a file is hashed again only once it is touched.
var inputStamps sync.Map

// HashInput hashes a file that the plugin read as it ran. The name that it returns is relative if the file is in the
// entry's folder, so that the folder can be moved. The path may be such a name. The hash is empty if there is no
// file to read.
func (p *Plugin) HashInput(path string) (name, sha256 string) {
	entry := p.Entry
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

// currentHash returns the hash of a regular file, or "" if the path has none that can be read.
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
