package column

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
	"cobrah/internal/table"
)

// valuesInAScale is how many distinct numbers or dates show that a column is meant as a scale, so that a word
// in it is a slip. With fewer, as in 0, 1, 2 and "3 or more", the column serves well as a category.
const valuesInAScale = 8

var (
	// codeForm matches digits that no measurement has: three or more with a leading zero, as in a postcode,
	// a telephone's with a plus, or more than the 15 that a spreadsheet keeps of a number.
	codeForm = regexp.MustCompile(`^(0\d{2,}|\+\d{5,}|\d{16,})$`)
	// paddedForm matches 07, which may as well be a district's code as a month or an age.
	paddedForm = regexp.MustCompile(`^0\d$`)
	// compactDateForm matches the digits of a date such as 20250106.
	compactDateForm = regexp.MustCompile(`^(19|20)\d\d[01]\d[0-3]\d$`)
)

// census sorts a column's spellings by what each looks like alone. The word none is in no list.
type census struct {
	numerals, dates, words []int
	withUnit               int // of the numerals
	hasNone                bool
	notation               table.Notation // of the numerals
}

func (r *reader) takeCensus() (c census) {
	for _, i := range r.filled {
		text := r.text(i)
		numeral, isNumeral := table.ParseNumeral(text)
		switch {
		case isNone(text):
			c.hasNone = true
		case isNumeral:
			c.numerals = append(c.numerals, i)
			c.withUnit += numeric.IndicatorInt(numeral.Unit != "")
			c.notation.Add(numeral, r.spellings[i].Cell)
		case calendar.NamesADate(text):
			c.dates = append(c.dates, i)
		default:
			c.words = append(c.words, i)
		}
	}
	return c
}

// guessKind returns the kind that a person would take the column for.
func (r *reader) guessKind() (history.ColumnKind, error) {
	c := r.takeCensus()
	fits := func(some []int) bool {
		return len(some) == len(c.numerals)+len(c.dates)+len(c.words) && len(some) > 0 &&
			(!c.hasNone || len(some) >= valuesInAScale)
	}
	dominate := func(some []int) bool { return len(some) >= valuesInAScale && 2*len(some) > len(r.filled) }

	switch {
	case fits(c.dates):
		return history.Date, nil
	case fits(c.numerals):
		return r.kindOfNumerals(c), nil
	case r.looksLikeSets():
		return history.Set, nil
	case dominate(c.dates):
		return "", r.refuseWord(slices.Concat(c.words, c.numerals)[0], history.Date)
	case dominate(c.numerals) && r.findMatch(codeForm) < 0:
		return "", r.refuseWord(slices.Concat(c.words, c.dates)[0], history.Number)
	}
	return history.Category, nil
}

// findMatch returns the first filled spelling that has a form, or −1.
func (r *reader) findMatch(form *regexp.Regexp) int {
	for _, i := range r.filled {
		if form.MatchString(r.text(i)) {
			return i
		}
	}
	return -1
}

// kindOfNumerals tells measurements from codes and dates that are written in digits.
func (r *reader) kindOfNumerals(c census) history.ColumnKind {
	notADate := func(i int) bool { return !compactDateForm.MatchString(r.text(i)) || !calendar.NamesADate(r.text(i)) }
	if !slices.ContainsFunc(c.numerals, notADate) {
		return history.Date
	}
	if code := r.findMatch(codeForm); code >= 0 {
		r.log.Notef("%s: %s is %.40q, so its digits are taken for codes; if they are a scale, give %s",
			r.spellings[code].At, r.Name, r.text(code), Explicit(r.Name, history.Number))
		return history.Category
	}
	if err := c.notation.CheckUnits(r.Name); err != nil {
		if len(c.numerals) < valuesInAScale {
			return history.Category // such as 1st, 2nd and 3rd
		}
		if 2*c.withUnit > len(c.numerals) && c.notation.Unit() != "%" { // such as 12A and 12B, or 500 m and 2 km
			r.log.Warnings = append(r.log.Warnings, fmt.Sprintf("%v. Until then they are taken for names; "+
				"if they are, give %s", err, Explicit(r.Name, history.Category)))
			return history.Category
		}
	}
	if padded := r.findMatch(paddedForm); padded >= 0 {
		r.log.Warnf(r.spellings[padded].At, "%s is %q, which may be a code, and is taken for a number. Give %s or %s",
			r.Name, r.text(padded), Explicit(r.Name, history.Number), Explicit(r.Name, history.Category))
	}
	return history.Number
}

// separators are those that part the answers in a cell, the likeliest first. ODK and its kin use the space.
var separators = []string{";", "|", "\n", ",", "+", "/", " "}

// separator returns the first of the separators that some cell has.
func (r *reader) separator() string {
	for _, separator := range separators {
		hasIt := func(i int) bool { return strings.Contains(r.text(i), separator) }
		if slices.ContainsFunc(r.filled, hasIt) {
			return separator
		}
	}
	return " "
}

// answersOf returns a cell's distinct answers in the order of the alphabet, without the brackets and
// quotes in which a program prints a list.
func answersOf(text, separator string) (answers []string) {
	for answer := range strings.SplitSeq(text, separator) {
		if answer = table.Spelling(strings.Trim(answer, ` []{}'"`)); answer != "" {
			answers = append(answers, answer)
		}
	}
	slices.Sort(answers)
	return slices.Compact(answers)
}

// looksLikeSets reports whether the cells are combinations of a few answers. Names of several words, such as
// "north east", have about as many words as there are names, or equally many words each, or two at most.
// It warns of a column that may be either.
func (r *reader) looksLikeSets() bool {
	separator := r.separator()
	combinations := map[string]bool{}
	answers := map[string]bool{}
	fewest, most := math.MaxInt, 0 // answers in a cell
	example := 0                   // that has the most
	for _, i := range r.filled {
		own := answersOf(r.text(i), separator)
		combinations[strings.Join(own, separator)] = true
		for _, answer := range own {
			answers[answer] = true
		}
		fewest = min(fewest, len(own))
		if len(own) > most {
			most, example = len(own), i
		}
	}
	if most < 2 || len(answers) < 2 || separator == " " && fewest == most {
		return false
	}

	// Three answers have seven combinations, so even they pass the first limit. Both are chosen.
	const plainlySets, perhapsSetsOfWords = 2, 1.5
	perAnswer := float64(len(combinations)) / float64(len(answers))
	if perAnswer >= plainlySets && fewest < most && (separator != " " || most > 2) {
		return true
	}
	if perAnswer >= perhapsSetsOfWords || perAnswer > 1 && separator != " " {
		r.log.Warnf(r.spellings[example].At, "%s is %.40q, which may be several answers, and is taken for one. "+
			"Give %s or %s", r.Name, r.text(example), Explicit(r.Name, history.Set), Explicit(r.Name, history.Category))
	}
	return false
}
