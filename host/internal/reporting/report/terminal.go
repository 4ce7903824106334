package report

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
)

// mostPrintedTables is how many problems each get their table in the terminal. Of more it shows the overview.
const mostPrintedTables = 5

// text is the report for a terminal.
func (r *report) text() []byte {
	var out bytes.Buffer
	legend := "± is a 95% interval. Ties are by paired t tests, Holm-corrected."
	if len(r.contests) <= mostPrintedTables {
		r.printRankings(&out)
		legend += " " + giniMeaning
	} else {
		r.printOverall(&out)
		if noGain := r.aboutProblemsWithoutGain(); noGain != "" {
			fmt.Fprintln(&out, noGain)
		}
		r.printLeaders(&out)
	}
	if remarks := r.sweepRemarks(); remarks != nil {
		fmt.Fprintf(&out, "\n%s\n", strings.Join(remarks, "\n"))
	}
	if r.manifest.Replications > 1 {
		fmt.Fprintf(&out, "\n%s\n", legend)
	}
	return out.Bytes()
}

// printColumns takes lines whose cells are between tabs.
func printColumns(out *bytes.Buffer, header string, rows []string) {
	const columnGap = 3
	columns := tabwriter.NewWriter(out, 0, 0, columnGap, ' ', 0)
	_, _ = fmt.Fprintf(columns, "%s\n%s\n", header, strings.Join(rows, "\n"))
	_ = columns.Flush()
}

func (r *report) printRankings(out *bytes.Buffer) {
	asItIs := func(text string) string { return text }
	for _, t := range r.rankings {
		fmt.Fprintf(out, "\n%s\n", t.Title)
		header, rows := t.lines(asItIs, "\t")
		printColumns(out, header, rows)
		fmt.Fprintln(out, t.prose("\n"))
	}
}

func (r *report) printOverall(out *bytes.Buffer) {
	listed := r.listedOverall()
	if listed == nil {
		return
	}
	var rows []string
	note := ""
	for i, o := range listed {
		if i > 0 && o.Group != listed[i-1].Group {
			rows = append(rows, "\t\t") // an empty line that keeps the columns
			note = " Compare scores only within a block, whose policies ran on the same problems."
		}
		rows = append(rows, fmt.Sprintf("%s\t%s\t%d", label(o.Policy), overallScore(o), o.Problems))
	}
	fmt.Fprintf(out, "\nOverview of %d problems\n", len(r.contests))
	printColumns(out, "policy\toverall score\tproblems", rows)
	fmt.Fprintln(out, "A run scores its mean reward on a scale where "+r.aboutScale())
	fmt.Fprintln(out, r.aboutOverallScore()+note+r.aboutOverallLeftOut())
}

// printLeaders also gives each warning once, which would have stood under the tables.
func (r *report) printLeaders(out *bytes.Buffer) {
	var rows []string
	for _, l := range r.leaders() {
		rows = append(rows, fmt.Sprintf("%s\t%s\t%s\t%s", l.Name, l.Policy, l.Reward, l.Tied))
	}
	fmt.Fprintln(out)
	printColumns(out, "problem\tleader\treward a round\ttied with it", rows)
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
	for _, c := range r.contests {
		for _, text := range r.rankingOf(c).Warnings {
			all = append(all, warning{text: text, problem: c.Environment.EntryName()})
		}
	}
	var lines []string
	for _, same := range groupBy(all, func(w warning) string { return w.text }) {
		var problems []string
		for _, w := range same {
			problems = append(problems, w.problem)
		}
		lines = append(lines, fmt.Sprintf("On %s: %s", listing(slices.Compact(problems)), same[0].text))
	}
	for _, line := range firstSentences(lines, "There are %d more warnings, in ranking.md.") {
		fmt.Fprintln(out, line)
	}
}
