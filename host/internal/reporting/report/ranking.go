package report

// This file words the tables that people read: each problem's ranking with its paired tests, and the list of all
// problems' leaders. The words are not yet escaped, which each format does in its own way.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// textColumn is a column of a table for people, whose rows have the type Row.
type textColumn[Row any] struct {
	Heading string
	IsName  bool // its cells are names, which the page aligns left and sorts by the alphabet
	cell    func(Row) string
}

func headingsOf[Row any](columns []textColumn[Row]) []string {
	var headings []string
	for _, column := range columns {
		headings = append(headings, column.Heading)
	}
	return headings
}

func cellsOf[Row any](columns []textColumn[Row], row Row) []string {
	var cells []string
	for _, column := range columns {
		cells = append(cells, column.cell(row))
	}
	return cells
}

// ranking is a problem's table, and all that is said around it.
type ranking struct {
	Problem         int // the problem's number, from 1
	Title, Headline string
	Header          []string // the headings of the columns after the rank and the policy's name
	Rows            []rankingRow
	Pairs           [][]string // the cells of pairColumns, for each pair that the page shows
	HasFigures      bool
	PairsTitle      string
	// Notes run on as one paragraph, while each remark and each warning has a line of its own.
	Notes, Remarks, Warnings []string
}

type rankingRow struct {
	Rank, Name string
	Style      figure.Style
	Cells      []string
}

// pairColumns are those of the page's table of paired tests.
var pairColumns = []textColumn[analysis.Comparison]{
	{Heading: "policy", IsName: true, cell: func(pair analysis.Comparison) string { return label(pair.A.Policy) }},
	{Heading: "against", IsName: true, cell: func(pair analysis.Comparison) string { return label(pair.B.Policy) }},
	{Heading: "difference a round", cell: func(pair analysis.Comparison) string {
		return meanWithin(pair.Difference, rewardPlaces(pair.A.Problem)+1)
	}},
	{Heading: "Holm p", cell: func(pair analysis.Comparison) string { return pValue(pair.HolmP) }},
	{Heading: "verdict", IsName: true, cell: func(pair analysis.Comparison) string { return string(pair.Verdict) }},
}

// mostRowsAllPaired is how many rows a ranking may have for the page to show the test of every pair of them.
const mostRowsAllPaired = 10

// newRanking words a problem's ranking, but for its warnings.
func (r *report) newRanking(problem *analysis.Problem) ranking {
	var columns []textColumn[*analysis.Result]
	for _, column := range r.columns {
		columns = append(columns, column.inRanking(problem)...)
	}
	table := ranking{
		Problem:    r.numbers[problem],
		Title:      title(problem),
		Headline:   headline(problem),
		Header:     headingsOf(columns),
		HasFigures: hasFinishedRun(problem),
		Notes:      r.notes(problem),
		Remarks:    remarks(problem),
	}

	for _, result := range problem.Listed {
		row := rankingRow{
			Rank:  strconv.Itoa(result.Rank),
			Name:  label(result.Policy),
			Style: r.styles[result.Policy.Name],
			Cells: cellsOf(columns, result),
		}
		if result.Finished == 0 {
			row.Rank = "-"
		}
		table.Rows = append(table.Rows, row)
	}

	allPaired := len(problem.Ranking) <= mostRowsAllPaired
	table.PairsTitle = "Every pair, compared on the same replications"
	if !allPaired {
		table.PairsTitle = "The leader against each of these, on the same replications; comparisons.csv has more pairs"
	}
	for _, pair := range problem.Comparisons {
		withLeader := pair.A.Rank == 1 && slices.Contains(problem.Listed, pair.B)
		if allPaired || withLeader {
			table.Pairs = append(table.Pairs, cellsOf(pairColumns, pair))
		}
	}
	return table
}

// rivals returns, in order of rank, the results whose comparison with the given one has one of the verdicts.
func rivals(result *analysis.Result, verdicts ...analysis.Verdict) []*analysis.Result {
	var others []*analysis.Result
	for _, pair := range result.Problem.Comparisons {
		if !slices.Contains(verdicts, pair.Verdict) {
			continue
		}
		switch result {
		case pair.A:
			others = append(others, pair.B)
		case pair.B:
			others = append(others, pair.A)
		}
	}
	return others
}

// tiedRanks writes the ranks of the listed results that are tied with the given one.
func tiedRanks(result *analysis.Result) string {
	if result.Finished < 2 {
		return absent
	}
	var ranks []int
	for _, other := range rivals(result, analysis.Tie) {
		if slices.Contains(result.Problem.Listed, other) {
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

// leaderColumns are those of the list of all problems, in the terminal and on the page.
var leaderColumns = []textColumn[*analysis.Problem]{
	{Heading: "problem", IsName: true, cell: problemName},
	{Heading: "leader", IsName: true, cell: func(problem *analysis.Problem) string {
		if !hasFinishedRun(problem) {
			return absent
		}
		return label(problem.Leader().Policy)
	}},
	{Heading: "reward a round", cell: func(problem *analysis.Problem) string {
		return meanWithin(problem.Leader().Sample(analysis.MeanReward), rewardPlaces(problem))
	}},
	{Heading: "tied with it", cell: func(problem *analysis.Problem) string {
		if problem.Leader().Finished < 2 {
			return absent
		}
		return strconv.Itoa(len(rivals(problem.Leader(), analysis.Tie)))
	}},
}

// aboutProblemsLeftOut says which problems the page has no room for. It is empty if the page has them all.
func (r *report) aboutProblemsLeftOut() string {
	if len(r.onPage) == len(r.problems) {
		return ""
	}
	text := fmt.Sprintf("These are %d of the %d problems", len(r.onPage), len(r.problems))
	if len(r.featured) < len(r.problems) {
		text += fmt.Sprintf(": of a long sweep %d, from the highest reward to the lowest", featuredOfSweep)
	}
	return text + ". ranking.md has the table of every problem, and summary.csv its numbers."
}
