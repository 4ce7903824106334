package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// ranking is a contest's table in words, for every format to escape in its own way.
type ranking struct {
	Problem         int // its number
	Title, Headline string
	Header          []string // of the cells after the rank and the name
	Rows            []rankingRow
	Pairs           []pairRow
	HasFigures      bool
	PairsTitle      string
	// Notes run on as a paragraph, and each of the others has a line.
	Notes, Remarks, Warnings []string
}

type rankingRow struct {
	Rank, Name string
	Style      figure.Style
	Cells      []string
}

type pairRow struct{ A, B, Difference, P, Verdict string }

// column is one of a ranking's, after the rank and the name.
type column struct {
	header string
	cell   func(*analysis.Standing) string
}

// A column shows this many digits of its largest number.
const rewardDigits, regretDigits = 4, 3

// mostRowsAllPaired is how many rows a table may have for the page to show every pair of them.
const mostRowsAllPaired = 10

func (r *report) rank(c *analysis.Contest) ranking {
	rewardPlaces, regretPlaces := decimalPlaces(c)
	table := ranking{
		Problem:    r.numbers[c],
		Title:      title(c),
		Headline:   headline(c, rewardPlaces),
		HasFigures: hasFinishedRun(c),
		Notes:      r.notes(c, rewardPlaces),
		Remarks:    remarks(c),
	}

	columns := r.columns(c, rewardPlaces, regretPlaces)
	for _, column := range columns {
		table.Header = append(table.Header, column.header)
	}
	for _, s := range c.Listed {
		row := rankingRow{Rank: strconv.Itoa(s.Rank), Name: labelOf(s), Style: r.styles[s.Policy.Name]}
		if s.Reward.N == 0 {
			row.Rank = "-"
		}
		for _, column := range columns {
			row.Cells = append(row.Cells, column.cell(s))
		}
		table.Rows = append(table.Rows, row)
	}

	allPaired := len(c.Ranking) <= mostRowsAllPaired
	table.PairsTitle = "Every pair, compared on the same replications"
	if !allPaired {
		table.PairsTitle = "The leader against each of these, on the same replications; comparisons.csv has more pairs"
	}
	for _, pair := range c.Comparisons {
		withLeader := pair.A.Rank == 1 && slices.Contains(c.Listed, pair.B)
		if !allPaired && !withLeader {
			continue
		}
		table.Pairs = append(table.Pairs, pairRow{
			A:          labelOf(pair.A),
			B:          labelOf(pair.B),
			Difference: estimate(pair.Difference, rewardPlaces+1),
			P:          pValue(pair.HolmP),
			Verdict:    string(pair.Verdict),
		})
	}
	return table
}

// decimalPlaces gives rewards at least two.
func decimalPlaces(c *analysis.Contest) (reward, regret int) {
	var largestReward, largestRegret float64
	for _, s := range c.Finished() {
		largestReward = max(largestReward, math.Abs(s.Reward.Mean()))
		largestRegret = max(largestRegret, math.Abs(s.Regret.Mean()))
	}
	return max(2, decimals(largestReward, rewardDigits)), decimals(largestRegret, regretDigits)
}

// columns returns those that the contest has something to put in.
func (r *report) columns(c *analysis.Contest, rewardPlaces, regretPlaces int) []column {
	var columns []column
	add := func(header string, cell func(*analysis.Standing) string) {
		columns = append(columns, column{header: header, cell: cell})
	}

	add("reward a round", func(s *analysis.Standing) string { return estimate(s.Reward, rewardPlaces) })
	if r.manifest.Replications > 1 && len(c.Ranking) > 1 {
		add("tied with", func(s *analysis.Standing) string { return tiedRanks(c, s) })
	}
	if r.manifest.BurnIn > 0 {
		header := fmt.Sprintf("after round %d", r.manifest.BurnIn)
		add(header, func(s *analysis.Standing) string { return estimate(s.AfterBurnIn, rewardPlaces) })
	}
	if headcount := c.Environment.Headcount; headcount != nil {
		arms := float64(c.Environment.Arms)
		add(headcount.State, func(s *analysis.Standing) string { return percent(s.AfterBurnIn.Mean() / arms) })
	}
	if c.Bound != nil {
		add("of bound", func(s *analysis.Standing) string { return percent(s.Share()) })
	}
	if c.Rest != nil && c.Bound != nil {
		add("none to bound", func(s *analysis.Standing) string { return percentWithin(s.ShareOfGain()) })
	}
	if !c.NoOracle {
		add("regret", func(s *analysis.Standing) string { return estimate(s.Regret, regretPlaces) })
	}
	if kinds := c.Environment.Kinds(); 1 < kinds && kinds <= mostKindsInColumn {
		columns = append(columns, spendingColumn(c.Environment))
	}
	add("Gini", func(s *analysis.Standing) string { return twoDecimals(s.Gini.Mean()) })
	add("never visited", func(s *analysis.Standing) string { return percent(s.NeverVisited.Mean()) })
	if len(c.Failures) > 0 {
		add("failed", func(s *analysis.Standing) string { return fmt.Sprintf("%d of %d", s.Failed, len(s.Runs)) })
	}
	return columns
}

func pValue(p float64) string {
	switch {
	case math.IsNaN(p):
		return absent
	case p < 0.0001:
		return "< 0.0001"
	default:
		return strconv.FormatFloat(p, 'g', 2, 64)
	}
}

// rivals returns, by rank, the policies whose comparison with s has one of the verdicts.
func rivals(c *analysis.Contest, s *analysis.Standing, verdicts ...analysis.Verdict) []*analysis.Standing {
	var others []*analysis.Standing
	for _, pair := range c.Comparisons {
		if !slices.Contains(verdicts, pair.Verdict) {
			continue
		}
		switch s {
		case pair.A:
			others = append(others, pair.B)
		case pair.B:
			others = append(others, pair.A)
		}
	}
	return others
}

func tiedRanks(c *analysis.Contest, s *analysis.Standing) string {
	if s.Reward.N < 2 {
		return absent
	}
	var ranks []int
	for _, other := range rivals(c, s, analysis.Tie) {
		if slices.Contains(c.Listed, other) {
			ranks = append(ranks, other.Rank)
		}
	}
	if ranks == nil {
		return "none"
	}
	return asRanges(ranks)
}

// asRanges writes rising numbers, with three or more in a row as a range: "1, 2, 4-6".
func asRanges(numbers []int) string {
	var parts []string
	for len(numbers) > 0 {
		inRow := 1
		for inRow < len(numbers) && numbers[inRow] == numbers[0]+inRow {
			inRow++
		}
		if inRow >= 3 {
			parts = append(parts, fmt.Sprintf("%d-%d", numbers[0], numbers[inRow-1]))
			numbers = numbers[inRow:]
		} else {
			parts = append(parts, strconv.Itoa(numbers[0]))
			numbers = numbers[1:]
		}
	}
	return strings.Join(parts, ", ")
}
