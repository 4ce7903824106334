package recommend

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"cobrah/internal/table"
)

var (
	digits = regexp.MustCompile(`\d+`)
	// label matches what tells siblings apart, as in "w12" and "team b": digits, or a letter that stands alone.
	label = regexp.MustCompile(`\d+|(^|[ _-])\pL$`)
)

// compareNames is the order of the alphabet, in which numbers go by their size: w2 is before w10.
func compareNames(a, b string) int {
	return cmp.Or(cmp.Compare(sortKey(a), sortKey(b)), cmp.Compare(a, b))
}

func sortKey(name string) string {
	const width = 20 // digits, which no number in a name is likely to pass
	return digits.ReplaceAllStringFunc(strings.ToLower(name), func(number string) string {
		return strings.Repeat("0", max(0, width-len(number))) + number
	})
}

// oneSlipApart reports whether a character added, dropped or changed, or two swapped, make one name of another.
// Siblings, which differ in a number or a letter that stands alone, are not.
func oneSlipApart(a, b string) bool {
	a = table.Spelling(a)
	b = table.Spelling(b)
	if !slices.Equal(label.FindAllString(a, -1), label.FindAllString(b, -1)) {
		return false
	}

	x := []rune(a)
	y := []rune(b)
	const shortest = 3 // characters; shorter names are codes, which are all near each other
	if max(len(x), len(y)) < shortest {
		return false
	}
	for len(x) > 0 && len(y) > 0 && x[0] == y[0] {
		x, y = x[1:], y[1:]
	}
	for len(x) > 0 && len(y) > 0 && x[len(x)-1] == y[len(y)-1] {
		x, y = x[:len(x)-1], y[:len(y)-1]
	}
	swapped := len(x) == 2 && len(y) == 2 && x[0] == y[1] && x[1] == y[0]
	return swapped || max(len(x), len(y)) == 1
}
