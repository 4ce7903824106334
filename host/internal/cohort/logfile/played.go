package logfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// actionReader reads the column played.
type actionReader struct {
	kinds     history.Kinds
	values    Values
	byText    map[string]int // the action that each text so far has named, or Rest if it is no kind
	spellings []spelling     // of the kinds, in the order of the file
}

// spelling is a text that names a kind of contact, and where it first stands.
type spelling struct {
	text         string
	action, line int
}

// read returns the row's action, and whether its cell tells one.
func (r *actionReader) read(t *table.Table) (action int, known bool, err error) {
	text := t.Text(scanned, playedColumn)
	if action := r.kindOf(text, t.At(scanned).Line); action != history.Rest {
		return action, true, nil
	}

	played, err := r.values.answer(t, scanned, playedColumn, "played")
	switch {
	case err != nil && !r.kinds.Named():
		return 0, false, fmt.Errorf("%w. If it is a kind of contact, recommend and evaluate take each kind's cost, "+
			"as in --costs text=1,call=4; to count all kinds as one, give each the meaning 1", err)
	case err != nil && slices.Contains(restWords, table.Spelling(text)):
		return history.Rest, true, nil
	case err != nil, played == yes && r.kinds.Named():
		return 0, false, r.unknownKind(t)
	case played == yes:
		return 1, true, nil
	}
	return history.Rest, played == no, nil
}

func (r *actionReader) kindOf(text string, line int) (action int) {
	if !r.kinds.Named() {
		return history.Rest
	}
	action, seen := r.byText[text]
	if seen {
		return action
	}

	text = strings.Clone(text)
	action, isKind := FindKind(r.kinds, text)
	r.byText[text] = action
	if isKind {
		r.spellings = append(r.spellings, spelling{text: text, action: action, line: line})
	}
	return action
}

// warnOfSpellings tells of a kind that the log spells in several ways, which may have been meant for two.
func (r *actionReader) warnOfSpellings(log *history.Log) {
	var twins []string
	firsts := map[int]spelling{}
	for _, s := range r.spellings {
		first, seen := firsts[s.action]
		if !seen {
			firsts[s.action] = s
			continue
		}
		twins = append(twins, fmt.Sprintf("%q (line %d) for %q (line %d)", s.text, s.line, first.text, first.line))
	}
	if twins != nil {
		log.Warnf(log.File(), "words of %s that differ only by case, spaces or .0 are one kind of contact. This takes %s. "+
			"Spell them alike or, if they are two, further apart", log.Columns.Played, wording.List(twins))
	}
}

// plainWord matches a short text that can stand in a flag as it is.
var plainWord = regexp.MustCompile(`^[\pL\pM\pN_ .-]{1,40}$`)

func (r *actionReader) unknownKind(t *table.Table) error {
	text := t.Text(scanned, playedColumn)
	word := "WORD"
	if plainWord.MatchString(text) {
		word = text
	}
	return t.At(scanned).Errorf("%s is %.40q, which is not a kind of contact in --costs (%s). Mend the cell, "+
		"or add the kind with its cost; if it means no contact, give --values %s",
		t.Column(playedColumn), text, strings.Join(r.kinds.Names(), ", "), wording.Argument("played:"+word+"=0"))
}

// saysNoContact reports whether played is none, in a row that does not use the word for its outcome too.
// Elsewhere it may be Python's word for no value.
func saysNoContact(t *table.Table) bool {
	return strings.EqualFold(t.Text(scanned, playedColumn), history.RestName) &&
		!strings.EqualFold(t.Text(scanned, outcomeColumn), history.RestName)
}
