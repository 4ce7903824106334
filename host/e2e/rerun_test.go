//go:build unix

package e2e

import (
	"html"
	"strings"
	"testing"
)

// offeredExperiment returns the experiment file that a folder's page shows, and the words around it.
func (s *space) offeredExperiment(out string) (file, words string) {
	_, section, _ := strings.Cut(s.read(out+"/report.html"), "Run it again")
	section, _, _ = strings.Cut(section, "<script")
	_, file, _ = strings.Cut(section, "<pre>")
	file, _, _ = strings.Cut(file, "</pre>")
	return html.UnescapeString(file), html.UnescapeString(section)
}

func TestThePagesExperimentRunsItAgain(t *testing.T) {
	s := newSpace(t)
	s.write("study/data/arms.csv", s.read(reference("slow-100.csv")))
	s.write("mine", "#!/bin/sh\nexec cobrah-policy-ducb")
	s.write("study/e.yaml", `
# A private remark.
seed: 7
horizon: 12
replications: 2
budget: 20%
history: {rounds: 3, policy: {use: round-robin, action: 1}}
skip_unsuited: true
environments:
  - {use: rogue, name: "null", with: {file: data/arms.csv}, budget: 5}
  - {use: markov, with: {problem: two-process}, sweep: {arms: [20, 30]}, history: {rounds: 0}}
measures:
  early: {of: reward, discount: 0.9}
  wait: {of: wait, across: max, better: lower}
rank_by: early
policies:
  - &plain {use: random, name: "no: <b> # 007"}
  - {<<: *plain, name: held, budget: 2, action: 1}
  - {use: ducb, action: 1, sweep: {xi: [0.10, 1]}, tune: {discount: [0.9, 0.99]}}
  - {command: [pupil], action: 1, train: {rounds: [2, 5], once: true}}
`)
	s.exits(0, "cobrah", "run", "study/e.yaml", "--out", "out", "--add", "added=./mine", "--tune", "xi=0.1,1", "--add", "cucb")
	file, words := s.offeredExperiment("out")
	s.write("study/again.yaml", file)
	s.exits(0, "cobrah", "run", "study/again.yaml", "--out", "again")
	s.sameSummary("out", "again")
	if strings.Contains(words, "private") || strings.Contains(words, s.dir) {
		t.Errorf("the page gives away too much: %s", words)
	}

	// A report with other measures offers those.
	s.write("m.yaml", "measures: {last: {of: reward, over: last}}")
	s.exits(0, "cobrah", "report", "out", "--measures", "m.yaml")
	file, _ = s.offeredExperiment("out")
	s.write("study/again.yaml", file)
	s.exits(0, "cobrah", "run", "study/again.yaml", "--out", "again")
	s.sameSummary("out", "again")
}

func TestThePagesExperimentSaysWhatItLacks(t *testing.T) {
	s := newSpace(t)
	for _, folder := range []string{"secret place/", "colleague/"} {
		s.write(folder+"arms.csv", s.read(reference("slow-100.csv")))
		s.write(folder+"notes.txt", "")
	}
	s.write("secret/first", "#!/bin/sh\nexec cobrah-policy-random")
	s.write("colleague/first", s.read("secret/first"))
	s.run(0, "out", strings.ReplaceAll(`
horizon: 10
replications: 2
budget: 5
history: {rounds: 2, policy: {command: [sh, -c, exec HERE/secret/first]}}
environments: [{use: rogue, with: {file: HERE/secret place/arms.csv}}]
policies: [{use: random, files: [HERE/secret place/notes.txt]}]`, "HERE", s.dir))
	if strings.Contains(s.read("out/report.html"), s.dir) {
		t.Error("the page gives away an absolute path")
	}
	file, words := s.offeredExperiment("out")
	s.contains(words, "where these were: first, arms.csv and notes.txt.")
	s.write("colleague/e.yaml", file)
	s.exits(0, "cobrah", "run", "colleague/e.yaml", "--out", "again")
	s.sameSummary("out", "again")

	s.run(0, "theirs", small("cucb"))
	s.exits(0, "cobrah", "pack", "theirs", "--out", "rivals.pack")
	s.run(0, "ours", small("random"), "--against", "rivals.pack")
	file, words = s.offeredExperiment("ours")
	s.contains(words, "cobrah run e.yaml --against PACK", "does not hold what came from the pack rivals")
	s.run(0, "ours-again", file, "--against", "rivals.pack")
	s.sameSummary("ours", "ours-again")

	s.exits(0, "cobrah", "merge", "theirs", "ours", "--out", "merged")
	_, words = s.offeredExperiment("merged")
	s.contains(words, "No one experiment file runs a merged folder again")
}
