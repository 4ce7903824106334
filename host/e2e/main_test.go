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

// root is the repository, and bin holds the host, the bundled plugins and rascal.
var root, bin string

func TestMain(m *testing.M) {
	var err error
	if root, err = filepath.Abs("../.."); err != nil {
		panic(err)
	}
	if bin, err = os.MkdirTemp("", "cobrah-bin"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(bin) }()
	// COBRAH_TEST_FLAGS=-race puts the binaries under the race detector.
	build := exec.Command("make", "-s", "-C", root, "build", "BIN="+bin, "EXTRA=./host/e2e/rascal", "FLAGS="+os.Getenv("COBRAH_TEST_FLAGS"))
	if out, err := build.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, out))
	}
	if err := os.Link(filepath.Join(bin, ".built/rascal"), filepath.Join(bin, "rascal")); err != nil {
		panic(err)
	}
	_ = os.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	_ = os.Setenv("GORACE", "atexit_sleep_ms=0 halt_on_error=1")
	m.Run()
}

// need skips a test for want of a tool, aloud. Under COBRAH_NO_SKIP that is a failure.
func need(t *testing.T, what string, command ...string) {
	t.Helper()
	if exec.Command(command[0], command[1:]...).Run() == nil {
		return
	}
	if os.Getenv("COBRAH_NO_SKIP") != "" {
		t.Fatalf("needs %s", what)
	}
	fmt.Printf("SKIP %s: needs %s\n", t.Name(), what)
	t.SkipNow()
}

// python returns an interpreter that has grpcio.
func python(t *testing.T) string {
	t.Helper()
	const probe = "import grpc, google.protobuf"
	if exec.Command("python3", "-c", probe).Run() == nil {
		return "python3"
	}
	need(t, "Python with grpcio and protobuf", "/usr/bin/python3", "-c", probe)
	return "/usr/bin/python3"
}

func node(t *testing.T) string {
	t.Helper()
	need(t, "Node, and `npm install` in sdk/node", "node", filepath.Join(root, "sdk/node/lib/index.js"))
	return "node"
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
