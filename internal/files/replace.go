package files

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"cobrah/internal/fault"
)

// Occupied reports whether path is a file with something in it. Anything but a plain file or none is an error.
func Occupied(path string) (bool, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && path != "":
		return false, nil
	case err != nil:
		return false, fault.Inputf("%w", Explain(path, err))
	case !info.Mode().IsRegular():
		return false, fault.Inputf("cannot write %s: it is not a plain file", path)
	}
	return info.Size() > 0, nil
}

// Replace is Write for a file of the user's. It follows symbolic links, and keeps the file's permissions and owner.
func Replace(path string, data []byte) error {
	for range 40 { // as many as Linux follows
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil && !filepath.IsAbs(target) {
			target = filepath.Join(dir, target)
		}
		path = target
	}
	old, _ := os.Stat(path)
	return write(path, data, old)
}
