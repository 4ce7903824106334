package table

import (
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// pointZero matches a whole number as a program writes it that took it for a real one.
var pointZero = regexp.MustCompile(`^([+-]?\d+)[.,]0+$`)

// Spelling is the same for names that differ only by case, the width of letters, spaces or a final .0.
func Spelling(name string) string {
	if strings.HasSuffix(name, "0") {
		name = pointZero.ReplaceAllString(name, "$1")
	}
	words := strings.Fields(strings.ToLower(norm.NFKC.String(name)))
	return strings.Join(words, " ")
}

// Likeness is the same for names that a spreadsheet or a slip could have made of one another:
// those with one [Spelling], but for a plus sign and leading zeros.
func Likeness(name string) string {
	spelling := Spelling(name)
	digits := strings.TrimPrefix(spelling, "+")
	if !startsWithDigit(digits) {
		return spelling
	}
	for digits[0] == '0' && startsWithDigit(digits[1:]) {
		digits = digits[1:]
	}
	return digits
}

func startsWithDigit(text string) bool { return text != "" && '0' <= text[0] && text[0] <= '9' }

// shortestMisspellable is the length of the shortest name that can be told to be misspelt. One slip
// in a name of two characters, such as id or d1, gives an ordinary name, such as pid or x1.
const shortestMisspellable = 3

// IsSlipFor reports whether a name is the meant one with a character added, dropped or changed,
// or with two neighbours swapped.
func IsSlipFor(name, meant []rune) bool {
	if len(meant) < shortestMisspellable {
		return false
	}

	// What the two share at either end is no part of the slip.
	a, b := name, meant
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}

	swapped := len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
	return swapped || max(len(a), len(b)) == 1
}
