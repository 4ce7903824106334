package table

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/currency"
	"golang.org/x/text/unicode/norm"

	"cobrah/internal/fault"
)

// Numeral is a number as a person writes it, such as 9.4 km, $1,250.00 or 1 250,5.
//
// A numeral such as 3.161 has an open mark, which may be for decimals or for thousands.
// Only its column can tell which: see [Notation].
type Numeral struct {
	// Value takes an open mark for a decimal one.
	Value float64
	// Unit is the currency, the percent sign or the word beside the digits, in lower case. It may be empty.
	Unit string

	decimalMark byte // the point or comma that the numeral proves to be the decimal mark, or 0
	openMark    byte // the point or comma that may be either mark, or 0
}

// IsOpen reports whether the numeral's mark may be for decimals or for thousands.
func (n Numeral) IsOpen() bool { return n.openMark != 0 }

// AsThousands returns the value of an open numeral if its mark is for thousands.
func AsThousands(value float64) float64 { return math.Round(1000 * value) }

var (
	// numeralForm has the groups: a sign, a currency, a sign, the digits with their marks, and a unit.
	// A dash in place of the digits is how an accountant's format shows zero.
	numeralForm = regexp.MustCompile(
		`^([-+]?) ?(\pL{0,3}\p{Sc}|\pL{1,4}\.?)? ?([-+]?)(\.?\d(?:[\d.,' ]*\d)?|-) ?(\pL?\p{Sc}|%|°?\pL[\pL/]*[23]?\.?|°)?$`)
	// groupedForm has the groups: the whole part, the mark between its groups, and the decimals with their mark.
	// Groups of two before the last are India's lakhs and crores.
	groupedForm = regexp.MustCompile(`^([1-9]\d{0,2}(?:,\d\d)*(?:([., '])\d{3})+)([.,]\d+)?$`)
	openForm    = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}[.,]\d{3}$`)

	typographic = strings.NewReplacer("−", "-", "–", "-", "’", "'")
)

// ParseNumeral reads a number with any marks between its groups of digits, and a currency or a unit.
// Brackets around it make it negative, as in accounts.
func ParseNumeral(text string) (Numeral, bool) {
	if n, ok := parseDigits(text); ok {
		return n, true
	}
	text = typographic.Replace(norm.NFKC.String(text))
	text = strings.Join(strings.Fields(text), " ")
	inner, opens := strings.CutPrefix(text, "(")
	inner, closes := strings.CutSuffix(inner, ")")
	m := numeralForm.FindStringSubmatch(inner)
	if m == nil || opens != closes {
		return Numeral{}, false
	}

	sign, before, digits, after := m[1]+m[3], m[2], m[4], m[5]
	unit := strings.ToLower(strings.TrimSuffix(before+after, "."))
	// A word before digits makes a name, as in "Ward 3", unless the word is a currency.
	if len(sign) > 1 || before != "" && (after != "" || !isCurrency(unit)) {
		return Numeral{}, false
	}
	if digits == "-" {
		return Numeral{Unit: unit}, sign == "" && isCurrency(unit)
	}
	n, ok := parseDigits(digits)
	n.Unit = unit
	if sign == "-" || opens {
		n.Value = -n.Value
	}
	return n, ok
}

// parseDigits reads a numeral that has no unit.
func parseDigits(text string) (n Numeral, ok bool) {
	if n.Value, ok = ParseNumber(text); ok {
		mark := strings.IndexAny(text, ".,")
		switch {
		case mark < 0:
		case mayHaveThousands(text):
			n.openMark = text[mark]
		default:
			n.decimalMark = text[mark]
		}
		return n, true
	}

	m := groupedForm.FindStringSubmatch(text)
	if m == nil {
		return Numeral{}, false
	}
	whole, groupMark, decimals := m[1], m[2], m[3]
	switch {
	case decimals != "":
		n.decimalMark = decimals[0]
	case groupMark == ".":
		n.decimalMark = ','
	case groupMark == ",":
		n.decimalMark = '.'
	}
	whole = strings.ReplaceAll(whole, groupMark, "")
	n.Value, ok = ParseNumber(whole + decimals)
	return n, ok && n.decimalMark != groupMark[0] && !strings.ContainsAny(whole, ".,")
}

// mayHaveThousands reports whether a number has one to three digits, a mark and three more.
func mayHaveThousands(text string) bool {
	const afterTheMark = len(".000")
	if len(text) <= afterTheMark || !strings.ContainsAny(text[len(text)-afterTheMark:][:1], ".,") {
		return false // which spares most numbers the pattern
	}
	return openForm.MatchString(text)
}

// currencyWords are the codes of ISO 4217 that are legal tender, and common abbreviations that are no code.
var currencyWords = sync.OnceValue(func() []string {
	words := strings.Fields("rs rp rm ksh kshs tsh ush tk kr fr zł")
	for tender := currency.Query(); tender.Next(); {
		words = append(words, strings.ToLower(tender.Unit().String()))
	}
	return words
})

func isCurrency(unit string) bool {
	isSymbol := func(r rune) bool { return unicode.Is(unicode.Sc, r) }
	return strings.ContainsFunc(unit, isSymbol) || slices.Contains(currencyWords(), unit)
}

// Cell is a text of a table, and where it stands.
type Cell struct {
	Text string
	At   fault.Place
	// UsualMark is the decimal mark that its file is likeliest to have: see [Table.UsualMark].
	UsualMark byte
}

// Notation is how one column writes its numbers. It keeps the first cell that shows each thing about them.
type Notation struct {
	unit string

	withUnit, withOtherUnit, withoutUnit Cell
	decimalPoint, decimalComma           Cell
	openPoint, openComma                 Cell
	unmarked                             Cell // with no mark, and not 0
	hundreds                             Cell // the same with three digits, as 850
}

// Add takes in one of the column's numerals.
func (c *Notation) Add(n Numeral, cell Cell) {
	keepFirst := func(first *Cell, applies bool) {
		if applies && first.Text == "" {
			*first = cell
			first.Text = strings.Clone(cell.Text)
		}
	}
	if c.unit == "" {
		c.unit = n.Unit
	}
	sameUnit := strings.TrimSuffix(n.Unit, "s") == strings.TrimSuffix(c.unit, "s") // 1 year, 2 years
	keepFirst(&c.withUnit, n.Unit != "")
	keepFirst(&c.withOtherUnit, n.Unit != "" && !sameUnit)
	keepFirst(&c.withoutUnit, n.Unit == "" && n.Value != 0)

	keepFirst(&c.decimalPoint, n.decimalMark == '.')
	keepFirst(&c.decimalComma, n.decimalMark == ',')
	keepFirst(&c.openPoint, n.openMark == '.')
	keepFirst(&c.openComma, n.openMark == ',')
	size := math.Abs(n.Value)
	hasNoMark := n.decimalMark == 0 && n.openMark == 0
	keepFirst(&c.unmarked, hasNoMark && size > 0)
	keepFirst(&c.hundreds, hasNoMark && size >= 100 && size < 1000)
}

// Unit returns the first unit that the column has, or "".
func (c *Notation) Unit() string { return c.unit }

// clash returns an error about two cells of a column, if it has both.
func clash(name string, a, b Cell, remedy string) error {
	if a.Text == "" || b.Text == "" {
		return nil
	}
	return a.At.Errorf("%s is %.40q here, and %.40q at %v; %s", name, a.Text, b.Text, b.At, remedy)
}

// CheckUnits refuses numerals in several units. Only a currency may be left out in some cells,
// as 5% beside 7, or 5k beside 700, may be on another scale.
func (c *Notation) CheckUnits(name string) error {
	const remedy = "write all of them in one way, and in one unit"
	if err := clash(name, c.withOtherUnit, c.withUnit, remedy); err != nil || isCurrency(c.unit) {
		return err
	}
	return clash(name, c.withUnit, c.withoutUnit, remedy)
}

// HasThousands reports whether the column's open marks are for thousands. Another numeral of the column
// may prove it. Failing that, a mark is for thousands if it is not the file's usual decimal mark,
// or if it is in a sum of money, which seldom has three decimals.
func (c *Notation) HasThousands(name string, remarks *Remarks) (bool, error) {
	const oneMark = "use one decimal mark, and none for thousands"
	if err := clash(name, c.decimalComma, c.decimalPoint, oneMark); err != nil {
		return false, err
	}
	if err := clash(name, c.openComma, c.openPoint, oneMark); err != nil {
		return false, err
	}

	open, mark, proofOfDecimals, proofOfThousands := c.openPoint, byte('.'), c.decimalPoint, c.decimalComma
	if c.openComma.Text != "" {
		open, mark, proofOfDecimals, proofOfThousands = c.openComma, ',', c.decimalComma, c.decimalPoint
	}
	if open.Text == "" || proofOfDecimals.Text != "" || proofOfThousands.Text != "" {
		return open.Text != "" && proofOfThousands.Text != "", nil
	}

	const (
		doubt  = "the mark could be for decimals or thousands"
		remedy = "If it sets off thousands, leave it out; if not, write another number of decimals"
	)
	isUsual, isMoney := mark == open.UsualMark, isCurrency(c.unit)
	thousands := !isUsual || isMoney
	switch {
	case !thousands && c.hundreds.Text != "":
		return false, clash(name, open, c.hundreds, doubt+". "+remedy)
	case !thousands && mark == '.' && c.unmarked.Text == "": // as a program writes three decimals
	case !thousands:
		remarks.Warnf(open.At, "%s is %.40q, where %s, and is taken for decimals. %s", name, open.Text, doubt, remedy)
	case c.hundreds.Text != "" || isMoney && !isUsual:
		remarks.Notef("%s: %s is %.40q, whose mark is taken to set off thousands", open.At, name, open.Text)
	default:
		remarks.Warnf(open.At, "%s is %.40q, where %s, and is taken to set off thousands. %s", name, open.Text, doubt, remedy)
	}
	return thousands, nil
}
