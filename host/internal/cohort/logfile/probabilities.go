package logfile

import (
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/table"
)

// probabilityColumns gathers the columns that have each row's probability of a contact, or of one kind of contact.
type probabilityColumns []history.ByLine[float64]

// read takes in a row's probabilities. Where there are several kinds, a 0 says that one of them could not be drawn.
func (c probabilityColumns) read(t *table.Table, severalKinds bool) error {
	at := t.At(scanned)
	for i := range c {
		column := firstProbabilityColumn + i
		if t.Missing(scanned, column) {
			continue
		}
		probability, err := t.Share(scanned, column)
		switch {
		case err != nil:
			return err
		case probability == 0 && severalKinds:
			probability = history.Impossible
		case probability <= 0 || probability >= 1:
			return at.Errorf("%s is %g; it must be above 0 and below 1, as a certain choice cannot show what the other "+
				"would have brought. Leave it empty in rows that were not drawn at random",
				t.Column(column), probability)
		}
		c[i].Set(t.Line(scanned), probability)
	}
	return nil
}
