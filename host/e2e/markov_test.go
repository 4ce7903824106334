//go:build unix

package e2e

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protojson"

	pb "cobrah/proto/cobrah/v1"
)

const markovPolicies = "lp-update, hawkins, whittle, myopic, ps-whittle, ucwhittle, wiql, lpql, probfair, equitable, none"

func markovCase(name, more string) string {
	return fmt.Sprintf("{use: markov, with: {file: %q, %s}}", reference("markov/"+name+".csv"), more)
}

func TestMarkovPoliciesRankAsExpected(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", "horizon: 200\nreplications: 4\nbudget: 20\nenvironments: ["+markovCase("two-state-100", "")+"]\npolicies: [random, "+markovPolicies+"]")
	rows := map[string]row{}
	for _, r := range s.summary("out") {
		rows[r["policy"]] = r
	}
	for _, r := range rows {
		near(t, "none's reward", r.number("none_reward"), rows["none"].number("mean_reward"))
		near(t, "the share", r.number("share_of_gain"), (r.number("mean_reward")-r.number("none_reward"))/(r.number("bound")-r.number("none_reward")))
	}
	for policy, shares := range map[string][2]float64{
		"lp-update": {0.96, 1.03}, "whittle": {0.96, 1.03}, "myopic": {0.9, 0.96}, "ps-whittle": {0.75, 0.85}, "ucwhittle": {0.52, 0.75}, "wiql": {0.52, 0.75}, "random": {0.44, 0.52},
	} {
		if share := rows[policy].number("share_of_gain"); share < shares[0] || share > shares[1] || !(rows[policy].number("share_of_gain_ci") > 0) {
			t.Errorf("%s gets %v of the way, want %v", policy, share, shares)
		}
	}
	if rows["whittle"]["regret"] != "0" {
		t.Errorf("the oracle is not Whittle's policy: %v", rows["whittle"])
	}
	s.contains(s.read("out/ranking.md"), "none to bound", "Playing nothing earns")
}

// spied returns all that a policy is sent in one run on an environment.
func (s *space) spied(out, environment string) (requests []*pb.PlayRequest) {
	s.run(0, out, "horizon: 6\nreplications: 1\nbudget: 2\nbound: false\nenvironments: ["+environment+"]\npolicies: [{command: [rascal, spy]}]")
	for line := range strings.Lines(s.readAll(out + "/logs/*")) {
		requests = append(requests, &pb.PlayRequest{})
		s.must(protojson.Unmarshal([]byte(line), requests[len(requests)-1]))
	}
	return requests
}

func TestAPolicySeesOnlyTheStatesAndDynamicsThatItShould(t *testing.T) {
	s := newSpace(t)
	all := s.spied("all", "{use: markov, with: {problem: maternal, arms: 10}}")
	played := s.spied("played", "{use: markov, with: {problem: maternal, arms: 10, observe: played, dynamics: hidden}}")
	told, hidden := all[0].GetStart().Runs[0].Knowledge.Chains, played[0].GetStart().Runs[0].Knowledge.Chains
	if len(told.Transitions) != 3*18 || hidden.Transitions != nil || len(hidden.Sizes) != 1 || !slices.Equal(told.FirstStates, hidden.FirstStates) {
		t.Errorf("told %v, and hidden %v", told, hidden)
	}
	states := told.FirstStates
	for i := 2; i < 7; i++ {
		whole, part := all[i].GetTurn().Feedback, played[i].GetTurn().Feedback
		for j, arm := range part.Played.Arms {
			if len(part.States) != 2 || len(part.Outcomes) != 2 || part.States[j] != states[arm] || part.Outcomes[j] != 1-float64(states[arm])/2 {
				t.Fatalf("from the states %v came %v", states, part)
			}
		}
		states = whole.States
	}
	for _, name := range []string{"rogue", "enrollment", "bernoulli"} {
		environment := "{use: " + name + ", with: {arms: 4, dynamics: hidden}}"
		if start := s.spied(name, environment)[0].GetStart(); start.Setting.Model != "" || len(start.Runs[0].Knowledge.Model) > 0 {
			t.Errorf("%s gives away %v", name, start)
		}
		s.contains(s.run(2, "refused", "horizon: 5\nbudget: 1\nenvironments: ["+environment+"]\npolicies: [cobrah-sb]"), "the dynamics are hidden")
	}
}

// Each of these plays the arms whose last seen state has the best chance of state 0 after a play, less its reward.
const (
	chainsInPython = `import cobrah
class P:
    def __init__(self, run): self.run = run
    def observe(self, finished): pass
    def select(self, t):
        return self.run.top(c.transitions[1][s][0] - c.rewards[0][s] for c, s in zip(self.run.chains, self.run.states))
cobrah.serve_policy(P, name="python", models=["markov"], options=[cobrah.TIES])
`
	chainsInNode = `import { servePolicy, TIES } from %q;
servePolicy(class {
  constructor(run) { this.run = run; }
  observe() {}
  select() { return this.run.top(this.run.states.map((s, i) => this.run.chains[i].transitions[1][s][0] - this.run.chains[i].rewards[0][s])); }
}, { name: "node", models: ["markov"], options: [TIES] });
`
)

func TestStatesAndMatricesReachPythonAndNode(t *testing.T) {
	s := newSpace(t)
	s.env = []string{"PYTHONPATH=" + filepath.Join(root, "sdk/python")}
	s.write("p.py", chainsInPython)
	s.write("p.mjs", fmt.Sprintf(chainsInNode, filepath.Join(root, "sdk/node/lib/index.js")))
	s.run(0, "out", fmt.Sprintf("horizon: 20\nreplications: 3\nbudget: 8\nbound: false\nenvironments: [%s, %s]\n"+
		"policies: [{command: [%s, p.py], with: {ties: first}}, {command: [%s, p.mjs], with: {ties: first}}, {command: [rascal, follows-states]}]",
		markovCase("six-state-40", ""), strings.Replace(markovCase("six-state-40", "observe: played"), "use:", "name: played, use:", 1), python(t), node(t)), "--workers", "1")
	choices := map[string][]string{}
	for _, r := range s.export("out") {
		choices[r["policy"]] = append(choices[r["policy"]], r["arms"])
	}
	if want := choices["rascal"]; len(slices.Compact(slices.Clone(want))) < 60 || !slices.Equal(choices["python"], want) || !slices.Equal(choices["node"], want) {
		t.Errorf("the choices differ, or hardly change:\n%s", s.read("out/summary.csv"))
	}
}

func TestAPythonEnvironmentCanHaveStates(t *testing.T) {
	s := newSpace(t)
	s.env = []string{"PYTHONPATH=" + filepath.Join(root, "sdk/python")}
	// Two lamps pay while lit. A play lights one for a round, and only the second is worth it.
	const lamps = `import cobrah
CHAINS = [cobrah.Chain([[0, pay]] * 2, [[[1, 0]] * 2, [[0, 1]] * 2]) for pay in (1, 3)]
class Lamps:
    lit = [1, 0]
    def known(self): return cobrah.Knowledge()
    def chains(self): return CHAINS
    def states(self): return self.lit
    def oracle(self, t): return [1]
    def step(self, t, played):
        outcomes = {i: CHAINS[i].rewards[0][s] for i, s in enumerate(self.lit)}
        self.lit = [int(i in played) for i in range(2)]
        return cobrah.Result(outcomes, sum(outcomes.values()), sum(outcomes.values()))
cobrah.serve_environment(lambda _: cobrah.World(2, lambda _: Lamps(), True, "markov", "total", bound=lambda _: 2.8, pays_at_rest=True, states=2), name="lamps")
`
	experiment := "horizon: 10\nreplications: 1\nbudget: 1\nenvironments: [{command: [" + python(t) + ", lamps.py]}]\npolicies: [whittle]"
	s.write("lamps.py", lamps)
	s.run(0, "out", experiment)
	r := s.summary("out")[0]
	near(t, "none's reward", r.number("none_reward"), 0.1)
	near(t, "the share", r.number("share_of_gain"), 1)
	for want, edit := range map[string][2]string{"put arm 0 in state 2": {"int(i in played)", "2"}, "sum to 2": {"[[0, 1]]", "[[1, 1]]"}} {
		s.write("lamps.py", strings.Replace(lamps, edit[0], edit[1], 1))
		s.contains(s.run(1, "out", experiment+"\nbound: false"), want)
	}
}
