//go:build unix

package e2e

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"
)

// merge returns the messages of cobrah merge, whose arguments are the words of a line.
func (s *space) merge(status int, line string) string {
	s.Helper()
	_, messages := s.exits(status, strings.Fields("cobrah merge "+line)...)
	return messages
}

// hasRows checks a folder's rows, each as "environment, budget: policy".
func (s *space) hasRows(out string, want ...string) {
	s.Helper()
	var got []string
	for _, r := range s.summary(out) {
		got = append(got, r["environment"]+", "+r["budget"]+": "+r["policy"])
	}
	if !slices.Equal(got, want) {
		s.Errorf("%s has the rows %q, want %q", out, got, want)
	}
}

// snapshot returns the names and contents of all files in a folder.
func (s *space) snapshot(dir string) (text string) {
	s.must(filepath.WalkDir(s.path(dir), func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			text += name + s.read(name)
		}
		return err
	}))
	return text
}

func TestMergedExperimentsGiveTheTestsOfOne(t *testing.T) {
	s := newSpace(t)
	const tuned = "{use: ducb, tune: {discount: [0.5, 0.99]}}"
	const problems = "horizon: 30\nreplications: 4\nbudget: 3\nenvironments:\n"
	const ours = problems + "- {use: rogue, with: {arms: 12}}\n- {use: markov}\n"
	const theirs = problems + // in another order, under other names, and with defaults spelled out
		"- {name: chains, use: markov, with: {problem: two-state, arms: 100, observe: all}}\n" +
		"- {use: rogue, with: {arms: 12, steepness: 1.0}}\n"
	s.run(0, "one", ours+"policies: [random, cucb, "+tuned+"]")
	s.run(0, "ann", ours+"policies: [random, cucb]")
	s.run(0, "bob", theirs+"policies: ["+tuned+", random]")
	before := s.snapshot("ann") + s.snapshot("bob")

	said := s.merge(0, "ann bob --out both")
	s.contains(said, "kept once", "chains of bob is markov", "rogue at budget 3, markov at budget 3")
	if strings.Contains(said, "warning") || s.snapshot("ann")+s.snapshot("bob") != before {
		t.Errorf("it warned, or changed what it was given:\n%s", said)
	}
	s.exits(0, "sh", "-ec", "rm -r ann bob both/*.csv; cobrah report both")
	for _, table := range []string{"/summary.csv", "/comparisons.csv", "/overview.csv", "/curves.csv"} {
		if s.read("both"+table) != s.read("one"+table) {
			t.Errorf("both%s is:\n%.2000s", table, s.read("both"+table))
		}
	}
	s.exits(0, "sh", "-ec", "cobrah export one >one.csv; cobrah export both | cmp - one.csv")
}

func TestMergeNamesWhatDiffers(t *testing.T) {
	s := newSpace(t)
	s.run(0, "ann", small("random"))
	for _, c := range []struct{ old, now, says string }{
		{"horizon", "seed: 7\nhorizon", "the seed is 1 in ann and 7 in bob"},
		{"horizon: 30", "horizon: 31", "the horizon is 30 in ann and 31 in bob"},
		{"budget: 3", "budget: [2, 4]", "the budgets are [3] in ann and [2 4] in bob"},
		{"arms: 12", "arms: 13", "the number of arms is 12 in ann and 13 in bob"},
		{"arms: 12", "arms: 12, dynamics: hidden", `the option dynamics is "told" in ann and "hidden" in bob`},
		{"12}", "12, steepness: 2}, name: steep", "bob shares no problem with the rest; " +
			"steep in bob is not the same problem as rogue in ann:\n    the option steepness is 1 in ann and 2 in bob"},
		{"use: rogue", "use: bernoulli", `the plugin is "rogue" in ann and "bernoulli" in bob`},
	} {
		s.run(0, "bob", strings.Replace(small("random"), c.old, c.now, 1), "--shard", "1/1")
		s.contains(s.merge(2, "ann bob --out both"), c.says)
	}
	if s.glob("both") != nil {
		t.Error("a folder was made")
	}
}

func TestMergeKnowsFilesByTheirContent(t *testing.T) {
	s := newSpace(t)
	// No oracle plays the arm c.
	const arms = "id,d1,d2,q1,q2,k1,k2,theta,b0,a0\na,0,0,0,0,0,0,0.9,0,0\nb,0,0,0,0,0,0,0.5,0,0\nc,0,0,0,0,0,0,0.2,0,0\n"
	experiment := func(file, policy string) string {
		return "horizon: 9\nreplications: 2\nbudget: 1\nenvironments: [{use: rogue, with: {file: " + file + "}}]\n" +
			"policies: [" + policy + "]"
	}
	s.write("arms.csv", arms)
	s.write("data/people.csv", arms)
	s.run(0, "ann", experiment("arms.csv", "random"))
	s.run(0, "bob", experiment("data/people.csv", "cucb"))
	s.write("arms.csv", strings.Replace(arms, "0.2", "0.1", 1))
	s.run(0, "eve", experiment("arms.csv", "cucb"))

	s.merge(0, "ann bob --out both")
	s.hasRows("both", "rogue, 1: random", "rogue, 1: cucb")
	s.contains(s.merge(2, "ann eve --out other"), "the option file is arms.csv (SHA-256 ")
}

func TestMergeKeepsNamesakesApart(t *testing.T) {
	s := newSpace(t)
	s.run(0, "ann/out", small("random, {name: mine, use: cucb}"))
	s.run(0, "bob/out", small("random, {name: mine, use: ducb, sweep: {discount: [0.5, 0.9]}}"))
	s.run(0, "eve", small("{name: mine, use: swucb}"))
	s.contains(s.merge(0, "ann/out bob/out --out two"), "kept apart: mine [ann], mine [bob]")
	rows := []string{
		"rogue, 3: random", "rogue, 3: mine [ann]", "rogue, 3: mine [bob] (discount=0.5)", "rogue, 3: mine [bob] (discount=0.9)",
	}
	s.hasRows("two", rows...)

	// Merged again, the names still say whose each is, and what it has already is not doubled.
	s.merge(0, "two eve ann/out --out three")
	s.hasRows("three", append(rows, "rogue, 3: mine [eve]")...)
	for i, own := range []row{s.summary("ann/out")[1], s.summary("bob/out")[1], s.summary("bob/out")[2], s.summary("eve")[0]} {
		if merged := s.summary("three")[i+1]; merged["mean_reward"] != own["mean_reward"] || merged["regret"] != own["regret"] {
			t.Errorf("%v has become %v", own, merged)
		}
	}
}

func TestMergeKeepsOtherRunsOfOnePolicyApart(t *testing.T) {
	s := newSpace(t)
	s.write("mine.sh", "exec cobrah-policy-$WHICH\n") // which no key can see
	for out, policy := range map[string]string{"ann": "cucb", "bob": "random"} {
		s.env = []string{"WHICH=" + policy}
		s.run(0, out, small("{name: mine, command: [sh, mine.sh]}"))
	}
	s.merge(0, "ann bob --out both")
	s.hasRows("both", "rogue, 3: mine [ann]", "rogue, 3: mine [bob]")
	if rows := s.summary("both"); rows[0]["mean_reward"] == rows[1]["mean_reward"] {
		t.Error("one's runs have replaced the other's")
	}
}

func TestMergeOfExperimentsThatOverlapInPart(t *testing.T) {
	s := newSpace(t)
	const common = "horizon: 20\nenvironments:\n- {use: rogue, with: {arms: 12}}\n"
	s.run(0, "ann", common+"- {use: bernoulli, budget: 1}\nreplications: 3\nbudget: [2, 3]\npolicies: [cucb]")
	s.run(0, "bob", common+"replications: 2\nbudget: [3, 4]\nbound: false\nburn_in: 1\npolicies: [random]")
	said := s.merge(0, "ann bob --out both")
	s.hasRows("both", "rogue, 2: cucb", "rogue, 3: cucb", "rogue, 3: random", "rogue, 4: random", "bernoulli, 1: cucb")
	const fewer = "ann has 3 replications. The merge has only the first 2"
	s.contains(said, fewer, "only some folders have rogue at budget 2, rogue at budget 4, bernoulli at budget 1",
		"The bound of rogue is left out", "burn_in")
	s.contains(s.read("both/report.html"), fewer, "did not have this problem: random.", "cucb<br>from ann")
	if pairs := s.rows(s.read("both/comparisons.csv")); len(pairs) != 1 || pairs[0]["replications"] != "2" {
		t.Errorf("the comparisons are %v", pairs)
	}

	s.run(0, "eve", common+"- {use: bernoulli, with: {arms: 7}}\nreplications: 2\nbudget: 3\npolicies: [random]")
	const differs = "bernoulli in eve is not the same problem as bernoulli in ann"
	s.contains(s.merge(2, "ann eve --out both"), differs, "--keep-apart")
	s.contains(s.merge(0, "ann eve --out both --keep-apart"), differs) // in place of the first merge
	s.hasRows("both", "rogue, 2: cucb", "rogue, 3: cucb", "rogue, 3: random", "bernoulli [ann], 1: cucb", "bernoulli [eve], 3: random")
}

func TestMergeOfSweepsThatOverlap(t *testing.T) {
	s := newSpace(t)
	sweep := func(values, policy string) string {
		return "horizon: 10\nreplications: 2\nbudget: 1\nbound: false\npolicies: [" + policy + "]\n" +
			"environments: [{use: bernoulli, sweep: {" + values + "}}]"
	}
	s.run(0, "ann", sweep("arms: [4, 5]", "cucb"))
	s.run(0, "bob", sweep("arms: [5, 6], changes: [0, 1]", "random"))
	s.merge(0, "ann bob --out both")
	s.hasRows("both", "bernoulli [ann] (arms=4), 1: cucb", "bernoulli [ann] (arms=5), 1: cucb", "bernoulli [ann] (arms=5), 1: random",
		"bernoulli [bob] (arms=5, changes=1), 1: random", "bernoulli [bob] (arms=6, changes=0), 1: random",
		"bernoulli [bob] (arms=6, changes=1), 1: random")
}

func TestMergeAndOtherCommandsReplaceNoResults(t *testing.T) {
	s := newSpace(t)
	s.run(0, "ann", small("random"))
	s.run(0, "bob", small("cucb"))
	s.run(0, "eve", small("ducb"))
	s.run(0, "shard", small("ducb"), "--shard", "1/2")
	s.merge(0, "ann bob --out both")
	s.write("notes/todo.txt", "")
	before := s.snapshot(".")

	s.contains(s.merge(2, "ann bob --out ./bob/"), "one of the folders to merge")
	s.contains(s.merge(2, "ann bob --out eve"), "eve holds the results of the experiment e")
	s.contains(s.merge(2, "ann bob --out notes"), "holds other files")
	s.contains(s.merge(2, "ann shard --out new"), "merge the shards first")
	s.contains(s.merge(2, "ann --out new"), "name another to join it with")
	s.contains(s.run(2, "both", small("ducb")), "both is a merge of whole experiments")
	_, said := s.exits(2, "cobrah", "trace", "both", "--policy", "cucb")
	s.contains(said, "trace the run in the folder that it came from")
	if s.snapshot(".") != before {
		t.Error("a refused command has changed a file")
	}

	s.must(os.Remove(s.glob("bob/runs/*/*.run")[0]))
	s.must(os.Remove(s.glob("both/runs/*/*.run")[0]))
	s.contains(s.merge(2, "ann bob both --out new"),
		"bob is unfinished; give its `cobrah run` command again", "both is unfinished; give its `cobrah merge` command again")
}

// The folder has no makers, no option dynamics, an earlier bound for enrollment, and runs that failed.
func TestMergeWithAFolderOfFormat1(t *testing.T) {
	s := newSpace(t)
	s.must(os.CopyFS(s.path("old"), os.DirFS(filepath.Join(root, "testdata/results/format-1"))))
	s.run(0, "new", "horizon: 12\nreplications: 2\nburn_in: 2\nbudget: 2\npolicies: [random, cucb]\nenvironments:\n"+
		"- {use: rogue, with: {arms: 6, feedback: full}}\n- {use: enrollment, with: {arms: 6}}")
	s.contains(s.merge(1, "old new --out both"), "runs that failed: 2", "old has runs of a release before 0.3.0",
		"warning: enrollment: In old and new, the bounds differ")
	s.hasRows("both", "rogue, 2: cobrah-ff", "rogue, 2: random", "rogue, 2: flaky", "rogue, 2: cucb",
		"enrollment, 2: cobrah-ff", "enrollment, 2: random", "enrollment, 2: flaky", "enrollment, 2: cucb")
	near(t, "the bound", s.summary("both")[7].number("bound"), s.summary("new")[3].number("bound"))
	for _, old := range s.summary("old") {
		i := slices.IndexFunc(s.summary("both"), func(r row) bool {
			return r["environment"] == old["environment"] && r["policy"] == old["policy"]
		})
		for _, column := range []string{"replications", "failed", "mean_reward", "regret"} {
			near(t, column, s.summary("both")[i].number(column), old.number(column))
		}
	}
	s.contains(s.read("both/report.html"), "round 7: I give up")
}

func TestMergeOfAnEnvironmentPlugin(t *testing.T) {
	s := newSpace(t)
	s.withPythonSDK()
	const source = `import cobrah
class Coins:
    def __init__(self, episode): self.means = [float(word) for word in open("means.txt").read().split()]
    def known(self): return cobrah.Knowledge()
    def step(self, t, played): return cobrah.Result({played[0]: 1.0}, 1.0, self.means[played[0]] / 1)
    def oracle(self, t): return [0]
cobrah.serve_environment(lambda options: cobrah.World(arms=2, new=Coins, oracle="It plays arm 0."), name="coins")
`
	run := func(out, code, means string) {
		s.write("coins.py", code)
		s.write("means.txt", means)
		s.run(0, out, "horizon: 5\nreplications: 2\nbudget: 1\npolicies: [{use: random, name: "+out+"}]\n"+
			"environments: ["+entry(python(t)+" coins.py")+"]", "--workers", "1")
	}
	run("ann", source, "0.9 0.2")
	run("commented", source+"# Two coins.\n", "0.9 0.2")
	run("halved", strings.Replace(source, "/ 1", "/ 2", 1), "0.9 0.2")
	run("unseen", source, "0.9 0.1")

	s.contains(s.merge(0, "ann commented --out both"), "warning: coins: In ann and commented, the environment's code differs, in coins.py")
	s.contains(s.read("both/report.html"), "code differs, in coins.py", "the environment in Python 3.")
	s.contains(s.merge(2, "ann halved --out other"), "the oracle's runs differ: replication 1 at budget 1, from round 1", "coins.py")
	s.contains(s.merge(2, "ann unseen --out other"), "the content of means.txt")
}

func TestMergeSaysWhenProcessorsRoundDifferently(t *testing.T) {
	if runtime.GOARCH != "amd64" || !cpu.X86.HasFMA || os.Getenv("GOAMD64") >= "v3" {
		t.Skip("it takes an amd64 whose fused multiply-add can be turned off")
	}
	s := newSpace(t)
	s.run(0, "with", small("random"))
	s.run(0, "first", small("random"), "--shard", "1/2")
	s.env = []string{"GODEBUG=cpu.fma=off"}
	s.run(0, "without", small("cucb"))
	s.run(0, "second", small("random"), "--shard", "2/2")

	s.contains(s.merge(0, "first second --out whole"),
		"processors that round differently: amd64 with FMA (first) and amd64 without FMA (second)")
	const explained = "their rewards differ in the last digits, because the processors round differently"
	s.contains(s.merge(0, "with without --out both --answer answer.json"), explained)
	s.contains(s.read("answer.json"), explained)
	s.contains(s.read("both/report.html"), explained, "The runs came from processors that round differently")
}
