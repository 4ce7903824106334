package report

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// lines returns the ranking's header and rows, each cell escaped and joined.
func (t ranking) lines(escape func(string) string, separator string) (header string, rows []string) {
	join := func(rank, name string, others []string) string {
		cells := []string{escape(rank), escape(name)}
		for _, cell := range others {
			cells = append(cells, escape(cell))
		}
		return strings.Join(cells, separator)
	}
	for _, row := range t.Rows {
		rows = append(rows, join(row.Rank, row.Name, row.Cells))
	}
	return join("rank", "policy", t.Header), rows
}

// prose is all that is said under the table.
func (t ranking) prose(separator string) string {
	notes := []string{strings.Join(t.Notes, " ")}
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

func (r *report) markdown() []byte {
	var out bytes.Buffer
	for _, t := range r.rankings {
		header, rows := t.lines(escapeMarkdown, " | ")
		fmt.Fprintf(&out, "## %s\n\n", escapeMarkdown(t.Title))
		fmt.Fprintf(&out, "| %s |\n", header)
		fmt.Fprintf(&out, "|--:|:--|%s\n", strings.Repeat("--:|", len(t.Header)))
		for _, row := range rows {
			fmt.Fprintf(&out, "| %s |\n", row)
		}
		fmt.Fprintf(&out, "\n%s\n\n", escapeMarkdown(t.prose("\n\n")))
	}
	fmt.Fprintln(&out, r.method())
	return out.Bytes()
}

var escapeLaTeX = strings.NewReplacer(
	`{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`,
	`\`, `\textbackslash{}`,
	`^`, `\textasciicircum{}`,
	`~`, `\textasciitilde{}`,
	`<`, `\textless{}`,
	`>`, `\textgreater{}`,
	`|`, `\textbar{}`,
	"`", `\textasciigrave{}`,
	`--`, `-{}-{}`,
	`±`, `$\pm$`,
).Replace

// latexTable needs no package. It takes the caption, the further columns' alignment, the header and the rows.
const latexTable = `\begin{table}[ht]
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

`

func (r *report) latex() []byte {
	var out bytes.Buffer
	for _, t := range r.rankings {
		caption := escapeLaTeX(t.Title + ". " + r.method() + " " + t.prose(" "))
		alignment := strings.Repeat("r", len(t.Header))
		header, rows := t.lines(escapeLaTeX, " & ")
		fmt.Fprintf(&out, latexTable, caption, alignment, header, strings.Join(rows, " \\\\\n"))
	}
	return out.Bytes()
}
