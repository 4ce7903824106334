package recommend

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/internal/fault"
	"cobrah/internal/numeric"
	"cobrah/internal/table"
)

// Sheet is a file for the log's rows of the coming period. Staff fill in who was reached and what came of it,
// and a folder of sheets is then the log.
type Sheet struct {
	Path string
	// Words gives the words that a column of some name reads as no and as yes.
	Words func(column string) [2]string
}

// CheckPath refuses a name that is taken, or that a folder of sheets would pass over.
func (s Sheet) CheckPath() error {
	if err := table.CheckName(s.Path); err != nil {
		return err
	}
	if _, err := os.Lstat(s.Path); err == nil {
		return s.taken()
	}
	if !table.ReadInFolders(filepath.Base(s.Path)) {
		return fault.Inputf("--sheet is %s, which would not be read as part of its folder. "+
			"Start the name with a letter or a digit, and end it in .csv, .tsv or .xlsx", s.Path)
	}
	return nil
}

func (s Sheet) taken() error {
	return fault.Inputf("--sheet is %s, which exists. A sheet is never overwritten, as it may hold the only record "+
		"of a draw; name a new file", s.Path)
}

// CheckLog refuses a log whose next period is not known or has a sheet already, and one that reads something else
// from a column that the sheet must write.
func (s Sheet) CheckLog(log *history.Log) error {
	if log.First == 0 && !log.Calendar.Counted() {
		return log.File().Errorf("the log has no dated row, so the sheet's period is not known. " +
			"Give it a row with an id and the first period, and nothing else")
	}
	if at := log.UnfilledSheet; at.File != "" {
		return at.Errorf("%s has been drawn already, and nothing is filled in. Fill in %s, and the next sheet is for "+
			"the period after; the outcomes can wait. If that list was never used, remove its rows",
			log.Phrase(log.Rounds+1), log.Columns.Played)
	}
	for _, name := range drawColumns(log.Kinds) {
		if table.HasName(log.Columns.Names(), name) || log.Column(name) != nil {
			return log.File().Errorf("a sheet has its own column %s, and this command reads one of that name; "+
				"rename it", name)
		}
	}
	return nil
}

// drawColumns names those that a sheet has beside the log's own.
func drawColumns(kinds history.Kinds) []string {
	return append([]string{history.ListedColumn, history.DrawnColumn}, probabilityColumns(kinds)...)
}

// Write writes a row for everyone in the programme, in the list's order, and then for those who are away.
func (s Sheet) Write(r replay.Replay, l *List) error {
	entries := slices.Clone(l.entries)
	for i, p := range r.People {
		if p.In(r.Log.Rounds+1) && p.Away {
			entries = append(entries, entry{person: p, number: i})
		}
	}

	columns := s.columns(r, l, len(entries) > len(l.entries))
	rows := make([][]string, 1+len(entries))
	for _, column := range columns {
		rows[0] = append(rows[0], table.Inert(column.name))
		for i, e := range entries {
			rows[1+i] = append(rows[1+i], column.cell(e))
		}
	}
	err := table.Create(s.Path, rows)
	if errors.Is(err, os.ErrExist) {
		return s.taken()
	}
	return err
}

type sheetColumn struct {
	name string
	cell func(entry) string
}

type sheetColumns []sheetColumn

// set gives a column its cells. One of a new name goes last.
func (columns *sheetColumns) set(name string, cell func(entry) string) {
	i := slices.IndexFunc(*columns, func(c sheetColumn) bool { return table.SameName(c.name, name) })
	if i < 0 {
		*columns = append(*columns, sheetColumn{name: name, cell: cell})
		return
	}
	(*columns)[i].cell = cell
}

func always(text string) func(entry) string { return func(entry) string { return text } }

// columns returns the log's own, with the id first, and then those of the draw. A column that is not read stays blank.
func (s Sheet) columns(r replay.Replay, l *List, anyAway bool) (columns sheetColumns) {
	log := r.Log
	for _, name := range slices.Concat([]string{log.Columns.ID}, log.Header, log.Columns.Names()) {
		if table.Heading(name) != "" {
			columns.set(strings.TrimSpace(name), always(""))
		}
	}
	columns.set(log.Columns.ID, func(e entry) string { return e.person.ID })

	for _, c := range log.Further {
		switch {
		case table.HasName(log.Columns.Names(), c.Name):
		case l.groups != nil && l.groups.column == c.Name, c.InLog && r.Features.IsFixed(c):
			columns.set(c.Name, func(e entry) string { return table.InertID(c.Texts[c.Now(e.person)]) })
		case c.InLog:
			columns.set(c.Name, func(e entry) string { return table.InertID(c.Texts[c.Next(e.person)]) })
		}
	}

	period := log.Calendar.Cell(log.Origin + log.Rounds + 1)
	if log.Columns.Year != "" {
		var year string
		year, period, _ = strings.Cut(period, "-")
		columns.set(log.Columns.Year, always(year))
	}
	columns.set(log.Columns.Period, always(period))

	if anyAway || table.HasName(log.Header, log.Columns.Available) {
		words := s.Words("available")
		columns.set(log.Columns.Available, func(e entry) string { return words[numeric.IndicatorInt(!e.person.Away)] })
	}
	columns.set(history.ListedColumn, s.actionCell(history.ListedColumn, l.kinds, l.listed))
	columns.set(history.DrawnColumn, s.actionCell(history.DrawnColumn, l.kinds, l.plays))
	for i, name := range probabilityColumns(l.kinds) {
		columns.set(name, func(e entry) string { return l.probabilityCells(e)[i] })
	}
	return columns
}

// actionCell spells each person's action in some plays: as its kind if there are kinds, and else as yes or no.
func (s Sheet) actionCell(column string, kinds history.Kinds, plays replay.Plays) func(entry) string {
	if kinds.Named() {
		return func(e entry) string { return table.Inert(kinds.Name(plays[e.number])) }
	}
	words := s.Words(column)
	return func(e entry) string { return words[plays[e.number]] }
}
