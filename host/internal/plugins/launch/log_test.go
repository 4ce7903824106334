package launch

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFloodKeepsItsStartAndItsEnd(t *testing.T) {
	log := &Log{Path: filepath.Join(t.TempDir(), "logs", "a.log")}
	var all strings.Builder
	for i := range 3000 {
		line := fmt.Sprintf("%999d\n", i)
		all.WriteString(line)
		_, _ = log.Write([]byte(line))
	}
	log.Close()
	text := all.String()
	gap := fmt.Sprintf("\n[cobrah left out %d bytes]\n", len(text)-headBytes-tailBytes)
	if got, _ := os.ReadFile(log.Path); string(got) != text[:headBytes]+gap+text[len(text)-tailBytes:] {
		t.Errorf("the file has %d bytes, and is not the start, the gap and the end", len(got))
	}
}

func TestASilentPluginLeavesNoFile(t *testing.T) {
	log := &Log{Path: filepath.Join(t.TempDir(), "a.log")}
	log.Close()
	if _, err := os.Stat(log.Path); !os.IsNotExist(err) {
		t.Error(err)
	}
}

func TestTheEndIsShortAndHarmless(t *testing.T) {
	log := &Log{}
	_, _ = log.Write([]byte(strings.Repeat("line\n", 100) + "\x1b[2Jlast\tword\n"))
	if got, want := log.End(), strings.Repeat("line\n", shownLines-1)+"[2Jlast\tword"; got != want {
		t.Errorf("%q, want %q", got, want)
	}
}
