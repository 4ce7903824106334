package launch

import (
	"errors"
	"fmt"
	"syscall"
)

// ErrHost marks trouble that is the host's or the machine's, and no plugin's.
var ErrHost = errors.New("cobrah itself cannot start a plugin")

// remedies has one for each thing that the host can run out of.
//
// EBADF stands for too many open files as well. Between fork and exec, Go moves a pipe
// to the number above the child's highest file, and dup3 calls a number past the limit bad.
var remedies = map[syscall.Errno]string{
	syscall.EMFILE:  "raise the limit on open files (ulimit -n)",
	syscall.EBADF:   "raise the limit on open files (ulimit -n)",
	syscall.ENFILE:  "close some of the machine's open files",
	syscall.EAGAIN:  "raise the limit on processes (ulimit -u)",
	syscall.ENOMEM:  "free some memory",
	syscall.ENOBUFS: "free some memory",
	syscall.ENOSPC:  "free some space in TMPDIR",
	syscall.EDQUOT:  "free some space in TMPDIR",
}

// exhausted returns the remedy if err says that the host has run out of something.
func exhausted(err error) string {
	for errno, remedy := range remedies {
		if errors.Is(err, errno) {
			return remedy
		}
	}
	return ""
}

// blame marks an error in starting a plugin if it is the host's own.
func blame(err error) error {
	if remedy := exhausted(err); remedy != "" {
		return fmt.Errorf("%w: %w; use fewer --workers, or %s. Finished runs are saved", ErrHost, err, remedy)
	}
	return err
}
