//go:build unix

package e2e

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/results"
)

// twoGoodArms has the same arms in every episode: arms 2 and 3 pay 1 for a play, and the others nothing.
const twoGoodArms = "id,state,played,reward,to_0\n" +
	"a,0,0,0,1\na,0,1,0,1\nb,0,0,0,1\nb,0,1,0,1\nc,0,0,0,1\nc,0,1,1,1\nd,0,0,0,1\nd,0,1,1,1\n"

func (s *space) schoolOf(policies string) string {
	s.write("arms.csv", twoGoodArms)
	return "horizon: 10\nreplications: 4\nbudget: 2\nenvironments: [{use: markov, with: {file: arms.csv}}]\n" +
		"policies: [" + policies + "]\n"
}

// trainings counts the times that pupil has begun to train since this was last called for a folder.
func (s *space) trainings(out string) int {
	count := strings.Count(s.readAll(out+"/logs/*"), "training for")
	s.must(os.RemoveAll(s.path(out + "/logs")))
	return count
}

func TestATrainedPolicyIsGivenItsBytesAndItsRoundsAreCounted(t *testing.T) {
	s := newSpace(t)
	s.write("e.yaml", s.schoolOf(`
		{name: untrained, command: [pupil], with: {ties: first}},
		{command: [pupil], with: {ties: first}, train: {rounds: [2, 25]}},
		{name: tuned, command: [pupil], train: {rounds: 8, once: true}, tune: {contrary: [yes, no]}}`))
	printed, _ := s.exits(0, "cobrah", "run", "e.yaml", "--out", "out")

	// In two rounds pupil tries only arms 2 and 1, and a tie then gives it arm 0.
	want := []row{
		{"policy": "untrained", "mean_reward": "0", "training_rounds": "", "policy.train.rounds": ""},
		{"policy": "pupil (train.rounds=2)", "mean_reward": "1", "training_rounds": "2", "policy.train.rounds": "2"},
		{"policy": "pupil (train.rounds=25)", "mean_reward": "2", "training_rounds": "25"},
		{"policy": "tuned", "mean_reward": "2", "training_rounds": "8", "chosen": "contrary=false (4)"},
	}
	s.hasCells(s.summary("out"), want)
	if count := s.trainings("out"); count != 2*4+2 {
		t.Errorf("%d trainings, want one for each swept run and one for each tuned value", count)
	}
	for _, text := range []string{printed, s.read("out/report.html")} {
		s.contains(text, "training rounds", "Trained anew for each replication, on draws that no test has: pupil.",
			"leave out the luck of training: tuned.", " seconds for pupil (train.rounds=25)")
	}
	s.contains(s.readAll("out/figures/*sweep*train-rounds.svg"), "train.rounds")
}

// hasCells checks the given cells of each row.
func (s *space) hasCells(got, want []row) {
	s.Helper()
	if len(got) != len(want) {
		s.Fatalf("%d rows, want %d: %v", len(got), len(want), got)
	}
	for i := range want {
		for column, cell := range want[i] {
			if value, has := got[i][column]; !has || value != cell {
				s.Errorf("%s is %q, want %q, in %v", column, value, cell, got[i])
			}
		}
	}
}

func TestATrainingIsReusedUntilItsCodeOptionsOrProblemChange(t *testing.T) {
	s := newSpace(t)
	s.write("start.sh", "exec pupil")
	experiment := s.schoolOf("{command: [sh, start.sh], train: {rounds: 12}}")
	step := func(what string, wantTrainings int, said string, flags ...string) {
		t.Helper()
		s.contains(s.run(0, "out", experiment, flags...), said)
		if count := s.trainings("out"); count != wantTrainings {
			t.Errorf("%s: %d trainings, want %d", what, count, wantTrainings)
		}
	}
	change := func(old, now string) { experiment = strings.Replace(experiment, old, now, 1) }

	step("at first", 4, "4 runs to do")
	step("again", 0, "0 runs to do")
	folder, err := results.Open(s.path("out"))
	s.must(err)
	series := folder.Manifest.Problems()[0].Policies[0]
	s.must(os.Remove(s.path("out/runs/" + series.Key + "/2.run")))
	s.must(os.Remove(s.path("out/runs/" + series.Key + "/3.run")))
	s.write("out/runs/"+series.Training().Key+"/3.run", "cut short")
	step("with two runs lost and one's training damaged", 1, "is damaged")

	change("replications: 4", "replications: 5")
	step("with a further replication", 1, "1 runs to do")
	change("rounds: 12", "rounds: 12, timeout: 5m")
	step("with another timeout", 0, "0 runs to do")
	step("afresh", 5, "5 runs to do", "--fresh", "pupil")
	change("rounds: 12", "rounds: 13, once: true")
	step("with other rounds", 1, "the training was 12 rounds and is now 13 rounds, once")
	change("replications: 5", "replications: 6")
	step("with a further replication of one training", 0, "1 runs to do")
	change("train:", "with: {contrary: yes}, train:")
	step("with another option", 1, "the option contrary")
	s.write("start.sh", "exec pupil # edited")
	step("with other code", 1, "start.sh")
	s.write("arms.csv", strings.ReplaceAll(twoGoodArms, "1,1,1", "1,2,1"))
	step("with other arms", 1, "arms.csv")
}

func TestShardsOfTrainedPoliciesMergeAndCanBeTraced(t *testing.T) {
	s := newSpace(t)
	experiment := small(`{command: [pupil], train: {rounds: 70}},
		{name: shared, command: [pupil], train: {rounds: 70, once: true}},
		{command: [rascal, train-unseeded], train: {rounds: 2, once: true}}`)
	s.run(0, "whole", experiment, "--workers", "1")
	s.run(0, "a", experiment, "--shard", "1/2")
	s.run(0, "b", experiment, "--shard", "2/2")
	printed, _ := s.exits(0, "cobrah", "merge", "a", "b", "--out", "merged")
	s.sameSummary("whole", "merged")

	const warning = " was to train once, but its runs were given different bytes"
	s.contains(printed, "rascal"+warning)
	if strings.Contains(printed, "shared"+warning) || strings.Contains(s.read("whole/ranking.md"), warning) {
		t.Errorf("a training that was shared is said not to be:\n%s", printed)
	}

	saved, said := s.exits(0, "cobrah", "trace", "merged", "--policy", "pupil", "--replication", "3")
	if !strings.Contains(said, "It is the saved run") || strings.Contains(said, "trains first") {
		t.Errorf("with a saved training: %s", said)
	}
	anew, said := s.exits(0, "cobrah", "trace", "e.yaml", "--policy", "pupil", "--replication", "3")
	if anew != saved || !strings.Contains(said, "pupil trains first") {
		t.Errorf("a training from the same seeds gave another run: %s", said)
	}
}

// chainsIn returns the transitions of each episode or run that a spy has printed.
func chainsIn(log string) []string {
	return regexp.MustCompile(`"transitions":\[[^]]*]`).FindAllString(strings.ReplaceAll(log, " ", ""), -1)
}

func TestATrainingMeetsNoDrawOfATestAndRivalsMeetTheSame(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", "horizon: 3\nreplications: 3\nbudget: 1\nenvironments: [{use: markov, with: {arms: 2}}]\n"+`policies:
 - {name: tested, command: [rascal, spy]}
 - {name: first, command: [rascal, train-spy], train: {rounds: 4}}
 - {name: second, command: [rascal, train-spy], train: {rounds: 6}}`)
	tested := chainsIn(s.readAll("out/logs/tested_*"))
	log := s.readAll("out/logs/first-training_*")
	first := chainsIn(log)

	distinct := slices.Compact(slices.Sorted(slices.Values(slices.Concat(tested, first))))
	if len(tested) != 3 || len(first) != 3*2 || len(distinct) != 3+3*2 {
		t.Errorf("the tests had the arms %v, and the trainings %v", tested, first)
	}
	if second := chainsIn(s.readAll("out/logs/second-training_*")); !slices.Equal(first, second) {
		t.Errorf("one policy trained on %v, and its rival on %v", first, second)
	}
	if !strings.Contains(log, `"outcomes"`) || strings.Contains(log, "xpected") || strings.Contains(log, "otals") {
		t.Errorf("a training must see feedback, and no expected reward or unseen outcome:\n%s", log)
	}
}

func TestATrainingIsShownThePartOfTheProblemThatItsRunsAre(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", fmt.Sprintf("horizon: 4\nreplications: 1\nbudget: 20\nbound: false\n"+
		"environments: [{use: markov, with: {file: %q}}]\n"+
		"policies: [{command: [rascal, train-spy], action: 2, budget: 7, train: {rounds: 6}}]",
		reference("markov/four-action-40.csv")))
	log := strings.ReplaceAll(s.readAll("out/logs/*training*"), " ", "")
	s.contains(log, `"budget":2,`, `"played":{"sizes":[2,2]`) // as action 2 costs 3
	if strings.Contains(log, `"actions"`) {
		t.Errorf("it was shown actions:\n%.2000s", log)
	}
}

func TestABadTrainingFailsItsOwnRunsAndNoOthers(t *testing.T) {
	s := newSpace(t)
	causes := map[string]string{
		"crashes":       "exit status 3",
		"hangs":         "no answer within the timeout of 300ms; if it needs longer between two steps",
		"too-long":      "it played more than its 100 rounds",
		"past-horizon":  "after it had ended",
		"over-budget":   "chose 4 arms, but the budget is 3",
		"too-large":     "it ended with 67108865 bytes, above the limit of 64 MiB",
		"too-many-open": "more than 64 environments open",
		"only-resets":   "it began over 10000 episodes more than it has rounds",
		"says-nothing":  "none of begin, play, trained and failure",
	}
	policies := "cucb, {command: [pupil], train: {rounds: 10}}"
	for fault := range causes {
		timeout := map[bool]string{true: "300ms", false: "5m"}[fault == "hangs"]
		policies += fmt.Sprintf(", {name: %s, command: [rascal, train-%[1]s], train: {rounds: 100, once: true, timeout: %s}}",
			fault, timeout)
	}
	said := s.run(1, "out", small(policies))

	for fault, cause := range causes {
		line := "policy " + fault + " on rogue, budget 3, replication 4, before round 1: the training failed: .*" + cause
		if !regexp.MustCompile(line).MatchString(said) {
			t.Errorf("no line matches %q in:\n%s", line, said)
		}
	}
	s.contains(said, "last words")
	for _, r := range s.summary("out") {
		if _, bad := causes[r["policy"]]; r["failed"] != map[bool]string{true: "4", false: "0"}[bad] {
			t.Errorf("%s has %s failed runs", r["policy"], r["failed"])
		}
	}
}

func TestWrongTrainingsHistoriesAndBudgetsAreRefusedBeforeAnyRun(t *testing.T) {
	s := newSpace(t)
	for experiment, want := range map[string]string{
		small("{use: cucb, train: {rounds: 10}}"):                        "e.yaml:5: policy cucb cannot train",
		small("{command: [pupil], train: 10}"):                           "e.yaml:5: train needs its rounds",
		small("{command: [pupil], train: {once: true}}"):                 "e.yaml:5: train needs its rounds",
		small("{command: [pupil], train: {rounds: [5, 0]}}"):             `e.yaml:5: rounds is "0"; it must be at least 1`,
		small("{command: [pupil], train: {rounds: [5, 5.0]}}"):           "e.yaml:5: train.rounds=5 comes twice",
		small("{command: [pupil], train: {round: 5}}"):                   "rounds",
		small("{command: [pupil], sweep: {train.rounds: [5]}}"):          `"train.rounds"`,
		small("{use: cucb, budget: 4}"):                                  "its own budget, 4, is above the problem's of 3",
		small("{use: cucb, budget: 50%}"):                                "A share is one of the 12 arms",
		small("{use: cucb, budget: [1, 2]}"):                             "e.yaml:5",
		small("{use: cucb, budget: 1, with: {max_wait: 5}}"):             "max_wait",
		small("cucb") + "history: 5":                                     "e.yaml:6: history needs its rounds",
		small("cucb") + "history: {rounds: 30}":                          "e.yaml:6: the history has 30 rounds, which leaves none",
		small("cucb") + "history: {rounds: 3, policy: randum}":           "e.yaml:6",
		small("cucb") + "history: {rounds: 3, policy: whittle}":          "the history's policy whittle does not suit",
		small("cucb") + "history: {rounds: 3, policy: {use: x, tune: }}": `"tune"`,
	} {
		s.contains(s.run(2, "out", experiment), want)
		if len(s.glob("out/runs")) > 0 {
			t.Fatalf("runs were made of:\n%s", experiment)
		}
	}
}
