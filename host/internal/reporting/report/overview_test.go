package report

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"cobrah/host/internal/experiments/results"
)

// rewards are a problem's rewards a round, by replication. A problem lacks the bound or the oracle if that is nil.
type rewards struct{ bound, oracle, rest, best, worst []float64 }

// overviewFolder has the problem "helped", on which the policy "best" scores 1 and "worst" 0.5, and the given problem,
// named "other".
func overviewFolder(t *testing.T, other rewards) *results.Folder {
	replications := len(other.rest)
	var helped rewards
	for range replications {
		helped = rewards{
			bound:  append(helped.bound, 5),
			oracle: append(helped.oracle, 5),
			rest:   append(helped.rest, 1),
			best:   append(helped.best, 5),
			worst:  append(helped.worst, 3),
		}
	}
	problems := map[string]rewards{"helped": helped, "other": other}

	m := &results.Manifest{
		Replications: replications,
		Policies:     []results.Plugin{{Name: "best", Key: "best"}, {Name: "worst", Key: "worst"}},
	}
	for _, name := range []string{"helped", "other"} {
		hasBound := problems[name].bound != nil
		m.Environments = append(m.Environments, results.Environment{
			Plugin: results.Plugin{Name: name, Key: name}, Arms: 4, Horizon: 1, Budgets: []int{1},
			PaysAtRest: true, Bound: hasBound, RestWithoutBound: !hasBound,
		})
	}

	folder := &results.Folder{Dir: t.TempDir(), Manifest: m}
	earning := func(reward float64) *results.Record {
		choices := results.AppendChoice(nil, []uint32{0})
		return &results.Record{Rewards: []float64{reward}, ExpectedRewards: []float64{reward}, Choices: choices}
	}
	for _, c := range m.Problems() {
		own := problems[c.Environment.Name]
		for i := range replications {
			oracle := earning(0)
			oracle.NoOracle = true
			if own.oracle != nil {
				oracle = earning(own.oracle[i])
			}
			if own.bound != nil {
				must(t, folder.Save(*c.Bound, i+1, &results.Record{Bound: own.bound[i]}))
			}
			must(t, folder.Save(c.Oracle, i+1, oracle))
			must(t, folder.Save(*c.Rest, i+1, earning(own.rest[i])))
			must(t, folder.Save(c.Policies[0], i+1, earning(own.best[i])))
			must(t, folder.Save(c.Policies[1], i+1, earning(own.worst[i])))
		}
	}
	return folder
}

func TestTheOverviewLeavesOutAProblemWithoutGain(t *testing.T) {
	five := []float64{5, 5, 5}
	unlucky := []float64{4.8, 4.9, 4.85} // below the bound in every replication, and by the t interval
	mixed := []float64{4.5, 5.2, 4.9}
	lower := []float64{4, 4.1, 3.9}
	for name, other := range map[string]rewards{
		"plays do nothing":          {bound: five, oracle: unlucky, rest: unlucky, best: unlucky, worst: unlucky},
		"plays only harm":           {bound: five, oracle: unlucky, rest: unlucky, best: unlucky, worst: lower},
		"plays change the luck":     {bound: five, oracle: unlucky, rest: mixed, best: five, worst: unlucky},
		"there is no oracle":        {bound: five, rest: unlucky, best: unlucky, worst: unlucky},
		"there is no bound":         {oracle: five, rest: mixed, best: five, worst: unlucky},
		"the leader gains by luck":  {rest: mixed, best: five, worst: unlucky},
		"there is one replication":  {bound: five[:1], oracle: lower[:1], rest: lower[:1], best: lower[:1], worst: lower[:1]},
		"the bound is playing none": {bound: five, oracle: lower, rest: five, best: lower, worst: lower},
	} {
		t.Run(name, func(t *testing.T) {
			folder := overviewFolder(t, other)
			var terminal bytes.Buffer
			_, err := Write(folder, 1, &terminal)
			must(t, err)
			contains(t, read(t, folder, "overview.csv"), "\nbest,1,1,", "\nworst,1,0.5,")
			contains(t, read(t, folder, "report.html"), "The overview leaves out other, where the runs show no gain")
			_, lastTable, _ := strings.Cut(terminal.String(), "other, budget 1")
			contains(t, lastTable, "This problem is left out of the overview.")
			if count := strings.Count(terminal.String(), "no gain"); count != 1 {
				t.Errorf("%d problems are said to show no gain", count)
			}
		})
	}
}

func TestTheOverviewSaysThatItRanksByRewardWhereTheTablesDoNot(t *testing.T) {
	folder := overviewFolder(t, rewards{rest: []float64{10, 12}, best: []float64{14, 16}, worst: []float64{11, 13}})
	folder.Manifest.RankBy = "gini"
	contains(t, analyse(t, folder).overviewHeadline(), "ranks by mean reward, and only each problem's own table by gini")
}

func TestTheOverviewScoresAProblemWithGain(t *testing.T) {
	for name, c := range map[string]struct {
		other       rewards
		best, worst float64
		scale       string
	}{
		"two replications far apart": {
			other: rewards{
				bound: []float64{3, 21}, oracle: []float64{3, 21}, rest: []float64{1, 3},
				best: []float64{2, 20}, worst: []float64{1, 7},
			},
			best: 0.9, worst: 0.2, scale: "100 is the bound that no policy can pass, and 0 is playing nothing.",
		},
		"one lucky replication": {
			other: rewards{
				bound: []float64{5, 5, 5, 5, 5, 5}, oracle: []float64{5, 5, 5, 5, 5, 5}, rest: []float64{6, 0, 0, 0, 0, 0},
				best: []float64{5, 5, 5, 5, 5, 5}, worst: []float64{6, 0, 0, 0, 0, 0},
			},
			best: 1, worst: 0,
		},
		"a policy gains where the oracle does not": {
			other: rewards{
				bound: []float64{5, 5}, oracle: []float64{1, 1}, rest: []float64{1, 1},
				best: []float64{4, 4}, worst: []float64{1, 1},
			},
			best: 0.75, worst: 0,
		},
		"costs, and no bound": {
			other: rewards{
				oracle: []float64{-2, -4}, rest: []float64{-10, -12},
				best: []float64{-4, -6}, worst: []float64{-8, -10},
			},
			best: 0.75, worst: 0.25, scale: "or the oracle's reward if there is no bound, and 0 is playing nothing.",
		},
		"neither a bound nor an oracle": {
			other: rewards{rest: []float64{10, 12}, best: []float64{14, 16}, worst: []float64{11, 13}},
			best:  1, worst: 0.25, scale: "or the leader's reward if there is neither a bound nor an oracle",
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := analyse(t, overviewFolder(t, c.other))
			for i, want := range []float64{c.best, c.worst} {
				if got := r.overall[i].Scores[1]; !(math.Abs(got-want) < 1e-12) {
					t.Errorf("%s scores %v, want %v", r.overall[i].Policy.Name, got, want)
				}
			}
			contains(t, r.overviewCaption(), c.scale)
			if hasColumn := strings.Count(string(r.markdown()), "| none to bound |") == 2; hasColumn != (c.other.bound != nil) {
				t.Errorf("the ranking is\n%s", r.markdown())
			}
		})
	}
}

func TestPlayingNothingIsReportedWithoutABound(t *testing.T) {
	folder := overviewFolder(t, rewards{rest: []float64{10, 12}, best: []float64{14, 16}, worst: []float64{11, 13}})
	write(t, folder)
	contains(t, read(t, folder, "ranking.md"), "Playing nothing earns 11.00.")
	contains(t, read(t, folder, "summary.csv"), ",,,,11,,,") // between the empty regret_slope and share_of_gain
}
