//go:build unix

package e2e

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

func TestAPolicysOwnBudgetHoldsItWithinTheSameProblem(t *testing.T) {
	s := newSpace(t)
	const start = "horizon: 30\nreplications: 3\nenvironments: [{use: rogue, with: {arms: 20}}]\n"
	s.run(0, "small", start+"budget: [1, 2]\npolicies: [cucb]")
	s.run(0, "out", start+"budget: [1, 5]\npolicies: [cucb, {use: cucb, budget: 10.0%}]")

	atOne, atTwo := s.summary("small")[0]["mean_reward"], s.summary("small")[1]["mean_reward"]
	s.hasCells(s.summary("out"), []row{
		{"budget": "1", "policy": "cucb", "own_budget": "", "mean_reward": atOne},
		{"budget": "1", "policy": "cucb (budget=10%)", "own_budget": "10%", "mean_reward": atOne},
		{"budget": "5", "policy": "cucb"},
		{"budget": "5", "policy": "cucb (budget=10%)", "mean_reward": atTwo},
	})
	s.hasCells(s.rows(s.read("out/comparisons.csv"))[1:], []row{{"policy_b": "cucb (budget=10%)", "verdict": "better"}})

	said := s.run(1, "out", start+"budget: 5\npolicies: [{command: [rascal, over-budget], budget: 2}]")
	s.contains(said, "chose 3 arms, but the budget is 2")
}

func TestRefusedPlaysCountNowhereButInTheirShare(t *testing.T) {
	for _, observe := range []string{"all", "played"} {
		t.Run(observe, func(t *testing.T) {
			s := newSpace(t)
			experiment := "horizon: 10\nreplications: 2\nbudget: 2\npolicies: [{command: [rascal]}, none, " +
				"{command: [pupil], with: {ties: first}}]\nmeasures: {told: {of: policy.played}}\n" +
				"environments: [{command: [pupil, environment], with: {arms: 4, refuses: 1, observe: " + observe + "}}]\n"
			s.run(0, "out", experiment)

			// rascal plays the arms in turn, so arm 1 is one of its four plays. pupil always chooses arms 0 and 1.
			s.hasCells(s.summary("out"), []row{
				{"refused": "0.25", "never_visited": "0.25"},
				{"refused": "0"},
				{"refused": "0.5", "never_visited": "0.75", "told": "1"},
			})
			if arms := s.armsByRound("out", "1")["rascal"]; !slices.Equal(arms[:3], []string{"2 3", "0", "2 3"}) {
				t.Errorf("the record has the plays %q", arms)
			}
			s.contains(s.read("out/ranking.md"), "| refused |", "| 25.0% |")

			// The history's refusals are no policy's, and its plays do not dilute the share.
			s.run(0, "out", experiment+"history: {rounds: 4, policy: round-robin}")
			s.hasCells(s.summary("out")[1:], []row{{"refused": "0"}, {"refused": "0.5"}})
		})
	}
}

func TestTheHostSolvesAnEnvironmentAsMarkovSolvesItself(t *testing.T) {
	for name, options := range map[string]string{
		"drawn":      "arms: 10",
		"collapsing": "problem: collapsing, arms: 6",
		"no index":   fmt.Sprintf("file: %q", reference("markov/not-indexable.csv")),
		"actions":    fmt.Sprintf("file: %q", reference("markov/four-action-40.csv")),
	} {
		t.Run(name, func(t *testing.T) {
			s := newSpace(t)
			budget := map[bool]string{true: "6", false: "1"}[name == "actions"]
			s.run(0, "out", "horizon: 20\nreplications: 2\nbudget: "+budget+"\npolicies: [hawkins]\nenvironments:\n"+
				" - {use: markov, with: {"+options+"}}\n - {name: own, command: [pupil, environment], with: {"+options+"}}")
			summary := s.summary("out")
			want := maps.Clone(summary[0])
			want["environment"] = "own"
			s.hasCells(summary[1:], []row{want})
			if want["bound"] == "" || want["regret"] == "" || want["share_of_gain"] == "" && name != "no index" {
				t.Errorf("a reference is missing: %v", want)
			}
		})
	}
}

func TestTheHostHidesTheTransitionsThatItSolvesWith(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", `horizon: 5
replications: 1
budget: 1
policies: [{command: [rascal, spy]}]
environments:
 - {name: bundled, use: markov, with: {arms: 3, dynamics: hidden}}
 - {name: own, command: [pupil, environment], with: {arms: 3, hide: true}}`)
	bundled, own := s.readAll("out/logs/rascal_bundled*"), s.readAll("out/logs/rascal_own*")
	knowledge := func(log string) string {
		_, known, _ := strings.Cut(strings.Split(log, "\n")[0], `"knowledge"`)
		return known
	}
	if knowledge(own) != knowledge(bundled) || knowledge(own) == "" || strings.Contains(own, "transitions") {
		t.Errorf("the policy was told\n%s\nand by markov\n%s", own, bundled)
	}
	summary := s.summary("out")
	s.hasCells(summary[1:], []row{{"bound": summary[0]["bound"], "regret": summary[0]["regret"]}})
}

func TestTheHostGivesNoBoundForChainsThatAreNotTheEnvironments(t *testing.T) {
	s := newSpace(t)
	experiment := func(options string) string {
		return "horizon: 5\nreplications: 1\nbudget: 1\npolicies: [random]\n" +
			"environments: [{command: [pupil, environment], with: {arms: 3, " + options + "}}]"
	}
	s.contains(s.run(1, "a", experiment("bonus: 0.5")), "sets host_solves, but its expected reward is", "the chains pay")
	s.contains(s.run(1, "b", experiment("dynamics: hidden")), "gave no chains with transitions")
}
