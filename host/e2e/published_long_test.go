//go:build unix && long

package e2e

import (
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/merge"
	"cobrah/host/internal/experiments/pack"
	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/experiments/runner"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/machine"
)

const measureAnew = "the published pack is stale; run `make leaderboard`"

func TestLongThePublishedPackIsNotStale(t *testing.T) {
	s := newSpace(t)
	launcher, err := launch.New()
	s.must(err)
	defer launcher.Close()
	e, err := experiment.Load("leaderboard")
	s.must(err)
	p, err := plan.Make(t.Context(), launcher, e)
	s.must(err)
	play := func(series results.Series) (*results.Record, error) {
		return runner.PlayFirst(t.Context(), p, series, machine.FindMemory())
	}

	// This plays every oracle, and holds the preset's problems and options to the pack's.
	policies := len(p.Manifest.Policies)
	never := func(results.Series) bool { return false }
	_, err = merge.Against{Plan: p, Pack: pack.Published, Play: play, IsFresh: never}.Take(t.Context())
	if err != nil {
		t.Fatalf("%s: %v", measureAnew, err)
	}
	if gained := p.Manifest.Policies[policies:]; len(gained) > 0 {
		t.Fatalf("%s: the preset has no %s", measureAnew, gained[0].Name)
	}
	if tasks := p.Manifest.Tasks(); len(tasks) > 0 {
		t.Fatalf("%s: it lacks %v", measureAnew, tasks[0].Series)
	}

	// Only within one release is a choice between near-equal arms put down to another kind of processor.
	published, err := pack.Open(pack.Published, "")
	s.must(err)
	if release := published.Manifest.Cobrah; release != p.Manifest.Cobrah {
		t.Errorf("%s: it is of the release %s", measureAnew, release)
	}

	sample := sampleCells(p.Manifest.AllSeries())
	t.Logf("playing %d cells", len(sample))
	for _, packed := range sample {
		played := packed
		played.Packed = nil
		now, err := play(played)
		s.must(err)
		then, _, _ := published.Load(packed, 1)
		if here, there := results.MakerOf(now).Processor, results.MakerOf(then).Processor; here != there {
			t.Skipf("the pack was measured on %s, and %s rounds otherwise", there, here)
		}

		same := now.Bound == then.Bound
		if packed.Kind != results.Bounds {
			a, b := results.OutlineOf(played, now), results.OutlineOf(packed, then)
			same = a.Choices == b.Choices && a.Total == b.Total && a.Realised == b.Realised
		}
		if !same {
			t.Errorf("%s: %v has changed", measureAnew, packed)
		}
	}
}

// sampleCells draws, with a fixed seed, a problem for each policy and each candidate of a tune, for each policy's plugin
// on each environment's plugin, and for the bound of each environment's plugin. It also draws a policy for each problem.
func sampleCells(all []results.Series) (sample []results.Series) {
	random := rand.New(rand.NewPCG(1, 1))
	random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	covered := map[[2]any]bool{}
	for _, s := range all {
		var covers [][2]any
		switch s.Kind {
		case results.Bounds:
			covers = [][2]any{{s.Kind, s.Environment.Plugin.Plugin}}
		case results.PolicyRuns:
			covers = [][2]any{{s.Policy}, {s.Policy.Plugin, s.Environment.Plugin.Plugin}, {s.Environment, s.Budget}}
		}
		if slices.ContainsFunc(covers, func(what [2]any) bool { return !covered[what] }) {
			sample = append(sample, s)
		}
		for _, what := range covers {
			covered[what] = true
		}
	}
	return sample
}

// The guide's first command with a pack runs ducb under a new name, which must get every number that the
// pack has for it.
func TestLongTwoPeopleJoinThePublishedLeaderboard(t *testing.T) {
	s := newSpace(t)
	steps := s.blocks("docs/guides/share-results.md", "sh")[2:]
	printed, said := s.exits(0, "sh", "-ec", strings.Join(steps, ""))
	s.contains(said, "300 runs to do")
	s.contains(printed, "From the pack published", "every row but mine.", "every row but mine [ann] and mine [bob].")

	runs := map[string][]row{}
	for _, r := range s.rows(s.read("results/all/replications.csv")) {
		policy := r["policy"]
		if r["failed"] != "0" {
			t.Errorf("a run failed: %v", r)
		}
		delete(r, "policy")
		runs[policy] = append(runs[policy], r)
	}
	if len(runs["mine [ann]"]) != 300 || !slices.EqualFunc(runs["mine [ann]"], runs["ducb"], maps.Equal) {
		t.Errorf("%s: the runs of ducb are not those in it", measureAnew)
	}
	s.nobodyPassesTheOracleOfHabits(s.summary("results/all"))
}

func TestLongTheLeaderboardsTablesAreThoseOfThePack(t *testing.T) {
	s := newSpace(t)
	const mostBytes = 3_000_000
	if size := len(s.read(filepath.Join(root, "experiments/leaderboard.pack"))); size > mostBytes {
		t.Errorf("the pack has %d bytes", size)
	}
	page := s.read(filepath.Join(root, "docs/leaderboard.md"))
	s.write("page.md", page)
	s.exits(0, "go", "run", "-C", root, "./bench/leaderboard", filepath.Join(bin, "cobrah"), "published",
		s.path("page.md"))
	if s.read("page.md") != page {
		t.Error("the tables of docs/leaderboard.md are not the pack's; run `make leaderboard`")
	}
}
