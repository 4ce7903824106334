package logfile

import (
	"math"
	"slices"
	"strings"

	"cobrah/host/internal/cohort/column"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
	"cobrah/internal/table"
)

// largestAmount is a chosen limit, far above any count or price, whose square can still be summed.
const largestAmount = 1e15

// amountReader reads outcomes that are amounts. It keeps no texts, as nearly every row may have its own.
type amountReader struct {
	amounts  history.ByLine[float64]
	open     history.ByLine[bool] // the amount's mark may be for thousands
	notation table.Notation
}

// read keeps a row's amount, and returns no for 0 and yes for any other.
func (r *amountReader) read(t *table.Table, values Values) (answer, error) {
	text := t.Text(scanned, outcomeColumn)
	at := t.At(scanned)
	line := t.Line(scanned)
	if meaning, given := values.given(text, "outcome"); given {
		r.amounts.Set(line, numeric.Indicator(meaning == yes))
		return meaning, nil
	}
	if table.MeansNothing(text) {
		return unknown, nil
	}

	numeral, ok := table.ParseNumeral(text)
	name := t.Column(outcomeColumn)
	if !ok {
		return unknown, at.Errorf("%s is %.40q, which is not a plain number. Mend the cell or, if it means no outcome, "+
			"give %s", name, text, column.Meaning("outcome", text, "NA"))
	}
	if math.Abs(numeral.Value) > largestAmount {
		return unknown, at.Errorf("%s is %g, and the limit is %g", name, numeral.Value, largestAmount)
	}
	r.notation.Add(numeral, table.Cell{Text: text, At: at, UsualMark: t.UsualMark()})
	r.amounts.Set(line, numeral.Value)
	if numeral.IsOpen() {
		r.open.Set(line, true)
	}
	if numeral.Value == 0 {
		return no, nil
	}
	return yes, nil
}

// giveTo settles what only the whole column shows. blanks are its texts that have no value.
func (r *amountReader) giveTo(log *history.Log, blanks []string) error {
	name := log.Columns.Outcome
	if err := r.notation.CheckUnits(name); err != nil {
		return err
	}
	hasThousands, err := r.notation.HasThousands(name, &log.Remarks)
	if err != nil {
		return err
	}
	for line, open := range r.open {
		if open && hasThousands {
			r.amounts[line] = table.AsThousands(r.amounts[line])
		}
	}
	log.Amounts = r.amounts

	// An accountant's format shows zero as a dash.
	isDash := func(text string) bool { return text != "" && strings.Trim(text, "-–—") == "" }
	if dash := slices.IndexFunc(blanks, isDash); dash >= 0 {
		log.Warnf(log.File(), "%s is %q in some rows, which are taken to have no outcome. If a dash means 0, give %s, "+
			"and if not, %s", name, blanks[dash],
			column.Meaning("outcome", blanks[dash], "0"), column.Meaning("outcome", blanks[dash], "NA"))
	}
	return nil
}
