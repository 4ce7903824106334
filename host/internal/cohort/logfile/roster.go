package logfile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// A roster's columns after the id, as the table numbers them.
const (
	joinedColumn = iota + 1
	leftColumn
	availableColumn
	firstFurtherColumn
)

// roster is the table that says who is in the programme, and the log that it is about.
type roster struct {
	table *table.Table
	log   *history.Log
}

// applyRoster sets when each person is there, and adds the newcomers.
func applyRoster(log *history.Log, format Format, further furtherColumns) error {
	var totals []string
	t, err := table.Read(format.Roster, table.Layout{
		Skip: func(id string, line int) bool {
			isTotal := namesATotal(id) && !slices.ContainsFunc(log.People, func(p history.Person) bool { return p.ID == id })
			if isTotal {
				totals = append(totals, fmt.Sprintf("%q (line %d)", id, line))
			}
			return isTotal
		},
		Required: []string{"id"},
		Optional: presenceRoles,
		Aliases:  rosterNames(format.Columns),
		Named:    further.names(),
		Others:   true,
		Encoding: format.Encoding,
		Hint:     func([]string) string { return "a roster has id and, optionally, joined, left and available" },
	})
	if err != nil {
		return err
	}
	log.Roster = t.Path
	log.RosterHeader = t.Header
	log.Include(t.Remarks)
	if totals != nil {
		log.Notef("%s: skipped %s, as the label of a total and no id of the log", t.Path, wording.List(totals))
	}
	further.addRoster(t, firstFurtherColumn, format.Values)

	r := roster{table: t, log: log}
	if err := r.checkNamedColumns(); err != nil {
		return err
	}
	joined, err := r.rounds(joinedColumn)
	if err != nil {
		return err
	}
	left, err := r.rounds(leftColumn)
	if err != nil {
		return err
	}
	members, err := r.match()
	if err != nil {
		return err
	}
	if err := r.setStays(members, joined, left, format.Values.forRoster()); err != nil {
		return err
	}

	r.checkOtherColumns(firstFurtherColumn + len(further))
	r.warnOfOddNewcomers()
	trimToStays(log)
	r.summarise(members)
	return nil
}

func (r roster) file() fault.Place { return fault.Place{File: r.table.Path} }

// rounds returns, by row, the rounds that a column gives. A row whose cell is empty has none.
func (r roster) rounds(column int) (map[int]int, error) {
	t := r.table
	periods := newPeriodTexts(t.Column(column))
	textOf := map[int]int32{}
	for row := range t.Len() {
		if !t.Missing(row, column) {
			textOf[row] = periods.add(t.Text(row, column), t.Line(row))
		}
	}
	if len(textOf) > 0 && r.log.First == 0 && !r.log.Calendar.Counted() {
		return nil, t.At(0).Errorf("the log has no dated row, so it is not known which period is next; "+
			"give a roster without %s, or a log with a row of an id and that period", t.Column(column))
	}
	moments, err := r.log.Calendar.Periods(periods.in(table.Source{Path: t.Path}, t.From1904))
	if err != nil {
		return nil, err
	}

	const farFuture = 2 * limit.Periods // later than any log ends, and small enough for the protocol
	rounds := make(map[int]int, len(textOf))
	for row, text := range textOf {
		rounds[row] = min(moments[text].Period-r.log.Origin, farFuture)
	}
	return rounds, nil
}

// match returns each row's place among the log's people, to whom it adds the newcomers.
// Whoever has no row of the roster has left.
func (r roster) match() ([]int, error) {
	t, log := r.table, r.log
	if t.Len() == 0 {
		return nil, r.file().Errorf("there are no rows under the header")
	}
	logged := len(log.People)
	peopleByID := make(map[string]int, logged)
	for i := range log.People {
		peopleByID[log.People[i].ID] = i
	}

	members := make([]int, t.Len())
	rowOf := map[int]int{}
	for row := range members {
		id, err := t.ID(row, idColumn)
		if err != nil {
			return nil, err
		}
		person, known := peopleByID[id]
		if !known {
			person = len(log.People)
			peopleByID[id] = person
			log.People = append(log.People, history.Person{ID: id, First: t.At(row), Joined: 1, OnlyInRoster: true})
		}
		if first, twice := rowOf[person]; twice {
			return nil, t.At(row).Errorf("id %q is also on line %d; keep the row that holds now", id, t.At(first).Line)
		}
		members[row] = person
		rowOf[person] = row
	}
	if len(log.People) > limit.Arms {
		return nil, r.file().Errorf("with the log's, there are more people than the limit of %d", limit.Arms)
	}

	unlisted := 0
	for person := range logged {
		if _, listed := rowOf[person]; !listed {
			leaveAfterLastRow(&log.People[person])
			unlisted++
		}
	}
	if logged > 0 && unlisted == logged {
		log.Warnf(t.At(0), "no id of the roster is in the log, so all are taken for newcomers: "+
			"it has %q, and the log %q. Spell them alike", log.People[members[0]].ID, log.People[0].ID)
	}
	return members, nil
}

func leaveAfterLastRow(p *history.Person) {
	p.KnownEnd = true
	p.Left = 1
	if n := len(p.Events); n > 0 {
		p.Left = int(p.Events[n-1].Round) + 1
	}
}

// setStays sets when each member joined and left, and whether they are away.
func (r roster) setStays(members []int, joined, left map[int]int, values Values) error {
	t := r.table
	var words columnWords
	for row, person := range members {
		p := &r.log.People[person]
		available, err := r.available(row, values)
		if err != nil {
			return err
		}
		words.add(t.Text(row, availableColumn), available, "available", values)
		from, hasJoined := joined[row]
		to, hasLeft := left[row]
		if hasJoined && hasLeft && to < from {
			return t.At(row).Errorf("id %q left before they joined; for someone who has come back, leave left empty",
				p.ID)
		}

		p.RosterLine = t.Line(row)
		p.Away = p.Away || available == no
		p.KnownStart = p.KnownStart || hasJoined
		p.KnownEnd = p.KnownEnd || hasLeft || available != unknown
		switch {
		case hasJoined:
			p.Joined = max(from, 1)
		case len(p.Events) == 0:
			p.Joined = r.log.Rounds + 1
		}
		if hasLeft && (p.Left == 0 || to < p.Left) { // a success may have ended their time already
			p.Left = max(to, 1)
		}
	}

	warnOfTicks(r.log, t.At(0), t.Column(availableColumn), words)
	return nil
}

func (r roster) available(row int, values Values) (answer, error) {
	if !r.table.Has(availableColumn) {
		return unknown, nil
	}
	return values.answer(r.table, row, availableColumn, "available")
}

// totalName matches the label of a row that sums up others, in the languages whose months are read. It may have
// a count after it, or a group before it as in a spreadsheet's subtotals.
var totalName = regexp.MustCompile(`(?i)^((\S+ )*(sub-? ?)?total(s|e|es)?( g[eé]n[eé]ral| geral)?|total( \pL+)+|` +
	`sum|summe|gesamt(summe|ergebnis)?|(eind)?totaal|jumlah|jumla|count|average|mean)[\s:=(\d)]*$`)

func namesATotal(id string) bool { return totalName.MatchString(id) }

// warnOfOddNewcomers warns of rows that may be a remark, and no person: newcomers whose id is
// several words, where every id of the log is a code.
func (r roster) warnOfOddNewcomers() {
	var odd []history.Person
	codes := 0
	for _, p := range r.log.People {
		isPhrase := strings.Contains(p.ID, " ")
		switch {
		case p.OnlyInRoster && isPhrase:
			odd = append(odd, p)
		case p.OnlyInRoster:
		case isPhrase || !strings.ContainsAny(p.ID, "0123456789"):
			return
		default:
			codes++
		}
	}
	if odd != nil && codes > 0 {
		ids := wording.Some(odd, func(p history.Person) string { return strconv.Quote(p.ID) })
		r.log.Warnf(odd[0].First, "the log's ids are codes such as %q, but these are taken for newcomers, and may be "+
			"listed: %s. Remove any row that is not a person", r.log.People[0].ID, ids)
	}
}

// summarise notes who is there in the round after the log.
func (r roster) summarise(members []int) {
	log := r.log
	next := log.Rounds + 1
	var there, withoutRows, away, gone, toJoin int
	for _, person := range members {
		switch p := &log.People[person]; {
		case p.Left > 0 && p.Left <= next:
			gone++
		case p.Joined > next:
			toJoin++
		case p.Away:
			away++
		case len(p.Events) == 0:
			there++
			withoutRows++
		default:
			there++
		}
	}

	log.Notef("%s has %s: %d there in %s (%d with no rows yet), %d away, %d gone and %d still to join",
		log.Roster, wording.People(len(members)), there, log.Phrase(next), withoutRows, away, gone, toJoin)
	if unlisted := len(log.People) - len(members); unlisted > 0 {
		log.Notef("%s lacks %s of the log; whoever it lacks is taken to have left",
			log.Roster, wording.People(unlisted))
	}
}
