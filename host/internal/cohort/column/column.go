// Package column decides what the cells of a further column mean: the column's kind, which of its cells
// are blank, and which are spellings of one value. Features, groups and clusters all use that one reading.
//
// It reads what a person would plainly mean. Where two readings would give different lists,
// it warns or refuses, and names the explicit form, --features NAME:KIND.
package column

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// Spelling is a text that some of a column's cells have. Its Cell is the first of them.
type Spelling struct {
	table.Cell
	Count    int
	From1904 bool // the first cell is in a workbook whose numbers for days count from 1904
}

// The flags that name a further column.
const (
	FeaturesFlag = "--features"
	PerFlag      = "--per"
	ClusterFlag  = "--cluster"
)

// reader reads one column. Its slices are by the number of a spelling.
type reader struct {
	*history.Column
	log       *history.Log
	flags     []string // that name the column
	spellings []Spelling
	filled    []int // the spellings that are not blank
	// keys is the same for spellings of one value.
	keys    []string
	numbers []float64
	answers [][]string
}

// Read gives a column its values, and its kind unless the user has. flags are those that name the column.
// It returns the value of each spelling. Its notes and warnings go to the log.
func Read(c *history.Column, spellings []Spelling, flags []string, log *history.Log) ([]history.Value, error) {
	r := &reader{
		Column:    c,
		log:       log,
		flags:     flags,
		spellings: spellings,
		keys:      make([]string, len(spellings)),
		numbers:   make([]float64, len(spellings)),
		answers:   make([][]string, len(spellings)),
	}
	r.findFilled()

	var err error
	switch {
	case c.KindGiven:
	case slices.Contains(flags, FeaturesFlag):
		c.Kind, err = r.guessKind()
	default:
		c.Kind = history.Category // a group's code is a name, whatever it looks like
	}
	if err != nil {
		return nil, err
	}

	switch c.Kind {
	case history.Number:
		err = r.readNumbers()
	case history.Date:
		err = r.readDates()
	case history.Set:
		r.readSets()
	case history.Category:
		r.readNames()
	}
	if err != nil {
		return nil, err
	}

	valueOf := r.joinSpellings()
	if c.Kind == history.Category && !r.isID() {
		r.checkNames(valueOf)
	}
	return valueOf, nil
}

func (r *reader) text(spelling int) string { return r.spellings[spelling].Text }

// isID reports whether the column is the log's ids, which are what they are: 007 and 7 may be two people.
func (r *reader) isID() bool { return table.SameName(r.Name, r.log.Columns.ID) }

// isNone reports whether a text is the word none. It is an answer in a category, as of symptoms,
// and among numbers it is Python's word for no value.
func isNone(text string) bool { return strings.EqualFold(text, "none") }

// findFilled leaves out the spellings that say that there is no value. A minus beside a plus is a test's result.
func (r *reader) findFilled() {
	hasPlus := slices.ContainsFunc(r.spellings, func(s Spelling) bool { return s.Text == "+" })
	for i, s := range r.spellings {
		isBlank := table.MeansNothing(s.Text)
		if !isBlank && table.IsSpreadsheetError(s.Text) {
			r.log.Warnf(s.At, "%s is %s, a spreadsheet's error, which is taken for a blank. Mend it, or give %s",
				r.Name, s.Text, Meaning(r.Name, s.Text, "NA"))
			continue
		}
		if !isBlank || isNone(s.Text) || hasPlus && s.Text == "-" {
			r.filled = append(r.filled, i)
		}
	}
}

// Explicit returns the flag that gives a column a kind.
func Explicit(column string, kind history.ColumnKind) string {
	return FeaturesFlag + " " + wording.ListArgument(column+":"+string(kind))
}

// Meaning returns the flag that gives a text of a column a meaning, which is 0 or NA.
func Meaning(column, text, meaning string) string {
	return "--values " + wording.ListArgument(column+":"+strings.ToLower(text)+"="+meaning)
}

// refuseWord returns the error about a spelling that is not of the column's kind.
func (r *reader) refuseWord(spelling int, kind history.ColumnKind) error {
	s := r.spellings[spelling]
	what := "a plain number"
	if kind == history.Date {
		what = "a date"
	}
	if !r.KindGiven {
		what += ", as most of its values are"
	}
	return s.At.Errorf("%s is %.40q, which is not %s. Mend the cell or, if it means no answer, give %s. "+
		"If each text is a value of its own, give %s",
		r.Name, s.Text, what, Meaning(r.Name, s.Text, "NA"), Explicit(r.Name, history.Category))
}

// dropNones makes the word none a blank, and returns one spelling of it, or −1.
func (r *reader) dropNones() (spelling int) {
	spelling = -1
	r.filled = slices.DeleteFunc(r.filled, func(i int) bool {
		if isNone(r.text(i)) {
			spelling = i
		}
		return spelling == i
	})
	return spelling
}

func (r *reader) readNumbers() error {
	none := r.dropNones()
	numerals := make([]table.Numeral, len(r.spellings))
	var notation table.Notation
	for _, i := range r.filled {
		numeral, ok := table.ParseNumeral(r.text(i))
		if !ok && r.KindGiven {
			numeral, ok = numeralWithin(r.text(i))
		}
		if !ok {
			return r.refuseWord(i, history.Number)
		}
		numerals[i] = numeral
		notation.Add(numeral, r.spellings[i].Cell)
	}
	if err := notation.CheckUnits(r.Name); err != nil {
		return fmt.Errorf("%w. If they are names, give %s", err, Explicit(r.Name, history.Category))
	}
	hasThousands, err := notation.HasThousands(r.Name, &r.log.Remarks)
	if err != nil {
		return err
	}

	r.Unit = notation.Unit()
	mayCountFromNone := false
	for _, i := range r.filled {
		number := numerals[i].Value
		if hasThousands && numerals[i].IsOpen() {
			number = table.AsThousands(number)
		}
		r.setNumber(i, number)
		mayCountFromNone = mayCountFromNone || number <= 1
	}
	if none >= 0 && mayCountFromNone {
		r.log.Warnf(r.spellings[none].At, "%s is %q among numbers, which is taken for a blank. If it is one, give %s, "+
			"and if it is zero, %s", r.Name, r.text(none), Meaning(r.Name, "none", "NA"), Meaning(r.Name, "none", "0"))
	}
	return nil
}

// numeralWithin reads the digits of a text such as "Grade 3" or "12 square metres", whose words are then its unit.
func numeralWithin(text string) (table.Numeral, bool) {
	const digits = "0123456789"
	first := strings.IndexAny(text, digits)
	last := strings.LastIndexAny(text, digits)
	if first < 0 {
		return table.Numeral{}, false
	}
	if first > 0 && text[first-1] == '-' && (first == 1 || text[first-2] == ' ') {
		first--
	}
	numeral, ok := table.ParseNumeral(text[first : last+1])
	numeral.Unit = table.Spelling(text[:first] + text[last+1:])
	return numeral, ok
}

func (r *reader) setNumber(spelling int, number float64) {
	r.numbers[spelling] = number
	r.keys[spelling] = fmt.Sprint(number + 0) // adding 0 takes the sign off −0
}

// readDates reads each file's dates by themselves, as the log and the roster may write them differently.
func (r *reader) readDates() error {
	r.dropNones()
	for _, file := range slices.Compact([]string{r.log.Path, r.log.Roster}) {
		var spellings []int
		dates := calendar.Column{File: file, Name: r.Name}
		dates.At = func(text int) fault.Place { return r.spellings[spellings[text]].At }
		for _, i := range r.filled {
			s := r.spellings[i]
			if (s.At.File == r.log.Roster) != (file == r.log.Roster) {
				continue
			}
			if !calendar.NamesATime(s.Text) && !calendar.NamesADate(s.Text) {
				return r.refuseWord(i, history.Date)
			}
			spellings = append(spellings, i)
			dates.Texts = append(dates.Texts, s.Text)
			dates.From1904 = s.From1904
		}

		days, err := r.log.Calendar.Days(dates)
		if err != nil {
			return fmt.Errorf("%w. If they are names, give %s", err, Explicit(r.Name, history.Category))
		}
		for place, i := range spellings {
			r.setNumber(i, days[place])
		}
	}
	return nil
}

func (r *reader) readSets() {
	separator := r.separator()
	for _, i := range r.filled {
		r.answers[i] = answersOf(r.text(i), separator)
		r.keys[i] = strings.Join(r.answers[i], separator)
	}
}

func (r *reader) readNames() {
	for _, i := range r.filled {
		r.keys[i] = table.Likeness(r.text(i))
		if r.isID() {
			r.keys[i] = r.text(i)
		}
	}
}

// joinSpellings makes one value of the spellings that have one key, in the order in which they first stand.
// It returns the value of each spelling.
func (r *reader) joinSpellings() []history.Value {
	r.Texts = []string{""}
	r.Places = []fault.Place{{}}
	r.Numbers = []float64{0}
	r.Answers = [][]string{nil}

	valueOf := make([]history.Value, len(r.spellings))
	byKey := map[string]history.Value{}
	commonest := []Spelling{{}} // by value
	for _, i := range r.filled {
		s := r.spellings[i]
		value, known := byKey[r.keys[i]]
		if !known {
			value = history.Value(len(r.Texts))
			byKey[r.keys[i]] = value
			commonest = append(commonest, s)
			r.Texts = append(r.Texts, s.Text)
			r.Places = append(r.Places, s.At)
			r.Numbers = append(r.Numbers, r.numbers[i])
			r.Answers = append(r.Answers, r.answers[i])
		}
		valueOf[i] = value

		if best := commonest[value]; cmp.Or(best.Count-s.Count, strings.Compare(s.Text, best.Text)) < 0 {
			commonest[value] = s
			r.Texts[value] = s.Text
		}
	}
	return valueOf
}
