package armsfile

import (
	"strings"
	"unicode"

	"cobrah/internal/table"
)

// mostGroupWarnings keeps a file with many doubtful groups from filling the screen.
const mostGroupWarnings = 5

// readGroups numbers the groups in the order of their first arms. An arm that names none is a group of its own.
func readGroups(t *table.Table, column int) []int {
	groups := make([]int, t.Len())
	numbers := map[string]int{}
	var firstRows []int // of each group
	for row := range groups {
		name := t.Name(row, column)
		number, known := numbers[name]
		if !known || name == "" {
			number = len(firstRows)
			numbers[name] = number
			firstRows = append(firstRows, row)
		}
		groups[row] = number
	}

	checkGroupNames(t, column, firstRows)
	return groups
}

// checkGroupNames warns of one group under two names, and of a word for none that is taken for a name.
func checkGroupNames(t *table.Table, column int, firstRows []int) {
	warningsBefore := len(t.Warnings)
	rowsByLikeness := map[string]int{}
	for _, row := range firstRows {
		if len(t.Warnings)-warningsBefore == mostGroupWarnings {
			return
		}
		name := t.Name(row, column)
		if name == "" {
			continue
		}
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
