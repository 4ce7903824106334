package history

import (
	"fmt"
	"strconv"
	"strings"

	"cobrah/internal/fault"
	"cobrah/internal/table"
)

// answer is what a cell of played or outcome says.
type answer uint8

const (
	unknown answer = iota
	no
	yes
)

// Values is a log's own words for yes, no and not known.
type Values map[word]answer

// word is a cell's text in one column, or in any if that is empty.
type word struct{ column, text string }

// ParseValues reads pairs such as taken=1, -99=NA, blank=0 and outcome:2=0.
func ParseValues(pairs []string) (Values, error) {
	values := Values{}
	for _, pair := range pairs {
		i := strings.LastIndexByte(pair, '=')
		meaning, ok := map[string]answer{"1": yes, "0": no, "na": unknown}[strings.ToLower(strings.TrimSpace(pair[i+1:]))]
		if i < 0 || !ok {
			return nil, fault.Inputf("--values: %q must be WORD=1, WORD=0 or WORD=NA", pair)
		}
		w := word{text: pair[:i]}
		if column, text, found := strings.Cut(strings.TrimSpace(w.text), ":"); found && (column == "played" || column == "outcome" || column == "available") {
			w = word{column, text}
		}
		w.text = canonical(w.text)
		spellings := []word{w}
		if w.text == "blank" {
			spellings = append(spellings, word{w.column, ""})
		}
		for _, w := range spellings {
			if earlier, twice := values[w]; twice && earlier != meaning {
				return nil, fault.Inputf("--values gives %q two meanings", w.text)
			}
			values[w] = meaning
		}
	}
	return values, nil
}

// canonical makes one word of Taken and taken, and of -99 and -99.0.
func canonical(text string) string {
	text = strings.ToLower(strings.TrimSpace(text))
	if strings.ContainsAny(text, ".,") {
		if number, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); err == nil {
			return strconv.FormatFloat(number, 'f', -1, 64)
		}
	}
	return text
}

// answer reads a cell of the column that has the given role.
func (v Values) answer(t *table.Table, row, column int, role string) (answer, error) {
	if len(v) > 0 {
		text := canonical(t.Text(row, column))
		for _, w := range []word{{role, text}, {"", text}} {
			if meaning, ok := v[w]; ok {
				return meaning, nil
			}
		}
	}
	if t.Missing(row, column) {
		return unknown, nil
	}
	flag, err := t.Flag(row, column)
	if err != nil {
		return unknown, fmt.Errorf("%w, unless --values gives the word a meaning, as in --values taken=1,missed=0,-99=NA", err)
	} else if flag {
		return yes, nil
	}
	return no, nil
}

// fill sets an event from row 0. A row with neither a play nor an outcome says what no row would.
func (v Values) fill(e *Event, t *table.Table) error {
	played, err := v.answer(t, 0, playedColumn, "played")
	if err != nil {
		return err
	}
	outcome, err := v.answer(t, 0, outcomeColumn, "outcome")
	if err != nil {
		return err
	}
	if played == unknown && outcome != unknown && !e.blank {
		return t.At(0).Errorf("%s is %.40q, but the row has an outcome; if that means no, give --values played:blank=0 or the like", t.Column(playedColumn), t.Text(0, playedColumn))
	}
	e.Played, e.Observed, e.Success = played == yes, outcome != unknown, outcome == yes
	e.blank = e.blank && !e.Played && !e.Success || played == unknown && outcome == unknown
	return nil
}

// Says reports whether a row gives anything, in its own cells or by the meaning of a blank.
func (e Event) Says() bool { return !e.blank || e.Observed }
