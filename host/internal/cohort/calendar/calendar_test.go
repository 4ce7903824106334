package calendar

import (
	"fmt"
	"strings"
	"testing"

	"cobrah/internal/fault"
)

func column(texts string) Column {
	c := Column{File: "log", Name: "period", Texts: strings.Split(texts, "|")}
	c.At = func(text int) fault.Place { return fault.Place{File: c.File, Line: text + 2} }
	return c
}

var (
	day, weekly, monthly = Options{Period: "day"}, Options{Period: "week"}, Options{Period: "month"}

	// want is each text's period after the first one's, and the period that follows the last.
	spellings = []struct {
		texts   string
		options Options
		want    string
	}{
		{"1|2,0|4", Options{}, "0 1 3 period 5"},
		{"Week 1|week 2|Week 9", Options{}, "0 1 8 Week 10"},
		{"W01|W02", weekly, "0 1 W03"},
		{"week_1_arm_1|week_3_arm_1", Options{}, "0 2 week_4_arm_1"},
		{"2020-W52|2020-W53", Options{}, "0 1 2021-W01"},
		{"2024W52|2025W2", Options{}, "0 2 2025W3"},
		{"KW 51/2025|KW 52/2025", Options{}, "0 1 KW 01/2026"},
		{"202452|202501", weekly, "0 1 202502"},
		{"2025-W02|2025-W03|2025-W04", Options{Period: "fortnight"}, "0 0 1 the fortnight of 2025-W06"},
		{"2025-W02|2025-W03", Options{WeekStarts: "sunday"}, "0 1 2025-W04"},
		{"2024-11|2024-12", Options{}, "0 1 2025-01"},
		{"Nov 2024|Dec 2024", Options{}, "0 1 Jan 2025"},
		{"Dec-24|Jan-25", monthly, "0 1 Feb-25"},
		{"enero de 2025|marzo de 2025", Options{}, "0 2 abril de 2025"},
		{"202412|202501", monthly, "0 1 202502"},
		{"2025-01-31|2025-02-01|2025-03-31", monthly, "0 1 2 the month of 2025-04-01"},
		{"15/01/2025|15/02/2025", monthly, "0 1 the month of 15/03/2025"},
		{"2025-01-08|2025-01-15", weekly, "0 1 the week of 2025-01-22"},
		{"2025-03-04|2025-03-09", weekly, "0 0 the week of 2025-03-10"},
		{"2025-03-04|2025-03-09", Options{Period: "week", WeekStarts: "sunday"}, "0 1 the week of 2025-03-16"},
		{"2025-01-07|2025-01-19|2025-01-20", Options{Period: "fortnight"}, "0 0 1 the fortnight of 2025-02-03"},
		{"45663|45670.5", weekly, "0 1 the week of 45677 (2025-01-20)"},
		{"20241231|20250101", day, "0 1 20250102"},
		{"1736121600|1736208000", day, "0 1 2025-01-08"},
		{"1/30/25 9:30 PM|1/31/25", day, "0 1 2/1/25"},
		{"30.01.2025|31.01.2025 23:59", day, "0 1 01.02.2025"},
		{"25-01-06|25-01-13", Options{Period: "week", Dates: "ymd"}, "0 1 the week of 25-01-20"},
		{"Monday, January 6th, 2025|Friday, January 31st, 2025", day, "0 25 February 1, 2025"},
		{"06JAN2025:09:30:00|31JAN2025:10:00:00", day, "0 25 01FEB2025"},
		{"Mon Jan 6 09:30:00 UTC 2025|Tue Jan 7 09:30:00 UTC 2025", day, "0 1 Jan 8 2025"},
		{"Mon Jan 06 2025 09:30:00 GMT+0530 (India Standard Time)", day, "0 Jan 07 2025"},
		{"mar. 7 janv. 2025|28 février 2025", day, "0 52 1 mars 2025"},
		{"31. Dez. 2024|3. März 2025", day, "0 62 4. März 2025"},
		{"6 de enero de 2025|31 de enero de 2025", day, "0 25 1 de febrero de 2025"},
		{"2025年1月6日|2025年1月31日", day, "0 25 2025年2月1日"},
		{"٢٠٢٥/٠١/٠٦|२०२५-०१-०७", day, "0 1 2025-01-08"},
		{"2025-03-02T19:00:00-08:00|2025-03-03T03:00:00Z", Options{Period: "week", Timezone: "America/Los_Angeles"}, "0 0 the week of 2025-03-09"},
		{"2025-03-02T18:29:59.5Z|2025-03-02 18:30:00+00|2025-03-03 00:00", Options{Period: "day", Timezone: "+05:30"}, "0 1 1 2025-03-04"},
	}
)

func TestPeriodsAreReadAndSpelt(t *testing.T) {
	for _, c := range spellings {
		calendar, moments, err := Read(column(c.texts), c.options)
		if err != nil {
			t.Errorf("%s: %v", c.texts, err)
			continue
		}
		got := ""
		for _, m := range moments {
			got += fmt.Sprint(m.Period-moments[0].Period, " ")
		}
		got += calendar.Phrase(moments[len(moments)-1].Period + 1)
		if got != c.want || calendar.Warnings != nil {
			t.Errorf("%s: got %q %v, want %q", c.texts, got, calendar.Warnings, c.want)
		}
	}
}

func TestWhatIsAmbiguousIsRefusedWithItsLine(t *testing.T) {
	for _, c := range []struct {
		texts   string
		options Options
		want    string
	}{
		{"01/02/2024|02/02/2024", day, `:2: period is "01/02/2024", which could have the day or the month first`},
		{"13/1/2024|14/1/2024|1/15/2024", day, `:4: period is "1/15/2024", which does not fit the order dmy`},
		{"25-01-06|25-01-13", weekly, "could have the year first"},
		{"2024-01-01", Options{}, "which is a date; say what a round is"},
		{"45663|45670", Options{}, "look like dates as Excel stores them (2025-01-06)"},
		{"20250106", Options{}, "looks like a date"},
		{"1|1.000", Options{}, `:3: period is "1.000", where the mark could be`},
		{"2.5", Options{}, "not a whole number"},
		{"-1", Options{}, "count from 1"},
		{"Day -1", Options{}, "neither a number nor a date"},
		{"1|2", weekly, "leave out --period"},
		{"Day 1", weekly, "groups only dates"},
		{"Week 1|Month 2", Options{}, `:3: period is "Month 2", though other periods are called "week"`},
		{"1|2025-W02", Options{}, `:3: period is "2025-W02", which is a date, though the log counts`},
		{"2025-W53", Options{}, "has no week 53"},
		{"2025-12|2025-13", Options{}, "give --period week"},
		{"Jan 2025", weekly, "longer than a week"},
		{"2025-02-30", day, "neither a number nor a date"},
		{"6 Jan", day, "neither a number nor a date"},
		{"2025-01-06 25:00", day, "no such time"},
		{"2025-01-06 10:00 IST", Options{Period: "day", Timezone: "UTC"}, `zone "ist" is not an offset`},
		{"2025-01-06", Options{Period: "day", Timezone: "Mars/Olympus"}, "unknown zone"},
	} {
		if _, _, err := Read(column(c.texts), c.options); !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.texts, err, c.want)
		}
	}
}

func TestMixedOffsetsAreNamedOnlyIfTheyChangeAPeriod(t *testing.T) {
	for texts, want := range map[string]string{
		"2025-03-02T19:00:00-08:00|2025-03-03T03:00:00Z":   "line 2 (2025-03-02T19:00:00-08:00), line 3",
		"2025-03-24T10:00:00+01:00|2025-03-31T10:00+02:00": "[]",
	} {
		if c, _, err := Read(column(texts), weekly); err != nil || !strings.Contains(fmt.Sprint(c.Warnings), want) {
			t.Errorf("%s: %v, %v", texts, c, err)
		}
	}
}

// Whatever is read can be spelt, and a plain day's spelling reads back as that day.
func FuzzRead(f *testing.F) {
	for i, c := range spellings {
		f.Add(c.texts, uint8(i))
	}
	f.Fuzz(func(t *testing.T, texts string, unit uint8) {
		c, moments, err := Read(column(texts), Options{Period: append([]string{""}, Units...)[unit%5]})
		if err != nil {
			if !fault.IsInput(err) {
				t.Errorf("an error that does not blame the input: %v", err)
			}
			return
		}
		period := moments[0].Period
		c.Phrase(period + 1)
		if c.Unit != "day" || c.style.form != date || len(moments) > 1 {
			return
		}
		if again, err := c.Periods(column(c.Spell(period))); err != nil || again[0].Period != period {
			t.Errorf("%q is spelt %q, which reads as %v, %v", texts, c.Spell(period), again, err)
		}
	})
}
