package report

// This file sets the rankings as plain text for the terminal, and as Markdown.

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"cobrah/host/internal/reporting/analysis"
	"cobrah/internal/wording"
)

// mostPrintedTables is how many problems can each have their table in the terminal. With more problems the terminal
// shows the overview and the leaders.
const mostPrintedTables = 5

// text returns the report for a terminal.
func (r *report) text() []byte {
	var out bytes.Buffer
	legend := "± is a 95% interval. Ties are by paired t tests, Holm-corrected."
	if len(r.problems) <= mostPrintedTables {
		for _, table := range r.rankings {
			fmt.Fprintf(&out, "\n%s\n", table.Title)
			printAligned(&out, table.cells())
			fmt.Fprintln(&out, table.prose("\n"))
			if table.TrainingTime != "" {
				fmt.Fprintln(&out, table.TrainingTime)
			}
		}
		legend += " " + giniMeaning
	} else {
		r.printOverall(&out)
		if noGain := r.aboutProblemsWithoutGain(); noGain != "" {
			fmt.Fprintln(&out, noGain)
		}
		r.printLeaders(&out)
		for _, sentence := range aboutPacks(r.problems...) {
			fmt.Fprintln(&out, sentence)
		}
	}
	if remarks := r.sweepRemarks(); remarks != nil {
		fmt.Fprintf(&out, "\n%s\n", strings.Join(remarks, "\n"))
	}
	if r.manifest.Replications > 1 {
		fmt.Fprintf(&out, "\n%s\n", legend)
	}
	for _, sentence := range r.aboutMeasures() {
		fmt.Fprintln(&out, sentence)
	}
	if len(r.problems) > mostPrintedTables {
		r.printPlacings(&out)
	}
	return out.Bytes()
}

// printAligned prints a table whose first row is its header, with the columns aligned.
func printAligned(out *bytes.Buffer, table [][]string) {
	const columnGap = 3
	columns := tabwriter.NewWriter(out, 0, 0, columnGap, ' ', 0)
	for _, row := range table {
		_, _ = fmt.Fprintln(columns, strings.Join(row, "\t"))
	}
	_ = columns.Flush()
}

// overallColumns are those of the overview in the terminal.
var overallColumns = []textColumn[*analysis.Overall]{
	{Heading: "policy", cell: func(policy *analysis.Overall) string { return label(policy.Policy) }},
	{Heading: "overall score", cell: overallScore},
	{Heading: "problems", cell: func(policy *analysis.Overall) string { return strconv.Itoa(policy.Problems) }},
}

// printOverall prints each policy's overall score, with an empty line between groups that cannot be compared.
func (r *report) printOverall(out *bytes.Buffer) {
	listed := r.listedOverall()
	if listed == nil {
		return
	}
	table := [][]string{headingsOf(overallColumns)}
	note := ""
	for i, policy := range listed {
		if i > 0 && policy.Group != listed[i-1].Group {
			table = append(table, make([]string, len(overallColumns)))
			note = " Compare scores only within a block, whose policies ran on the same problems."
		}
		table = append(table, cellsOf(overallColumns, policy))
	}
	fmt.Fprintf(out, "\nOverview of %d problems\n", len(r.problems))
	printAligned(out, table)
	fmt.Fprintln(out, r.overviewHeadline())
	fmt.Fprintln(out, "A run scores its mean reward on a scale where "+r.aboutScale())
	fmt.Fprintln(out, r.aboutOverallScore()+note+r.aboutOverallLeftOut())
}

// printLeaders prints each problem's leader, and then, once each, the warnings that would have stood under the tables.
func (r *report) printLeaders(out *bytes.Buffer) {
	leaderColumns := r.leaderColumns()
	table := [][]string{headingsOf(leaderColumns)}
	for _, problem := range r.onPage {
		table = append(table, cellsOf(leaderColumns, problem))
	}
	fmt.Fprintln(out)
	printAligned(out, table)
	if leftOut := r.aboutProblemsLeftOut(); leftOut != "" {
		fmt.Fprintln(out, leftOut)
	} else {
		fmt.Fprintln(out, "report.html and ranking.md have the table of every problem.")
	}
	if failed := len(r.failures()); failed > 0 {
		fmt.Fprintf(out, "Failed runs: %d. They are in no average, which may flatter their policies.\n", failed)
	}

	type warning struct{ text, problem string }
	var all []warning
	for _, problem := range r.problems {
		for _, text := range r.rankingOf(problem).Warnings {
			all = append(all, warning{text: text, problem: problem.Environment.EntryName()})
		}
	}
	var lines []string
	for _, same := range groupBy(all, func(w warning) string { return w.text }) {
		var problems []string
		for _, w := range same {
			problems = append(problems, w.problem)
		}
		lines = append(lines, fmt.Sprintf("On %s: %s", wording.And(slices.Compact(problems)), same[0].text))
	}
	for _, line := range firstSentences(lines, "There are %d more warnings, in ranking.md.") {
		fmt.Fprintln(out, line)
	}
}

// cells returns the whole table of a ranking, with the header as its first row.
func (t ranking) cells() [][]string {
	table := [][]string{append([]string{"rank", "policy"}, t.Header...)}
	for _, row := range t.Rows {
		table = append(table, append([]string{row.Rank, row.Name}, row.Cells...))
	}
	return table
}

// markdownLines returns the ranking's header and rows, with the cells of each escaped and joined.
func (t ranking) markdownLines() (header string, rows []string) {
	var lines []string
	for _, cells := range t.cells() {
		for i, cell := range cells {
			cells[i] = escapeMarkdown(cell)
		}
		lines = append(lines, strings.Join(cells, " | "))
	}
	return lines[0], lines[1:]
}

// prose returns all the sentences that stand under the table.
func (t ranking) prose(separator string) string {
	notes := []string{strings.Join(t.Notes, " ")}
	if t.repeatsHeadline {
		notes = slices.Insert(notes, 0, t.Headline)
	}
	return strings.Join(slices.Concat(notes, t.Remarks, t.Warnings), separator)
}

var (
	markdownSpecial = regexp.MustCompile("[\\\\`*_\\[\\]|#~$!@:]")
	htmlEntities    = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
)

func escapeMarkdown(text string) string {
	backslashed := markdownSpecial.ReplaceAllString(text, `\$0`)
	return htmlEntities.Replace(backslashed)
}

func (r *report) markdown() []byte { return r.markdownOf(r.problems...) }

// markdownOf sets the rankings of some problems as Markdown.
func (r *report) markdownOf(problems ...*analysis.Problem) []byte {
	var out bytes.Buffer
	for _, problem := range problems {
		table := r.rankingOf(problem)
		header, rows := table.markdownLines()
		fmt.Fprintf(&out, "## %s\n\n", escapeMarkdown(table.Title))
		fmt.Fprintf(&out, "| %s |\n", header)
		fmt.Fprintf(&out, "|--:|:--|%s\n", strings.Repeat("--:|", len(table.Header)))
		for _, row := range rows {
			fmt.Fprintf(&out, "| %s |\n", row)
		}
		fmt.Fprintf(&out, "\n%s\n\n", escapeMarkdown(table.prose("\n\n")))
	}
	fmt.Fprintln(&out, r.method(inFull))
	return out.Bytes()
}
