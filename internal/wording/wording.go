// Package wording words the counts and lists in messages and reports.
package wording

import (
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"
)

// MostListed is how many things a message names before it counts the rest.
const MostListed = 5

// Count writes a number of things, as "1 row" or "2 rows".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// People writes a number of people.
func People(n int) string {
	if n == 1 {
		return "1 person"
	}
	return fmt.Sprintf("%d people", n)
}

// Some lists the first few of many things, each as word gives it.
func Some[T any](all []T, word func(T) string) string {
	var words []string
	for _, one := range all[:min(len(all), MostListed)] {
		words = append(words, word(one))
	}
	list := strings.Join(words, ", ")
	if len(all) > MostListed {
		return fmt.Sprintf("%s and %d more", list, len(all)-MostListed)
	}
	return list
}

// List lists the first few of many phrases.
func List(phrases []string) string {
	return Some(phrases, func(phrase string) string { return phrase })
}

// mostInSentence is how many words a sentence of a report lists. Of more, it lists a third as many and counts the rest.
const mostInSentence = 12

// And joins words as a sentence would: "a, b and c".
func And(words []string) string { return join(words, "and") }

// Or joins alternatives as a sentence would: "a, b or c".
func Or(words []string) string { return join(words, "or") }

func join(words []string, conjunction string) string {
	if len(words) > mostInSentence {
		const kept = mostInSentence / 3
		words = append(words[:kept:kept], fmt.Sprintf("%d more", len(words)-kept))
	}
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// Quoted lists the first few of many names.
func Quoted(names []string) string { return Some(names, strconv.Quote) }

// Lines lists the first few of many lines, as "line 2" or "lines 2, 7".
func Lines(lines []int) string {
	if len(lines) == 1 {
		return "line " + strconv.Itoa(lines[0])
	}
	return "lines " + Some(lines, strconv.Itoa)
}

// Argument quotes a flag's argument if a shell would not take it whole.
func Argument(text string) string {
	switch {
	case strings.ContainsAny(text, "\"$`!"):
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	case strings.ContainsAny(text, " \t\n&;|<>()[]{}*?'#\\"):
		return `"` + text + `"`
	}
	return text
}

// ListArgument is [Argument] for a flag that takes a list, which is read as a row of CSV.
func ListArgument(items ...string) string {
	var row strings.Builder
	w := csv.NewWriter(&row)
	_ = w.Write(items) // a builder cannot fail
	w.Flush()
	return Argument(strings.TrimSuffix(row.String(), "\n"))
}
