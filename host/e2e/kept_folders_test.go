//go:build unix

package e2e

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// The folders are those of testdata/results. Each table in one must come out again from its runs alone.
func TestFoldersOfEarlierReleasesOpenWhole(t *testing.T) {
	for folder, onItsPage := range map[string][]string{
		"0.3.0-actions":  {"whittle (action=2)", "hawkins chose discount=0.5 in 3 of the 3", "5.056"},
		"0.3.0-merged":   {"mine [ann]", "mine [bob]", "0.9102"},
		"0.3.0-no-bound": {"whittle", "random"},
	} {
		t.Run(folder, func(t *testing.T) {
			s := newSpace(t)
			kept := filepath.Join(root, "testdata/results", folder)
			s.must(os.CopyFS(s.path("old"), os.DirFS(kept)))
			tables := s.glob("old/*.csv")
			if len(tables) < 6 {
				t.Fatalf("only these tables are kept: %v", tables)
			}
			for _, table := range tables {
				s.must(os.Remove(table))
			}

			s.exits(0, "cobrah", "report", "old")
			rounds, _ := s.exits(0, "cobrah", "export", "old")
			s.write("old/export.csv", rounds)
			for _, table := range tables {
				name := filepath.Base(table)
				s.sameColumns(name, s.read(filepath.Join(kept, name)), s.read(table), equalButForRounding)
			}
			s.contains(s.read("old/report.html"), onItsPage...)
			if file, words := s.offeredExperiment("old"); file != "" || !strings.Contains(words, "experiment file") {
				t.Errorf("the page must say why it offers no experiment file, but has: %s", words)
			}
		})
	}
}

// sameColumns checks that a table still starts with a release's columns, and has its values in them.
func (s *space) sameColumns(name, old, now string, same func(a, b string) bool) {
	s.Helper()
	header, _, _ := strings.Cut(old, "\n")
	want := s.rows(old)
	got := s.rows(now)
	if !strings.HasPrefix(now, header) || len(got) != len(want) || len(want) == 0 {
		s.Fatalf("%s has %d rows and starts %.300q; the release's has %d and starts %q", name, len(got), now, len(want), header)
	}
	for i := range want {
		for column, value := range want[i] {
			if !same(got[i][column], value) {
				s.Fatalf("%s, row %d: %s is %q, and was %q", name, i+1, column, got[i][column], value)
			}
		}
	}
}

// equalButForRounding allows for the last digits of a number that another kind of processor has computed.
func equalButForRounding(a, b string) bool {
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	return a == b || errA == nil && errB == nil && math.Abs(x-y) <= 1e-9*max(1, math.Abs(y))
}
