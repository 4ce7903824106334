package wording

import "testing"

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
