//go:build unix

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

func TestTheHostsOwnTroubleIsNoPolicysFailure(t *testing.T) {
	s := newSpace(t)
	s.write("e.yaml", small("{command: [rascal]}"))
	var said string
	for files := 13; files <= 25; files++ { // so that each step of a start is once the one to fail
		line := fmt.Sprintf("ulimit -n %d; exec cobrah run e.yaml --out out%d --workers 4 --shard 1/2", files, files)
		printed, _ := s.command("sh", "-c", line).CombinedOutput()
		said += string(printed)
		if s.glob("out*/runs/*/*.failure.json") != nil {
			t.Fatalf("with %d files a failure was recorded:\n%s", files, printed)
		}
	}
	s.contains(said, "cobrah itself cannot start a plugin", "too many open files", "ulimit -n")
}

func TestAnyTemporaryFolderWillDo(t *testing.T) {
	s := newSpace(t)
	short, err := os.MkdirTemp("/tmp", "t")
	s.must(err)
	defer func() { _ = os.RemoveAll(short) }()
	experiment := small("random, " + entry(s.script("python", "0")))
	for i, name := range []string{"a|b", "100%", "a%41?b#c"} {
		s.must(os.Mkdir(filepath.Join(short, name), 0o777))
		s.env = append(s.env, "TMPDIR="+filepath.Join(short, name))
		s.run(0, fmt.Sprint("out", i), experiment, "--shard", "1/4")
	}
}

// Go's exp takes another path on an amd64 without fused multiply and add. Equal digits would be better still.
func TestAnotherKindOfProcessorChangesAtMostLastDigits(t *testing.T) {
	s := newSpace(t)
	s.run(0, "with", small("cobrah-sb, random"))
	s.env = []string{"GODEBUG=cpu.fma=off"}
	s.run(0, "without", small("cobrah-sb, random"))

	with := s.export("with")
	without := s.export("without")
	if len(with) == 0 || len(with) != len(without) {
		t.Fatalf("the exports have %d and %d rounds", len(with), len(without))
	}
	digitsDiffer := false
	for i, r := range without {
		near(t, "the expected reward", r.number("expected_reward"), with[i].number("expected_reward"))
		if r["expected_reward"] != with[i]["expected_reward"] {
			digitsDiffer = true
		}
	}
	if digitsDiffer { // then users must be told what to do about it
		s.contains(s.read(filepath.Join(root, "docs/guides/clusters.md")), "GODEBUG=cpu.fma=off")
	}
}
