package recommend

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/internal/atomicfile"
	"cobrah/internal/fault"
	"cobrah/internal/indicator"
	"cobrah/internal/table"
)

// A list's columns. One that was partly drawn at random has the last too.
var (
	columns      = []string{"id", "score", "selected"}
	chanceColumn = "probability"
)

// List is who is chosen for the next round, and what is known of all who are there.
type List struct {
	Chosen int
	// ScoreMeaning says what a score is, if that is known.
	ScoreMeaning string
	// Groups is how many have a budget of their own, or 0.
	Groups int

	entries []entry // the chosen first, and then by falling score
	drawn   bool
	groups  *grouping // nil for a list with one budget
}

type entry struct {
	person *history.Person
	score  float64 // NaN for none
	chosen bool
	chance float64 // of being chosen, or 0 for someone who had no part in a draw
}

// newList takes nil for the chances if nothing was drawn.
func newList(people []*history.Person, choice replay.Choice, chances []float64, round int) *List {
	l := &List{Chosen: len(choice.Chosen), drawn: chances != nil}
	for i, p := range people {
		if !p.In(round) || p.Away {
			continue
		}
		_, chosen := slices.BinarySearch(choice.Chosen, i)
		e := entry{person: p, score: math.NaN(), chosen: chosen}
		if choice.Scores != nil {
			e.score = choice.Scores[i]
		}
		if l.drawn {
			e.chance = chances[i]
		}
		l.entries = append(l.entries, e)
	}

	slices.SortStableFunc(l.entries, func(a, b entry) int {
		switch {
		case a.chosen == b.chosen:
			return cmp.Compare(b.score, a.score)
		case a.chosen:
			return -1
		}
		return 1
	})
	return l
}

// sortInto brings each group's entries together, for handing out.
func (l *List) sortInto(g *grouping) {
	l.groups = g
	l.Groups = len(g.groups)
	slices.SortStableFunc(l.entries, func(a, b entry) int { return g.placeOf(a.person) - g.placeOf(b.person) })
}

// Rows returns the header and the chosen or, with all, everyone who is there.
func (l *List) Rows(all bool) [][]string {
	header := slices.Clone(columns)
	if l.drawn {
		header = append(header, chanceColumn)
	}
	width := len(header)
	if l.groups != nil {
		header = append(header, table.Inert(l.groups.column))
	}

	rows := [][]string{header}
	for _, e := range l.entries {
		if !all && !e.chosen {
			continue
		}
		cells := e.cells()[:width]
		if l.groups != nil {
			cells = append(cells, table.InertID(l.groups.nameOf(e.person)))
		}
		rows = append(rows, cells)
	}
	return rows
}

func (e entry) cells() []string {
	var score, chance string
	if !math.IsNaN(e.score) {
		score = strings.TrimPrefix(strconv.FormatFloat(e.score, 'g', 7, 64), "+") // of +Inf
	}
	if e.chance > 0 {
		chance = strconv.FormatFloat(e.chance, 'g', 10, 64)
	}
	return []string{e.person.ID, score, strconv.Itoa(indicator.Int(e.chosen)), chance}
}

// CheckColumn refuses to group by a column whose name the list has for one of its own.
func CheckColumn(per string) error {
	for _, own := range append(slices.Clone(columns), chanceColumn) {
		if table.SameName(own, per) {
			return fault.Inputf("--per is %s, but the list has a column of that name; name one that groups people, "+
				"such as their worker", per)
		}
	}
	return nil
}

// CheckFile refuses a path that a list cannot be written to, or that holds anything but an earlier
// list, as it was written. per names the column of the list's groups, if it has them.
func CheckFile(path, per string) error {
	if err := table.CheckName(path); err != nil {
		return err
	}
	occupied, err := atomicfile.Occupied(path)
	if err != nil || !occupied {
		return err
	}

	optional := []string{chanceColumn}
	if per != "" {
		optional = append(optional, per)
	}
	old, err := table.Read(path, table.Layout{Required: columns, Optional: optional, Others: true})
	if err != nil || old.Columns() > len(columns)+len(optional) || len(old.Notes) > 0 {
		return fault.Inputf("--out is %s, which holds more than a list from this command; "+
			"name another file, or remove it", path)
	}
	return nil
}
