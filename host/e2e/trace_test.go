//go:build unix

package e2e

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestATraceIsALogThatGivesTheSameScores(t *testing.T) {
	s := newSpace(t)
	arms := reference("synthetic-100.csv")
	s.write("project/e.yaml", fmt.Sprintf("horizon: 12\nreplications: 2\nbudget: 20\nenvironments: [{use: rogue, with: {file: %q}}]\npolicies: [cobrah-sb, random]", arms))
	s.exits(0, "sh", "-c", "cd project; cobrah run e.yaml")
	s.must(os.Rename(s.path("project"), s.path("moved")))
	_, said := s.exits(2, "cobrah", "trace", "moved/results/e")
	s.contains(said, "give --policy, one of: cobrah-sb; random")
	trace, said := s.exits(0, "cobrah", "trace", "moved/results/e", "--policy", "cobrah-sb", "--replication", "2", "--picture", "who.svg")
	s.contains(said+s.read("who.svg"), "It is the saved run", "cobrah-sb on rogue, replication 2")
	if direct, _ := s.exits(0, "cobrah", "trace", "moved/e.yaml", "--policy", "cobrah-sb", "--replication", "2"); direct != trace {
		t.Error("the experiment file gives another trace than its folder")
	}
	rows := s.rows(trace)
	for _, round := range s.export("moved/results/e")[12:24] {
		played, reward := "", 0.0
		for _, r := range rows[100*int(round.number("round")-1):][:100] {
			if (r["played"] == "1") != (r["outcome"] != "") {
				t.Fatalf("%v", r)
			} else if r["played"] == "1" {
				played, reward = played+" "+r["arm"], reward+r.number("outcome")
			}
		}
		if played != " "+round["arms"] || reward != round.number("reward") {
			t.Errorf("the trace has%s for %v in %v", played, reward, round)
		}
	}
	s.write("log.csv", trace[:strings.Index(trace, "\np001,12,")])
	s.exits(0, "cobrah", "fit", "log.csv", "--out", "fitted.csv")
	list, _ := s.exits(0, "cobrah", "recommend", "--log", "log.csv", "--arms", arms, "--budget", "20", "--all")
	scores := map[string]float64{}
	for _, r := range s.rows(list) {
		scores[r["id"]] = r.number("score")
	}
	for _, r := range rows[1100:] {
		if d := r.number("score") - scores[r["id"]]; d*d > 1e-6 {
			t.Errorf("recommend gives %v for %v", scores[r["id"]], r)
		}
	}
}

func TestReportedNumbersBecomeCurves(t *testing.T) {
	files := map[string]string{
		"policy.py": `import cobrah
class P:
    def __init__(self, run): self.run = run
    def select(self, t):
        self.run.report("twice", 2 * t)
        self.run.report("never", float("nan"))
        return [0]
    def observe(self, r):
        if r.t % 2: self.run.report("odd", r.t)
cobrah.serve_policy(P, name="p")`,
		"policy.mjs": `import { servePolicy } from "` + root + `/sdk/node/lib/index.js";
servePolicy(class {
  constructor(run) { this.run = run; }
  select(t) { this.run.report("twice", 2 * t); this.run.report("never", NaN); return [0]; }
  observe(r) { if (r.t % 2) this.run.report("odd", r.t); }
}, { name: "p" });`,
		"world.py": `import cobrah
class E:
    def __init__(self, episode): self.episode = episode
    def known(self): return cobrah.Knowledge()
    def oracle(self, t): return [1]
    def step(self, t, played):
        self.episode.report("arm", played[0])
        return cobrah.Result({}, 1, 1)
cobrah.serve_environment(lambda options: cobrah.World(3, E, ids="xyz"), name="w")`,
	}
	for _, name := range []string{"policy.py", "policy.mjs"} {
		t.Run(name, func(t *testing.T) {
			s := newSpace(t)
			program := python(t)
			world := fmt.Sprintf("{command: [%s, world.py]}", program)
			if name == "policy.mjs" {
				program = node(t)
			}
			s.env = []string{"PYTHONPATH=" + root + "/sdk/python", "PYTHONDONTWRITEBYTECODE=1"}
			s.write(name, files[name])
			s.write("world.py", files["world.py"])
			s.run(0, "out", fmt.Sprintf("{horizon: 4, replications: 2, budget: 1, environments: [%s], policies: [{command: [%s, %s]}, adaptive]}", world, program, name))
			curves := s.read("out/curves.csv")
			s.contains(curves, "p,policy.twice,1,2,0\n", "p,policy.twice,4,8,0\n", "p,policy.odd,1,1,0\nw,1,p,policy.odd,3,3,0\n", "p,environment.arm,4,0,0\n", "adaptive,policy.price,4,")
			s.contains(s.read("out/report.html"), "What the policy reported as “odd”", "What the environment reported as “arm”")
			if strings.Contains(curves, "never") {
				t.Error("NaN is a value")
			}
			trace, _ := s.exits(0, "cobrah", "trace", "out", "--policy", "p")
			s.contains(trace, "\nx,1,1,,,0\ny,1,0,,,1\n")
		})
	}
}
