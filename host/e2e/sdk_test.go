//go:build unix

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"cobrah/internal/splitmix"
)

// script writes a policy in Python or JavaScript that runs the given statement
// in round 3, and returns its command. It gets its choice from a second module.
func (s *space) script(language, statement string) string {
	if language == "python" {
		s.env = append(s.env, "PYTHONPATH="+filepath.Join(root, "sdk/python"), "PYTHONDONTWRITEBYTECODE=1")
		s.write("helper.py", "CHOICE = [0]\n")
		s.write("p.py", `print("loading")
import cobrah, helper
class P:
    def __init__(self, run): self.run = run
    def observe(self, finished): pass
    def select(self, t):
        if t != 3: return helper.CHOICE
        `+statement+`
        return helper.CHOICE
cobrah.serve_policy(P, name="p")
`)
		return python(s.T) + " p.py"
	}
	s.write("helper.mjs", "export const CHOICE = [0];\n")
	s.write("p.mjs", fmt.Sprintf(`import { servePolicy } from %q;
import { CHOICE } from "./helper.mjs";
console.log("loading");
class P {
  constructor(run) { this.run = run; }
  observe() {}
  select(t) {
    if (t === 3) { %s }
    return CHOICE;
  }
}
servePolicy(P, { name: "p" });
`, filepath.Join(root, "sdk/node/lib/index.js"), statement))
	return node(s.T) + " p.mjs"
}

func entry(command string) string {
	return "{command: [" + strings.ReplaceAll(command, " ", ", ") + "]}"
}

// oneSmallRun is the small experiment with one replication.
func oneSmallRun(policy string) string {
	return strings.Replace(small(policy), "replications: 4", "replications: 1", 1)
}

func TestCUCBChoosesAlikeInThreeLanguages(t *testing.T) {
	s := newSpace(t)
	s.env = []string{"PYTHONPATH=" + filepath.Join(root, "sdk/python")}
	s.run(0, "out", fmt.Sprintf(`
horizon: 500
replications: 3
budget: 7
bound: false
environments: [{use: rogue, with: {arms: 40}}, {use: enrollment, with: {arms: 12}}]
policies:
  - {use: cucb, with: &options {ties: first, skip_enrolled: true}}
  - {command: [%s, %q], with: *options}
  - {command: [%s, %q], with: *options}`,
		python(t), filepath.Join(root, "sdk/python/examples/cucb.py"),
		node(t), filepath.Join(root, "sdk/node/examples/cucb.js")))
	choices := map[string][]string{}
	for _, r := range s.export("out") {
		choices[r["policy"]] = append(choices[r["policy"]], r["arms"])
	}
	want := choices["cucb"]
	if len(want) != 3000 || !slices.Equal(want, choices["cucb-python"]) || !slices.Equal(want, choices["cucb-node"]) {
		t.Errorf("the choices differ:\n%s", s.read("out/summary.csv"))
	}
}

func TestPrintsAndExceptionsReachTheAuthor(t *testing.T) {
	for _, c := range []struct{ language, statement, want string }{
		{
			"python", `print("thinking"); 1 / 0`,
			`ZeroDivisionError: division by zero|p.py", line 8, in select|thinking|loading`,
		},
		{"python", `return [float("nan")]`, "nan is not an arm"},
		{"python", `return self.run.top([float("nan")] * 12)`, "the score of arm 0 is NaN"},
		{"python", `return [-1]`, "arm -1 is out of range"},
		{"python", `return None`, "must be a list of arms"},
		{"python", `raise SystemExit(4)`, "SystemExit: 4"},
		{"python", `breakpoint(); print("on")`, "no terminal for breakpoint()|attach: debug.sock"},
		{"python", `input()`, "no terminal"},
		{"node", `console.log("thinking"); null.x;`, "TypeError: Cannot read|p.mjs:8|thinking|loading"},
		{"node", `return [NaN];`, "NaN is not an arm"},
		{"node", `return [0.5];`, "0.5 is not an arm"},
		{"node", `return [2 ** 32];`, "out of range"},
		{"node", `return this.run.top(Array(12).fill(NaN));`, "the score of arm 0 is NaN"},
		{"node", `return this.run.top(Array(12).fill(null));`, "the score of arm 0 is null"},
		{"node", `return this.run.top(12);`, "must be an array"},
		{"node", `return this.run.top(new Set(Array(12).keys()));`, "must be an array"},
		{"node", `return Promise.resolve([0]);`, "must return a list of arms"},
	} {
		t.Run(c.language+" "+c.statement, func(t *testing.T) {
			s := newSpace(t)
			messages := s.run(1, "out", oneSmallRun(entry(s.script(c.language, c.statement))))
			s.contains(messages, "policy p on rogue, budget 3, replication 1, round 3")
			s.contains(messages, strings.Split(c.want, "|")...)
			s.contains(s.readAll("out/logs/*"), "loading")
		})
	}
}

func TestNodeKeepsTheEndOfItsLog(t *testing.T) {
	s := newSpace(t)
	command := s.script("node", `
for (let i = 0; i < 5000; i++) console.log("line", i, "x".repeat(150));
process.exit(3);`)
	s.run(1, "out", oneSmallRun(entry(command)))
	if lines := strings.Count(s.readAll("out/logs/*"), "line "); lines != 5000 {
		t.Errorf("the log has %d lines of 5000", lines)
	}
}

func TestNodeOutOfMemoryIsNamed(t *testing.T) {
	s := newSpace(t)
	s.env = []string{"NODE_OPTIONS=--max-old-space-size=48"}
	command := s.script("node", `for (const all = []; ; ) all.push(Array(1e5).fill(0.5));`)
	s.contains(s.run(1, "out", oneSmallRun(entry(command))), "round 3: the plugin ran out of memory")
}

func TestAFailureInObserveNamesTheRoundObserved(t *testing.T) {
	for language, edit := range map[string][3]string{
		"python": {"p.py", "finished): pass", "finished): assert finished.t < 5"},
		"node":   {"p.mjs", "observe() {}", "observe({ t }) { if (t === 5) throw 5; }"},
	} {
		t.Run(language, func(t *testing.T) {
			s := newSpace(t)
			command := s.script(language, "0")
			s.write(edit[0], strings.Replace(s.read(edit[0]), edit[1], edit[2], 1))
			s.contains(s.run(1, "out", small(entry(command))), "replication 4, round 5: ")
		})
	}
}

func TestAnEditedModuleIsNoticedThoughNoCommandNamesIt(t *testing.T) {
	for language, helper := range map[string]string{"python": "helper.py", "node": "helper.mjs"} {
		t.Run(language, func(t *testing.T) {
			s := newSpace(t)
			s.write("wrapper", "#!/bin/sh\nexec "+s.script(language, "0"))
			experiment := small("{command: [./wrapper]}")
			s.run(0, "out", experiment)
			s.contains(s.run(0, "out", experiment), "0 runs to do")
			s.write(helper, strings.Replace(s.read(helper), "[0]", "[5]", 1))
			s.contains(s.run(0, "out", experiment), "4 runs to do")
			if s.export("out")[0]["arms"] != "5" {
				t.Error("the results are the old module's")
			}
		})
	}
}

func TestAttachToARunningPlugin(t *testing.T) {
	for _, language := range []string{"go", "python", "node"} {
		t.Run(language, func(t *testing.T) {
			s := newSpace(t)
			command := "cobrah-policy-cucb"
			if language != "go" {
				command = s.script(language, "0")
			}
			s.run(0, "started", small(entry(command)))
			socket := strings.Repeat("deep/", 25) + "50%/d.sock" // too long for an address, and no URL
			s.must(os.MkdirAll(s.path(filepath.Dir(socket)), 0o777))
			plugin := s.command(append(strings.Fields(command), "--listen", s.path(socket))...)
			s.must(plugin.Start())
			defer func() {
				_ = plugin.Process.Kill()
				_ = plugin.Wait()
			}()
			s.await("it listens in private", func() bool {
				info, err := os.Stat(s.path(socket))
				return err == nil && info.Mode().Perm() == 0o600
			})
			for range 2 { // it outlives the host, is never timed out, and is never served old results
				s.contains(s.run(0, "attached", "timeout: 1ns\n"+small("{attach: "+socket+"}")), "4 runs to do")
				s.contains(s.read("attached/report.html"), "cannot start a plugin that was attached")
			}
			s.sameSummary("started", "attached")
		})
	}
}

func TestANewProjectWorksAtOnce(t *testing.T) { tryNewProjects(t, "policy go") }

func tryNewProjects(t *testing.T, projects ...string) {
	for _, project := range projects {
		t.Run(project, func(t *testing.T) {
			s := newSpace(t)
			kind, language, _ := strings.Cut(project, " ")
			if language != "go" {
				need(t, language)
			}
			s.exits(0, "cobrah", "new", kind, "my cucb", "--lang", language)
			s.exits(2, "cobrah", "new", kind, "my cucb", "--lang", language)
			s.exits(0, "make", "-C", "my cucb")
			s.exits(0, "make", "-C", "my cucb", "test")
			// .ci/installed tries every problem.
			s.exits(0, "cobrah", "check", "--experiment", "my cucb/experiment.yaml", "my cucb/plugin")
			s.exits(0, "cobrah", "run", "my cucb/experiment.yaml")
			if language == "go" && strings.Contains(s.read("my cucb/go.mod")+s.read("my cucb/go.sum"), "excelize") {
				t.Error("the project asks for the host's modules")
			}
			rows := s.summary("results/my-cucb")
			if rows[0].number("mean_reward") <= rows[len(rows)-1].number("mean_reward") {
				t.Errorf("the first policy does not beat random: %v", rows)
			}
		})
	}
}

func TestAGoPanicNamesItsLineAndRound(t *testing.T) {
	s := newSpace(t)
	s.exits(0, "cobrah", "new", "policy", "p")
	addPanic := strings.NewReplacer(
		`"math"`, `"fmt"; "math"`,
		"func main() {", "func main() {\n\tfmt.Println(\"loading\")",
		"] = round.T", `] = round.T / (3 - round.T); fmt.Println("thinking")`,
	)
	s.write("p/main.go", addPanic.Replace(s.read("p/main.go")))
	s.exits(0, "make", "-C", "p")
	messages := s.run(1, "out", small("{command: [p/plugin]}"))
	s.contains(messages, "round 3: panic: runtime error: integer divide by zero", "main.go:", "loading", "thinking")
}

func TestPythonEnvironmentsDrawGosLuck(t *testing.T) {
	s := newSpace(t)
	s.env = []string{"PYTHONPATH=" + filepath.Join(root, "sdk/python")}
	printed, _ := s.exits(0, python(t), "-c", "import cobrah; print(cobrah.Episode(1, 1, 2**64 - 5).luck(17, 4000))")
	s.contains(printed, fmt.Sprint(splitmix.Luck(1<<64-5, 17, 4000)))
}
