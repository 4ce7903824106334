package logfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/column"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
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
	if action := r.kindOf(text, int(t.Line(scanned))); action != history.Rest {
		return action, true, nil
	}

	played, err := r.values.answer(t, scanned, playedColumn, "played")
	switch {
	case err != nil && isRestWord(table.Spelling(text)):
		return history.Rest, true, nil
	case err != nil && !r.kinds.Named():
		return 0, false, fmt.Errorf("%w. If it is a kind of contact, recommend and evaluate take each kind's cost, "+
			"as in --costs text=1,call=4; to count all kinds as one, give each the meaning 1", err)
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
		twins = append(twins, fmt.Sprintf("%q (%s) for %q (%s)", s.text, log.Lines(s.line), first.text, log.Lines(first.line)))
	}
	if twins != nil {
		log.Warnf(log.File(), "words of %s that differ only by case, spaces or .0 are one kind of contact. This takes %s. "+
			"Spell them alike or, if they are two, further apart", log.Columns.Played, wording.List(twins))
	}
}

func (r *actionReader) unknownKind(t *table.Table) error {
	text := t.Text(scanned, playedColumn)
	return t.At(scanned).Errorf("%s is %.40q, which is not a kind of contact in --costs (%s). Mend the cell, "+
		"or add the kind with its cost; if it means no contact, give %s",
		t.Column(playedColumn), text, strings.Join(r.kinds.Names(), ", "), column.Meaning("played", text, "0"))
}

// saysNoContact reports whether played is none, in a row that does not use the word for its outcome too.
// Elsewhere it may be Python's word for no value.
func saysNoContact(t *table.Table) bool {
	return strings.EqualFold(t.Text(scanned, playedColumn), history.RestName) &&
		!strings.EqualFold(t.Text(scanned, outcomeColumn), history.RestName)
}

// isRestWord reports whether a text is one of the words for no contact, beside the usual words for no.
func isRestWord(text string) bool {
	return strings.EqualFold(text, history.RestName) || strings.EqualFold(text, "rest")
}

// ParseCosts reads pairs such as text=1 and call=4. values are the log's other words.
func ParseCosts(pairs []string, values Values) (history.Kinds, error) {
	if len(pairs) > limit.Actions {
		return nil, fault.Inputf("--costs has %d kinds of contact, and the limit is %d", len(pairs), limit.Actions)
	}
	var kinds history.Kinds
	for _, pair := range pairs {
		kind, err := parseKind(pair)
		if err != nil {
			return nil, err
		}
		if _, twice := FindKind(kinds, kind.Name); twice {
			return nil, fault.Inputf("--costs has %q twice", kind.Name)
		}
		if _, given := values[word{role: "played", text: canonical(kind.Name)}]; given {
			return nil, fault.Inputf("--costs and --values both give %q a meaning; keep one", kind.Name)
		}
		kinds = append(kinds, kind)
	}
	return kinds, nil
}

func parseKind(pair string) (history.Kind, error) {
	name, text, found := strings.Cut(pair, "=")
	name = strings.TrimSpace(name)
	if !found || name == "" {
		return history.Kind{}, fault.Inputf("--costs: %q must be KIND=COST, as in --costs text=1,call=4. "+
			"A cost is a whole number, and a comma parts two kinds", pair)
	}
	if table.MeansNothing(name) || table.MeansNo(name) || isRestWord(table.Spelling(name)) {
		return history.Kind{}, fault.Inputf("--costs: %q means no contact, which costs nothing; leave it out", name)
	}

	cost, err := strconv.Atoi(strings.TrimSpace(text))
	if err == nil && cost == 0 {
		return history.Kind{}, fault.Inputf("--costs: the cost of %s is 0, and must be at least 1. "+
			"If the word means no contact, leave it out and give --values %s", name, wording.ListArgument("played:"+name+"=0"))
	}
	if err != nil || cost < 1 || cost > limit.Cost {
		return history.Kind{}, fault.Inputf("--costs: the cost of %s is %q; it must be a whole number from 1 to %d. "+
			"For fractions, give the costs and the budget in a smaller unit, such as minutes", name, text, limit.Cost)
	}
	return history.Kind{Name: name, Cost: cost}, nil
}

// FindKind returns the action that a word names, and whether it names one.
func FindKind(kinds history.Kinds, text string) (action int, found bool) {
	spelling := table.Spelling(text)
	i := slices.IndexFunc(kinds, func(kind history.Kind) bool { return table.Spelling(kind.Name) == spelling })
	return i + 1, i >= 0
}
