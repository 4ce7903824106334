package logfile

import (
	"regexp"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// presenceRoles are the usual names of the roster's columns that say who is there, in the order of their numbers.
var presenceRoles = []string{"joined", "left", "available"}

// rosterNames gives the user's name for each of a roster's columns, by its usual name.
func rosterNames(c history.Columns) map[string]string {
	return map[string]string{"id": c.ID, "joined": c.Joined, "left": c.Left, "available": c.Available}
}

// checkRosterIsGiven refuses names for the columns of a roster that is not there.
func checkRosterIsGiven(format Format) error {
	c := format.Columns
	if format.Roster == "" && (c.Joined != DefaultColumns.Joined || c.Left != DefaultColumns.Left) {
		return fault.Inputf("joined and left are a roster's columns, and there is no roster; give --roster FILE")
	}
	return nil
}

// checkNamedColumns requires each column that the user has named. That of availability may be the log's instead.
func (r roster) checkNamedColumns() error {
	header := r.table.Header
	names := rosterNames(r.log.Columns)
	for _, role := range presenceRoles {
		name := names[role]
		isLogs := role == "available" && table.HasName(r.log.Header, name)
		switch {
		case table.SameName(name, role):
		case !table.HasName(header, name) && !isLogs:
			return r.file().Errorf("there is no column named %s, which is to stand for %s; it has %s",
				name, role, wording.Quoted(header))
		case table.HasName(header, name) && table.HasName(header, role):
			r.log.Warnf(r.file(), "it has both %s and %s, and only the first is read; rename or remove one", role, name)
		}
	}
	return nil
}

// presenceName matches the name of a column that may say who is there.
var presenceName = regexp.MustCompile(`(?i)join|start|enrol|entry|left|leav|exit|(^|[^a-z])end|drop|withdr|discharg|` +
	`decease|avail|reachable|away|absent|active|status`)

// checkOtherColumns tells of columns that may be meant to say who is there, under names that are not read.
func (r roster) checkOtherColumns(first int) {
	t := r.table
	if t.Has(joinedColumn) && t.Has(leftColumn) && t.Has(availableColumn) {
		return
	}
	var likely []string
	for column := first; column < t.Columns(); column++ {
		name := t.Column(column)
		if presenceName.MatchString(name) && !slices.Contains(t.Misspelt, name) { // which has its own warning
			likely = append(likely, name)
		}
	}

	const advice = "If a column says who is there, name it with --columns joined=NAME, left=NAME or available=NAME"
	hasOthers := first < t.Columns()
	switch {
	case likely != nil:
		r.log.Warnf(r.file(), "only the columns joined, left and available are read, and not %s. %s",
			wording.Quoted(likely), advice)
	case hasOthers && !t.Has(leftColumn) && !t.Has(availableColumn):
		r.log.Notef("%s has no column left or available, so it keeps nobody off a list. %s", t.Path, advice)
	}
}
