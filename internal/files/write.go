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
	"strings"
	"syscall"
)

// Unfinished matches the names of files whose writing was cut short.
const Unfinished = ".cobrah-unfinished-*"

// Write replaces the file at path, making its folder if need be.
func Write(path string, data []byte) error { return write(path, data, nil) }

// write gives the file the permissions and the owner of old, unless that is nil.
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
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return fmt.Errorf("cannot write %s: the disk is full (%w). "+
			"Nothing saved is lost: free some space and give the same command again", path, err)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
