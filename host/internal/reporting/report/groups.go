package report

import (
	"fmt"
	"strings"
)

// groupBy splits items by a key, in the order of their first members.
func groupBy[T any, K comparable](items []T, key func(T) K) [][]T {
	var groups [][]T
	places := map[K]int{}
	for _, item := range items {
		k := key(item)
		place, known := places[k]
		if !known {
			place = len(groups)
			places[k] = place
			groups = append(groups, nil)
		}
		groups[place] = append(groups[place], item)
	}
	return groups
}

// alike returns a listing of the names in each set of two or more items that have the same key.
func alike[T any, K comparable](items []T, key func(T) K, name func(T) string) []string {
	var sets []string
	for _, members := range groupBy(items, key) {
		if len(members) < 2 {
			continue
		}
		var names []string
		for _, member := range members {
			names = append(names, name(member))
		}
		sets = append(sets, listing(names))
	}
	return sets
}

// mostWords is how many a sentence lists, and mostSentences how many of one kind stand under a table.
const mostWords, mostSentences = 12, 24

// listing joins words as a sentence would: "a, b and c". It counts what is too much to read.
func listing(words []string) string { return joinWords(words, "and") }

func joinWords(words []string, conjunction string) string {
	if len(words) > mostWords {
		const kept = mostWords / 3
		words = append(words[:kept:kept], fmt.Sprintf("%d more", len(words)-kept))
	}
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// firstSentences keeps the first of many. The format takes the number of the others.
func firstSentences(sentences []string, format string) []string {
	if len(sentences) <= mostSentences {
		return sentences
	}
	const kept = mostSentences / 4
	return append(sentences[:kept:kept], fmt.Sprintf(format, len(sentences)-kept))
}
