package launch

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"regexp"
	"strings"

	"cobrah/host/internal/plugins/pluginlog"
	"cobrah/internal/machine"
)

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
			w.crash = strings.TrimSpace(pluginlog.Printable(string(w.line)))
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

// fate says how a plugin that has exited ended.
func (p *process) fate() string {
	p.finish()
	return explainExit(p.cmd.ProcessState.String(), p.stderr.crash)
}

// fateInAMoment is empty for a plugin that goes on running.
func (p *process) fateInAMoment() string {
	moment, cancel := machine.WithTimeout(context.Background(), grace, nil)
	defer cancel()
	select {
	case <-p.exited:
		return p.fate()
	case <-moment.Done():
		return ""
	}
}
