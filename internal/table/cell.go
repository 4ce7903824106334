package table

import (
	"math"
	"strconv"
	"strings"
)

// Missing reports whether a cell is empty or says that it has no value.
func (t *Table) Missing(row, column int) bool { return MeansNothing(t.Text(row, column)) }

// MeansNothing reports whether a text is empty or says that there is no value.
func MeansNothing(text string) bool {
	switch strings.ToLower(text) {
	case "", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", `\n`, "-", "–", "—", ".":
		return true
	}
	return false
}

// decimalMark is the mark that a file's numbers use, and the line that first showed it.
type decimalMark struct {
	mark byte
	line int
}

// UsualMark returns the decimal mark that the file is likeliest to have. A spreadsheet
// splits cells by semicolons where the comma is taken for decimals.
func (t *Table) UsualMark() byte {
	if t.separator == ';' {
		return ','
	}
	return '.'
}

// Number returns a cell as a finite number. A file may use decimal points or
// decimal commas, but not both, as one would then be a thousands separator.
func (t *Table) Number(row, column int) (float64, error) {
	if t.Missing(row, column) {
		return 0, t.At(row).Errorf("%s has no value", t.names[column])
	}

	text := t.Text(row, column)
	value, ok := ParseNumber(text)
	if !ok {
		return 0, t.At(row).Errorf("%s is %.40q, which is not a plain number", t.names[column], text)
	}

	i := strings.IndexAny(text, ".,")
	switch {
	case i < 0:
	case t.decimal.mark == 0:
		t.decimal = decimalMark{mark: text[i], line: t.lines[row]}
	case t.decimal.mark != text[i]:
		return 0, t.At(row).Errorf("%s is %.40q, but line %d has %q as its decimal mark; use one mark throughout",
			t.names[column], text, t.decimal.line, t.decimal.mark)
	}
	return value, nil
}

// ParseNumber reads a finite number, with a decimal point or a decimal comma.
func ParseNumber(text string) (value float64, ok bool) {
	plain := strings.Replace(text, ",", ".", 1)
	plain = strings.Replace(plain, "−", "-", 1)
	value, err := strconv.ParseFloat(plain, 64)
	goSyntax := strings.ContainsAny(plain, "xXnN_") // ParseFloat also takes 0x1p4, NaN and Inf
	return value, err == nil && !math.IsInf(value, 0) && !goSyntax
}

// Share returns a cell as a number, which may be written as a percentage: 50% is 0.5.
func (t *Table) Share(row, column int) (float64, error) {
	digits, isPercentage := strings.CutSuffix(t.Text(row, column), "%")
	if percent, ok := ParseNumber(trim(digits)); ok && isPercentage {
		return percent / 100, nil
	}
	return t.Number(row, column)
}

// largestWhole is the power of ten below 2⁵³, up to which a float holds every whole number.
const largestWhole = 1e15

// Whole returns a cell as a whole number. It refuses 1.000 and 1,000, which are
// one in some countries and a thousand in others.
func (t *Table) Whole(row, column int) (int, error) {
	text := t.Text(row, column)
	if mayHaveThousands(text) {
		return 0, t.At(row).Errorf("%s is %q, where the mark could be for decimals or thousands; "+
			"write the number without it", t.names[column], text)
	}
	value, err := t.Number(row, column)
	if err != nil {
		return 0, err
	}
	if value != math.Trunc(value) || math.Abs(value) > largestWhole {
		return 0, t.At(row).Errorf("%s is %.40q, which is not a whole number", t.names[column], text)
	}
	return int(value), nil
}

// MeansNo reports whether a text is one of the usual words for no.
func MeansNo(text string) bool {
	flag, isFlag := flags[strings.ToLower(text)]
	return isFlag && !flag
}

// flags is the words for yes and no, those of common spreadsheets too.
var flags = func() map[string]bool {
	words := map[string]bool{}
	for word := range strings.FieldsSeq("1 yes y true t wahr ja vrai oui verdadero sí si vero verdadeiro sim waar") {
		words[word] = true
	}
	for word := range strings.FieldsSeq("0 no n false f falsch nein faux non falso não onwaar nee") {
		words[word] = false
	}
	return words
}()

// Flag returns a cell as yes or no.
func (t *Table) Flag(row, column int) (bool, error) {
	if flag, ok := flags[strings.ToLower(t.Text(row, column))]; ok {
		return flag, nil
	}
	if value, err := t.Number(row, column); err == nil && (value == 0 || value == 1) {
		return value == 1, nil
	}
	return false, t.At(row).Errorf("%s is %.40q; it must be 1 or 0, yes or no, true or false",
		t.names[column], t.Text(row, column))
}
