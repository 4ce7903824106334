//go:build unix

package e2e

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"cobrah/host/internal/experiments/results"
)

func TestKilledAndResumed(t *testing.T) { killAndResume(t, 5, small("cobrah-sb, cucb, random")) }

func killAndResume(t *testing.T, points int, experiment string) {
	s := newSpace(t)
	s.run(0, "whole", experiment)
	files := len(s.glob("whole/runs/*/*.run"))
	rng := rand.New(rand.NewPCG(20, 20))
	for point := range points {
		out := fmt.Sprint("out", point)
		host := s.command("cobrah", "run", "e.yaml", "--out", out)
		s.must(host.Start())
		// From before the first run is saved to the writing of the report.
		saved := min(files, max(0, (point-1)*files/(points*4/5)-rng.IntN(5)))
		s.await("the point is reached", func() bool { return s.glob(out) != nil && len(s.glob(out+"/runs/*/*.run")) >= saved })
		time.Sleep(time.Duration(rng.IntN(3000)) * time.Microsecond)
		_ = host.Process.Kill()
		_ = host.Wait()
		if _, messages := s.exits(0, "cobrah", "run", "e.yaml", "--out", out); strings.Contains(messages, "damaged") {
			t.Errorf("a kill damaged a file: %s", messages)
		}
		s.sameSummary("whole", out)
	}
}

func TestOnlyWhatIsNewOrChangedRuns(t *testing.T) {
	s := newSpace(t)
	arms := "id,d1,d2,q1,q2,k1,k2,theta,b0,a0\na,0.5,0.5,-1,1,0.3,0,0.2,0,0\nb,0.5,0.5,-1,1,0.3,0,0.7,0,0\n"
	for name, content := range map[string]string{"arms.csv": arms, "mine.sh": "exec rascal\n", "weights": "1"} {
		s.write(name, content)
	}
	experiment := "horizon: 20\nreplications: 2\nbudget: 1\nenvironments: [{use: rogue, with: {file: arms.csv}}]\npolicies:\n- {command: [sh, mine.sh], files: [weights]}\n"
	again := func(want string) { t.Helper(); s.contains(s.run(0, "out", experiment), want) }
	again("2 runs to do, 0 already done")
	again("0 runs to do, 2 already done")
	experiment += "- cucb\n"
	again("2 runs to do, 2 already done")
	experiment = strings.NewReplacer("replications: 2", "replications: 3\nburn_in: 5", "- cucb", "- {use: cucb, name: ucb, with: {ties: random}}").Replace(experiment)
	again("2 runs to do, 4 already done")
	s.write("mine.sh", "exec rascal unseeded\n")
	again("3 runs to do, 3 already done")
	s.write("mine.sh", "exec rascal\n")
	s.write("weights", "2")
	again("3 runs to do, 3 already done")
	s.write("arms.csv", strings.Replace(arms, "0.7", "0.8", 1))
	again("6 runs to do, 0 already done")
	s.run(0, "fresh", experiment)
	s.sameSummary("fresh", "out")

	moved := filepath.Join(t.TempDir(), "moved")
	s.must(os.Rename(s.dir, moved))
	s.dir = moved
	again("0 runs to do, 6 already done")
}

func TestAPluginEditedMidRunStopsTheRun(t *testing.T) {
	s := newSpace(t)
	s.write("mine.sh", "[ -e started ] && echo '# edited' >>mine.sh; touch started; exec rascal\n")
	s.contains(s.run(1, "out", small("{command: [sh, mine.sh]}")), "mine.sh changed while the experiment ran")
	if rows := s.export("out"); rows != nil {
		t.Errorf("%d rounds of the edited plugin were kept", len(rows))
	}
}

func TestFilesThatAPluginWritesDoNotStopTheRun(t *testing.T) {
	s := newSpace(t)
	s.write("mine.sh", `echo started >>"$1"; exec rascal`)
	experiment := small(`{name: a, command: [sh, mine.sh, a.log]}, {name: b, command: [sh, -c, "echo started >> b.log; exec rascal"]}`)
	s.run(0, "out", experiment)
	s.contains(s.run(0, "out", experiment), "4 runs to do, 4 already done") // a.log could be an input
}

func TestDamagedFilesAreFoundAndRunAgain(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", small("cucb, random"))
	before := s.read("out/summary.csv")
	files := s.glob("out/runs/*/*.run")
	for i, file := range files {
		data := []byte(s.read(file))
		switch i % 4 {
		case 0:
			data[len(data)/2] ^= 1
		case 1:
			data = data[:len(data)/2]
		case 2:
			data = nil
		case 3:
			data = []byte(s.read(files[(i+4)%len(files)])) // whole, but another run's
		}
		s.must(os.WriteFile(file, data, 0o666))
	}
	_, complaint := s.exits(1, "cobrah", "report", "out")
	s.contains(complaint, "is damaged")
	s.write("out/manifest.json", "{")
	s.contains(s.run(0, "out", small("cucb, random")), "is damaged; running it again", "8 runs to do")
	s.contains(s.read("out/summary.csv"), before)
}

func TestFoldersThatAreNotFreeAreRefused(t *testing.T) {
	s := newSpace(t)
	s.write("thesis/summary.csv", "mine")
	s.write("site/manifest.json", `{"format": 1, "name": "an app"}`)
	s.write("later/manifest.json", `{"format": 99, "cobrah": "9.0.0"}`)
	for out, want := range map[string]string{"thesis": "holds other files", "site": "holds other files", "later": "written by a later cobrah"} {
		before := s.readAll(out + "/*")
		s.contains(s.run(2, out, small("random")), want)
		if s.readAll(out+"/*") != before || len(s.glob(out+"/*")) != 1 {
			t.Errorf("%s was changed", out)
		}
	}
	s.write("stuck.yaml", small("{command: [rascal, hangs]}"))
	first := s.command("cobrah", "run", "stuck.yaml", "--out", "busy")
	s.must(first.Start())
	s.await("the first host is at work", func() bool { return s.glob("busy/logs/*") != nil })
	s.contains(s.run(2, "busy", small("random")), "in use by another cobrah")
	s.must(first.Process.Kill())
	_ = first.Wait()
	s.run(0, "busy", small("random"))
}

// Every released format has a folder under testdata/results. Never write one again.
func TestFoldersOfEveryReleasedFormatOpen(t *testing.T) {
	s := newSpace(t)
	s.must(os.CopyFS(s.dir, os.DirFS(filepath.Join(root, "testdata/results"))))
	folders := s.glob("format-*")
	if len(folders) != results.Format {
		t.Errorf("there are %d folders for %d formats", len(folders), results.Format)
	}
	for _, folder := range folders {
		want := s.rows(s.read(folder + "/summary.csv"))
		s.must(os.Remove(folder + "/summary.csv"))
		s.exits(0, "cobrah", "report", folder)
		got := s.summary(folder)
		for i := range want {
			for column, value := range want[i] {
				// Processors that fuse multiply and add differ in the last digits.
				if value != got[i][column] && math.Abs(want[i].number(column)-got[i].number(column)) > 1e-9 {
					t.Errorf("row %d has %s = %s, want %s", i, column, got[i][column], value)
				}
			}
		}
		s.contains(s.read(folder+"/report.html"), "round 7: I give up")
		if rounds := len(s.export(folder)); rounds != 10*12 {
			t.Errorf("%d rounds exported", rounds)
		}
	}
}
