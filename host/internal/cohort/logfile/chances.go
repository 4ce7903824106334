package logfile

import (
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/table"
)

// chanceColumns gathers the columns that have each row's chance of a contact, or of one kind of contact.
type chanceColumns []history.ByLine[float64]

// read takes in a row's chances. Where there are several kinds, a 0 says that one of them could not be drawn.
func (c chanceColumns) read(t *table.Table, severalKinds bool) error {
	at := t.At(scanned)
	for i := range c {
		column := firstChanceColumn + i
		if t.Missing(scanned, column) {
			continue
		}
		chance, err := t.Share(scanned, column)
		switch {
		case err != nil:
			return err
		case chance == 0 && severalKinds:
			chance = history.Impossible
		case chance <= 0 || chance >= 1:
			return at.Errorf("%s is %g; it must be above 0 and below 1, as a certain choice cannot show what the other "+
				"would have brought. Leave it empty in rows that were not drawn at random", t.Column(column), chance)
		}
		c[i].Set(int32(at.Line), chance)
	}
	return nil
}

// sameChances reports whether two rows agree in every column of chances.
func sameChances(log *history.Log, a, b history.Event) bool {
	for _, chances := range log.Chances {
		if chances.At(a.Line) != chances.At(b.Line) {
			return false
		}
	}
	return true
}
