package armsfile

import (
	"strings"
	"unicode"

	"cobrah/internal/table"
)

// Groups has the name of each arm's group, or "" for an arm in none. A table of arms of either kind may give them.
type Groups []string

// Policies are told at most mostGroupsTold groups, since each is a feature with a number for every arm.
// A feature's name has at most 100 bytes, which leaves longestGroupName for the group's.
const (
	mostGroupsTold   = 100
	groupPrefix      = "group="
	longestGroupName = 100 - len(groupPrefix)
)

// ReadGroups reads the column group. rows has the row that gives each arm's.
func ReadGroups(t *table.Table, column int, rows []int) Groups {
	groups := make(Groups, len(rows))
	seen := map[string]bool{"": true}
	var firstRows []int // of each group
	for arm, row := range rows {
		groups[arm] = t.Name(row, column)
		if !seen[groups[arm]] {
			seen[groups[arm]] = true
			firstRows = append(firstRows, row)
		}
	}

	checkGroupNames(t, column, firstRows)
	if len(firstRows) > 0 && !groups.canBeTold() {
		t.Notef("%s: policies are not told the groups, as there are over %d, or a name is not one line of at most %d bytes",
			t.Path, mostGroupsTold, longestGroupName)
	}
	return groups
}

// Numbers numbers the groups from 0, in the order of their first arms. An arm in none is a group of its own.
func (g Groups) Numbers() (numbers []int) {
	byName := map[string]int{}
	count := 0
	for _, name := range g {
		number, known := byName[name]
		if !known || name == "" {
			number = count
			byName[name] = number
			count++
		}
		numbers = append(numbers, number)
	}
	return numbers
}

func (g Groups) canBeTold() bool {
	names := map[string]bool{"": true}
	for _, name := range g {
		names[name] = true
		if len(name) > longestGroupName || strings.ContainsFunc(name, unicode.IsControl) || len(names) > 1+mostGroupsTold {
			return false
		}
	}
	return len(names) > 1
}

// Features returns the groups as a category: a column group=NAME of 0 and 1 for each.
// It is nil if there are none to tell.
func (g Groups) Features() map[string][]float64 {
	if !g.canBeTold() {
		return nil
	}
	features := map[string][]float64{}
	for arm, name := range g {
		if name == "" {
			continue
		}
		if features[groupPrefix+name] == nil {
			features[groupPrefix+name] = make([]float64, len(g))
		}
		features[groupPrefix+name][arm] = 1
	}
	return features
}

// mostGroupWarnings keeps a file with many doubtful groups from filling the screen.
const mostGroupWarnings = 5

// checkGroupNames warns of one group under two names, and of a word for none that is taken for a name.
func checkGroupNames(t *table.Table, column int, firstRows []int) {
	warningsBefore := len(t.Warnings)
	rowsByLikeness := map[string]int{}
	for _, row := range firstRows {
		if len(t.Warnings)-warningsBefore == mostGroupWarnings {
			return
		}
		name := t.Name(row, column)
		if t.Missing(row, column) {
			t.Warnf(t.At(row), "%q is taken for the name of a group. For an arm in no group, leave the cell empty", name)
			continue
		}

		likeness := groupLikeness(name)
		other, seen := rowsByLikeness[likeness]
		if !seen {
			rowsByLikeness[likeness] = row
			continue
		}
		t.Warnf(t.At(row), "names that differ only by case, spaces, punctuation, .0 or leading zeros are taken for "+
			"different groups: %.40q (line %d) and %.40q (line %d). If they are one, spell them alike",
			t.Name(other, column), t.At(other).Line, name, t.At(row).Line)
	}
}

// groupLikeness is [table.Likeness], and also the same for North-East, north east and Northeast.
// Punctuation counts where there are digits, as 1.1 is not 11, and at a name's end, as A+ is not A-.
func groupLikeness(name string) string {
	likeness := table.Likeness(name)
	if strings.ContainsFunc(likeness, unicode.IsDigit) || strings.HasSuffix(likeness, "-") {
		return likeness
	}
	words := strings.FieldsFunc(likeness, func(r rune) bool { return strings.ContainsRune(" -_.", r) })
	return strings.Join(words, "")
}
