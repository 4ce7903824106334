package fingerprint

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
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

// Cache hashes each file once.
type Cache map[string]stamp

func (c Cache) stamp(path string) (stamp, error) {
	if known, ok := c[path]; ok {
		return known, nil
	}
	fresh, err := newStamp(path)
	if err == nil {
		c[path] = fresh
	}
	return fresh, err
}
