//go:build unix

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// actionRows are the two states' chances under rest, a play that costs 1, and one that costs 3.
var actionRows = [][2]string{{"0.9,0.1", "0.4,0.6"}, {"0.7,0.3", "0.3,0.7"}, {"0.1,0.9", "0.05,0.95"}}

// tableOfActions has 12 arms with some of actionRows, numbered in the given order.
func tableOfActions(costs []int, actions ...int) string {
	table := "id,count,start,played,state,reward,to_0,to_1,cost\n"
	for number, action := range actions {
		for state, chances := range actionRows[action] {
			table += fmt.Sprintf("a,12,0,%d,%d,%d,%s,%d\n", number, state, state, chances, costs[number])
		}
	}
	return table
}

func onTable(file string, budget int, policies string) string {
	const experiment = "horizon: 30\nreplications: 3\nbudget: %d\nenvironments: [{use: markov, with: {file: %s}}]\npolicies: [%s]\n"
	return fmt.Sprintf(experiment, budget, file, policies)
}

// sameAsWithThatPlayAlone checks that `action` changes nothing for policies but what the budget buys.
func (s *space) sameAsWithThatPlayAlone(policies ...string) {
	s.Helper()
	s.write("both.csv", tableOfActions([]int{0, 1, 3}, 0, 1, 2))
	s.write("dear.csv", tableOfActions([]int{0, 1}, 0, 2))
	var entries []string
	for _, policy := range policies {
		entries = append(entries, "{use: "+policy+", action: 2}")
	}
	s.run(0, "narrowed", onTable("both.csv", 11, strings.Join(entries, ", ")))
	s.run(0, "alone", onTable("dear.csv", 3, strings.Join(policies, ", ")))

	rewards := func(out string) (all []string) {
		for _, r := range s.summary(out) {
			all = append(all, r["policy"]+" "+r["mean_reward"])
		}
		slices.Sort(all)
		return all
	}
	if got, want := rewards("narrowed"), rewards("alone"); !slices.Equal(got, want) || len(got) != len(policies) {
		s.Errorf("with action: %v; with that play alone: %v", got, want)
	}
}

func TestAnEntrysActionShowsAPolicyThatPlayAlone(t *testing.T) {
	newSpace(t).sameAsWithThatPlayAlone("cucb", "whittle", "wiql", "lp-update", "adaptive", "round-robin")
}

func TestAPolicyWithOnePlayMustNameItsAction(t *testing.T) {
	s := newSpace(t)
	s.write("both.csv", tableOfActions([]int{0, 1, 3}, 0, 1, 2))
	s.contains(s.run(2, "out", onTable("both.csv", 4, "cucb")), "e.yaml:5", "needs an `action`, one of 1, 2")
	s.contains(s.run(2, "out", onTable("both.csv", 4, "{use: cucb, action: 3}")), "the kinds of play are 1, 2")
	s.contains(s.run(2, "out", onTable("both.csv", 2, "{use: cucb, action: 2}")), "the budget of 2 does not buy")

	s.run(0, "out", onTable("both.csv", 4, "{use: cucb, action: 1}, {use: cucb, action: 2}"))
	s.contains(s.read("out/summary.csv"), "cucb (action=1)", "cucb (action=2)")
	if rows := s.summary("out"); rows[0]["mean_reward"] == rows[1]["mean_reward"] {
		t.Errorf("two actions shared their runs: %v", rows)
	}
}

func TestOverspendingFailsTheRunAndNamesTheCost(t *testing.T) {
	s := newSpace(t)
	s.write("both.csv", tableOfActions([]int{0, 1, 3}, 0, 1, 2))
	messages := s.run(1, "out", onTable("both.csv", 4, "random, {command: [rascal, overspends]}"))
	s.contains(messages, "round 7", "cost 12 (4 of action 2 at 3), but the budget is 4", "runs that failed: 3")
}
