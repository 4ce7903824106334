//go:build unix

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// armsByRound returns the arms that each of a folder's policies played in each round of one replication.
func (s *space) armsByRound(out, replication string) map[string][]string {
	played := map[string][]string{}
	for _, r := range s.export(out) {
		if r["replication"] == replication {
			played[r["policy"]] = append(played[r["policy"]], r["arms"])
		}
	}
	return played
}

func TestAHistoryIsTheSameForEveryPolicyAndIsToldAsALog(t *testing.T) {
	s := newSpace(t)
	const rounds = 8
	experiment := small("random, cucb, none, {command: [rascal, spy], budget: 1}") + "history: {rounds: 8}\n"
	s.run(0, "out", experiment, "--workers", "1")

	played := s.armsByRound("out", "2")
	history := played["random"][:rounds]
	for policy, arms := range played {
		if !slices.Equal(arms[:rounds], history) {
			t.Errorf("%s had the history %v, and random %v", policy, arms[:rounds], history)
		}
	}
	if slices.Equal(history, s.armsByRound("out", "3")["random"][:rounds]) || slices.Equal(history, played["random"][rounds:2*rounds]) {
		t.Errorf("another replication, or the entry random, repeats the draws %v", history)
	}
	if len(strings.Fields(history[0])) != 3 || played["none"][rounds] != "" || len(strings.Fields(played["rascal"][rounds])) != 1 {
		t.Errorf("the history must spend the problem's budget, and each policy then its own: %v", played)
	}

	told := strings.ReplaceAll(s.readAll("out/logs/rascal*"), " ", "")
	if watched := strings.Count(told, `"observeOnly":true`); watched != rounds {
		t.Errorf("the policy watched %d rounds", watched)
	}
	s.contains(told, `"budget":1,`, `"round":9,"feedback":{"played":{"sizes":[3,3,3,3]`)

	// The oracle has the history too, so there is no regret in it. The reward of none is all from it.
	for _, r := range s.rows(s.read("out/curves.csv")) {
		if r["measure"] == "cumulative_regret" && r.number("round") <= rounds && r.number("mean") != 0 {
			t.Errorf("regret in the history: %v", r)
		}
	}
	if none := s.summary("out")[2]; none.number("mean_reward") <= 0 || none.number("mean_reward_after_burn_in") != 0 {
		t.Errorf("the history must count in mean_reward alone: %v", none)
	}
	if none := s.summary("out")[2]; none["none_reward"] != none["mean_reward"] || none["share_of_gain"] != "0" {
		t.Errorf("what the history earns must be no policy's gain: %v", none)
	}
	s.contains(s.read("out/ranking.md"), "after round 8", "The first 8 rounds are a history, which random played")

	s.run(0, "parallel", experiment, "--workers", "2")
	s.sameSummary("out", "parallel")
	_, said := s.exits(0, "cobrah", "trace", "out", "--policy", "cucb")
	s.contains(said, "It is the saved run")

	longer := strings.Replace(experiment, "rounds: 8", "rounds: 9", 1)
	s.contains(s.run(0, "parallel", longer), "the history was 8 rounds of random and is now 9 rounds of random")
	_, said = s.exits(2, "cobrah", "merge", "out", "parallel", "--out", "merged")
	s.contains(said, `the history is "8 rounds of random" in out and "9 rounds of random" in parallel`)
}

func TestAnEnvironmentsOwnHistoryReplacesTheExperiments(t *testing.T) {
	s := newSpace(t)
	const start = "horizon: 12\nreplications: 2\nbudget: 2\nburn_in: 3\npolicies: [none, whittle]\n"
	s.run(0, "plain", start+"environments: [{name: without, use: markov, with: {arms: 6}}]")
	s.run(0, "out", start+`history: {rounds: 2}
environments:
 - {name: without, use: markov, with: {arms: 6}, history: {rounds: 0}}
 - {name: shared, use: markov, with: {arms: 6}}
 - {name: own, use: markov, with: {arms: 6}, history: {rounds: 5, policy: {command: [rascal], budget: 1}}}`)

	summary := s.summary("out")
	s.hasCells(summary[:2], s.summary("plain"))
	for _, r := range summary {
		if r["policy"] == "none" && r["mean_reward"] != r["none_reward"] {
			t.Errorf("playing nothing must follow the history, as the policy none does: %v", r)
		}
	}
	var own []string
	for _, r := range s.export("out") {
		if r["environment"] == "own" && r["policy"] == "none" && r["replication"] == "1" {
			own = append(own, r["arms"])
		}
	}
	if got := strings.Join(own, ","); got != "1,2,3,4,5,,,,,,," {
		t.Errorf("it played %s", got)
	}
	if ranking := s.read("out/ranking.md"); strings.Count(ranking, "| after round 3 |") != 2 || !strings.Contains(ranking, "| after round 5 |") {
		t.Errorf("the burn-in must be the longer of burn_in and the history:\n%s", ranking)
	}
}

func TestAPolicyWithOneActionIsNotToldTheOutcomesOfAHistorysOtherKinds(t *testing.T) {
	s := newSpace(t)
	said := s.run(0, "out", fmt.Sprintf("horizon: 3\nreplications: 1\nbudget: 6\nbound: false\n"+
		"environments: [{use: markov, with: {file: %q}}]\n"+`history: {rounds: 1, policy: {command: [rascal], action: 2}}
policies: [{name: same, command: [rascal, spy], action: 2}, {name: other, command: [rascal, spy], action: 1}]`,
		reference("markov/four-action-40.csv")))
	const feedback = `"round":2,"feedback":{"played":{"sizes":[2],"arms":[2,3]},"observed":`
	s.contains(strings.ReplaceAll(s.readAll("out/logs/same*"), " ", ""), feedback+`{"sizes":[40],"arms":[0,1,2,3,4,`)
	s.contains(strings.ReplaceAll(s.readAll("out/logs/other*"), " ", ""), feedback+`{"sizes":[38],"arms":[0,1,4,`)
	s.contains(said, "warning: other on markov: the history has other kinds of play")
	if strings.Contains(said, "warning: same") {
		t.Error(said)
	}
}

func TestAHistorysPolicyIsBlamedForItsOwnFaults(t *testing.T) {
	s := newSpace(t)
	history := func(fault string) string {
		return small("cucb") + "history: {rounds: 10, policy: {command: [rascal, " + fault + "]}}"
	}
	s.contains(s.run(1, "a", history("over-budget")), "round 7: the history's policy failed: chose 4 arms")
	s.contains(s.run(1, "b", history("dies-at-start")), "e.yaml:6: the history's policy failed", "no such module")
	s.contains(s.run(0, "c", history("unseeded")), "or its history's policy rascal, is not repeatable")
}
