package report

import (
	"cmp"
	"math"
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/stats"
)

// A sweep can have thousands of rows or problems. This file chooses those that are drawn and shown, and gives each row
// its style. The CSV files hold them all.

const (
	// drawnOfSweep is how many rows of a long sweep get curves.
	drawnOfSweep = 5
	// mostDrawn bounds the lines, or panels, of a figure.
	mostDrawn = 40
	// A figure names all its lines if it has at most mostNamed, the number of colours. Of more it names namedOfMany.
	mostNamed, namedOfMany = 10, 6
	// featuredOfSweep is how many problems of a long sweep get figures, and a table on the page.
	featuredOfSweep = 6
)

// drawable returns the rows that figures show, of rows that are ranked from the best.
func drawable[T any](ranked []T, policy func(T) *results.Plugin) []T {
	kept := analysis.Shortlist(ranked, drawnOfSweep, policy)
	return kept[:min(len(kept), mostDrawn)]
}

// drawn returns the results that a problem's figures show, in order of rank.
func drawn(problem *analysis.Problem) []*analysis.Result {
	ranked := drawable(problem.Ranking, (*analysis.Result).Plugin)
	return slices.DeleteFunc(ranked, func(result *analysis.Result) bool { return result.Finished == 0 })
}

// countNamed returns how many of a figure's lines get a name and a colour.
func countNamed(lines int) int {
	if lines > mostNamed {
		return namedOfMany
	}
	return lines
}

// emphasise takes lines in order of rank, and mutes those that get no name.
func emphasise(lines []figure.Line) []figure.Line {
	for i := countNamed(len(lines)); i < len(lines); i++ {
		lines[i].Style = lines[i].Style.Muted()
	}
	return lines
}

// track is one policy's finished results in several problems.
type track struct {
	policy  *results.Plugin
	results []*analysis.Result
	reward  float64 // the mean over those results
}

// policyTracks returns a track for each policy that is drawn across some problems, the highest mean reward first.
func policyTracks(problems []*analysis.Problem) []track {
	var tracks []track
	for _, rows := range groupBy(finishedResults(problems), policyName) {
		reward := pooledReward(rows).Mean()
		tracks = append(tracks, track{policy: rows[0].Policy, results: rows, reward: reward})
	}
	slices.SortStableFunc(tracks, func(a, b track) int { return cmp.Compare(b.reward, a.reward) })
	return drawable(tracks, func(t track) *results.Plugin { return t.policy })
}

func policyName(result *analysis.Result) string { return result.Policy.Name }

func finishedResults(problems []*analysis.Problem) []*analysis.Result {
	var rows []*analysis.Result
	for _, problem := range problems {
		rows = append(rows, problem.Finished()...)
	}
	return rows
}

// pooledReward returns the mean reward of several results as a sample over replications. The results are averaged
// within each replication first, since they share its luck and so are not independent.
func pooledReward(rows []*analysis.Result) stats.Sample {
	var means stats.Sample
	for i := range rows[0].Replications() {
		var rewards stats.Sample
		for _, result := range rows {
			if reward := result.Values(analysis.MeanReward)[i]; !math.IsNaN(reward) {
				rewards.Add(reward)
			}
		}
		if rewards.N > 0 {
			means.Add(rewards.Mean())
		}
	}
	return means
}

// featured returns the problems that get figures. These are all of them, except that an entry with a long sweep has
// only a few, at even steps from the highest reward to the lowest.
func featured(problems []*analysis.Problem) []*analysis.Problem {
	var kept []*analysis.Problem
	entryOf := func(problem *analysis.Problem) string { return problem.Environment.EntryName() }
	for _, own := range groupBy(problems, entryOf) {
		if len(own) > analysis.LongSweep {
			slices.SortStableFunc(own, func(a, b *analysis.Problem) int {
				return cmp.Compare(b.TopEarner().Mean(analysis.MeanReward), a.TopEarner().Mean(analysis.MeanReward))
			})
			own = spread(own, featuredOfSweep)
		}
		kept = append(kept, own...)
	}
	return kept
}

// spread returns count of the items, at even steps from the first to the last.
func spread[T any](items []T, count int) []T {
	var kept []T
	for i := range count {
		kept = append(kept, items[i*(len(items)-1)/(count-1)])
	}
	return kept
}

// stylesOf gives each row one style for all tables and figures. There are fewer colours than styles. So, in the
// experiment's order, each row that a figure names takes the first free style whose colour is not that of a row named
// in the same figure. The other rows take the styles that are left.
func stylesOf(policies []results.Plugin, problems []*analysis.Problem) map[string]figure.Style {
	var rows []string
	for _, variants := range groupBy(policies, func(p results.Plugin) string { return p.Row() }) {
		rows = append(rows, variants[0].Row())
	}
	var free []figure.Style
	for i := range rows {
		free = append(free, figure.PolicyStyle(i))
	}

	neighbours := namedTogether(problems)
	styles := map[string]figure.Style{}
	for _, row := range rows {
		if neighbours[row] == nil {
			continue
		}
		taken := map[string]bool{}
		for _, neighbour := range neighbours[row] {
			if style, has := styles[neighbour]; has {
				taken[style.Colour()] = true
			}
		}
		first := max(0, slices.IndexFunc(free, func(style figure.Style) bool { return !taken[style.Colour()] }))
		styles[row] = free[first]
		free = slices.Delete(free, first, first+1)
	}
	for _, row := range rows {
		if neighbours[row] == nil {
			styles[row] = free[0]
			free = free[1:]
		}
	}
	return styles
}

// namedTogether returns, for each row that some problem's curves name, the rows that are named in the same figures.
func namedTogether(problems []*analysis.Problem) map[string][]string {
	neighbours := map[string][]string{}
	for _, problem := range problems {
		ranked := drawn(problem)
		var names []string
		for _, result := range ranked[:countNamed(len(ranked))] {
			names = append(names, result.Policy.Name)
		}
		for _, name := range names {
			neighbours[name] = append(neighbours[name], names...)
		}
	}
	return neighbours
}
