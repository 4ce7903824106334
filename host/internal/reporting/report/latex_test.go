package report

import (
	"slices"
	"strconv"
	"strings"
	"testing"
)

// wideTable has so many rows, and after the rank and the name so many measures, each with its ties.
func wideTable(rows, measures int, name string) [][]string {
	table := [][]string{append([]string{"rank", "policy"}, slices.Repeat([]string{"reward a round", tiesHeading}, measures)...)}
	for rank := 1; rank <= rows; rank++ {
		cells := slices.Repeat([]string{"1234.5 ± 12.3", "2-6, 8, 10-12"}, measures)
		table = append(table, append([]string{strconv.Itoa(rank), name}, cells...))
	}
	return table
}

func TestALaTeXTableGivesWayOnlyAsFarAsItMust(t *testing.T) {
	for _, c := range []struct {
		rows, measures int
		name           string
		size           float64
		tabulars       int
		line           string
	}{
		{3, 1, "whittle", roomySize, 1, `1 & whittle & 1234.5 $\pm$ 12.3 & 2-6, 8, 10-12 \\`},
		{3, 3, "whittle", tightSize, 1, `1 & whittle & 1234.5$\pm$12.3 & 2-6, 8, & `},
		{3, 5, "whittle", tightSize, 1, ` &  & $\pm$12.3 & 10-12 & `},
		{3, 5, strings.Repeat("W", 20), tightSize, 2, "1 & WWWWWWWWW & 1234.5 & "},
		{120, 1, "whittle", roomySize, 3, "120 & whittle & "},
	} {
		size, blocks := fitTable(wideTable(c.rows, c.measures, c.name), floatHeight)
		all := ""
		for _, b := range blocks {
			all += b.latex
			if b.lines > linesIn(floatHeight, size) {
				t.Errorf("%+v: a tabular has %d lines", c, b.lines)
			}
		}
		if size != c.size || len(blocks) != c.tabulars || strings.Count(all, "1234.5") != c.rows*c.measures {
			t.Errorf("%+v: %d tabulars in size %g:\n%s", c, len(blocks), size, all)
		}
		contains(t, all, c.line)
	}
}

func TestLettersThatLaTeXLacksGetStandIns(t *testing.T) {
	if got := standIns("Größe ± 1"); got != "" {
		t.Errorf("LaTeX has these letters, but got %q", got)
	}
	contains(t, standIns("ε-greedy ω ą 😀"), `\standin{ε}{$\varepsilon$}`, `{ω}{$\omega$}`, `{ą}{a}`, `{😀}{?}`)
}
