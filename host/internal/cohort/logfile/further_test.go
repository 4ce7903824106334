package logfile

import (
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/cohort/history"
)

func mustOpen(t *testing.T, content string, format Format) *history.Log {
	t.Helper()
	log, err := open(t, content, format)
	if err != nil {
		t.Fatal(err)
	}
	return log
}

// eachEvent returns what value makes of every event, by person and then by round.
func eachEvent[T any](log *history.Log, value func(history.Event) T) (values []T) {
	for _, p := range log.People {
		for _, e := range p.Events {
			values = append(values, value(e))
		}
	}
	return values
}

func TestAmountsAreReadAndAddedUp(t *testing.T) {
	words, _ := ParseValues([]string{"-99=NA"})
	content := header + "a,1,1,2.5\na,1,0,4\na,2,none,0\na,3,0,-99\nb,1,0,-3\n"
	log := mustOpen(t, content, Format{Amounts: true, Combine: "sum", Values: words})
	if got := eachEvent(log, log.Outcome); !slices.Equal(got, []float64{6.5, 0, 0, -3}) {
		t.Errorf("the amounts are %v", got)
	}
	observed := eachEvent(log, func(e history.Event) bool { return e.Observed })
	if !slices.Equal(observed, []bool{true, true, false, true}) {
		t.Errorf("observed: %v", observed)
	}
}

func TestDoubtfulAmountsAreRefused(t *testing.T) {
	for _, c := range []struct {
		rows, want string
		format     Format
	}{
		{"a,1,1,2\n", "--amounts", Format{}},
		{"a,1,1,850\na,2,0,\"3,200\"\n", "decimals or thousands", Format{Amounts: true}},
		{"a,1,1,850\na,2,0,3.200\n", "decimals or thousands", Format{Amounts: true}},
		{"a,1,1,$5\n", "without a unit", Format{Amounts: true}},
		{"a,1,1,5\na,1,1,6\n", "--combine sum", Format{Amounts: true}},
		{"a,1,1,5\n", "--combine sum", Format{Amounts: true, Combine: "any"}},
		{"a,1,1,1\n", "needs --amounts", Format{Combine: "sum"}},
	} {
		if _, err := open(t, header+c.rows, c.format); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.rows, err, c.want)
		}
	}
}

func TestAvailabilityAndChances(t *testing.T) {
	content := "id,period,played,outcome,available,p\n" +
		"a,1,1,1,1,50%\na,2,,1,0,0\na,3,,,no,\nb,1,0,0,,\"12,5 %\"\nb,2,0,0,yes,0.25\n"
	log := mustOpen(t, content, Format{Chances: []string{"p"}})
	if got := eachEvent(log, log.Available); !slices.Equal(got, []bool{true, false, true, true}) {
		t.Errorf("available: %v", got)
	}
	chanceOf := func(e history.Event) float64 {
		chance, _ := log.Chance(e, 0)
		return chance
	}
	if got := eachEvent(log, chanceOf); !slices.Equal(got, []float64{0.5, 0, 0.125, 0.25}) {
		t.Errorf("the chances are %v", got)
	}
	if !log.People[0].Away || log.People[1].Away {
		t.Error("only a is away in period 3")
	}
}

func TestSomeoneUnavailableNextPeriodDoesNotStartIt(t *testing.T) {
	log := mustOpen(t, "id,period,played,outcome,available\na,1,1,1,1\na,2,0,,0\nb,1,0,0,1\nb,2,none,,no\n", Format{})
	if log.Rounds != 1 || !log.People[0].Away || !log.People[1].Away {
		t.Errorf("%d rounds, and the people are %+v", log.Rounds, log.People)
	}
}

func TestFurtherColumnsComeFromTheRowOrTheRoster(t *testing.T) {
	content := "id,period,played,outcome,Worker\na,1,1,1,w1\na,2,0,1,\na,3,,,w2\nb,1,0,0,NA\nb,2,1,0,w3\nc,2,0,0,w5\n"
	format := Format{
		Roster:  write(t, "roster.csv", "id,worker\na,w9\nb,w4\nc,\n"),
		Further: []Further{{Flag: "--per", Name: "worker"}},
	}
	log := mustOpen(t, content, format)
	c := log.Column("worker")
	var got []string
	for i := range log.People {
		p := &log.People[i]
		got = append(got, c.Texts[c.At(p, 1)], c.Texts[c.At(p, 2)], c.Texts[c.Next(p)], c.Texts[c.Now(p)])
	}
	if want := []string{"w1", "w1", "w2", "w2", "w4", "w3", "w4", "w4", "", "w5", "", "w5"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}

	format.Further[0].Name = "wroker"
	if _, err := open(t, content, format); err == nil || !strings.Contains(err.Error(), "--per") {
		t.Errorf("got %v", err)
	}
}
