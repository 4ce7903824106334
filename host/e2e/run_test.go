//go:build unix

package e2e

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"cobrah/internal/splitmix"
	pb "cobrah/proto/cobrah/v1"
)

const everyPolicy = "adaptive, lookahead, thompson, linear-thompson, cobrah-sb, cobrah-ff, cucb, ducb, swucb, round-robin, random"

const mixed = `
horizon: 80
replications: 5
budget: [10%, 6]
burn_in: 10
environments:
  - {use: rogue, with: {arms: 25, feedback: full}}
  - {use: enrollment, with: {arms: 25}}
`

func TestWorkersChangeNoByte(t *testing.T) {
	s := newSpace(t)
	for _, workers := range []string{"1", "2", "5"} {
		s.run(0, workers, strings.Replace(mixed, "[10%, 6]", "6", 1)+"policies: ["+everyPolicy+"]", "--workers", workers)
		s.sameSummary("1", workers)
	}
}

func TestOtherPoliciesChangeNoRow(t *testing.T) {
	s := newSpace(t)
	s.run(0, "a", mixed+"policies: [random, cobrah-ff]")
	s.run(0, "b", mixed+"policies: [cucb, {use: cobrah-ff, name: renamed}, random]")
	s.contains(strings.ReplaceAll(s.read("b/summary.csv"), "renamed", "cobrah-ff"), strings.Split(s.read("a/summary.csv"), "\n")...)
	s.run(0, "c", "seed: 2"+mixed+"policies: [random, cobrah-ff]")
	if s.read("a/summary.csv") == s.read("c/summary.csv") {
		t.Error("another seed gave the same results")
	}
}

func TestBundledEnvironmentsServedAsPluginsGiveTheSameBytes(t *testing.T) {
	s := newSpace(t)
	experiment := strings.Replace(mixed, "[10%, 6]", "6", 1) + "  - {use: rogue, name: semi-bandit}\n  - {use: bernoulli, with: {changes: 2}}\n" +
		"  - {use: markov, with: {arms: 10}}\n  - {use: markov, name: played, with: {arms: 8, problem: maternal, observe: played}}\n" +
		"skip_unsuited: true\npolicies: [cobrah-sb, whittle, random]"
	s.run(0, "in", experiment)
	s.run(0, "out", regexp.MustCompile(`use: (\w+)`).ReplaceAllString(experiment, "command: [cobrah, serve, $1]"))
	s.sameSummary("in", "out")
}

func TestAPolicyIsToldNothingHidden(t *testing.T) {
	for _, environment := range []string{"rogue", "enrollment"} {
		t.Run(environment, func(t *testing.T) {
			s := newSpace(t)
			// In the second file only what is hidden differs.
			for out, hidden := range map[string]string{"a": "0.123,0.456,0.789", "b": "0.9,0.1,0.2"} {
				arms := "id,d1,d2,q1,q2,k1,k2,theta,b0,a0\n"
				for i := range 6 {
					arms += fmt.Sprintf("p%d,0.5,0.6,-0.7,0.8,0.3,-0.2,%s\n", i, hidden)
				}
				s.write("arms.csv", arms)
				s.run(0, out, "horizon: 40\nreplications: 1\nbudget: 2\nenvironments: [{use: "+environment+", with: {file: arms.csv}}]\npolicies: [{command: [rascal, spy]}]")
			}
			var starts []*pb.PolicyStart
			for _, out := range []string{"a", "b"} {
				var enrolled []uint32
				lines := strings.Split(strings.TrimSpace(s.readAll(out+"/logs/*")), "\n")
				for _, line := range lines {
					request := &pb.PlayRequest{}
					s.must(protojson.Unmarshal([]byte(line), request))
					if start := request.GetStart(); start != nil {
						starts = append(starts, start)
					}
					f := request.GetTurn().GetFeedback()
					want := slices.Compact(slices.Sorted(slices.Values(append(enrolled, f.GetPlayed().GetArms()...))))
					if !slices.Equal(cmp.Or(f.GetObserved(), f.GetPlayed()).GetArms(), want) || len(f.GetOutcomes()) != len(want) {
						t.Fatalf("outcomes must be those of %v: %v", want, request)
					}
					enrolled = nil
					for i, outcome := range f.GetOutcomes() {
						if outcome == 1 && environment == "enrollment" {
							enrolled = append(enrolled, want[i])
						}
					}
				}
				if len(lines) != 41 {
					t.Errorf("the policy got %d messages", len(lines))
				}
			}
			if !proto.Equal(starts[0], starts[1]) || starts[0].Runs[0].Seed == splitmix.Seed(1, "environment", 1) {
				t.Errorf("the start gives away something hidden:\n%v\n%v", starts[0], starts[1])
			}
		})
	}
}

func TestWrongInputIsRefusedBeforeAnythingRuns(t *testing.T) {
	valid := small("cucb")
	edit := func(old, replacement string) string { return strings.Replace(valid, old, replacement, 1) }
	for experiment, want := range map[string]string{
		edit("replications", "replicatons"):                                     `e.yaml:2: unknown key "replicatons"; did you mean "replications"?`,
		edit("use: rogue", "use: rouge"):                                        `e.yaml:4: unknown environment "rouge"; did you mean "rogue"?`,
		edit("budget: 3", "budget: [3, 13]"):                                    "e.yaml:3: budget 13 is above the number of arms; the most is 12",
		edit("arms: 12", "arms: 1e9"):                                           `e.yaml:4: arms is "1e9"; it must be at most the limit of 5000000`,
		edit("arms: 12", "file: gone.csv"):                                      "e.yaml:4: there is no file",
		edit("arms: 12", "file: bad.csv"):                                       "bad.csv:2: d1 is 1.5; it must be from 0 to 1",
		edit("replications: 4\nbudget: 3", "replications: 1e6\nbudget: [2, 3]"): "2000000 runs, above the limit",
		small("cobra-sb"):                                                       `e.yaml:5: unknown policy "cobra-sb"; did you mean "cobrah-sb"?`,
		small("{use: cobrah-sb,\n with: {radious: tuned}}"):                     `e.yaml:6: cobrah-sb: unknown option "radious"; did you mean "radius"?`,
		small("{use: cobrah-sb, with: {radius: theoy}}"):                        `e.yaml:5: unknown value of radius "theoy"; did you mean "theory"?`,
		small("{use: cobrah-sb, with: {exploration: -1}}"):                      "it must be at least 0",
		small("{use: swucb, with: {window: 2.5}}"):                              "it must be a whole number, as the plugin declares it with the default 0 and not 0.0",
		small("bad.csv"):                                                        "e.yaml:5: bad.csv is a file, and not the name of an installed policy; write {command: [bad.csv]}",
		small("cucb, cucb"):                                                     `the name "cucb" is taken`,
		small("cobrah-ff"):                                                      "e.yaml:5: policy cobrah-ff does not suit environment rogue: it needs full feedback",
		small("{command: [./gone]}"):                                            "e.yaml:5: cannot run ./gone",
		small("{command: [cobrah, serve, rogue]}"):                              "e.yaml:5: this plugin is not a policy",
		small("{attach: gone.sock}"):                                            "e.yaml:5: no plugin waits at",
	} {
		t.Run(want, func(t *testing.T) {
			s := newSpace(t)
			s.write("bad.csv", "id,d1,d2,q1,q2,k1,k2,theta,b0,a0\np,1.5,0,0,0,0,0,0,0,0\n")
			s.contains(s.run(2, "out", experiment), want)
			if s.glob("out") != nil {
				t.Error("the results folder was made")
			}
		})
	}
}

func TestPresetsResolve(t *testing.T) {
	s := newSpace(t)
	presets, _ := filepath.Glob(filepath.Join(root, "experiments/*.yaml"))
	for _, file := range presets {
		script, _ := s.exits(0, "cobrah", "submit", strings.TrimSuffix(filepath.Base(file), ".yaml"), "--shards", "1", "--dry-run")
		s.contains(script, "sbatch")
	}
	table, _ := s.exits(0, "cobrah", "run", "quick")
	s.contains(table, "1      cobrah-sb", "±")
	if plugins, _ := filepath.Glob(filepath.Join(root, "plugins/*/main.go")); len(plugins) != len(strings.Split(everyPolicy+","+markovPolicies, ",")) {
		t.Errorf("the tests do not cover all of %v", plugins)
	}
	leaderboard := s.read(filepath.Join(root, "experiments/leaderboard.yaml"))
	for policy := range strings.SplitSeq(everyPolicy+", "+markovPolicies, ", ") {
		entered := strings.Contains(leaderboard, "- "+policy+"\n") || strings.Contains(leaderboard, "use: "+policy+", action: 1}")
		if !entered && policy != "none" && policy != "equitable" { // the host plays none itself, and no problem has groups
			t.Errorf("the leaderboard lacks %s", policy)
		}
	}
}

func TestSkippingTheEnrolledLeavesBudgetUnused(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", "horizon: 30\nreplications: 1\nbudget: 100%\nenvironments: [{use: enrollment, with: {arms: 9}}]\n"+
		"policies: [cobrah-ff, thompson, {use: random, with: {skip_enrolled: true}}, {use: cucb, with: {skip_enrolled: yes}}]")
	enrolled := 0
	for _, r := range s.export("out") {
		if r["round"] == "1" {
			enrolled = 0
		}
		if len(strings.Fields(r["arms"])) != 9-enrolled {
			t.Fatalf("%d were enrolled before %v", enrolled, r)
		}
		enrolled = int(r.number("reward"))
	}
}
