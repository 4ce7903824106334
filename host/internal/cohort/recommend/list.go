package recommend

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/internal/fault"
	"cobrah/internal/files"
	"cobrah/internal/numeric"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// A list's first columns. The probabilities of a draw follow, then the group, and last the kind of contact.
var columns = []string{"id", "score", "selected"}

const (
	probabilityColumn = "probability"
	actionColumn      = "action"
)

// probabilityColumns names the columns of a list that was partly drawn at random, one for each kind of contact.
func probabilityColumns(kinds history.Kinds) (names []string) {
	if kinds.Count() == 1 {
		return []string{probabilityColumn}
	}
	for _, kind := range kinds {
		names = append(names, probabilityColumn+"_"+kind.Name)
	}
	return names
}

// furtherColumns names those that a list may have beside the first, but for its groups'.
func furtherColumns(kinds history.Kinds) []string {
	if kinds.Named() {
		return append(probabilityColumns(kinds), actionColumn)
	}
	return probabilityColumns(kinds)
}

// List is who is chosen for the next round, and what is known of all who are there.
type List struct {
	// ScoreMeaning says what a score is, if that is known.
	ScoreMeaning string

	kinds         history.Kinds
	budget        int
	plays         replay.Plays
	listed        replay.Plays  // the plays before any were drawn
	entries       []entry       // the chosen first, and then by falling score
	probabilities probabilities // nil if nothing was drawn
	groups        *grouping     // nil for a list with one budget
}

type entry struct {
	person *history.Person
	number int // in the cohort
	action int
	score  float64 // NaN for none
}

func (e entry) chosen() bool { return e.action != history.Rest }

// newList takes the plays as they were before the draw too, and nil for the probabilities if nothing was drawn.
func newList(r replay.Replay, choice replay.Choice, listed replay.Plays, drawn probabilities) *List {
	l := &List{kinds: r.Log.Kinds, budget: r.Budget, plays: choice.Plays, listed: listed, probabilities: drawn}
	for i, p := range r.People {
		if p.In(r.From) && !p.Away {
			action := choice.Plays[i]
			l.entries = append(l.entries, entry{person: p, number: i, action: action, score: choice.Scores.Of(i, action)})
		}
	}

	slices.SortStableFunc(l.entries, func(a, b entry) int {
		switch {
		case a.chosen() == b.chosen():
			return cmp.Compare(b.score, a.score)
		case a.chosen():
			return -1
		}
		return 1
	})
	return l
}

// sortInto brings each group's entries together, for handing out.
func (l *List) sortInto(g *grouping) {
	l.groups = g
	slices.SortStableFunc(l.entries, func(a, b entry) int { return g.placeOf(a.person) - g.placeOf(b.person) })
}

// Size says in words how many are listed, and what their contacts cost.
func (l *List) Size() string {
	size := wording.People(len(l.plays))
	if l.groups != nil {
		size += ", for " + wording.Count(len(l.groups.groups), "value") + " of " + l.groups.column
	}
	if !l.kinds.Named() {
		return size
	}
	counts := make([]int, 1+l.kinds.Count())
	for _, action := range l.plays {
		counts[action]++
	}
	return fmt.Sprintf("%s; contacts: %s, which cost %d of the budget's %d",
		size, l.kinds.Tally(counts), l.plays.Cost(l.kinds), l.budget)
}

// Rows returns the header and the chosen or, with all, everyone who is there.
func (l *List) Rows(all bool) [][]string {
	rows := [][]string{l.header()}
	for _, e := range l.entries {
		if all || e.chosen() {
			rows = append(rows, l.cells(e))
		}
	}
	return rows
}

func (l *List) header() []string {
	header := slices.Clone(columns)
	if l.probabilities != nil {
		header = append(header, probabilityColumns(l.kinds)...)
	}
	if l.groups != nil {
		header = append(header, table.Inert(l.groups.column))
	}
	if l.kinds.Named() {
		header = append(header, actionColumn)
	}
	return header
}

func (l *List) cells(e entry) []string {
	var score string
	if !math.IsNaN(e.score) {
		score = strings.TrimPrefix(strconv.FormatFloat(e.score, 'g', 7, 64), "+") // of +Inf
	}
	cells := []string{e.person.ID, score, strconv.Itoa(numeric.IndicatorInt(e.chosen()))}
	if l.probabilities != nil {
		cells = append(cells, l.probabilityCells(e)...)
	}
	if l.groups != nil {
		cells = append(cells, table.InertID(l.groups.nameOf(e.person)))
	}
	if l.kinds.Named() {
		cells = append(cells, table.Inert(l.kinds.Name(e.action)))
	}
	return cells
}

// probabilityCells are empty for someone who had no part in the draw.
func (l *List) probabilityCells(e entry) []string {
	cells := make([]string, l.kinds.Count())
	if l.probabilities != nil && l.probabilities.ofAny(e.number) > 0 {
		for i, ofKind := range l.probabilities[1:] {
			cells[i] = strconv.FormatFloat(ofKind[e.number], 'g', 10, 64)
		}
	}
	return cells
}

// CheckColumn refuses to group by a column whose name the list has for one of its own.
func CheckColumn(per string, kinds history.Kinds) error {
	for _, own := range slices.Concat(columns, furtherColumns(kinds)) {
		if table.SameName(own, per) {
			return fault.Inputf("--per is %s, but the list has a column of that name; name one that groups people, "+
				"such as their worker", per)
		}
	}
	return nil
}

// CheckFile refuses a path that a list cannot be written to, or that holds anything but an earlier
// list, as it was written. per names the column of the list's groups, if it has them.
func CheckFile(path, per string, kinds history.Kinds) error {
	if err := table.CheckName(path); err != nil {
		return err
	}
	occupied, err := files.Occupied(path)
	if err != nil || !occupied {
		return err
	}

	optional := furtherColumns(kinds)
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
