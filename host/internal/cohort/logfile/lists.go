package logfile

import (
	"cobrah/host/internal/cohort/column"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/table"
)

// ListColumn is a column that records a list, such as whom a draw chose. Its cells are spelt as those of played are.
type ListColumn struct {
	Flag, Name string
	// Action is the kind of contact that a yes stands for, or 0 if the cells must name their kinds.
	Action int
	// IsDraw says that the list is whom a draw chose. A blank there is not a no, but a row outside the draw.
	IsDraw bool
}

// listReader gathers one such column.
type listReader struct {
	ListColumn
	list   history.List
	column int
	words  columnWords
}

// read takes in the scanned row's cell, unless it is blank.
func (r *listReader) read(t *table.Table, format Format) error {
	if !t.Has(r.column) {
		return nil
	}
	text := t.Label(scanned, r.column)
	if format.Kinds.Named() {
		if action, isKind := FindKind(format.Kinds, text); isKind {
			r.words[yes] = append(r.words[yes][:0], format.Kinds.Name(action))
			r.list.Set(t.Line(scanned), action)
			return nil
		}
	}

	role := table.Heading(r.Name)
	listed, err := format.Values.answer(t, scanned, r.column, role)
	if isRestWord(text) && (err != nil || listed == unknown) {
		listed, err = no, nil
	}
	r.words.add(text, listed, role, format.Values)
	switch {
	case err != nil:
		return t.At(scanned).Errorf("%s is %.40q, which is neither a contact nor none. Mend the cell or, "+
			"if it means none, give %s", r.Name, text, column.Meaning(r.Name, text, "0"))
	case listed == yes && r.Action == history.Rest && r.IsDraw:
		return t.At(scanned).Errorf("%s is %.40q; write the kind of contact that was drawn, or none", r.Name, text)
	case listed == yes && r.Action == history.Rest:
		return t.At(scanned).Errorf("%s is %.40q, which does not say what kind of contact. Write each row's kind "+
			"or, if all are of one, name it with --action", r.Name, text)
	case listed == yes:
		r.list.Set(t.Line(scanned), r.Action)
	case listed == no:
		r.list.Set(t.Line(scanned), history.Rest)
	}
	return nil
}

// giveTo refuses a column of ticks where a blank would not count as a no.
func (r *listReader) giveTo(log *history.Log) error {
	if r.IsDraw && r.words[no] == nil && r.words[yes] != nil && r.words[unknown] != nil {
		return log.File().Errorf("%s never says no, and a blank there is a row that had no part in the draw. "+
			"If a blank means not drawn, give --values %s", r.Name, r.words.blanksAsZero(r.Name))
	}
	r.list.Name = r.Name
	log.Lists = append(log.Lists, r.list)
	return nil
}

// sameDraw reports whether two rows agree in every column of probabilities and of lists.
func sameDraw(log *history.Log, a, b history.Event) bool {
	for _, probabilities := range log.Probabilities {
		if probabilities.At(a.Line) != probabilities.At(b.Line) {
			return false
		}
	}
	for _, list := range log.Lists {
		actionA, _ := list.At(a)
		actionB, _ := list.At(b)
		if actionA != actionB {
			return false
		}
	}
	return true
}

// inheritDraw fills a row's blank probabilities and lists from another row for the same person and period.
// So a sheet's row that was left empty still says what was drawn, when the answers stand in another row.
func inheritDraw(log *history.Log, heir, from history.Event) {
	for i := range log.Probabilities {
		if probabilities := &log.Probabilities[i]; probabilities.At(heir.Line) == 0 {
			probabilities.Set(heir.Line, probabilities.At(from.Line))
		}
	}
	for i := range log.Lists {
		_, hasOwn := log.Lists[i].At(heir)
		if action, given := log.Lists[i].At(from); given && !hasOwn {
			log.Lists[i].Set(heir.Line, action)
		}
	}
}
