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
	remarks := aboutIdenticalRows(c)
	for _, members := range byEntry(c) {
		var grid []gridPoint
		for _, s := range members {
			grid = append(grid, gridPoint{values: s.Policy.Swept, reward: s.Reward.Mean()})
		}
		if edge := aboutEdge(grid); edge != "" {
			policy := members[0].Policy
			remarks = append(remarks, fmt.Sprintf("For %s, %s.", withAction(policy.Entry, policy), edge))
		}
	}

	for _, s := range c.Listed {
		if s.Candidates != nil {
			remarks = append(remarks, aboutTune(s))
		}
	}
	return remarks
}

// aboutIdenticalRows names the sets that have a row in the table.
func aboutIdenticalRows(c *analysis.Contest) []string {
	listed := map[analysis.Digest]bool{}
	for _, s := range c.Listed {
		listed[s.Digest] = true
	}
	standings := slices.DeleteFunc(c.Finished(), func(s *analysis.Standing) bool { return !listed[s.Digest] })

	var remarks []string
	digest := func(s *analysis.Standing) analysis.Digest { return s.Digest }
	for _, set := range alike(standings, digest, labelOf) {
		remarks = append(remarks, "Identical choices in every run: "+set+".")
	}
	return remarks
}

func aboutTune(s *analysis.Standing) string {
	picks := listing(chosen(s, "%s in %d"))
	clauses := []string{fmt.Sprintf("%s chose %s of the %d replications", labelOf(s), picks, len(s.Runs))}

	var tried []analysis.Candidate
	var grid []gridPoint
	for _, c := range s.Candidates {
		if c.Reward.N > 0 {
			tried = append(tried, c)
			grid = append(grid, gridPoint{values: c.Policy.Tuned, reward: c.Reward.Mean()})
		}
	}
	if edge := aboutEdge(grid); edge != "" {
		clauses = append(clauses, edge)
	}

	digest := func(c analysis.Candidate) analysis.Digest { return c.Digest }
	values := func(c analysis.Candidate) string { return c.Policy.Tuned.String() }
	var identical []string
	for _, set := range alike(tried, digest, values) {
		identical = append(identical, set+" give identical runs")
	}
	clauses = append(clauses, firstSentences(identical, "so do %d more sets of values")...)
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
	own := numberOf(best.values[axis])
	var anyBelow, anyAbove bool
	for _, other := range grid {
		number := numberOf(other.values[axis])
		if number != own && other.reward == best.reward {
			return false
		}
		anyBelow = anyBelow || number < own
		anyAbove = anyAbove || number > own
	}
	return anyBelow != anyAbove
}

// numberOf is 0 for a value that is a word.
func numberOf(value results.Value) float64 {
	number, _ := strconv.ParseFloat(value.Text, 64)
	return number
}

// sweepRemarks says which values of an environment's sweep make no difference to any run.
func (r *report) sweepRemarks() []string {
	var remarks []string
	for _, contests := range r.environmentSweeps() {
		for axis := range contests[0].Environment.Swept {
			value := func(c *analysis.Contest) string { return results.Values{c.Environment.Swept[axis]}.String() }
			for _, section := range crossSections(contests, axis) {
				for _, set := range alike(finished(section), allDigests, value) {
					where := sectionName(section, axis)
					remarks = append(remarks, fmt.Sprintf("In %s, %s give identical runs.", where, set))
				}
			}
		}
	}
	return firstSentences(remarks, "%d more sets of values give identical runs, and have equal numbers in summary.csv.")
}

func allDigests(c *analysis.Contest) string {
	var digests []analysis.Digest
	for _, s := range c.Standings {
		digests = append(digests, s.Digest)
	}
	return fmt.Sprint(digests)
}
