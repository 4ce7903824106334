package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

// listing joins words as a sentence would.
func listing(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}

// alike returns the names of each set of items that have the same key.
func alike[T any, K comparable](items []T, key func(T) K, name func(T) string) (sets []string) {
	for _, members := range groups(items, key) {
		var names []string
		for _, member := range members {
			names = append(names, name(member))
		}
		if len(names) > 1 {
			sets = append(sets, listing(names))
		}
	}
	return sets
}

// remarks says what a reader could not tell from a contest's numbers: which rows are the same, and what its grids came to.
func (r *report) remarks(c *analysis.Contest) (remarks []string) {
	for _, set := range alike(finished(c), func(s *analysis.Standing) analysis.Digest { return s.Digest }, func(s *analysis.Standing) string { return s.Policy.Name }) {
		remarks = append(remarks, "Identical choices in every run: "+set+".")
	}
	for _, members := range groups(finished(c), func(s *analysis.Standing) string { return s.Policy.Entry }) {
		var grid []analysis.Candidate
		for _, s := range members {
			grid = append(grid, analysis.Candidate{Series: s.Series, Reward: s.Reward})
		}
		if edge := edges(grid, func(p *results.Plugin) results.Values { return p.Swept }); edge != "" {
			remarks = append(remarks, fmt.Sprintf("For %s, %s.", members[0].Policy.Entry, edge))
		}
	}
	for _, s := range c.Ranking {
		if s.Candidates != nil {
			remarks = append(remarks, tuning(s))
		}
	}
	return remarks
}

func tuning(s *analysis.Standing) string {
	parts := []string{fmt.Sprintf("%s chose %s of the %d replications", s.Policy.Name, listing(chosen(s, "%s in %d")), len(s.Runs))}
	grid := slices.DeleteFunc(slices.Clone(s.Candidates), func(c analysis.Candidate) bool { return c.Reward.N == 0 })
	if edge := edges(grid, func(p *results.Plugin) results.Values { return p.Tuned }); edge != "" {
		parts = append(parts, edge)
	}
	for _, set := range alike(grid, func(c analysis.Candidate) analysis.Digest { return c.Digest }, func(c analysis.Candidate) string { return c.Policy.Tuned.String() }) {
		parts = append(parts, set+" give identical runs")
	}
	return strings.Join(parts, "; ") + "."
}

// edges says if a grid's best lies at the end of a range of numbers, beyond which the option allows more and a better may lie.
func edges(grid []analysis.Candidate, valuesOf func(*results.Plugin) results.Values) string {
	if len(grid) < 2 {
		return ""
	}
	best := slices.MaxFunc(grid, func(a, b analysis.Candidate) int { return cmp.Compare(a.Reward.Mean(), b.Reward.Mean()) })
	var ends results.Values
	for axis, v := range valuesOf(best.Policy) {
		own, _ := strconv.ParseFloat(v.Text, 64)
		var below, above, level bool
		for _, other := range grid {
			number, _ := strconv.ParseFloat(valuesOf(other.Policy)[axis].Text, 64)
			below, above, level = below || number < own, above || number > own, level || number != own && other.Reward.Mean() == best.Reward.Mean()
		}
		if v.Number && !v.Limit && !level && below != above {
			ends = append(ends, v)
		}
	}
	if ends == nil {
		return ""
	}
	return fmt.Sprintf("the best value lies at the edge of the grid (%s), and a better one may lie beyond", ends)
}

// sameWorlds says which values of an environment's sweep make no difference to any run.
func (r *report) sameWorlds() (remarks []string) {
	for _, part := range r.environmentSlices() {
		contests := slices.DeleteFunc(slices.Clone(part.contests), func(c *analysis.Contest) bool { return len(finished(c)) == 0 })
		for _, set := range alike(contests, func(c *analysis.Contest) (digests string) {
			for _, s := range c.Standings {
				digests += fmt.Sprintln(s.Digest)
			}
			return digests
		}, func(c *analysis.Contest) string { return c.Environment.Swept[part.axis:][:1].String() }) {
			remarks = append(remarks, fmt.Sprintf("In %s, %s give identical runs.", part.where(), set))
		}
	}
	return remarks
}

// unrepeatable returns, by a plugin's key, the complaint that its runs do not follow from their seeds.
func (r *report) unrepeatable() map[string]string {
	complaints := map[string]string{}
	for _, c := range r.contests {
		for _, s := range append(slices.Clip(c.Policies), c.Oracle) {
			if repeat, _ := r.folder.Repeat(s); repeat.Round > 0 && s.Policy != nil {
				complaints[s.Policy.Key] = repeat.Complaint(s)
			} else if repeat.Round > 0 {
				complaints[s.Environment.Key] = repeat.Complaint(s)
			}
		}
	}
	return complaints
}

// warnings are the complaints about a contest's plugins, one for each row.
func warnings(c *analysis.Contest, complaints map[string]string) (warnings []string) {
	warnings = slices.Clone(c.Environment.Warnings)
	if complaint := complaints[c.Environment.Key]; complaint != "" {
		warnings = append(warnings, complaint)
	}
	for _, row := range groups(c.Policies, func(s results.Series) string { return s.Policy.Row() }) {
		if i := slices.IndexFunc(row, func(s results.Series) bool { return complaints[s.Policy.Key] != "" }); i >= 0 {
			warnings = append(warnings, complaints[row[i].Policy.Key])
		}
	}
	return warnings
}
