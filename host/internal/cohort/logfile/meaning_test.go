package logfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
)

// said returns all that reading a log says: its error, or its summary and warnings.
func said(t *testing.T, content string, format Format, columns ...string) string {
	t.Helper()
	format.Columns, _ = ParseColumns(columns)
	log, err := Read(write(t, "log.csv", content), format)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(log.Summary(), log.Warnings)
}

func TestASuccessThatHappensOnceEndsAStay(t *testing.T) {
	content := header + "a,1,0,0\na,2,1,1\na,3,1,0\nb,1,1,0\nb,3,0,0\nc,3,0,1\nd,1,0,1\nd,2,0,1\n"
	for _, roster := range []string{"", write(t, "roster.csv", "id,left\na,9\nb,\nc,\nd,\n")} {
		log := mustOpen(t, content, Format{Once: true, Roster: roster})
		var got []string
		for _, p := range log.People {
			got = append(got, fmt.Sprint(len(p.Events), p.Left))
		}
		if !slices.Equal(got, []string{"2 3", "2 0", "1 4", "1 2"}) || log.Warnings != nil {
			t.Errorf("rows and leaving are %q, with the warnings %q", got, log.Warnings)
		}
		if log.Rows != (history.Account{Used: 6, Skipped: 2}) {
			t.Errorf("%+v", log.Rows)
		}
	}
}

func TestNoneIsNoContact(t *testing.T) {
	got, err := read(t, header+"a,1,1,1\na,2,None,0\na,3,none,\na,4,None,None\n", Format{})
	if want := "3 rounds; a: 1 true true true, 2 false true false, 3 false false false,"; got != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestTheReversalTurnsALogsOwnWordsRound(t *testing.T) {
	content := header + "a,1,1,Yes\na,2,0,no\na,3,1,1.0\na,4,0,\na,5,0,missed\na,6,1,NA\n"
	given := []string{"missed=1", "blank=0"}
	words, _ := ParseValues(given)
	log := mustOpen(t, content, Format{Values: words})

	words, err := ParseValues(append(given, strings.Split(log.Reversal, ",")...))
	if err != nil {
		t.Fatal(err)
	}
	got := describe(mustOpen(t, content, Format{Values: words}))
	want := "6 rounds; a: 1 true true false, 2 false true true, 3 true true false, 4 false true true, " +
		"5 false true false, 6 true false false,"
	if got != want {
		t.Errorf("%s gives %s", log.Reversal, got)
	}
}

func TestAYearInAColumnOfItsOwn(t *testing.T) {
	logOf := func(name string, rows ...string) string {
		return "id," + name + ",period,played,outcome\na," + strings.Join(rows, ",1,0\na,") + ",0,1\n"
	}
	for _, c := range []struct{ content, year, period, want string }{
		{content: logOf("Year", "2024,2", "2025,1"), want: `--columns year="Year"`},
		{content: logOf("yy", "2025,Week 1", "2024,Week 2"), want: `--columns year="yy"`},
		{content: logOf("study_year", "1,1", "1,2", "2,1"), want: `But first: the periods seem to start again`},
		{content: logOf("year", "2024,1", "2024,2", "2025,3"), want: "from 1 to 3.[]"},
		{content: logOf("birth_year", "1990,2", "1990,1") + "b,1985,2,0,0\n", want: "from 1 to 2.[]"},
		{content: logOf("steps", "2010,1", "3500,2", "2005,3"), want: "from 1 to 3.[]"},
		{content: logOf("year", "2025,1", "2024.0,12.0"), year: "year", want: "2 months, from 2024-12 to 2025-1.[]"},
		{content: logOf("year", "2025,Jan", "2024,Dec"), year: "year", want: "2 months, from 2024-Dec to 2025-Jan.[]"},
		{content: logOf("year", "2024,52", "2025,1"), year: "year", period: "week", want: "2 weeks"},
		{content: logOf("year", "2024,52", "2025,1"), year: "year", want: "give --period week"},
		{content: logOf("year", "2024,inf"), year: "year", want: `:2: period is "inf"; with --columns year`},
		{content: logOf("year", ",3"), year: "year", want: `:2: year is "", which is not a year`},
		{content: logOf("year", "2024,3"), year: "yr", want: "no column named yr"},
	} {
		var columns []string
		if c.year != "" {
			columns = []string{"year=" + c.year}
		}
		if got := said(t, c.content, by(c.period), columns...); !strings.Contains(got, c.want) {
			t.Errorf("want %s, got %s", c.want, got)
		}
	}
}

func TestNumbersAreDatesAsTheirProgramCountsThem(t *testing.T) {
	for _, c := range []struct{ number, period, program, want string }{
		{"20094", "day", "r", "20094 (2025-01-06).[]"},
		{"19000", "day", "r", "19000 (2022-01-08).[]"},
		{"23747", "day", "stata", "23747 (2025-01-06).[]"},
		{"23747", "day", "sas", "23747 (2025-01-06).[]"},
		{"2051776800", "day", "sas", "to 2025-01-06.[]"},
		{"2051776800000", "day", "stata", "to 2025-01-06.[]"},
		{"1736157600", "day", "r", "to 2025-01-06.[]"},
		{"45663", "day", "", "45663 (2025-01-06).[]"},
		{"20094", "day", "excel", "20094 (1955-01-05).[]"},
		{"20094", "day", "", "as R counts them (2025-01-06), give --dates r"},
		{"23747", "week", "", "as Stata or SAS do (2025-01-06)"},
		{"19000", "week", "", "(2022-01-08), give --dates r"},
		{"19000", "", "", "(2022-01-08), give --dates r"},
		{"20094", "", "", "(2025-01-06), give --dates r"},
		{"19000", "", "r", "say what a round is"},
		{"3900000000", "day", "", "give --dates sas"},
		{"2051776800000", "day", "", "give --dates stata"},
	} {
		format := Format{Options: calendar.Options{Period: c.period, Dates: c.program}}
		if got := said(t, header+"a,"+c.number+",1,1\n", format); !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestATimeWithoutAnOffsetIsInTheProgrammesZone(t *testing.T) {
	for _, c := range []struct{ zone, earlier, later string }{
		{"Africa/Nairobi", "2025-01-06 10:00", "2025-01-06T08:00:00Z"},
		{"Africa/Nairobi", "45663.4", "1736150400"},
		{"America/New_York", "2025-07-07T13:30:00Z", "2025-07-07 10:00"},
		{"America/New_York", "2025-01-06T14:30:00Z", "2025-01-06 10:00"},
	} {
		content := header + "a," + c.later + ",1,1\na," + c.earlier + ",1,0\n"
		format := Format{Options: calendar.Options{Period: "day", Timezone: c.zone}, Combine: "last"}
		if log := mustOpen(t, content, format); !log.People[0].Events[0].Success || log.Warnings != nil {
			t.Errorf("%+v: the earlier row is kept, or there is a warning: %q", c, log.Warnings)
		}
		format.Timezone = ""
		if got := said(t, content, format); !strings.Contains(got, "--timezone") {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
