// Package files reads text however an editor or a spreadsheet saved it, and writes files
// that are either whole or absent, whenever the program dies.
package files

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"

	"cobrah/internal/fault"
)

// Unfinished matches the names of files whose writing was cut short.
const Unfinished = ".cobrah-unfinished-*"

// Write replaces the file at path, making its folder if need be.
func Write(path string, data []byte) error { return write(path, data, nil) }

// write fills a temporary file beside path, and renames it to path. The file gets the permissions and the owner
// of the old file, unless old is nil.
func write(path string, data []byte, old fs.FileInfo) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return Explain(path, err)
	}
	temp := filepath.Join(filepath.Dir(path), strings.Replace(Unfinished, "*", rand.Text(), 1))
	file, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return Explain(path, err)
	}
	if old != nil {
		keepOwner(file, old)
		_ = file.Chmod(old.Mode().Perm()) // which fails only where files have no permissions
	}
	err = fill(file, data)
	if err == nil {
		err = os.Rename(temp, path)
	}
	if err != nil {
		_ = os.Remove(temp)
		return Explain(path, err)
	}
	return nil
}

// fill writes a file through to the disk, and closes it.
func fill(file *os.File, data []byte) error {
	_, err := file.Write(data)
	if err == nil {
		err = file.Sync()
	}
	if err != nil {
		_ = file.Close()
		return err
	}
	return file.Close()
}

// Explain words an error in writing path, if there is one.
func Explain(path string, err error) error {
	if err == nil {
		return nil
	}
	err = cause(err)
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return fmt.Errorf("cannot write %s: the disk is full (%w). "+
			"Nothing saved is lost: free some space and give the same command again", path, err)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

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
	const mostLinks = 40 // as many as Linux follows
	for range mostLinks {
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

// systemFile matches the names that operating systems and tools leave in any folder.
var systemFile = regexp.MustCompile(`^(\.DS_Store|\._.*|\.localized|\.Spotlight-V100|\.Trashes|\.fseventsd|` + // macOS
	`(?i:Thumbs\.db|desktop\.ini|System Volume Information|\$RECYCLE\.BIN)|` + // Windows
	`lost\+found|\.nfs[0-9a-f]+|\.snapshots?|\.zfs|\.Trash(-\d+)?|\.directory|` + // file systems and desktops
	`\.(git)?keep|\.ipynb_checkpoints)$`)

// leftByEditor matches hidden files, and the locks and backups that editors keep beside a file.
var leftByEditor = regexp.MustCompile(`^[.~#]|~$`)

// IsLitter reports whether a name is one that a system or an editor, and no person, gives a file.
func IsLitter(name string) bool {
	return systemFile.MatchString(name) || leftByEditor.MatchString(name)
}

// FirstOther returns the name of something in dir that no system left there, or "" if
// there is nothing else or no such folder.
func FirstOther(dir string) (string, error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if !systemFile.MatchString(entry.Name()) {
			return entry.Name(), nil
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	return "", err
}
