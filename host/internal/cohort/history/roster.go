package history

import (
	"regexp"
	"slices"
	"strconv"

	"cobrah/internal/fault"
	"cobrah/internal/indicator"
	"cobrah/internal/limit"
	"cobrah/internal/table"
)

const (
	joinedColumn = iota + 1
	leftColumn
	availableColumn
)

// readRoster sets when each person is there, and adds the newcomers.
func (l *Log) readRoster(format Format) error {
	t, err := openRoster(format)
	if err != nil {
		return err
	}
	l.Roster = t.Path
	l.Include(t.Remarks)
	joined, err := l.roundsOf(t, joinedColumn)
	if err != nil {
		return err
	}
	left, err := l.roundsOf(t, leftColumn)
	if err != nil {
		return err
	}
	members, err := l.members(t)
	if err != nil {
		return err
	}
	var answers [3]int
	for row, number := range members {
		p := &l.People[number]
		available := unknown
		if t.Has(availableColumn) {
			if available, err = format.Values.answer(t, row, availableColumn, "available"); err != nil {
				return err
			}
		}
		answers[available]++
		from, starts := joined[row]
		to, ends := left[row]
		p.Away, p.knownEnd = available == no, ends || available != unknown
		if p.knownStart = starts; starts {
			p.Joined = max(from, 1)
		} else if len(p.Events) == 0 {
			p.Joined = l.Rounds + 1
		}
		if starts && ends && to < from {
			return t.At(row).Errorf("id %q left before they joined; for someone who has come back, leave left empty", p.ID)
		} else if ends {
			p.Left = max(to, 1)
		}
	}
	if answers[no] == 0 && answers[yes] > 0 && answers[unknown] > 0 {
		l.Warnf(t.At(0), "available is only ever yes or blank, and a blank is taken for yes. If it means no, give --values available:blank=0")
	}
	l.checkOtherColumns(t)
	l.trimToRoster()
	l.noteRoster(members)
	return nil
}

// openRoster takes the ids from the column id, or else from the one that is named as the log's.
func openRoster(format Format) (*table.Table, error) {
	return table.Read(format.Roster, table.Layout{
		Required: []string{"id"}, Aliases: map[string]string{"id": format.Columns[idColumn]},
		Optional: []string{"joined", "left", "available"}, Others: true, Encoding: format.Encoding,
		Hint: func([]string) string { return "a roster has id and, optionally, joined, left and available" },
	})
}

var otherName = regexp.MustCompile(`(?i)join|start|enrol|entry|left|leav|exit|(^|[^a-z])end|drop|withdr|avail|away|absent|active|status`)

// checkOtherColumns warns of a column that seems meant to say who is there, under a name that is not read.
func (l *Log) checkOtherColumns(t *table.Table) {
	var names []string
	for column := availableColumn + 1; column < t.Columns(); column++ {
		if otherName.MatchString(t.Column(column)) && !slices.Contains(t.Misspelt, t.Column(column)) {
			names = append(names, t.Column(column))
		}
	}
	if names != nil && (!t.Has(joinedColumn) || !t.Has(leftColumn) || !t.Has(availableColumn)) {
		l.Warnf(fault.Place{File: t.Path}, "only the columns joined, left and available are read, and not %s. Rename any that says who is there", Some(names, strconv.Quote))
	}
}

// roundsOf returns, by row, the rounds that a column gives.
func (l *Log) roundsOf(t *table.Table, column int) (map[int]int, error) {
	texts, rounds := newTimes(t.Path, t.Column(column)), map[int]int{}
	for row := range t.Len() {
		if !t.Missing(row, column) {
			rounds[row] = int(texts.add(t, row, column))
		}
	}
	if len(rounds) > 0 && l.first == 0 && !l.calendar.Counted() {
		return nil, t.At(0).Errorf("the log has no dated row, so it is not known which period is next; give a roster without %s, or a log with a row of an id and that period", t.Column(column))
	}
	moments, err := l.calendar.Periods(texts.Column)
	if err != nil {
		return nil, err
	}
	for row, text := range rounds {
		rounds[row] = min(moments[text].Period-l.origin, 2*limit.Periods)
	}
	return rounds, nil
}

// members returns each row's place among the people. Whoever has no row of the roster has left.
func (l *Log) members(t *table.Table) ([]int, error) {
	logged, numbers, rows := len(l.People), make(map[string]int, len(l.People)), map[int]int{}
	for i := range l.People {
		numbers[l.People[i].ID] = i
	}
	members := make([]int, t.Len())
	for row := range members {
		id, err := t.ID(row, idColumn)
		if err != nil {
			return nil, err
		}
		number, known := numbers[id]
		if !known {
			number, numbers[id], l.People = len(l.People), len(l.People), append(l.People, Person{ID: id, First: t.At(row), Joined: 1})
		}
		if first, twice := rows[number]; twice {
			return nil, t.At(row).Errorf("id %q is also on line %d; keep the row that holds now", id, t.At(first).Line)
		}
		members[row], rows[number] = number, row
	}
	absent := 0
	for i := range logged {
		if _, listed := rows[i]; !listed {
			p := &l.People[i]
			p.Left, p.knownEnd, absent = 1, true, absent+1
			if n := len(p.Events); n > 0 {
				p.Left = int(p.Events[n-1].Round) + 1
			}
		}
	}
	switch {
	case t.Len() == 0:
		return nil, fault.Place{File: t.Path}.Errorf("there are no rows under the header")
	case len(l.People) > limit.Arms:
		return nil, fault.Place{File: t.Path}.Errorf("with the log's, there are more people than the limit of %d", limit.Arms)
	case absent == logged && logged > 0:
		l.Warnf(t.At(0), "no id of the roster is in the log, so all are taken for newcomers: it has %q, and the log %q. Spell them alike", l.People[members[0]].ID, l.People[0].ID)
	}
	return members, nil
}

// trimToRoster leaves out rows from outside a person's time that show nothing happening.
// A play or a success there is believed, with a warning.
func (l *Log) trimToRoster() {
	var skipped, early, late []int
	for i := range l.People {
		p := &l.People[i]
		happened := func(e Event) bool { return e.Played || e.Success }
		if j := slices.IndexFunc(p.Events, happened); j >= 0 && int(p.Events[j].Round) < p.Joined {
			p.Joined, early = int(p.Events[j].Round), append(early, int(p.Events[j].Line))
		}
		last := p.Left // someone may leave in the course of a period
		for _, e := range p.Events {
			if p.Left > 0 && int(e.Round) > p.Left && happened(e) {
				last, late = int(e.Round), append(late, int(e.Line))
			}
		}
		p.Events = slices.DeleteFunc(p.Events, func(e Event) bool {
			outside := int(e.Round) < p.Joined || p.Left > 0 && int(e.Round) > last
			if outside {
				skipped = append(skipped, int(e.Line))
			}
			return outside
		})
	}
	slices.Sort(skipped)
	l.Rows.Used -= len(skipped)
	l.skip(skipped, "with neither a play nor a success, from before someone joined or after they left")
	if early != nil {
		l.Warnf(l.at(early[0]), "a play or a success comes before %s says that the person joined (%s). Their state starts with it; mend one of the files", l.Roster, onLines(early))
	}
	if late != nil {
		l.Warnf(l.at(late[0]), "a play or a success comes after %s says that the person left (%s). It is used, and they are not listed; mend one of the files", l.Roster, onLines(late))
	}
}

func (l *Log) noteRoster(members []int) {
	var there, fresh, away, gone, later int
	for _, number := range members {
		switch p, next := &l.People[number], l.Rounds+1; {
		case p.Left > 0 && p.Left <= next:
			gone++
		case p.Joined > next:
			later++
		case p.Away:
			away++
		default:
			there, fresh = there+1, fresh+indicator.Int(len(p.Events) == 0)
		}
	}
	l.Notef("%s has %s: %d there in %s (%d with no rows yet), %d away, %d gone and %d still to join",
		l.Roster, People(len(members)), there, l.Phrase(l.Rounds+1), fresh, away, gone, later)
	if absent := len(l.People) - len(members); absent > 0 {
		l.Notef("%s lacks %s of the log; whoever it lacks is taken to have left", l.Roster, People(absent))
	}
}
