//go:build unix && long

package e2e

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
)

// eachRelease runs a test for each commit in .ci/releases, with the folder in which that release is built.
func eachRelease(t *testing.T, test func(s *space, release string)) {
	t.Parallel()
	need(t, "history")
	for commit, build := range releaseBuilds() {
		t.Run(commit, func(t *testing.T) {
			s := newSpace(t)
			dir, err := build()
			s.must(err)
			test(s, dir)
		})
	}
}

// releaseBuilds gives each released commit a function that builds it, the first time that it is called.
var releaseBuilds = sync.OnceValue(func() map[string]func() (string, error) {
	commits, err := os.ReadFile(filepath.Join(root, ".ci/releases"))
	if err != nil {
		panic(err)
	}
	builds := map[string]func() (string, error){}
	for commit := range strings.FieldsSeq(string(commits)) {
		builds[commit] = sync.OnceValues(func() (string, error) { return buildRelease(commit) })
	}
	return builds
})

// buildRelease unpacks a commit, and builds its host and the policies that the tests run, as its Makefile would.
func buildRelease(commit string) (dir string, err error) {
	const script = `
		repository=$0 commit=$1 dir=$2
		shift 2
		mkdir -p "$dir"
		git -C "$repository" archive "$commit" | tar -x -C "$dir"
		ln -sfn "$repository/sdk/node/node_modules" "$dir/sdk/node/"
		cd "$dir"
		CGO_ENABLED=0 go build -trimpath -buildvcs=false -tags=grpcnotrace -ldflags=-s -o bin/.built/ \
			./host $(printf './plugins/%s ' "$@")
		ln -f bin/.built/host bin/cobrah
		for policy; do ln -f "bin/.built/$policy" "bin/cobrah-policy-$policy"; done`
	dir = filepath.Join(root, "bin/.releases", commit)
	policies := append(strings.Split(releasedPolicies, ", "), "round-robin")
	arguments := append([]string{"-ec", script, root, commit, dir}, policies...)
	if out, err := exec.Command("sh", arguments...).CombinedOutput(); err != nil {
		return "", fmt.Errorf("cannot build release %s: %w\n%s", commit, err, out)
	}
	return dir, nil
}

func identical(a, b string) bool { return a == b }

// Round-robin is left out where choices are compared: a355f73 broke its ties by number.
const releasedPolicies = "lookahead, thompson, cobrah-sb, cobrah-ff, cucb, ducb, swucb, random"

func TestLongReleasedBinariesGiveTheSameNumbers(t *testing.T) {
	eachRelease(t, func(s *space, release string) {
		s.write("e.yaml", mixed+"policies: ["+releasedPolicies+"]")
		s.exits(0, release+"/bin/cobrah", "run", "e.yaml", "--out", "then")
		s.exits(0, "cobrah", "run", "e.yaml", "--out", "now")
		s.sameColumns("summary.csv", s.read("then/summary.csv"), s.read("now/summary.csv"), identical)
		s.env = []string{"COBRAH_PLUGIN_PATH=" + release + "/bin"}
		served := regexp.MustCompile(`use: (\w+)`).ReplaceAllString(mixed, fmt.Sprintf("command: [%q, serve, $1]", release+"/bin/cobrah"))
		s.run(0, "old-plugins", served+"policies: ["+releasedPolicies+"]")
		s.sameSummary("now", "old-plugins")
		s.contains(s.read("old-plugins/manifest.json"), fmt.Sprintf("%x", sha256.Sum256([]byte(s.read(release+"/bin/cobrah-policy-cucb")))))
		s.exits(0, "cobrah", "check", "round-robin")

		const markov = "horizon: 30\nreplications: 2\nbudget: 5\nenvironments: [markov]\npolicies: [cucb, ducb, swucb, random]"
		s.run(0, "old-on-markov", markov)
		s.env = nil
		s.run(0, "markov", markov)
		s.sameSummary("markov", "old-on-markov")
	})
}

func TestLongReleasedFoldersOpenWhole(t *testing.T) {
	eachRelease(t, func(s *space, release string) {
		old := release + "/bin/cobrah"
		s.write("e.yaml", mixed+"policies: [cobrah-ff, round-robin, {command: [rascal, reports]}]")
		s.exits(1, old, "run", "e.yaml", "--out", "then")
		s.must(os.CopyFS(s.path("reported"), os.DirFS(s.path("then"))))
		s.exits(0, "sh", "-c", "rm reported/*.csv reported/report.html; cobrah report reported")
		for _, shard := range []string{"1", "2"} {
			s.exits(1, old, "run", "e.yaml", "--out", shard, "--shard", shard+"/2")
		}
		s.exits(1, "cobrah", "merge", "1", "2", "--out", "merged")
		rounds, _ := s.exits(0, old, "export", "then")
		for _, folder := range []string{"reported", "merged"} {
			for _, table := range []string{"summary", "comparisons", "curves", "histograms"} {
				s.sameColumns(table, s.read("then/"+table+".csv"), s.read(folder+"/"+table+".csv"), identical)
			}
			now, _ := s.exits(0, "cobrah", "export", folder)
			s.sameColumns("the export", rounds, now, identical)
			s.contains(s.read(folder+"/report.html"), "round 7: I give up")
		}
	})
}

func TestLongReleasedArmsFilesAndCommandsWork(t *testing.T) {
	eachRelease(t, func(s *space, release string) {
		old := release + "/bin/cobrah"
		s.must(os.CopyFS(s.dir, os.DirFS(release+"/examples")))
		s.exits(0, old, "fit", "visits.csv", "--period", "week", "--out", "arms.csv")
		recommend := strings.Fields("recommend --arms arms.csv --log visits.csv --period week --budget 6 --all")
		then, _ := s.exits(0, append([]string{old}, recommend...)...)
		now, _ := s.exits(0, append([]string{"cobrah"}, recommend...)...)
		s.sameColumns("the list", then, now, identical)
		first := s.rows(now)[0]["id"]
		s.write("roster.csv", "id,joined\n"+strings.ReplaceAll("p01,\np02,\np03,\n", first+",\n", "")+"new,2025-10-13\n")
		list, said := s.exits(0, append(append([]string{"cobrah"}, recommend...), "--roster", "roster.csv", "--policy", release+"/bin/cobrah-policy-cobrah-ff")...)
		readsRosters := filepath.Base(release) != "a355f73"
		if strings.Contains(said, "could not be told that 1 person joined late") == readsRosters {
			t.Errorf("the release's policy reads rosters: %v, and yet:\n%s", readsRosters, said)
		}
		s.contains(list, "\nnew,")
		if strings.Contains(list, first) {
			t.Errorf("%s has left, and is in:\n%s", first, list)
		}
		presets, _ := filepath.Glob(release + "/experiments/*.yaml")
		for _, file := range append(presets, "cohort.yaml") {
			s.exits(0, "cobrah", "submit", file, "--shards", "1", "--dry-run")
		}
		help, _ := s.exits(0, old, "--help")
		commands := regexp.MustCompile(`(?m)^  ([a-z]+)  `).FindAllStringSubmatch(help, -1)
		for _, command := range commands {
			then, _ := s.exits(0, old, command[1], "--help")
			now, _ := s.exits(0, "cobrah", command[1], "--help")
			s.contains(now, regexp.MustCompile(`(?m)^ +--[a-z-]+ `).FindAllString(then, -1)...)
		}
		if len(commands) < 12 {
			t.Errorf("only these commands were found: %v", commands)
		}
	})
}

// A project of the release runs with the SDK that it was given, and gives the same with today's in its place.
func TestLongReleasedProgramsRunOnEachSDK(t *testing.T) {
	t.Parallel()
	for _, project := range []string{"policy go", "policy python", "policy node", "environment go", "environment python"} {
		t.Run(project, func(t *testing.T) {
			kind, language, _ := strings.Cut(project, " ")
			if language != "go" {
				need(t, language)
			}
			eachRelease(t, func(s *space, release string) {
				s.exits(0, release+"/bin/cobrah", "new", kind, "p", "--lang", language)
				s.exits(0, "make", "-C", "p")
				s.exits(0, "cobrah", "run", "p/experiment.yaml", "--out", "then")
				s.exits(0, "cobrah", "new", kind, "today", "--lang", language)
				s.exits(0, "sh", "-ec", "rm -rf p/cobrah p/bin p/node_modules; cp -R today/cobrah p; export GOFLAGS=\"$GOFLAGS -mod=mod\"; make -C p; make -C p test")
				if _, messages := s.exits(0, "cobrah", "run", "p/experiment.yaml", "--out", "now"); strings.Contains(messages, " 0 runs to do") {
					t.Error("nothing ran")
				}
				s.sameSummary("then", "now")
			})
		})
	}
}

func TestLongReleasedBinariesAreBaselinesAmongActions(t *testing.T) {
	eachRelease(t, func(s *space, release string) {
		s.env = []string{"COBRAH_PLUGIN_PATH=" + release + "/bin"}
		s.sameAsWithThatPlayAlone("cucb", "swucb", "random")
	})
}

func TestLongReleasedBinariesFollowAHistoryAndRefusals(t *testing.T) {
	eachRelease(t, func(s *space, release string) {
		old := "{name: old, command: [" + release + "/bin/cobrah-policy-cucb], budget: 2}"
		s.run(0, "out", "horizon: 30\nreplications: 2\nbudget: 3\nhistory: {rounds: 10}\n"+
			"environments: [{command: [pupil, environment], with: {arms: 12, refuses: 3}}]\n"+
			"policies: [{use: cucb, budget: 2}, "+old+"]")
		summary := s.summary("out")
		s.hasCells(summary[1:], []row{{"mean_reward": summary[0]["mean_reward"], "refused": summary[0]["refused"]}})
	})
}
