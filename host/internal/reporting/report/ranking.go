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
	// number gives what the page sorts the cells by. A column of names or of whole numbers needs none.
	number func(Row) float64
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

// sortKeys returns a row's unrounded numbers between commas, with nothing for a column that has none.
func sortKeys[Row any](columns []textColumn[Row], row Row) string {
	keys := make([]string, len(columns))
	for i, column := range columns {
		if column.number != nil {
			keys[i] = sortKey(column.number(row))
		}
	}
	return strings.Join(keys, ",")
}

func sortKey(number float64) string { return strconv.FormatFloat(number, 'g', -1, 64) }

// textRow is a row's cells, and its sortKeys.
type textRow struct {
	Cells []string
	Keys  string
}

func rowOf[Row any](columns []textColumn[Row], row Row) textRow {
	return textRow{Cells: cellsOf(columns, row), Keys: sortKeys(columns, row)}
}

// ranking is a problem's table, and all that is said around it.
type ranking struct {
	Problem         int // the problem's number, from 1
	Title, Headline string
	Header          []string // the headings of the columns after the rank and the policy's name
	Rows            []rankingRow
	Pairs           []textRow // of pairColumns, for each pair that the page shows
	HasFigures      bool
	PairsTitle      string
	// Notes run on as one paragraph, while each remark and each warning has a line of its own.
	Notes, Remarks, Warnings []string
	TrainingTime             string // a sentence, or empty
	// repeatsHeadline has the text formats give the headline too, since their readers may take the leader for the policy
	// that earns the most.
	repeatsHeadline bool
}

type rankingRow struct {
	Rank, Name string
	Style      figure.Style
	textRow
}

// pairColumns returns the columns of the page's table of paired tests.
func (r *report) pairColumns() []textColumn[analysis.Comparison] {
	type pair = analysis.Comparison
	columns := []textColumn[pair]{
		{Heading: "policy", IsName: true, cell: func(p pair) string { return label(p.A.Policy) }},
		{Heading: "against", IsName: true, cell: func(p pair) string { return label(p.B.Policy) }},
	}
	difference := "difference a round"
	if !r.criteria.ByRewardAlone() {
		measure := textColumn[pair]{Heading: "in", IsName: true, cell: func(p pair) string { return headingOf(p.Measure) }}
		columns = append(columns, measure)
		difference = "difference"
	}
	return append(columns, []textColumn[pair]{
		{Heading: difference, cell: differenceOf, number: func(p pair) float64 { return p.Difference.Mean() }},
		{
			Heading: "Holm p",
			cell:    func(p pair) string { return pValue(p.HolmP) },
			number:  func(p pair) float64 { return p.HolmP },
		},
		{Heading: "verdict", IsName: true, cell: func(p pair) string { return string(p.Verdict) }},
	}...)
}

func differenceOf(pair analysis.Comparison) string {
	return meanWithin(pair.Difference, testedPlaces(pair.A.Problem, pair.Measure)+1)
}

// extent says which columns a ranking has.
type extent int

const (
	inFull extent = iota
	// inBrief is the tested measures with their ties, and the failures. With several measures, a full ranking would be
	// wider than a paper's page.
	inBrief
)

// mostRowsAllPaired is how many rows a ranking may have for the page to show the test of every pair of them.
const mostRowsAllPaired = 10

// newRanking words a problem's ranking, but for its warnings.
func (r *report) newRanking(problem *analysis.Problem, wanted extent) ranking {
	var columns []textColumn[*analysis.Result]
	for _, column := range r.columns {
		if wanted == inFull || column.essential {
			columns = append(columns, column.inRanking(problem)...)
		}
	}
	table := ranking{
		Problem:         r.numbers[problem],
		Title:           title(problem),
		Headline:        headline(problem),
		Header:          headingsOf(columns),
		HasFigures:      hasFinishedRun(problem),
		Notes:           r.notes(problem, wanted),
		Remarks:         remarks(problem),
		TrainingTime:    aboutTrainingTime(problem),
		repeatsHeadline: !problem.ByRewardAlone(),
	}

	for _, result := range problem.Listed {
		row := rankingRow{
			Rank:    strconv.Itoa(result.Rank),
			Name:    label(result.Policy),
			Style:   r.styles[result.Policy.Name],
			textRow: rowOf(columns, result),
		}
		switch {
		case result.Finished == 0:
			row.Rank = "-"
		case !isRanked(result): // the ties of other measures still need a number for it
			row.Rank = "(" + row.Rank + ")"
		}
		table.Rows = append(table.Rows, row)
	}

	allPaired := len(problem.Ranking) <= mostRowsAllPaired
	table.PairsTitle = "Every pair, compared on the same replications"
	if !allPaired {
		table.PairsTitle = "The leader against each of these, on the same replications; comparisons.csv has more pairs"
	}
	pairColumns := r.pairColumns()
	for _, pair := range allComparisons(problem) {
		withLeader := pair.A.Rank == 1 && slices.Contains(problem.Listed, pair.B)
		if allPaired || withLeader {
			table.Pairs = append(table.Pairs, rowOf(pairColumns, pair))
		}
	}
	return table
}

// isRanked reports whether a result has a mean of the measure that its problem is ranked by.
func isRanked(result *analysis.Result) bool { return result.Sample(result.Problem.RankBy).N > 0 }

// rivals returns, in order of rank, the results whose comparison with the given one in a measure has one of the
// verdicts.
func rivals(result *analysis.Result, measure *analysis.Measure, verdicts ...analysis.Verdict) []*analysis.Result {
	var others []*analysis.Result
	for _, pair := range result.Problem.Comparisons[measure] {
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

// tiedRanks writes the ranks of the listed results that are tied with the given one in a measure.
func tiedRanks(result *analysis.Result, measure *analysis.Measure) string {
	if result.Sample(measure).N < 2 {
		return absent
	}
	var ranks []int
	for _, other := range rivals(result, measure, analysis.Tie) {
		if slices.Contains(result.Problem.Listed, other) {
			ranks = append(ranks, other.Rank)
		}
	}
	if ranks == nil {
		return "none"
	}
	return asRanges(ranks)
}

// aboutTies gives the reasons for what may surprise in a ranking's ties: a tie that skips a rank, and the many ties of
// a sweep.
func aboutTies(problem *analysis.Problem) (sentences []string) {
	if tied, apart, found := skippingTie(problem); found {
		sentences = append(sentences, fmt.Sprintf("Ties can skip a rank: ranks %d and %d are tied, while the nearer "+
			"ranks %d and %d are not. Each pair is tested on its own differences, replication by replication. So the test "+
			"can show a small gap that is steady (%s, Holm p %s), and miss a larger gap that varies (%s, Holm p %s).",
			tied.A.Rank, tied.B.Rank, apart.A.Rank, apart.B.Rank,
			differenceOf(apart), pValue(apart.HolmP), differenceOf(tied), pValue(tied.HolmP)))
	}
	isSwept := func(result *analysis.Result) bool { return len(result.Policy.Swept) > 0 }
	isTie := func(pair analysis.Comparison) bool { return pair.Verdict == analysis.Tie }
	rows := len(problem.Ranking)
	if rows > 2 && slices.ContainsFunc(problem.Results, isSwept) && slices.ContainsFunc(allComparisons(problem), isTie) {
		sentences = append(sentences, fmt.Sprintf("Each value of a sweep is a row, and the tests are corrected for all "+
			"%d pairs of the %d rows. So the more values a sweep has, the more ties there are.", rows*(rows-1)/2, rows))
	}
	return sentences
}

// skippingTie finds two listed results that are tied in the measure that ranks, although a result that stands between
// them is not tied with one of the two.
func skippingTie(problem *analysis.Problem) (tied, apart analysis.Comparison, found bool) {
	pairs := map[[2]*analysis.Result]analysis.Comparison{}
	for _, pair := range problem.Comparisons[problem.RankBy] {
		pairs[[2]*analysis.Result{pair.A, pair.B}] = pair
	}
	listed := problem.Listed
	pairAt := func(i, j int) analysis.Comparison { return pairs[[2]*analysis.Result{listed[i], listed[j]}] }
	for first := range listed {
		for last := first + 2; last < len(listed); last++ {
			for _, nearer := range []analysis.Comparison{pairAt(first, last-1), pairAt(first+1, last)} {
				if pairAt(first, last).Verdict == analysis.Tie && nearer.Verdict == analysis.Better {
					return pairAt(first, last), nearer, true
				}
			}
		}
	}
	return tied, apart, false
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

// leaderColumns returns the columns of the list of all problems, in the terminal and on the page.
func (r *report) leaderColumns() []textColumn[*analysis.Problem] {
	rankBy := r.criteria.RankBy
	return []textColumn[*analysis.Problem]{
		{Heading: "problem", IsName: true, cell: problemName},
		{Heading: "leader", IsName: true, cell: func(problem *analysis.Problem) string {
			if !isRanked(problem.Leader()) {
				return absent
			}
			return label(problem.Leader().Policy)
		}},
		{Heading: headingOf(rankBy), cell: func(problem *analysis.Problem) string {
			return meanWithin(problem.Leader().Sample(rankBy), testedPlaces(problem, rankBy))
		}, number: func(problem *analysis.Problem) float64 { return problem.Leader().Mean(rankBy) }},
		{Heading: "number tied", cell: func(problem *analysis.Problem) string {
			if problem.Leader().Sample(rankBy).N < 2 {
				return absent
			}
			return strconv.Itoa(len(rivals(problem.Leader(), rankBy, analysis.Tie)))
		}},
	}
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
