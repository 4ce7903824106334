package wording

import (
	"strings"
	"testing"
)

func TestCountsAndListsReadAsEnglish(t *testing.T) {
	for _, c := range [][2]string{
		{Count(0, "row"), "0 rows"},
		{Count(1, "row"), "1 row"},
		{People(1), "1 person"},
		{People(11), "11 people"},
		{Quoted([]string{"a", "b"}), `"a", "b"`},
		{Lines([]int{2}), "line 2"},
		{Lines([]int{1, 2, 3, 4, 5}), "lines 1, 2, 3, 4, 5"},
		{Lines([]int{1, 2, 3, 4, 5, 6, 7}), "lines 1, 2, 3, 4, 5 and 2 more"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestASentenceListsTwelveWordsAndCountsMore(t *testing.T) {
	letters := strings.Split("abcdefghijklm", "")
	for want, got := range map[string]string{
		"a":                                     And(letters[:1]),
		"a, b or c":                             Or(letters[:3]),
		"a, b, c, d, e, f, g, h, i, j, k and l": And(letters[:12]),
		"a, b, c, d and 9 more":                 And(letters),
	} {
		if got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}
