//go:build unix

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"cobrah/internal/splitmix"
)

func TestABadPluginFailsOnlyTheRunThatItBroke(t *testing.T) {
	for fault, wants := range map[string][]string{
		"crashes":            {"exit status 3", "last words"},
		"crashes-with-child": {"exit status 3"},
		"hangs":              {"no answer within the timeout of 2s", "stuck"},
		"freezes":            {"no answer within the timeout of 2s", "stuck"},
		"floods":             {"no answer within the timeout of 2s", "flood flood"},
		"exhausts-memory":    {"the plugin ran out of memory (exit status 2): fatal error: "},
		"is-killed":          {"was killed (signal: killed), most likely by the system because it ran out of memory"},
		"reports":            {"I give up", "at policy.f90:12"},
		"out-of-range":       {"chose arm 12, which is out of range"},
		"duplicate":          {"twice"},
		"over-budget":        {"chose 4 arms, but the budget is 3"},
		"nan":                {"NaN as the score of arm 0"},
		"extra-set":          {"chose 2 sets for 1 runs"},
	} {
		t.Run(fault, func(t *testing.T) {
			s := newSpace(t)
			messages := s.run(1, "out", "timeout: 2s\n"+small(fmt.Sprintf(
				"{name: bad, command: [rascal, %s], with: {victim: %d}}, {name: good, command: [rascal]}", fault, splitmix.Seed(1, "policy", 2))), "--workers", "1")
			s.contains(messages, append(wants, "policy bad on rogue, budget 3, replication 2, round 7: ")...)
			s.contains(s.read("out/summary.csv"), "bad,3,1,", "good,4,0,")
			s.contains(s.read("out/report.html"), "replication 2, round 7", "1 of 4")
			runs := map[string][]string{}
			for _, r := range s.export("out") {
				if r["replication"] != "2" {
					runs[r["policy"]] = append(runs[r["policy"]], r["replication"]+r["expected_reward"]+r["reward"])
				}
			}
			if len(runs["bad"]) != 90 || !slices.Equal(runs["bad"], runs["good"]) {
				t.Error("the culprit's batch-mates differ from an undisturbed policy's runs")
			}
			if size := len(s.readAll("out/logs/*")); size > 3<<20 {
				t.Errorf("the logs take %d bytes", size)
			}
		})
	}
}

func TestAPluginThatCannotStartFailsOnlyItsOwnRuns(t *testing.T) {
	for fault, want := range map[string]string{
		"dies-at-start": "no such module: torch", "certificate": "holds a certificate", "net-rpc": "grpc as its fifth field",
		"version-2": "must start with 1|1|", "all-interfaces": "on loopback", "other-socket": "outside the private folder", "nameless": "has no name",
	} {
		t.Run(fault, func(t *testing.T) {
			s := newSpace(t)
			s.contains(s.run(1, "out", small("{name: bad, command: [rascal, "+fault+"]}, random")), "replication 4, before round 1", want)
			s.contains(s.read("out/summary.csv"), "bad,0,4,,,,,", "random,4,0,")
		})
	}
}

func TestUntidyPluginsStillRun(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", small("{name: a, command: [rascal, banner]}, {name: b, command: [rascal, chatters]}, {name: c, command: [rascal, tcp]}, {name: d, command: [rascal, stays]}"))
	s.contains(s.readAll("out/logs/a_*"), "Welcome!")
	s.contains(s.readAll("out/logs/b_*"), "cobrah left out", "done talking")
}

func TestTheTimeoutLimitsOneDecisionAndNotABatch(t *testing.T) {
	s := newSpace(t)
	s.contains(s.run(0, "out", "timeout: 1500ms\nhorizon: 1\nreplications: 16\nbudget: 1\nenvironments: [bernoulli]\npolicies: [{command: [rascal, slow]}]", "--workers", "1"),
		"each of its runs finished alone")
}

func TestABadEnvironmentFailsItsRunsAndNoOthers(t *testing.T) {
	for fault, want := range map[string]string{"env-nan": "NaN as the reward", "env-crashes": "exit status 3", "env-leaks": "which was not played", "env-greedy-oracle": "the oracle on coins"} {
		t.Run(fault, func(t *testing.T) {
			s := newSpace(t)
			s.contains(s.run(1, "out", strings.Replace(small("random"), "environments: [", "environments: [{command: [rascal, "+fault+"]}, ", 1)), "the environment failed", want)
			s.contains(s.read("out/summary.csv"), "coins,3,random,0,4,", "rogue,3,random,4,0,")
		})
	}
}
