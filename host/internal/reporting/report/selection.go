package report

import (
	"cmp"
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/stats"
)

// A sweep can have thousands of rows or problems. This file chooses those that are drawn and shown.
// The CSV files hold them all.

const (
	// drawnOfSweep is how many rows of a long sweep get curves.
	drawnOfSweep = 5
	// mostDrawn bounds the lines, or panels, of a figure.
	mostDrawn = 40
	// A figure of up to mostNamed lines, which is the number of colours, names them all. One of more names namedOfMany.
	mostNamed, namedOfMany = 10, 6
	// featuredOfSweep is how many problems of a long sweep get figures, and a table on the page.
	featuredOfSweep = 6
)

// drawable returns the rows that figures show, of some that are ranked.
func drawable[T any](ranked []T, policy func(T) *results.Plugin) []T {
	kept := analysis.Shortlist(ranked, drawnOfSweep, policy)
	return kept[:min(len(kept), mostDrawn)]
}

// drawn returns the standings in a contest's figures, by rank.
func drawn(c *analysis.Contest) []*analysis.Standing {
	return slices.DeleteFunc(drawable(c.Ranking, (*analysis.Standing).Plugin), func(s *analysis.Standing) bool {
		return s.Reward.N == 0
	})
}

// countNamed returns how many of a figure's lines get a name and a colour.
func countNamed(lines int) int {
	if lines > mostNamed {
		return namedOfMany
	}
	return lines
}

// emphasise takes lines by rank, and mutes those that get no name.
func emphasise(lines []figure.Line) []figure.Line {
	for i := countNamed(len(lines)); i < len(lines); i++ {
		lines[i].Style = lines[i].Style.Muted()
	}
	return lines
}

// track is one policy's finished standings in several contests.
type track struct {
	policy    *results.Plugin
	standings []*analysis.Standing
	reward    float64 // their mean
}

// tracksOf returns those to draw, by their reward.
func tracksOf(contests []*analysis.Contest) []track {
	name := func(s *analysis.Standing) string { return s.Policy.Name }
	var tracks []track
	for _, standings := range groupBy(finishedStandings(contests), name) {
		reward := meanReward(standings).Mean()
		tracks = append(tracks, track{policy: standings[0].Policy, standings: standings, reward: reward})
	}
	slices.SortStableFunc(tracks, func(a, b track) int { return cmp.Compare(b.reward, a.reward) })
	return drawable(tracks, func(t track) *results.Plugin { return t.policy })
}

func finishedStandings(contests []*analysis.Contest) []*analysis.Standing {
	var standings []*analysis.Standing
	for _, c := range contests {
		standings = append(standings, c.Finished()...)
	}
	return standings
}

// meanReward averages standings within each replication, since they share its luck, and has a value for each.
func meanReward(standings []*analysis.Standing) stats.Sample {
	var means stats.Sample
	for replication := range standings[0].Runs {
		var rewards stats.Sample
		for _, s := range standings {
			if run := s.Runs[replication]; run.Finished() {
				rewards.Add(run.Reward)
			}
		}
		if rewards.N > 0 {
			means.Add(rewards.Mean())
		}
	}
	return means
}

// featured returns every contest but, of an entry with very many, a few from the highest reward to the lowest.
func featured(contests []*analysis.Contest) []*analysis.Contest {
	var kept []*analysis.Contest
	for _, own := range groupBy(contests, func(c *analysis.Contest) string { return c.Environment.EntryName() }) {
		if len(own) > analysis.LongSweep {
			slices.SortStableFunc(own, func(a, b *analysis.Contest) int {
				return cmp.Compare(b.Ranking[0].Reward.Mean(), a.Ranking[0].Reward.Mean())
			})
			own = spread(own, featuredOfSweep)
		}
		kept = append(kept, own...)
	}
	return kept
}

// spread returns count items at even steps, from the first to the last.
func spread[T any](items []T, count int) []T {
	var kept []T
	for i := range count {
		kept = append(kept, items[i*(len(items)-1)/(count-1)])
	}
	return kept
}
