//go:build unix

package e2e

import (
	"strings"
	"testing"

	"cobrah/host/internal/experiments/results"
)

// well pays 1 for each of its four arms whatever is done, and 1 more for a play of arm 0. It has no bound.
const well = `import cobrah
class Well:
    def known(self): return cobrah.Knowledge()
    def oracle(self, t): return [0]
    def step(self, t, played):
        outcomes = {arm: 1 + (arm == 0 and arm in played) for arm in range(4)}
        return cobrah.Result(outcomes, sum(outcomes.values()), sum(outcomes.values()))
cobrah.serve_environment(lambda _: cobrah.World(4, lambda _: Well(), True, objective="total", pays_at_rest=True), name="well")
`

func TestPlayingNothingIsMeasuredWithoutABound(t *testing.T) {
	s := newSpace(t)
	s.withPythonSDK()
	s.write("well.py", well)
	environments := "[{command: [" + python(t) + ", well.py]}]"
	s.run(0, "out", "horizon: 8\nreplications: 2\nbudget: [1, 2]\nenvironments: "+environments+"\npolicies: [round-robin]")
	s.run(0, "other", "horizon: 8\nreplications: 2\nbudget: [1, 2]\nenvironments: "+environments+"\npolicies: [none]")
	s.exits(0, "cobrah", "merge", "out", "other", "--out", "merged")
	for _, out := range []string{"out", "merged"} {
		for _, r := range s.summary(out) {
			if r["none_reward"] != "4" || r["bound"] != "" {
				t.Errorf("%s: %v", out, r)
			}
		}
	}

	// In turn, arm 0 is played in a quarter of the rounds at budget 1, and in half at budget 2. The oracle always does.
	overview := s.rows(s.read("merged/overview.csv"))
	near(t, "the score of round-robin", overview[0].number("score"), (0.25+0.5)/2)
	near(t, "the score of none", overview[1].number("score"), 0)
}

func TestAFolderWithoutTheRunsThatPlayNothingOpensAndGainsThem(t *testing.T) {
	s := newSpace(t)
	const experiment = "horizon: 10\nreplications: 2\nbudget: 2\nbound: false\n" +
		"environments: [{use: markov, with: {arms: 6}}]\npolicies: [none]"
	s.run(0, "out", experiment)

	// This is how a release that made those runs only beside a bound left the folder.
	folder, err := results.Open(s.path("out"))
	s.must(err)
	s.must(folder.Forget(*folder.Manifest.Problems()[0].Rest))
	s.write("out/manifest.json", strings.Replace(s.read("out/manifest.json"), `"rest_without_bound": true`, `"x": 0`, 1))
	s.exits(0, "cobrah", "report", "out")
	if r := s.summary("out")[0]; r["none_reward"] != "" {
		t.Errorf("before it is run again: %v", r)
	}

	s.contains(s.run(0, "out", experiment), "0 runs to do")
	r := s.summary("out")[0]
	near(t, "the reward of playing nothing", r.number("none_reward"), r.number("mean_reward"))
}
