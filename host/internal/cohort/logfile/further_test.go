package logfile

import (
	"fmt"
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
		{"a,1,1,850\na,2,0,3.200\n", "decimals or thousands", Format{Amounts: true}},
		{"a,1,1,$5\na,2,1,€5\n", "in one unit", Format{Amounts: true}},
		{"a,1,1,5k\na,2,1,700\n", "in one unit", Format{Amounts: true}},
		{"a,1,1,many\n", "--values outcome:many=NA", Format{Amounts: true}},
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
	log := mustOpen(t, content, Format{Probabilities: []string{"p"}})
	if got := eachEvent(log, log.Available); !slices.Equal(got, []bool{true, false, true, true}) {
		t.Errorf("available: %v", got)
	}
	chanceOf := func(e history.Event) float64 {
		chance, _ := log.Probability(e, 0)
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

func TestAmountsAreReadAsTheirColumnWritesThem(t *testing.T) {
	semicolons := strings.ReplaceAll(header, ",", ";")
	for _, c := range []struct{ content, want, warning string }{
		{semicolons + "a;1;1;3.161\na;2;0;850\n", "[3161 850]", ""},
		{semicolons + "a;1;1;3.161\na;2;0;12.004\n", "[3161 12004]", "taken to set off thousands"},
		{semicolons + "a;1;1;3.161\na;2;0;0.25\n", "[3.161 0.25]", ""},
		{semicolons + "a;1;1;1.250,5 €\na;2;0;1.000\na;3;0;- €\n", "[1250.5 1000 0]", ""},
		{header + "a,1,1,3.161\na,2,0,12.004\n", "[3.161 12.004]", ""},
		{header + "a,1,1,3.161\na,2,0,12\n", "[3.161 12]", "taken for decimals"},
		{semicolons + "a;1;1;3,161\n", "[3.161]", "taken for decimals"},
		{header + "a,1,1,3.161 €\n", "[3161]", "taken to set off thousands"},
		{header + "a,1,1,\"$3,161\"\n", "[3161]", ""},
		{header + "a,1,1,5\na,2,0, - \n", "[5 0]", "--values outcome:-=0"},
		{header + "a,1,1,5\na,1,1,5\n", "[5]", "--combine sum"},
		{header + "a,1,1,0\na,1,1,0\n", "[0]", ""},
	} {
		log := mustOpen(t, c.content, Format{Amounts: true})
		got, warnings := fmt.Sprint(eachEvent(log, log.Outcome)), strings.Join(log.Warnings, "\n")
		if got != c.want || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
			t.Errorf("%q: got %s with %q", c.content, got, warnings)
		}
	}
}

func TestTheAdviceOnBlanksNamesTheLogsOwn(t *testing.T) {
	content := header + "a,1,1,1\na,2,0,\na,3,1,N/A\na,4,1,-99\na,5,0,0\n"
	given := []string{"-99=NA"}
	words, _ := ParseValues(given)
	advice := mustOpen(t, content, Format{Values: words}).BlanksAsZero
	if advice != "outcome:blank=0,outcome:n/a=0" {
		t.Fatalf("the advice is %s", advice)
	}

	words, _ = ParseValues(append(given, strings.Split(advice, ",")...))
	log := mustOpen(t, content, Format{Values: words})
	observed := eachEvent(log, func(e history.Event) bool { return e.Observed })
	if !slices.Equal(observed, []bool{true, true, true, false, true}) || log.AdviseOnBlanks() != "" {
		t.Errorf("observed: %v, and then the advice is %q", observed, log.AdviseOnBlanks())
	}
}

func TestAValueHoldsFromItsRowOnThoughTheRowIsNoEvent(t *testing.T) {
	const monday, friday, next, nextFriday, after = "2025-03-03", "2025-03-07", "2025-03-10", "2025-03-14", "2025-03-17"
	for _, c := range []struct {
		name string
		rows []string
		want string // in week 1, in week 2, and now
	}{
		{"a baseline", []string{",,,u", monday + ",1,1,", next + ",0,0,"}, "u u u"},
		{"a handover in the last week", []string{monday + ",1,1,u", next + ",0,0,u", nextFriday + ",,,v"}, "u u v"},
		{"an earlier handover", []string{friday + ",,,v", monday + ",1,1,u", next + ",0,0,"}, "u v v"},
		{"and back", []string{friday + ",,,v", monday + ",1,1,u", next + ",0,0,u"}, "u u u"},
		{"a handover says nothing of the contact before it", []string{monday + ",1,1,", friday + ",,,v", next + ",0,0,"}, " v v"},
		{"a second row of one contact does", []string{monday + ",1,1,", friday + ",1,1,v", next + ",0,0,"}, "v v v"},
		{"a blank row before the contact", []string{monday + ",,,v", friday + ",1,1,", next + ",0,0,"}, "v v v"},
		{"one of two rows for the list's week", []string{monday + ",1,1,u", next + ",0,0,", after + ",,,v", after + ",,,"}, "u u v"},
		{"a change after the list's week", []string{monday + ",1,1,u", next + ",0,0,", "2025-03-24,,,v"}, "u u u"},
	} {
		format := by("week")
		format.Further = []Further{{Flag: "--per", Name: "x"}}
		log := mustOpen(t, "id,period,played,outcome,x\na,"+strings.Join(c.rows, "\na,"), format)
		x, p := log.Column("x"), &log.People[0]
		if got := x.Texts[x.At(p, 1)] + " " + x.Texts[x.At(p, 2)] + " " + x.Texts[x.Now(p)]; got != c.want || log.Warnings != nil {
			t.Errorf("%s: got %q, with %q", c.name, got, log.Warnings)
		}
	}

	format := Format{Further: []Further{{Flag: "--per", Name: "x"}}}
	if got := said(t, "id,period,played,outcome,x\na,1,1,1,u\na,,,,v\n", format); !strings.Contains(got, "If the row is the latest") {
		t.Errorf("an undated handover: %s", got)
	}
}

func TestARostersRowsThatAreNoPeople(t *testing.T) {
	content := header + "p1,1,1,1\np2,1,0,1\np3,1,1,0\np4,1,0,0\np5,1,0,0\nTotal,,,\n"
	words, _ := ParseValues([]string{"blank=0"})
	for last, want := range map[string]string{"Total,5": "", "Grand total:,5": "", "TOTAL (5),": "", "p6,": "", "Exported by Ann,": "taken for newcomers"} {
		roster := write(t, "roster.csv", "id,available\np1,no\np2,\np3,\np4,\np5,\n"+last)
		log := mustOpen(t, content, Format{Roster: roster, Values: words})
		var there []string
		for _, p := range log.People {
			if !p.Away && strings.HasPrefix(p.ID, "p") || strings.Contains(strings.ToLower(p.ID), "total") {
				there = append(there, p.ID)
			}
		}
		warnings := strings.Join(log.Warnings, "\n")
		if got := strings.TrimSuffix(strings.Join(there, " "), " p6"); got != "p2 p3 p4 p5" || !strings.Contains(warnings, want) || (warnings == "") != (want == "") {
			t.Errorf("%s: %q are there, with %q", last, there, warnings)
		}
	}
}

func TestAnUnprefixedBlankThatReachesAvailabilityIsNamed(t *testing.T) {
	words, _ := ParseValues([]string{"blank=0"})
	got := said(t, "id,period,played,outcome,available\na,1,1,1,\nb,1,0,,no\n", Format{Values: words})
	if !strings.Contains(got, "--values available:blank=1") {
		t.Error(got)
	}
}

func TestTheYearMayComeBeforeAMonthsName(t *testing.T) {
	format := by("week")
	content := dated("25-Jan-06", "25-Jan-13", "25-Jan-20")
	if got := said(t, content, format); !strings.Contains(got, "could have the year first") {
		t.Error(got)
	}
	format.Dates = "ymd"
	if log := mustOpen(t, content, format); describe(log) != want || log.Spell(4) != "25-Jan-27" {
		t.Errorf("%s, and then %s", describe(log), log.Spell(4))
	}
}

func TestADigestIsOfContentAndNotOfSpelling(t *testing.T) {
	digest := mustOpen(t, clean, Format{}).Digest()
	for name, v := range variants {
		if mustOpen(t, v.content, v.format).Digest() != digest {
			t.Errorf("%s has another digest", name)
		}
	}
	for _, other := range []string{"Zoë,3,1,0", "Zoë,3,0,1", "Zoë,2,1,1", "Zoë,3,1,", "Zoe,3,1,1"} {
		if mustOpen(t, strings.Replace(clean, "Zoë,3,1,1", other, 1), Format{}).Digest() == digest {
			t.Errorf("%s leaves the digest as it is", other)
		}
	}
}

func TestSomeoneIsThereFromJoiningUntilThePeriodOfLeaving(t *testing.T) {
	log := mustOpen(t, header+"a,2,1,1\nb,1,1,1\nb,5,0,0\n", Format{Roster: write(t, "roster.csv", "id,joined,left\na,2,4\nb,,\n")})
	var there []bool
	for round := 1; round <= 5; round++ {
		there = append(there, log.People[0].In(round))
	}
	if !slices.Equal(there, []bool{false, true, true, false, false}) {
		t.Errorf("there in each round: %v", there)
	}
}
