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
	unsigned := strings.TrimPrefix(Spelling(name), "+")
	return strings.TrimLeft(unsigned, "0")
}
