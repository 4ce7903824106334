package logfile

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/table"
)

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func pick[T any](rng *rand.Rand, among ...T) T { return among[rng.IntN(len(among))] }

// periodForm returns a way to write a round, and the options that read it.
func periodForm(rng *rand.Rand) (func(round int) string, calendar.Options) {
	monday := time.Date(2020, 11, 23, 0, 0, 0, 0, time.UTC).AddDate(0, 0, 7*rng.IntN(200))
	unit := pick(rng, calendar.Units...)
	layout := pick(rng, "2006-01-02", "2/1/2006 15:04", "02.01.06", "Jan 2, 2006", "20060102", "Mon 2 January 2006 3:04 PM")
	start, days := rng.IntN(7), map[string]int{"day": 1, "week": 7, "fortnight": 14, "month": 28}[unit]
	options := calendar.Options{Period: unit, WeekStarts: calendar.Weekdays[start], Dates: "dmy"}
	instant := func(round int) time.Time {
		first, within := monday.AddDate(0, 0, start+days*(round-1)), days
		if unit == "month" {
			first = time.Date(monday.Year(), monday.Month()+time.Month(round), 1, 0, 0, 0, 0, time.UTC)
		} else if round == 1 { // which sets where fortnights start
			within = min(days, 7)
		}
		return first.Add(time.Duration(rng.IntN(within*24*60)) * time.Minute)
	}
	switch rng.IntN(8) {
	case 0:
		return func(round int) string { return fmt.Sprint(round - 1) }, calendar.Options{}
	case 1:
		return func(round int) string { return fmt.Sprint("Visit ", round) }, calendar.Options{}
	case 2:
		return func(round int) string {
			year, week := monday.AddDate(0, 0, 7*round).ISOWeek()
			return fmt.Sprintf("%d-W%02d", year, week)
		}, calendar.Options{}
	case 3:
		return func(round int) string { return fmt.Sprint(float64(instant(round).Unix())/86400 + 25569) }, options
	case 4:
		options.Timezone = "Asia/Kolkata"
		return func(round int) string {
			return instant(round).Add(-330 * time.Minute).In(time.FixedZone("", 3600*(rng.IntN(20)-10))).Format(time.RFC3339)
		}, options
	}
	return func(round int) string { return instant(round).Format(layout) }, options
}

func fileForm(rng *rand.Rand, rows [][]string) string {
	if rng.IntN(5) == 0 {
		data, _ := table.XLSX(rows)
		return string(data)
	}
	var out strings.Builder
	w := csv.NewWriter(&out)
	w.Comma, w.UseCRLF = pick(rng, ',', ';', '\t', '|'), rng.IntN(2) == 0
	_ = w.WriteAll(rows)
	text := out.String()
	return pick(rng, text, "\ufeff"+text, zipped(text), encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), text))
}

// A policy is shown only the rounds and the events, so equal ones give an equal list.
func TestEveryFormGivesTheSameLogAndAccountsForEachRow(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 13))
		period, options := periodForm(rng)
		words := pick(rng, []string{"0", "1", ""}, []string{"No", "Yes", "NA"}, []string{"missed", "Taken", "-99"})
		format := Format{Options: options, Combine: pick(rng, "", "any")}
		format.Values, _ = ParseValues([]string{"taken=1", "missed=0", "-99=NA"})
		const rounds = 9
		plain, rows, want := header, [][]string{}, history.Account{}
		for _, id := range []string{"007", "+254700", "Zoë", "a b"} {
			for round := 1; round <= rounds; round++ {
				if round > 1 && round < rounds && rng.IntN(5) == 0 {
					continue
				}
				played := rng.IntN(2)
				outcome := rng.IntN(3)
				plain += fmt.Sprintf("%s,%d,%d,%s\n", id, round, played, []string{"0", "1", ""}[outcome])
				rows, want.Used = append(rows, []string{id, "a \"note\",\nor two", period(round), words[played], words[outcome]}), want.Used+1
				if rng.IntN(8) == 0 { // a second row that adds nothing
					if format.Combine == "any" {
						played, outcome = 0, 2
					}
					rows, want.Merged = append(rows, []string{id, "", period(round), words[played], words[outcome]}), want.Merged+1
				}
			}
			if extra := pick(rng, nil, []string{id, "baseline", "", "", ""}, []string{id, "", period(rounds + 1), "", ""}, []string{"", "a remark", "", "", ""}); extra != nil {
				rows, want.Skipped = append(rows, extra), want.Skipped+1
			}
		}
		rng.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		reference, _ := read(t, plain, Format{})
		log, err := open(t, fileForm(rng, slices.Insert(rows, 0, []string{"ID", "note", "Period", "played", "outcome"})), format)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if got := describe(log); got != reference || log.Rows != want || want.Used+want.Merged+want.Skipped != len(rows) {
			t.Fatalf("seed %d: rows %+v, want %+v\n%s\n%s", seed, log.Rows, want, got, reference)
		}
	}
}

func TestContactsCombineInOrderOfTime(t *testing.T) {
	const log = header + "a,2025-03-06 09:00,0,1\na,2025-03-06 17:00,0,0\na,2025-03-03 12:00,1,\na,2025-03-07,,\n"
	for how, want := range map[string]string{"any": "true true true", "first": "true false false", "last": "false true false"} {
		format := by("week")
		format.Combine = how
		if got, err := read(t, log, format); got != "1 rounds; a: 1 "+want+"," {
			t.Errorf("%s: %q, %v", how, got, err)
		}
	}
}

func TestAWordCanMeanOneThingInEachColumn(t *testing.T) {
	values, err := ParseValues([]string{"played:blank=0", "played:x=1", "outcome:2=0", "-99=NA"})
	got, readErr := read(t, header+"a,1,X,2.0\na,2,,1\na,3,x,-99\n", Format{Values: values})
	if got != "3 rounds; a: 1 true true false, 2 false true true, 3 true false false," {
		t.Errorf("%q, %v, %v", got, err, readErr)
	}
	for _, wrong := range [][]string{{"taken"}, {"taken=2"}, {"a=1", "A=0"}} {
		if _, err := ParseValues(wrong); err == nil {
			t.Errorf("%q is accepted", wrong)
		}
	}
}

func TestALogWithNoRowsIsSaidToHaveNone(t *testing.T) {
	for content, want := range map[string]string{
		header:              "log.csv: there are no rows under the header",
		header + ",,,\na\n": "log.csv: there are no rows under the header, but for those that were skipped",
		clean:               "<nil>",
	} {
		log, err := open(t, content, Format{})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(log.RequireRows()); !strings.HasSuffix(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
