package report

// This file sets the rankings as LaTeX that needs no package, and that stays within the text of an article's page.
//
// Without a package LaTeX can neither scale a table nor break it across pages. So widths are estimated here, and a
// table gives way step by step: smaller lettering, cells on several lines, intervals under their means, and then parts
// that each have some of the columns or rows. Lengths are in points.

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

const (
	// textWidth is that of the class article at 10 points, the narrowest of the standard classes in one column.
	textWidth = 345
	// floatHeight leaves room for the space around a caption in that class's 550.
	floatHeight = 520
	// captionSize is the largest lettering that the standard classes give a caption.
	captionSize = 12
	// The sizes of lettering are \footnotesize and \scriptsize in that class, but are given in points so that a class
	// with larger lettering does not widen the table.
	roomySize, tightSize = 8, 7
	// leading is the height of a line, for each point of its lettering.
	leading = 1.2
	// mostWaitingFloats is below the 18 that the oldest LaTeX can hold back for a later page.
	mostWaitingFloats = 16
)

// latexFloat takes the stand-ins for letters, the space beside a cell, the caption, its label, the size of the
// lettering, the height of a line, and the content.
const latexFloat = `\begin{table}[htp]
%s\centering\setlength{\tabcolsep}{%gpt}
\caption{%s}%s\smallskip
\fontsize{%g}{%.1f}\selectfont
%s\end{table}

`

// latexTabular takes the alignment of the columns after the policy's name, the header and the rows.
const latexTabular = `\begin{tabular}{rl%s}
\hline
%s\hline
%s\hline
\end{tabular}\par\medskip
`

func (r *report) latex() []byte { return r.latexOf(r.problems...) }

// latexOf sets the rankings of some problems.
func (r *report) latexOf(problems ...*analysis.Problem) []byte {
	var out bytes.Buffer
	floats := 0
	for _, problem := range problems {
		table, wanted := r.rankingOf(problem), inFull
		if len(r.criteria.Declared) > 0 {
			wanted = inBrief
			table = r.newRanking(problem, inBrief)
			table.Warnings = r.rankingOf(problem).Warnings
		}
		continued := table.Title + " (continued)"
		height := floatHeight - leading*captionSize*float64(linesOf(continued, captionSize))
		size, blocks := fitTable(table.cells(), height)
		blocks = append(blocks, paragraphs(r.method(wanted)+" "+table.prose(" "), size)...)

		caption := table.Title
		label := fmt.Sprintf(`\label{tab:%s-%d}`, results.Slug(r.manifest.Name), r.numbers[problem])
		for _, content := range fillFloats(blocks, linesIn(height, size)) {
			if floats > 0 && floats%mostWaitingFloats == 0 {
				out.WriteString("\\clearpage\n")
			}
			floats++
			fmt.Fprintf(&out, latexFloat, standIns(caption+content), cellPadding(size), breakableLaTeX(caption), label,
				size, leading*size, content)
			caption, label = continued, ""
		}
	}
	return out.Bytes()
}

// block is a tabular or a paragraph, and its height in lines.
type block struct {
	latex string
	lines int
}

func linesIn(height, size float64) int { return int(height / (leading * size)) }

// linesOf estimates the lines of a paragraph.
func linesOf(text string, size float64) int {
	const filled = 0.9 // the share of a line that words fill, at least
	return int(math.Ceil(size * emsOf(text) / (filled * textWidth)))
}

// cellPadding returns the space on each side of a cell.
func cellPadding(size float64) float64 {
	if size == roomySize {
		return 3
	}
	return 2
}

// paragraphs sets a text as one paragraph, or as several if it could be too long for a float.
func paragraphs(text string, size float64) (blocks []block) {
	const mostLines = 30
	for text != "" {
		var paragraph string
		for text != "" && linesOf(paragraph, size) < mostLines {
			end := len(text)
			if stop := strings.Index(text, ". "); stop >= 0 {
				end = stop + len(". ")
			}
			paragraph, text = paragraph+text[:end], text[end:]
		}
		latex := `{\raggedright ` + breakableLaTeX(paragraph) + "\\par}\n"
		blocks = append(blocks, block{latex: latex, lines: linesOf(paragraph, size)})
	}
	return blocks
}

// fillFloats returns the content of each float, which takes blocks while it has room for their lines.
func fillFloats(blocks []block, mostLines int) (floats []string) {
	room := 0
	for _, b := range blocks {
		if floats == nil || b.lines > room {
			floats = append(floats, "")
			room = mostLines
		}
		floats[len(floats)-1] += b.latex
		room -= b.lines
	}
	return floats
}

// latexColumn is a column's cells, the heading first, each as its lines.
type latexColumn struct {
	cells [][]string
	ems   float64 // the width of the widest line
}

// newLaTeXColumn breaks a column's cells at spaces where they are wider than room. It cuts no number, and cuts the
// words of names and headings only if they are wider than room and than longestWord.
func newLaTeXColumn(cells []string, room float64, areNames bool) latexColumn {
	const longestWord = 7.5 // ems
	c := latexColumn{cells: make([][]string, len(cells))}
	for i := len(cells) - 1; i >= 0; i-- { // the heading comes last, and may be as wide as the cells
		mostWord := math.Inf(1)
		if i == 0 {
			room = max(room, c.ems)
		}
		if i == 0 || areNames {
			mostWord = max(room, longestWord)
		}
		c.cells[i] = wrap(cells[i], room, mostWord)
		for _, line := range c.cells[i] {
			c.ems = max(c.ems, emsOf(line))
		}
	}
	return c
}

// fitTable sets a table, whose first row is its header and whose first two columns are the rank and the name, as
// tabulars of at most the given height.
func fitTable(table [][]string, height float64) (size float64, blocks []block) {
	const (
		narrowRoom = 4  // ems, which hold a short list of ties
		leastName  = 11 // ems, which hold 19 usual letters
	)
	columnAt := func(index int, room float64, spacing *strings.Replacer) latexColumn {
		var cells []string
		for _, row := range table {
			cells = append(cells, spacing.Replace(row[index]))
		}
		return newLaTeXColumn(cells, room, index == 1)
	}
	asWritten := strings.NewReplacer()
	rank := columnAt(0, math.Inf(1), asWritten)
	wholeName := columnAt(1, math.Inf(1), asWritten)

	var numbers []latexColumn
	var nameRoom float64
	for _, step := range []struct {
		size, room, nameEms float64
		spacing             *strings.Replacer
	}{
		{roomySize, math.Inf(1), wholeName.ems, asWritten},
		{tightSize, narrowRoom, min(wholeName.ems, leastName), strings.NewReplacer(" ± ", "±")},
		{tightSize, narrowRoom, min(wholeName.ems, leastName), strings.NewReplacer(" ± ", " ±")},
	} {
		size, nameRoom, numbers = step.size, step.nameEms, nil
		for index := 2; index < len(table[0]); index++ {
			numbers = append(numbers, columnAt(index, step.room, step.spacing))
		}
		if spare := spareEms(size, rank, numbers...); spare >= nameRoom {
			nameRoom = spare
			break
		}
	}

	name := columnAt(1, nameRoom, asWritten)
	for len(numbers) > 0 {
		count := len(numbers)
		for count > 1 && spareEms(size, rank, numbers[:count]...) < name.ems {
			count--
		}
		if count > 1 && count < len(numbers) && strings.Join(numbers[count].cells[0], " ") == tiesHeading {
			count-- // ties stay beside their measure
		}
		columns := append([]latexColumn{rank, name}, numbers[:count]...)
		blocks = append(blocks, tabulars(columns, linesIn(height, size))...)
		numbers = numbers[count:]
	}
	return size, blocks
}

// spareEms returns the width that some columns leave for that of the names.
func spareEms(size float64, rank latexColumn, numbers ...latexColumn) float64 {
	gaps := 2 * cellPadding(size) * float64(2+len(numbers))
	spare := (textWidth-gaps)/size - rank.ems
	for _, column := range numbers {
		spare -= column.ems
	}
	return spare
}

// tabulars sets some columns as one tabular, or as several if their rows have too many lines for a float.
func tabulars(columns []latexColumn, mostLines int) (blocks []block) {
	const frameLines = 2 // for the rules and the space below
	header := latexRow(columns, 0)
	var rows []block
	for row := 1; row < len(columns[0].cells); row++ {
		rows = append(rows, latexRow(columns, row))
	}
	alignment := strings.Repeat("r", len(columns)-2)
	for _, body := range fillFloats(rows, mostLines-header.lines-frameLines) {
		blocks = append(blocks, block{
			latex: fmt.Sprintf(latexTabular, alignment, header.latex, body),
			lines: header.lines + strings.Count(body, "\n") + frameLines,
		})
	}
	return blocks
}

// latexRow sets one row of the table as a row of the tabular for each line of its tallest cell.
func latexRow(columns []latexColumn, row int) (set block) {
	for _, column := range columns {
		set.lines = max(set.lines, len(column.cells[row]))
	}
	for line := range set.lines {
		cells := make([]string, len(columns))
		for i, column := range columns {
			if lines := column.cells[row]; line < len(lines) {
				cells[i] = escapeLaTeX(lines[line])
			}
		}
		set.latex += strings.Join(cells, " & ") + " \\\\\n"
	}
	return set
}

// wrap breaks a text at spaces into lines that are at most room wide, and cuts words that are wider than mostWord.
func wrap(text string, room, mostWord float64) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && emsOf(lines[last]+" "+word) <= room {
			lines[last] += " " + word
			continue
		}
		lines = append(lines, "")
		for _, letter := range word {
			if emsOf(lines[len(lines)-1]+string(letter)) > mostWord {
				lines = append(lines, "")
			}
			lines[len(lines)-1] += string(letter)
		}
	}
	return lines
}

// emsOf returns a bound on the width of a text in Computer Modern at 7 points, whose letters are wider for their size
// than those of larger sizes.
func emsOf(text string) (ems float64) {
	for _, letter := range text {
		switch {
		case strings.ContainsRune(".,:;!'il[]", letter):
			ems += 0.33
		case strings.ContainsRune(" -fj", letter):
			ems += 0.39
		case strings.ContainsRune("()rst_I", letter):
			ems += 0.46
		case unicode.IsDigit(letter) && letter < unicode.MaxASCII, strings.ContainsRune("acegoz/", letter):
			ems += 0.57
		case strings.ContainsRune("bdhknpquvxy", letter):
			ems += 0.64
		case letter < unicode.MaxASCII && !strings.ContainsRune("MW", letter), letter == '±':
			ems += 0.94
		default:
			ems += 1.17
		}
	}
	return ems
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

// breakableLaTeX escapes the text of a paragraph, and lets a line break within a word that could pass the margin.
func breakableLaTeX(text string) string {
	const longestWord = 20 // ems
	var words []string
	for word := range strings.FieldsSeq(text) {
		pieces := wrap(word, 0, longestWord)
		for i, piece := range pieces {
			pieces[i] = escapeLaTeX(piece)
		}
		words = append(words, strings.Join(pieces, `\allowbreak{}`))
	}
	return strings.Join(words, " ")
}

// standInMacro gives a letter a stand-in, unless the document both knows the letter and has a font encoding that is
// richer than LaTeX's default, which it tells by the accent \k. XeTeX and LuaTeX ignore it.
const standInMacro = `\def\standin#1#2{\ifnum0\ifcsname u8:\detokenize{#1}\endcsname` +
	`\ifcsname\encodingdefault\string\k\endcsname1\fi\fi=0 \expandafter\def\csname u8:\detokenize{#1}\endcsname{#2}\fi}%
`

// plainLetters are those beyond ASCII that LaTeX sets without a package.
const plainLetters = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ" +
	"ĀāĂăĆćČčĎďĒēĖėĚěĞğĪīİıŁłŃńŇňŌōŐőŒœŘřŚśŞşŠšŢţŤťŪūŮůŰűŹźŻżŽž¡£§©°±²³µ·¿×÷–—‘’“”…€"

// greek has LaTeX's names for the letters from α to ω. It has none for the omicron.
var greek = strings.Fields(`\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o
	\pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega`)

// standIns keeps the letters of a text that LaTeX lacks from stopping it. A small Greek letter is set as mathematics,
// a Latin one loses its accent, and any other becomes a question mark.
func standIns(text string) (definitions string) {
	var lacking []rune
	for _, letter := range text {
		if letter > unicode.MaxASCII && !strings.ContainsRune(plainLetters, letter) && !slices.Contains(lacking, letter) {
			lacking = append(lacking, letter)
		}
	}
	if lacking == nil {
		return ""
	}
	for _, letter := range lacking {
		standIn := "?"
		if base := []rune(norm.NFD.String(string(letter)))[0]; 'α' <= base && base <= 'ω' {
			standIn = "$" + greek[base-'α'] + "$"
		} else if base < unicode.MaxASCII && unicode.IsLetter(base) {
			standIn = string(base)
		}
		definitions += fmt.Sprintf("\\standin{%c}{%s}%%\n", letter, standIn)
	}
	return standInMacro + definitions
}
