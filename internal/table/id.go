package table

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// guard is put before a cell to say that it is text, as spreadsheets do.
const guard = "'"

// formulaStarts are the characters with which a spreadsheet takes a cell for a formula.
const formulaStarts = "=+-@\t\r"

var (
	// invisible undoes differences that would make two names of what looks like one. A workbook can
	// hold other line ends and byte-order marks, which a text file loses when it is read.
	invisible = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u200b", "", "\ufeff", "", "\r\n", "\n", "\r", "\n")

	telephone = regexp.MustCompile(`^[+-][\d ().-]*\d$`)

	spreadsheetErrors = []string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#ERROR!"}
)

// IsSpreadsheetError reports whether a text is what a spreadsheet shows for a formula that fails.
func IsSpreadsheetError(text string) bool { return slices.Contains(spreadsheetErrors, text) }

// Name returns a cell without the differences that nobody can see.
func (t *Table) Name(row, column int) string { return visible(t.Text(row, column)) }

func visible(text string) string { return trim(norm.NFC.String(invisible.Replace(text))) }

// Label is [Table.Name] for a code: it is what a workbook shows, without what was put around it to keep it text.
func (t *Table) Label(row, column int) string { return unwrapID(visible(t.Shown(row, column))) }

// ID returns a cell as an identifier, which stays text: 00020 is not 20. In a workbook it is what the cell shows.
// Whatever it returns can be written with [Write], and is then read as the same id.
func (t *Table) ID(row, column int) (string, error) {
	id := t.Label(row, column)
	at, name := t.At(row), t.names[column]
	switch {
	case id == "":
		return "", at.Errorf("%s is empty", name)
	case IsSpreadsheetError(id):
		return "", at.Errorf("%s is %s, which is a spreadsheet's error and not an id", name, id)
	case strings.HasPrefix(id, "```"):
		return "", at.Errorf("%s is %.20s, which fences code in Markdown and is not an id; remove the line", name, id)
	case strings.Contains(id, "\x00"):
		return "", at.Errorf("%s is %.40q, which is not text: it holds a NUL", name, id)
	}
	return id, nil
}

// unwrapID takes off what was put around an id to keep it text.
func unwrapID(cell string) string {
	// ="007" is how exports make a spreadsheet keep leading zeros.
	if inner, ok := strings.CutPrefix(cell, `="`); ok && strings.HasSuffix(inner, `"`) {
		return trim(strings.TrimSuffix(inner, `"`))
	}
	if inner, ok := strings.CutPrefix(cell, guard); ok && (looksLikeFormula(inner) || looksLikeRows(inner)) {
		return inner
	}
	return cell
}

func looksLikeFormula(text string) bool {
	rest := strings.TrimLeft(text, guard+" ")
	return rest != "" && strings.IndexByte(formulaStarts, rest[0]) >= 0
}

// looksLikeRows reports whether an id, written as it is, would be taken for rows that stray quotes have joined.
func looksLikeRows(id string) bool {
	return spansLines(id) && max(strings.Count(id, ","), strings.Count(id, "\t")) >= separatorsOfARow
}

// Inert returns a name as a CSV cell that spreadsheets show as text.
func Inert(name string) string {
	if looksLikeFormula(name) {
		return guard + name
	}
	return name
}

// InertID is Inert for an id, and [Table.ID] undoes it. A sign and digits can run nothing,
// and stay as they are, so that a telephone number still joins to other tables.
func InertID(id string) string {
	switch {
	case telephone.MatchString(id):
		return id
	case looksLikeRows(id):
		return guard + id
	}
	return Inert(id)
}

// workbookID returns an id as a workbook's text cell, which needs a guard only if it would be read as another id.
func workbookID(id string) string {
	if unwrapID(trim(id)) != id {
		return guard + id
	}
	return id
}

// pointZero matches a whole number as a program writes it that took it for a real one.
var pointZero = regexp.MustCompile(`^([+-]?\d+)[.,]0+$`)

// Spelling is the same for names that differ only by case, the width of letters, spaces or a final .0.
func Spelling(name string) string {
	if strings.HasSuffix(name, "0") {
		name = pointZero.ReplaceAllString(name, "$1")
	}
	words := strings.Fields(strings.ToLower(norm.NFKC.String(name)))
	return strings.Join(words, " ")
}

// Likeness is the same for names that a spreadsheet or a slip could have made of one another:
// those with one [Spelling], but for a plus sign and leading zeros.
func Likeness(name string) string {
	spelling := Spelling(name)
	digits := strings.TrimPrefix(spelling, "+")
	if !startsWithDigit(digits) {
		return spelling
	}
	for digits[0] == '0' && startsWithDigit(digits[1:]) {
		digits = digits[1:]
	}
	return digits
}

func startsWithDigit(text string) bool { return text != "" && '0' <= text[0] && text[0] <= '9' }

// shortestMisspellable is the length of the shortest name that can be told to be misspelt. One slip
// in a name of two characters, such as id or d1, gives an ordinary name, such as pid or x1.
const shortestMisspellable = 3

// IsSlipFor reports whether a name is the meant one with a character added, dropped or changed,
// or with two neighbours swapped.
func IsSlipFor(name, meant []rune) bool {
	if len(meant) < shortestMisspellable {
		return false
	}

	// What the two share at either end is no part of the slip.
	a, b := name, meant
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}

	swapped := len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
	return swapped || max(len(a), len(b)) == 1
}
