package report

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"
)

// lines returns the ranking's header and rows, each cell escaped and joined.
func (t ranking) lines(escape func(string) string, separator string) (lines []string) {
	add := func(cells []string) {
		for i := range cells {
			cells[i] = escape(cells[i])
		}
		lines = append(lines, strings.Join(cells, separator))
	}
	add(append([]string{"rank", "policy"}, t.Header...))
	for _, row := range t.Rows {
		add(append([]string{row.Rank, row.Name}, row.Cells...))
	}
	return lines
}

// prose is all that is said under the table.
func (t ranking) prose(separator string) string {
	return strings.Join(slices.Concat([]string{strings.Join(t.Notes, " ")}, t.Remarks, t.Warnings), separator)
}

// text is the rankings for a terminal.
func (r *report) text() []byte {
	var out bytes.Buffer
	for _, t := range r.rankings {
		fmt.Fprintf(&out, "\n%s\n", t.Title)
		columns := tabwriter.NewWriter(&out, 0, 0, 3, ' ', 0)
		_, _ = fmt.Fprintln(columns, strings.Join(t.lines(strings.Clone, "\t"), "\n"))
		_ = columns.Flush()
		fmt.Fprintln(&out, t.prose("\n"))
	}
	for _, remark := range r.sameWorlds() {
		fmt.Fprintln(&out, "\n"+remark)
	}
	if r.folder.Manifest.Replications > 1 {
		fmt.Fprintln(&out, "\n± is a 95% interval. Ties are by paired t tests, Holm-corrected. "+giniMeaning)
	}
	return out.Bytes()
}

var markdownSpecial = regexp.MustCompile("[\\\\`*_\\[\\]|#~$!@:]")

func escapeMarkdown(text string) string {
	return strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace(markdownSpecial.ReplaceAllString(text, `\$0`))
}

func (r *report) markdown() []byte {
	var out bytes.Buffer
	for _, t := range r.rankings {
		lines := t.lines(escapeMarkdown, " | ")
		fmt.Fprintf(&out, "## %s\n\n| %s |\n|--:|:--|%s\n| %s |\n\n%s\n\n", escapeMarkdown(t.Title),
			lines[0], strings.Repeat("--:|", len(t.Header)), strings.Join(lines[1:], " |\n| "), escapeMarkdown(t.prose("\n\n")))
	}
	return append(out.Bytes(), r.method()+"\n"...)
}

var escapeLaTeX = strings.NewReplacer(
	`\`, `\textbackslash{}`, `{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`,
	`^`, `\textasciicircum{}`, `~`, `\textasciitilde{}`, `<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`,
	"`", `\textasciigrave{}`, `--`, `-{}-{}`, `±`, `$\pm$`,
).Replace

// latex needs no package.
func (r *report) latex() []byte {
	var out bytes.Buffer
	for _, t := range r.rankings {
		lines := t.lines(escapeLaTeX, " & ")
		fmt.Fprintf(&out, `\begin{table}[ht]
\centering\footnotesize\setlength{\tabcolsep}{3pt}
\caption{%s}
\begin{tabular}{rl%s}
\hline
%s \\
\hline
%s \\
\hline
\end{tabular}
\end{table}

`, escapeLaTeX(t.Title+". "+r.method()+" "+t.prose(" ")), strings.Repeat("r", len(t.Header)), lines[0], strings.Join(lines[1:], " \\\\\n"))
	}
	return out.Bytes()
}
