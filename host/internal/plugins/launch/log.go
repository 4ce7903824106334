package launch

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"unicode"
)

// A log keeps the start and the end of a flood.
const (
	logHead = 1 << 20
	logTail = 64 << 10
)

// Log takes what plugins print. Its file is made on the first word, and failing
// to write it fails no run.
type Log struct {
	Path string // empty to keep only the end, in memory

	mu    sync.Mutex
	file  *os.File
	total int64
	tail  []byte
}

func (l *Log) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.total == 0 && l.Path != "" && os.MkdirAll(filepath.Dir(l.Path), 0o777) == nil {
		l.file, _ = os.Create(l.Path)
	}
	if room := logHead - l.total; room > 0 && l.file != nil {
		_, _ = l.file.Write(p[:min(int64(len(p)), room)])
	}
	l.total += int64(len(p))
	if l.tail = append(l.tail, p...); len(l.tail) > 2*logTail {
		l.tail = append(l.tail[:0], l.tail[len(l.tail)-logTail:]...)
	}
	return len(p), nil
}

// Close writes the end of a log that passed its limit.
func (l *Log) Close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.file == nil {
		return
	}
	unwritten := max(0, l.total-logHead)
	kept := min(unwritten, logTail)
	if unwritten > kept {
		_, _ = fmt.Fprintf(l.file, "\n[cobrah left out %d bytes]\n", unwritten-kept)
	}
	_, _ = l.file.Write(l.tail[int64(len(l.tail))-kept:])
	_ = l.file.Close()
	l.file = nil
}

// End returns the last lines, safe to show on a terminal.
func (l *Log) End() string {
	const lines, bytes = 30, 4000
	l.mu.Lock()
	defer l.mu.Unlock()
	all := strings.Split(strings.TrimSpace(string(l.tail[max(0, len(l.tail)-bytes):])), "\n")
	return Printable(strings.Join(all[max(0, len(all)-lines):], "\n"))
}

// Printable drops the control characters from a plugin's words, but for tabs and line ends.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, text)
}
