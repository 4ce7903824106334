//go:build unix

package e2e

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestRChoosesAsGoDoesAndKeepsItsRunsApart(t *testing.T) {
	s := newSpace(t)
	bridge := "command: [cobrah, bridge, --, " + rscript(t)
	s.must(os.CopyFS(s.dir, os.DirFS(root+"/sdk/r")))
	s.write("examples/draws.R", `source("../cobrah.R")
serve_policy(function(run) list(
  select = function(t) {
    print("thinking")
    run$report("draw", runif(1))
    if (t == run$options$stop) stop("no more")
    sample(run$arms, run$budget)
  },
  observe = function(round) NULL
), name = "draws", options = list(list(name = "stop", default = 0, integer = TRUE)))`)
	const experiment = `
horizon: 60
replications: 2
budget: 4
bound: false
environments: [{use: rogue, with: {arms: 25}}, {use: enrollment, with: {arms: 12}}]
policies:
  - {use: cucb, with: &options {ties: first, skip_enrolled: true}}
  - {%s, cucb.R], with: *options}
  - {%[1]s, draws.R]}`
	s.write("examples/e.yaml", fmt.Sprintf(experiment, bridge))
	printed, _ := s.exits(0, "cobrah", "run", "examples/e.yaml", "--out", "out", "--workers", "1")
	identical := strings.Count(printed, "Identical choices in every run: cucb and cucb-r.")
	if identical != 2 || strings.Contains(printed, "not repeatable") {
		t.Error(printed)
	}
	s.contains(s.readAll("out/logs/*")+s.read("out/curves.csv"), `[1] "thinking"`, "draws,policy.draw,60,")

	s.write("examples/e.yaml", oneSmallRun("{"+bridge+", draws.R], with: {stop: 3}}"))
	_, said := s.exits(1, "cobrah", "run", "examples/e.yaml", "--out", "out")
	s.contains(said, "round 3: no more")
}
