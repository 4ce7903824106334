package results

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"syscall"

	"github.com/gofrs/flock"

	"cobrah/internal/fault"
	"cobrah/internal/files"
)

// LockName also marks the folder as cobrah's, from before anything else is in it.
const LockName = ".cobrah-lock"

// takeLock opens the lock for writing, without which NFS gives no exclusive
// flock. Another user's lock may open only for reading, which does on a local disk.
func (f *Folder) takeLock() error {
	path := f.Path(LockName)
	mode := os.O_RDONLY
	file, openErr := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o666)
	if openErr == nil {
		mode = os.O_RDWR
		openErr = file.Close()
	}
	f.lock = flock.New(path, flock.SetFlag(mode))
	runtime.LockOSThread() // the library tries again after EBADF, and tools that inject one count by thread
	defer runtime.UnlockOSThread()
	locked, err := f.lock.TryLock()
	switch {
	case locked:
		return nil
	case err == nil:
		return fault.Inputf("%s is in use by another cobrah; wait for it, or name another folder", f.Dir)
	case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK):
		return fmt.Errorf("%s is on a file system that has no locks (flock: %w), "+
			"so nothing would keep a second cobrah out of it. Name a folder on another file system, "+
			"or have this one mounted with locks: `flock` on Lustre, and no `nolock` on NFS", f.Dir, err)
	case openErr != nil:
		return files.Explain(path, openErr)
	}
	return files.Explain(path, err)
}

// Close releases a claimed folder.
func (f *Folder) Close() { _ = f.lock.Close() }
