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

	"cobrah/internal/activetime"
)

// ErrHost marks trouble that is the host's or the machine's, and no plugin's.
var ErrHost = errors.New("cobrah itself cannot start a plugin")

// exhausted returns the remedy if err says that the host has run out of something.
func exhausted(err error) string {
	for errno, remedy := range map[syscall.Errno]string{
		syscall.EMFILE: "raise the limit on open files (ulimit -n)", syscall.ENFILE: "close some of the machine's open files",
		syscall.EAGAIN: "raise the limit on processes (ulimit -u)", syscall.ENOMEM: "free some memory", syscall.ENOBUFS: "free some memory",
		syscall.ENOSPC: "free some space in TMPDIR", syscall.EDQUOT: "free some space in TMPDIR",
	} {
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

var (
	// fatalLine matches the line with which the runtimes of Go, Node, Python, C++, Rust, Java, R and Julia open a crash.
	fatalLine = regexp.MustCompile(`^(fatal error: |panic: |FATAL ERROR: |Fatal Python error: |[\w.]*MemoryError\b|terminate called |memory allocation of |` +
		`Exception in thread |Error: cannot allocate|ERROR: .*OutOfMemory|runtime/cgo: )`)
	outOfMemory = regexp.MustCompile(`(?i)out ?of ?memory|cannot allocate|MemoryError|bad_alloc|memory allocation of`)
)

// lastWords passes a plugin's standard error on, and keeps the last line that
// opens a crash: a long stack dump would push it out of the log's end.
type lastWords struct {
	to    io.Writer
	line  []byte
	fatal string
}

func (w *lastWords) Write(p []byte) (int, error) {
	const longest = 300
	for part := range bytes.Lines(p) {
		w.line = append(w.line, part[:min(len(part), longest-len(w.line))]...)
		if part[len(part)-1] == '\n' {
			if fatalLine.Match(w.line) {
				w.fatal = strings.TrimSpace(Printable(string(w.line)))
			}
			w.line = w.line[:0]
		}
	}
	return w.to.Write(p)
}

// fate says how a plugin that has exited ended.
func (p *process) fate() string {
	p.finish()
	switch state, fatal := p.cmd.ProcessState.String(), p.stderr.fatal; {
	case outOfMemory.MatchString(fatal):
		return fmt.Sprintf("the plugin ran out of memory (%s): %s", state, fatal)
	case fatal != "":
		return fmt.Sprintf("the plugin ended (%s): %s", state, fatal)
	case state == "signal: killed" || state == "exit status 137": // the second, behind a shell
		return fmt.Sprintf("the plugin was killed (%s), most likely by the system because it ran out of memory", state)
	default:
		return fmt.Sprintf("the plugin ended (%s)", state)
	}
}

// fateInAMoment is empty for a plugin that goes on running.
func (p *process) fateInAMoment() string {
	moment, cancel := activetime.WithTimeout(context.Background(), grace, nil)
	defer cancel()
	select {
	case <-p.exited:
		return p.fate()
	case <-moment.Done():
		return ""
	}
}
