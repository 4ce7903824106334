package launch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"syscall"

	"cobrah/internal/machine"
)

// ErrHost marks trouble that is the host's or the machine's, and no plugin's.
var ErrHost = errors.New("cobrah itself cannot start a plugin")

// remedies has a remedy for each thing that the host can run out of.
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

// remedyFor returns the remedy if err says that the host has run out of something, and else "".
func remedyFor(err error) string {
	for errno, remedy := range remedies {
		if errors.Is(err, errno) {
			return remedy
		}
	}
	return ""
}

// blame marks an error in starting a plugin if it is the host's own.
func blame(err error) error {
	if remedy := remedyFor(err); remedy != "" {
		return fmt.Errorf("%w: %w; use fewer --workers, or %s. Finished runs are saved", ErrHost, err, remedy)
	}
	return err
}

// crashOpening matches the line with which a language's runtime starts to report a crash.
var crashOpening = regexp.MustCompile(`^(` + strings.Join([]string{
	`fatal error: |panic: |runtime/cgo: `,      // Go
	`FATAL ERROR: `,                            // Node
	`Fatal Python error: |[\w.]*MemoryError\b`, // Python
	`terminate called `,                        // C++
	`memory allocation of `,                    // Rust
	`Exception in thread `,                     // Java
	`Error: cannot allocate`,                   // R
	`ERROR: .*OutOfMemory`,                     // Julia
}, "|") + `)`)

var outOfMemory = regexp.MustCompile(`(?i)out ?of ?memory|cannot allocate|MemoryError|bad_alloc|memory allocation of`)

// crashLineBytes is as much of a line as a message quotes.
const crashLineBytes = 300

// crashWatcher passes a plugin's standard error on, and keeps the last line that
// opens a crash: a long stack dump would push it out of the log's end.
type crashWatcher struct {
	to    io.Writer
	line  []byte // the start of the line being written
	crash string
}

func (w *crashWatcher) Write(p []byte) (int, error) {
	for part := range bytes.Lines(p) {
		room := crashLineBytes - len(w.line)
		w.line = append(w.line, part[:min(len(part), room)]...)
		if !bytes.HasSuffix(part, []byte("\n")) {
			break
		}
		if crashOpening.Match(w.line) {
			w.crash = strings.TrimSpace(Printable(string(w.line)))
		}
		w.line = w.line[:0]
	}
	return w.to.Write(p)
}

// explainExit words the end of a process, from its state and any line that opened a crash.
func explainExit(state, crash string) string {
	switch {
	case outOfMemory.MatchString(crash):
		return fmt.Sprintf("the plugin ran out of memory (%s): %s", state, crash)
	case crash != "":
		return fmt.Sprintf("the plugin ended (%s): %s", state, crash)
	case state == "signal: killed" || state == "exit status 137": // the second, behind a shell
		return fmt.Sprintf("the plugin was killed (%s), most likely by the system because it ran out of memory", state)
	}
	return fmt.Sprintf("the plugin ended (%s)", state)
}

// exitReason says how a plugin that has exited ended.
func (p *process) exitReason() string {
	p.finish()
	return explainExit(p.cmd.ProcessState.String(), p.stderr.crash)
}

// awaitExitReason waits a moment for the plugin to exit, and says how it ended. It returns "" if the plugin goes on.
func (p *process) awaitExitReason() string {
	moment, cancel := machine.WithTimeout(context.Background(), grace, nil)
	defer cancel()
	select {
	case <-p.exited:
		return p.exitReason()
	case <-moment.Done():
		return ""
	}
}
