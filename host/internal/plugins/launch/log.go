package launch

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"unicode"
)

// Of a flood, a log's file keeps the start, which shows how it began, and the end, which shows a crash.
const (
	headBytes = 1 << 20
	tailBytes = 64 << 10
)

// A message shows about one screen of a log's end.
const (
	shownLines = 30
	shownBytes = 4000
)

// Log takes what plugins print. Its file is made on the first word, and failing
// to write it fails no run.
type Log struct {
	Path string // empty to keep only the end, in memory

	mu    sync.Mutex
	file  *os.File
	total int64  // bytes taken
	tail  []byte // at least the last tailBytes of them
}

func (l *Log) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.total == 0 && l.Path != "" {
		l.create()
	}
	if room := headBytes - l.total; room > 0 && l.file != nil {
		_, _ = l.file.Write(p[:min(int64(len(p)), room)])
	}
	l.total += int64(len(p))

	l.tail = append(l.tail, p...)
	if len(l.tail) > 2*tailBytes { // twice, so that it is seldom moved
		l.tail = append(l.tail[:0], last(l.tail, tailBytes)...)
	}
	return len(p), nil
}

func (l *Log) create() {
	if err := os.MkdirAll(filepath.Dir(l.Path), 0o777); err == nil {
		l.file, _ = os.Create(l.Path)
	}
}

// Close writes the end of a log that passed its limit.
func (l *Log) Close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.file == nil {
		return
	}
	unwritten := max(0, l.total-headBytes)
	kept := min(unwritten, tailBytes)
	if unwritten > kept {
		_, _ = fmt.Fprintf(l.file, "\n[cobrah left out %d bytes]\n", unwritten-kept)
	}
	_, _ = l.file.Write(last(l.tail, int(kept)))
	_ = l.file.Close()
	l.file = nil
}

// End returns the last lines, safe to show on a terminal.
func (l *Log) End() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	text := strings.TrimSpace(string(last(l.tail, shownBytes)))
	lines := last(strings.Split(text, "\n"), shownLines)
	return Printable(strings.Join(lines, "\n"))
}

// last returns the last n items, or all if there are fewer.
func last[T any](items []T, n int) []T { return items[max(0, len(items)-n):] }

// Printable drops the control characters from a plugin's words, but for tabs and line ends.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, text)
}

// FailureDetail joins a failure's stack trace and the end of its log, where there are any.
func FailureDetail(trace, end string) string {
	detail := strings.TrimSpace(trace)
	if end != "" {
		detail += "\nThe end of its log:\n" + end
	}
	if strings.HasSuffix(end, "(Pdb)") {
		detail += "\nIt waits in Python's debugger, which has no terminal here. " +
			"Start it yourself with --listen debug.sock, and write `attach: debug.sock` in place of `command`."
	}
	return strings.TrimSpace(detail)
}
