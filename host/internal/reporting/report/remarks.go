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

// remarks says what a reader could not tell from a contest's numbers: which rows are the same, and what its sweeps
// and tunes came to.
func remarks(c *analysis.Contest) []string {
	var remarks []string
	digest := func(s *analysis.Standing) analysis.Digest { return s.Digest }
	name := func(s *analysis.Standing) string { return s.Policy.Name }
	for _, set := range alike(c.Finished(), digest, name) {
		remarks = append(remarks, "Identical choices in every run: "+set+".")
	}

	for _, members := range byEntry(c) {
		var grid []gridPoint
		for _, s := range members {
			grid = append(grid, gridPoint{values: s.Policy.Swept, reward: s.Reward.Mean()})
		}
		if edge := aboutEdge(grid); edge != "" {
			remarks = append(remarks, fmt.Sprintf("For %s, %s.", members[0].Policy.Entry, edge))
		}
	}

	for _, s := range c.Ranking {
		if s.Candidates != nil {
			remarks = append(remarks, aboutTune(s))
		}
	}
	return remarks
}

// byEntry groups the finished standings by the entry that was swept for them. Plain entries make one group.
func byEntry(c *analysis.Contest) [][]*analysis.Standing {
	return groupBy(c.Finished(), func(s *analysis.Standing) string { return s.Policy.Entry })
}

func aboutTune(s *analysis.Standing) string {
	picks := listing(chosen(s, "%s in %d"))
	clauses := []string{fmt.Sprintf("%s chose %s of the %d replications", s.Policy.Name, picks, len(s.Runs))}

	var finished []analysis.Candidate
	var grid []gridPoint
	for _, c := range s.Candidates {
		if c.Reward.N > 0 {
			finished = append(finished, c)
			grid = append(grid, gridPoint{values: c.Policy.Tuned, reward: c.Reward.Mean()})
		}
	}
	if edge := aboutEdge(grid); edge != "" {
		clauses = append(clauses, edge)
	}

	digest := func(c analysis.Candidate) analysis.Digest { return c.Digest }
	values := func(c analysis.Candidate) string { return c.Policy.Tuned.String() }
	for _, set := range alike(finished, digest, values) {
		clauses = append(clauses, set+" give identical runs")
	}
	return strings.Join(clauses, "; ") + "."
}

// chosen words what a tune picked. The format takes each set of values, and its count of replications.
func chosen(s *analysis.Standing, format string) []string {
	var parts []string
	for _, c := range s.Chosen() {
		parts = append(parts, fmt.Sprintf(format, c.Values, c.Count))
	}
	return parts
}

// gridPoint is one combination of a sweep's or a tune's values, and its mean reward.
type gridPoint struct {
	values results.Values
	reward float64
}

// aboutEdge says if a grid's best point is at the end of a range of numbers, or else is empty.
func aboutEdge(grid []gridPoint) string {
	if len(grid) < 2 {
		return ""
	}
	best := slices.MaxFunc(grid, func(a, b gridPoint) int { return cmp.Compare(a.reward, b.reward) })
	var ends results.Values
	for axis, value := range best.values {
		if mayImproveBeyond(grid, best, axis) {
			ends = append(ends, value)
		}
	}
	if ends == nil {
		return ""
	}
	return fmt.Sprintf("the best value lies at the edge of the grid (%s), and a better one may lie beyond", ends)
}

// mayImproveBeyond is true if the best point is at one end of an axis, the option allows numbers beyond it, and no
// other value does as well.
func mayImproveBeyond(grid []gridPoint, best gridPoint, axis int) bool {
	if value := best.values[axis]; !value.Number || value.Limit {
		return false
	}
	own := best.number(axis)
	var anyBelow, anyAbove bool
	for _, other := range grid {
		number := other.number(axis)
		if number != own && other.reward == best.reward {
			return false
		}
		anyBelow = anyBelow || number < own
		anyAbove = anyAbove || number > own
	}
	return anyBelow != anyAbove
}

// number is 0 for a value that is a word.
func (p gridPoint) number(axis int) float64 {
	number, _ := strconv.ParseFloat(p.values[axis].Text, 64)
	return number
}

// sweepRemarks says which values of an environment's sweep make no difference to any run.
func (r *report) sweepRemarks() []string {
	var remarks []string
	for _, section := range r.crossSections() {
		var finished []*analysis.Contest
		for _, c := range section.contests {
			if c.Finished() != nil {
				finished = append(finished, c)
			}
		}
		value := func(c *analysis.Contest) string { return results.Values{c.Environment.Swept[section.axis]}.String() }
		for _, set := range alike(finished, allDigests, value) {
			remarks = append(remarks, fmt.Sprintf("In %s, %s give identical runs.", section.name(), set))
		}
	}
	return remarks
}

func allDigests(c *analysis.Contest) string {
	var digests []analysis.Digest
	for _, s := range c.Standings {
		digests = append(digests, s.Digest)
	}
	return fmt.Sprint(digests)
}
