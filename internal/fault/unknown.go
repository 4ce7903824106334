package fault

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// mostKnown is how many valid words a message lists. It is above the number of any command's flags and of the
// bundled policies, so only a wide table's columns or a large sweep's rows are cut short.
const mostKnown = 50

// Unknown words the complaint about a word that is not among the valid ones. what says what they are, such as "key".
// The complaint suggests a valid word only if one is near, and lists the valid words.
func Unknown(what, word string, valid []string) string {
	complaint := fmt.Sprintf("unknown %s %.80q", what, word)
	if len(valid) == 0 {
		return complaint + "; there are none"
	}
	if meant, found := Nearest(word, valid); found {
		complaint += fmt.Sprintf("; did you mean %q?", meant)
		if len(valid) == 1 {
			return complaint
		}
	}
	return complaint + " " + Known(valid)
}

// Known lists the valid words, in brackets.
func Known(valid []string) string {
	if len(valid) > mostKnown {
		return fmt.Sprintf("(known: %s and %d more)", strings.Join(valid[:mostKnown], ", "), len(valid)-mostKnown)
	}
	return fmt.Sprintf("(known: %s)", strings.Join(valid, ", "))
}

// Nearest returns the valid word that the user may have meant, if any is near: the one of which word is the closest
// misspelling, or else the closest with the same stem. Capitals do not count, and a tie goes to the first.
//
// The Python SDK suggests by the same two rules. testdata/cases/slips.csv holds both to the same answers.
func Nearest(word string, valid []string) (meant string, found bool) {
	const longestCompared = 100 // letters; the distance takes quadratic time
	typed := []rune(strings.ToLower(word))
	typed = typed[:min(len(typed), longestCompared)]

	for _, isNear := range []func(a, b []rune) bool{isMisspelling, shareStem} {
		fewestEdits := 0
		for _, candidate := range valid {
			letters := []rune(strings.ToLower(candidate))
			if isNear(typed, letters) && (!found || edits(typed, letters) < fewestEdits) {
				meant, found = candidate, true
				fewestEdits = edits(typed, letters)
			}
		}
		if found {
			break
		}
	}
	return meant, found
}

// edits counts the letters to add, drop or change to make one word of the other.
func edits(a, b []rune) int { return levenshtein.ComputeDistance(string(a), string(b)) }

// isMisspelling reports whether at most a quarter of two words' letters lack a partner in the other word, or the words
// differ by one swap of neighbouring letters, as "rnu" and "run" do. A third would take "rounds" for "bound".
func isMisspelling(a, b []rune) bool {
	const mostUnmatched = 0.25
	addedOrDropped := max(len(a)-len(b), len(b)-len(a))
	changed := edits(a, b) - addedOrDropped
	unmatched := addedOrDropped + 2*changed // a changed letter lacks a partner in both words
	if float64(unmatched) <= mostUnmatched*float64(len(a)+len(b)) {
		return true
	}
	swapped := slices.Clone(a)
	if i := sharedStart(a, b); i+1 < len(a) {
		swapped[i], swapped[i+1] = a[i+1], a[i]
	}
	return slices.Equal(swapped, b)
}

// shareStem reports whether two words start alike for all of the shorter one, but perhaps its last letter.
// That finds an abbreviation, as "reps" for "replications", and another ending, as "explore" for "exploration".
func shareStem(a, b []rune) bool {
	const shortestStem = 3 // many unrelated words share their first two letters
	return sharedStart(a, b) >= max(shortestStem, min(len(a), len(b))-1)
}

// sharedStart counts the letters with which both words start.
func sharedStart(a, b []rune) int {
	count := 0
	for count < min(len(a), len(b)) && a[count] == b[count] {
		count++
	}
	return count
}
