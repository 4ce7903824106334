//go:build unix

package e2e

import (
	"encoding/json"
	"os"
	"strings"
	"syscall"
	"testing"
)

// gated is a policy that, while the file `closed` exists, describes itself and then never starts a run.
const gated = "if [ -e closed ]; then [ -e described ] && { touch waiting; exec sleep 1000; }; touch described; fi; exec rascal\n"

func TestAnInterruptedUpdateLosesNothing(t *testing.T) {
	for _, c := range []struct{ name, script, experiment, flag, reason string }{
		{name: "new code", script: "# edited\n", reason: "saved runs of mine are stale: there is a change in mine.sh"},
		{name: "new seed", experiment: "seed: 2\n", reason: "the seed was 1 and is now 2"},
		{name: "fresh", flag: "--fresh=mine"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newSpace(t)
			experiment := small("random, {name: mine, command: [sh, mine.sh]}")
			s.write("mine.sh", gated)
			s.run(0, "out", experiment)
			finished := s.readAll("out/[a-z]*.*") + s.readAll("out/figures/*")

			s.write("mine.sh", c.script+gated)
			s.write("e.yaml", c.experiment+experiment)
			s.write("closed", "")
			var messages strings.Builder
			host := s.command(strings.Fields("cobrah run e.yaml --out out " + c.flag)...)
			host.Stderr = &messages
			s.must(host.Start())
			s.await("the policy is stuck", func() bool { return s.glob("waiting") != nil })
			s.must(host.Process.Signal(os.Interrupt))
			_ = host.Wait()
			s.contains(messages.String(), c.reason, "interrupted")
			if s.readAll("out/[a-z]*.*")+s.readAll("out/figures/*") != finished {
				t.Error("the finished results have changed")
			}
			summary := s.read("out/summary.csv")
			_, note := s.exits(0, "cobrah", "report", "out")
			s.contains(note, "a later run there has not finished")
			s.contains(s.read("out/summary.csv"), summary)

			s.must(os.Remove(s.path("closed")))
			if strings.Contains(s.run(0, "out", c.experiment+experiment), " 0 runs to do") || s.glob("out/.cobrah-next") != nil {
				t.Error("the update was forgotten, or left its staging folder")
			}
			s.run(0, "anew", c.experiment+experiment)
			s.sameSummary("anew", "out")
		})
	}
}

func TestAnArmsFileEditedDuringASweepLeavesNoWrongRun(t *testing.T) {
	s := newSpace(t)
	const arms = "id,d1,d2,q1,q2,k1,k2,theta,b0,a0\na,0,0,0,0,0,0,0,0,0\n"
	s.write("arms.csv", arms)
	s.write("edited.csv", strings.Replace(arms, "0,0,0\n", "1,0,0\n", 1))
	// The policy's second start is for the first value of the sweep.
	s.write("mine.sh", "[ -e started ] && [ -e edited.csv ] && mv edited.csv arms.csv; touch started; exec rascal\n")
	const experiment = "horizon: 5\nreplications: 2\nbudget: 1\npolicies: [{command: [sh, mine.sh]}]\n" +
		"environments: [{use: rogue, with: {file: arms.csv}, sweep: {steepness: [1, 2]}}]\n"
	s.contains(s.run(1, "out", experiment, "--workers", "1"), "arms.csv changed while the experiment ran")
	s.write("arms.csv", arms)
	s.run(0, "out", experiment)
	for _, row := range s.summary("out") {
		if row.number("mean_reward") != 0.5 {
			t.Errorf("%s earns %s", row["environment"], row["mean_reward"])
		}
	}
}

func TestTheFirstSignalEndsACommandThatIsWaiting(t *testing.T) {
	for _, command := range []string{"run stuck/manifest.json", "report stuck", "export stuck", "merge stuck --out whole"} {
		t.Run(command, func(t *testing.T) {
			s := newSpace(t)
			s.must(os.Mkdir(s.path("stuck"), 0o777))
			s.must(syscall.Mkfifo(s.path("stuck/manifest.json"), 0o666))
			host := s.command(strings.Fields("cobrah --answer answer.json " + command)...)
			s.must(host.Start())
			pipe, err := os.OpenFile(s.path("stuck/manifest.json"), os.O_WRONLY, 0) // which waits until the host reads
			s.must(err)
			defer func() { _ = pipe.Close() }()
			s.must(host.Process.Signal(syscall.SIGTERM))
			s.await("it has ended", func() bool { return s.glob("answer.json") != nil })
			_ = host.Wait()
			if host.ProcessState.ExitCode() != 1 {
				t.Error(host.ProcessState)
			}
			var answer struct{ Error string }
			s.must(json.Unmarshal([]byte(s.read("answer.json")), &answer))
			s.contains(answer.Error, "interrupted")
		})
	}
}
