//go:build unix

// Package e2e tests cobrah as its users meet it: real binaries, in real processes.
package e2e

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// root is the repository, and bin holds the host, the bundled plugins, rascal and pupil.
var root, bin string

func TestMain(m *testing.M) {
	var err error
	root, err = filepath.Abs("../..")
	if err != nil {
		panic(err)
	}
	// COBRAH_TEST_FLAGS=-race puts the binaries under the race detector. They stay, so that the next test need not link them again.
	flags := os.Getenv("COBRAH_TEST_FLAGS")
	bin = filepath.Join(root, "bin", ".test"+flags)
	const extra = "EXTRA=./host/e2e/rascal ./host/e2e/pupil"
	build := exec.Command("make", "-s", "-C", root, "build", "BIN="+bin, extra, "FLAGS="+flags)
	if out, err := build.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, out))
	}
	for _, name := range []string{"rascal", "pupil"} {
		if err := os.Symlink(".built/"+name, filepath.Join(bin, name)); err != nil && !os.IsExist(err) {
			panic(err)
		}
	}
	_ = os.Unsetenv("COBRAH_PLUGIN_PATH")
	_ = os.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	_ = os.Setenv("GORACE", "atexit_sleep_ms=0 halt_on_error=1")
	m.Run()
}

// space is a test's own folder, in which commands run.
type space struct {
	*testing.T
	dir string
	env []string
}

func newSpace(t *testing.T) *space {
	t.Parallel()
	return &space{T: t, dir: t.TempDir()}
}

func (s *space) path(name string) string { return filepath.Join(s.dir, name) }

func (s *space) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *space) write(name, content string) {
	s.Helper()
	s.must(os.MkdirAll(filepath.Dir(s.path(name)), 0o777))
	s.must(os.WriteFile(s.path(name), []byte(content), 0o777))
}

func (s *space) read(name string) string {
	s.Helper()
	if !filepath.IsAbs(name) {
		name = s.path(name)
	}
	data, err := os.ReadFile(name)
	s.must(err)
	return string(data)
}

// readAll joins the files that match a pattern.
func (s *space) readAll(pattern string) (text string) {
	for _, name := range s.glob(pattern) {
		text += s.read(name)
	}
	return text
}

func (s *space) glob(pattern string) []string {
	names, err := filepath.Glob(s.path(pattern))
	s.must(err)
	return names
}

func (s *space) command(words ...string) *exec.Cmd {
	cmd := exec.CommandContext(s.Context(), words[0], words[1:]...)
	cmd.Dir, cmd.Env = s.dir, append(os.Environ(), s.env...)
	return cmd
}

// exits runs a command, which must end with the given status.
func (s *space) exits(status int, words ...string) (stdout, stderr string) {
	s.Helper()
	var out, errs bytes.Buffer
	cmd := s.command(words...)
	cmd.Stdout, cmd.Stderr = &out, &errs
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != status {
		s.Fatalf("%q: %v, want status %d\n%s%s", words, err, status, &out, &errs)
	}
	return out.String(), errs.String()
}

// run runs an experiment into the folder out, and returns its messages.
func (s *space) run(status int, out, experiment string, flags ...string) string {
	s.Helper()
	s.write("e.yaml", experiment)
	_, stderr := s.exits(status, append([]string{"cobrah", "run", "e.yaml", "--out", out}, flags...)...)
	return stderr
}

// small is an experiment that takes no time, with the given policies.
func small(policies string) string {
	return "horizon: 30\nreplications: 4\nbudget: 3\nenvironments: [{use: rogue, with: {arms: 12}}]\npolicies: [" + policies + "]\n"
}

type row map[string]string

func (r row) number(column string) float64 {
	value, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		panic(fmt.Sprintf("%s in %v: %v", column, r, err))
	}
	return value
}

func (s *space) rows(text string) (rows []row) {
	s.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	s.must(err)
	for _, record := range records[1:] {
		rows = append(rows, row{})
		for i, name := range records[0] {
			rows[len(rows)-1][name] = record[i]
		}
	}
	return rows
}

func (s *space) summary(out string) []row { return s.rows(s.read(out + "/summary.csv")) }

func (s *space) export(out string) []row {
	text, _ := s.exits(0, "cobrah", "export", out)
	return s.rows(text)
}

func (s *space) sameSummary(a, b string) {
	s.Helper()
	if one, other := s.read(a+"/summary.csv"), s.read(b+"/summary.csv"); one != other {
		s.Errorf("%s:\n%s%s:\n%s", a, one, b, other)
	}
}

func (s *space) contains(text string, parts ...string) {
	s.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			s.Errorf("%q is not in:\n%.3000s", part, text)
		}
	}
}

// await polls until something is so. Its limit only ends a test that has failed.
func (s *space) await(what string, so func() bool) {
	s.Helper()
	for start := time.Now(); !so(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > 2*time.Minute {
			s.Fatalf("gave up waiting until %s", what)
		}
	}
}

func reference(name string) string { return filepath.Join(root, "testdata/cases", name) }
