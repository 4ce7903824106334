package report

// This file tells someone who has run a policy against a pack where that policy stands. The overview's blocks cannot be
// compared with each other, so the policy is scored anew on the problems of each block.

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"cobrah/host/internal/reporting/analysis"
	"cobrah/internal/wording"
)

// mostPlaced is how many policies get their own table, so that a sweep does not fill the terminal.
const mostPlaced = 3

// placing is a policy's standing in one block of the overview, on the problems that it shares with that block.
type placing struct {
	own, best *analysis.Overall // the policy, and the best of its rivals
	rank, of  int
}

var placingColumns = []textColumn[placing]{
	{Heading: "problems", cell: func(p placing) string { return strconv.Itoa(p.own.Problems) }},
	{Heading: "rank", cell: func(p placing) string { return fmt.Sprintf("%d of %d", p.rank, p.of) }},
	{Heading: "overall score", cell: func(p placing) string { return overallScore(p.own) }},
	{Heading: "best rival", cell: func(p placing) string { return label(p.best.Policy) }},
	{Heading: "rival's score", cell: func(p placing) string { return overallScore(p.best) }},
}

// printPlacings prints a table for each of the best policies that were played beside those of a pack.
func (r *report) printPlacings(out *bytes.Buffer) {
	packed := map[string]bool{}
	for _, problem := range r.problems {
		for _, result := range problem.Results {
			packed[result.Policy.Name] = packed[result.Policy.Name] || isPacked(result)
		}
	}
	played := slices.DeleteFunc(r.rankedOverall(), func(o *analysis.Overall) bool { return packed[o.Policy.Name] })
	if len(played) == len(r.overall) {
		return
	}

	for _, policy := range played[:min(mostPlaced, len(played))] {
		table := [][]string{headingsOf(placingColumns)}
		for _, p := range r.placingsOf(policy) {
			table = append(table, cellsOf(placingColumns, p))
		}
		fmt.Fprintf(out, "\nWhere %s stands in each block of the overview, on the problems that both ran\n",
			label(policy.Policy))
		printAligned(out, table)
		if picks := r.picksOf(policy); picks != nil {
			fmt.Fprintf(out, "Of all its runs, its tune chose %s.\n", wording.And(picks))
		}
	}
}

func (r *report) placingsOf(policy *analysis.Overall) (placings []placing) {
	rivals := slices.DeleteFunc(r.rankedOverall(), func(o *analysis.Overall) bool { return o == policy })
	for _, block := range groupBy(rivals, func(o *analysis.Overall) int { return o.Group }) {
		p := placing{own: policy.Beside(block[0]), rank: 1, of: 1 + len(block)}
		if p.own == nil {
			continue
		}
		for _, rival := range block {
			rival = rival.Beside(policy)
			if rival.Score > p.own.Score {
				p.rank++
			}
			if p.best == nil || rival.Score > p.best.Score {
				p.best = rival
			}
		}
		placings = append(placings, p)
	}
	return placings
}

// picksOf says how often a tuned policy picked each set of values over all problems, the most frequent first.
func (r *report) picksOf(policy *analysis.Overall) (picks []string) {
	var all []analysis.Chosen
	for _, problem := range r.problems {
		for _, result := range problem.Results {
			if result.Policy.Name == policy.Policy.Name && result.Candidates != nil {
				all = append(all, result.Chosen()...)
			}
		}
	}

	var totals []analysis.Chosen
	for _, same := range groupBy(all, func(c analysis.Chosen) string { return c.Values.String() }) {
		total := analysis.Chosen{Values: same[0].Values}
		for _, c := range same {
			total.Count += c.Count
		}
		totals = append(totals, total)
	}
	slices.SortStableFunc(totals, func(a, b analysis.Chosen) int { return cmp.Compare(b.Count, a.Count) })
	for _, total := range totals {
		picks = append(picks, fmt.Sprintf("%s in %d", total.Values, total.Count))
	}
	return picks
}
