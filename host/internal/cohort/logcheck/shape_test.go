package logcheck

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/logfile"
	"cobrah/internal/numeric"
)

const header = "id,period,played,outcome\n"

type variant struct {
	content string
	format  logfile.Format
}

func by(period string) logfile.Format {
	return logfile.Format{Options: calendar.Options{Period: period}}
}

func pick[T any](rng *rand.Rand, among ...T) T { return among[rng.IntN(len(among))] }

func write(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// open reads and checks a log.
func open(t *testing.T, content string, format logfile.Format) (*history.Log, error) {
	format.Columns = logfile.DefaultColumns
	log, err := logfile.Read(write(t, "log.csv", content), format)
	if err == nil {
		Check(log, false)
	}
	return log, err
}

// register has a row for everyone in every round, as edit leaves it. An empty one is left out.
func register(people, rounds int, edit func(person, round int, row string) string) string {
	rng, text := rand.New(rand.NewPCG(1, 2)), []string{header}
	for round := 1; round <= rounds; round++ {
		for person := range people {
			row := fmt.Sprintf("p%d,%d,%d,%d", person, round, numeric.IndicatorInt(rng.IntN(4) == 0), rng.IntN(2))
			row = edit(person, round, row)
			if row != "" {
				text = append(text, row+"\n")
			}
		}
	}
	return strings.Join(text, "")
}

func without(drop func(person, round int) bool) string {
	return replacing(drop, func(int, int) string { return "" })
}

func replacing(where func(person, round int) bool, with func(person, round int) string) string {
	return register(30, 40, func(person, round int, row string) string {
		if where(person, round) {
			return with(person, round)
		}
		return row
	})
}

func cells(played, outcome string) func(int, int) string {
	return func(person, round int) string { return fmt.Sprintf("p%d,%d,%s,%s", person, round, played, outcome) }
}

func dates(next func(round int) time.Time) string {
	return register(10, 20, func(person, round int, row string) string {
		return fmt.Sprintf("p%d,%s,%s", person, next(round).Format(time.DateOnly), row[len(row)-3:])
	})
}

func TestAMisleadingShapeIsNamed(t *testing.T) {
	monday := time.Date(2025, 1, 6, 0, 0, 0, 0, time.UTC)
	one := func(person, round int) bool { return person == 3 && round == 5 }
	all := func(int, int) bool { return true }
	text := func(row string) func(int, int) string { return func(int, int) string { return row } }
	for want, v := range map[string]variant{
		":125: period is \"57\", which lies 17 periods from the rest": {content: replacing(one, text("p3,57,1,1"))},
		"2 periods between 40 (line 1172) and 43 (line 125)":          {content: replacing(one, text("p3,43,1,1"))},
		"1 hole with no rows: 1 period between 19":                    {content: without(func(_, round int) bool { return round == 20 })},
		"every other week is empty":                                   {dates(func(round int) time.Time { return monday.AddDate(0, 0, 14*round) }), by("week")},
		"give --period month":                                         {dates(func(round int) time.Time { return monday.AddDate(0, round, 0) }), by("week")},
		"6 of every 7 days are empty":                                 {dates(func(round int) time.Time { return monday.AddDate(0, 0, 7*round) }), by("day")},
		"2 of every 7 days are empty":                                 {dates(func(round int) time.Time { return monday.AddDate(0, 0, round+round/5*2) }), by("day")},
		"the last period, 40, is nearly empty: it has 4 rows":         {content: without(func(person, round int) bool { return round == 40 && person > 3 })},
		"has only 2 outcomes so far":                                  {content: replacing(func(person, round int) bool { return round == 40 && person > 1 }, cells("0", ""))},
		":1142: the last 2 periods have no outcomes yet":              {content: replacing(func(_, round int) bool { return round > 38 }, cells("1", ""))},
		"the rows of 10 people stop early":                            {content: without(func(person, round int) bool { return person < 10 && round > 10 })},
		"the rows of 6 people stop early":                             {content: without(func(person, round int) bool { return person < 6 && round == 40 })},
		`"p7" has none after 36`:                                      {content: replacing(func(person, round int) bool { return person == 7 && round > 36 }, cells("", ""))},
		"the outcomes of 1 person stop early":                         {content: replacing(func(person, round int) bool { return person == 7 && round > 20 }, cells("0", ""))},
		`"p2" has none before 31`:                                     {content: without(func(person, round int) bool { return person == 2 && round <= 30 })},
		`"P3" (line 125) and "p3" (line 5)`:                           {content: replacing(one, text("P3,5,1,1"))},
		`"20" (line 2) and "20.0" (line 3)`:                           {content: header + "20,1,1,1\n20.0,1,1,0\n"},
		`"007" (line 2) and "7" (line 3)`:                             {content: header + "007,1,1,1\n7,2,1,0\n"},
		"rounded long ids":                                            {content: header + "2.54712E+11,1,1,1\n"},
		"no outcome is 0":                                             {content: replacing(all, func(p, r int) string { return cells("1", []string{"", "1"}[(p+r)%2])(p, r) })},
		"no outcome is 1":                                             {content: replacing(all, cells("1", "0"))},
		"no row has played 1":                                         {content: replacing(all, cells("0", "1"))},
		"played is 1 for everyone":                                    {content: replacing(all, cells("1", "1"))},
		"id has one value":                                            {content: register(1, 9, func(_, _ int, row string) string { return row })},
		"each of the 1200 rows has its own id":                        {content: replacing(all, func(p, r int) string { return cells("0", "1")(100*r+p, r) })},
		`the plays of 1 person have no outcomes: "p4" (40 plays`:      {content: replacing(func(person, _ int) bool { return person == 4 }, cells("1", ""))},
		"Only 1 row (line 125) would make this a log with full":       {content: replacing(all, func(p, r int) string { return cells("0", fmt.Sprint(numeric.IndicatorInt(one(p, r))))(p, r) })},
	} {
		log, err := open(t, v.content, v.format)
		said := fmt.Sprint(err)
		if err == nil {
			_, err = Feedback(log, "")
			said = fmt.Sprint(log.Warnings, err)
		}
		if !strings.Contains(said, want) {
			t.Errorf("want %s, got %s", want, said)
		}
	}
}

func TestPeopleWhoComeOnceNeedFeatures(t *testing.T) {
	content := "id,period,played,outcome,age\n"
	for person := range 200 {
		content += fmt.Sprintf("p%d,%d,%d,%d,%d\n", person, 1+person/50, person%2, person/2%2, 20+person%7)
	}
	log, _ := open(t, content, logfile.Format{})
	if len(log.Warnings) != 1 || !strings.Contains(log.Warnings[0], "--features") {
		t.Errorf("without features: %q", log.Warnings)
	}
	log, _ = open(t, content, logfile.Format{Further: []logfile.Further{{Flag: "--features", Name: "age"}}})
	if log.Warnings != nil {
		t.Errorf("with features: %q", log.Warnings)
	}
}

// programme simulates a clean log. Its rows are of everyone, of a random share, of visits, or of the visited and the enrolled.
func programme(rng *rand.Rand) (kind, text string) {
	people := pick(rng, 20, 60, 300)
	rounds := pick(rng, 4, 12, 40, 100)
	share := pick(rng, 0.02, 0.1, 0.3, 0.6)
	kind, greedy, lost := pick(rng, "register", "sample", "visits", "enrollment"), rng.IntN(3) == 0, pick(rng, 0, 0, 0.1)
	rates := make([]float64, people)
	chances := make([]float64, people)
	enrolled := make([]bool, people)
	rows := []string{header}
	for i := range rates {
		rates[i], chances[i] = 0.2+0.6*rng.Float64(), share
		if greedy {
			chances[i] *= 1.6 * rng.Float64()
		}
	}
	for round := 1; round <= rounds; round++ {
		for i, rate := range rates {
			played := rng.Float64() < chances[i]
			seen := map[string]bool{"register": true, "sample": played || rng.Float64() < share, "visits": played, "enrollment": played || enrolled[i]}[kind]
			enrolled[i] = seen && rng.Float64() < rate
			if seen && rng.Float64() >= lost {
				rows = append(rows, fmt.Sprintf("p%d,%d,%d,%d\n", i, round, numeric.IndicatorInt(played), numeric.IndicatorInt(enrolled[i])))
			}
		}
	}
	if len(rows) < 30 {
		return programme(rng)
	}
	return fmt.Sprint(kind, people, rounds, share, greedy, lost), strings.Join(rows, "")
}

// Chance alone gives a clean log an odd shape about once in some hundreds.
func TestCleanLogsGetNoWarning(t *testing.T) {
	const logs = 400
	var warned []string
	for seed := range uint64(logs) {
		kind, text := programme(rand.New(rand.NewPCG(seed, 7)))
		if log, err := open(t, text, logfile.Format{}); err != nil {
			t.Errorf("%s: %v", kind, err)
		} else if log.Warnings != nil {
			warned = append(warned, fmt.Sprintln(kind, log.Warnings))
		}
	}
	t.Log(warned)
	if len(warned) > logs/200 {
		t.Errorf("%d of %d clean logs have a warning", len(warned), logs)
	}
}

func TestARosterSaysWhoIsThereAndWhen(t *testing.T) {
	text := without(func(person, round int) bool {
		return person < 10 && round > 10 || person == 10 && round < 21 || person == 11 && round > 35
	})
	roster := "id,joined,left,available\np10,21,,\np11,,,no\nnew,,,\nsoon,45,,\np12,10,,yes\n"
	for person := range 30 {
		if person < 5 {
			roster += fmt.Sprintf("p%d,1,11,\n", person)
		} else if person > 12 {
			roster += fmt.Sprintf("p%d,,,\n", person)
		}
	}
	text = strings.Replace(text, header, header+"p10,4,0,0\n", 1)
	log, err := open(t, text, logfile.Format{Roster: write(t, "roster.csv", roster)})
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]string{}
	for _, p := range log.People {
		got[p.ID] = fmt.Sprint(p.Joined, p.In(41), p.Away)
	}
	for id, want := range map[string]string{"p0": "1 false false", "p7": "1 false false", "p10": "21 true false", "p11": "1 true true", "new": "41 true false", "soon": "45 false false"} {
		if got[id] != want {
			t.Errorf("%s is %s, want %s", id, got[id], want)
		}
	}
	if len(log.Warnings) != 1 || !strings.Contains(log.Warnings[0], "a play or a success comes before") || log.Rows.Used+log.Rows.Skipped != strings.Count(text, "\n")-1 || log.Rows.Skipped == 0 {
		t.Errorf("%+v %q", log.Rows, log.Warnings)
	}
	for roster, want := range map[string]string{
		"id\np1\np1\n":                  `:3: id "p1" is also on line 2`,
		"id,joined,left\np1,5,3\n":      "left before they joined",
		"id,joined\np1,2025-01-06\n":    `:2: joined is "2025-01-06", which is a date`,
		"id,available\np1,perhaps\n":    `:2: available is "perhaps"`,
		"id,available\np1,1\np2,\n":     "a blank is taken for yes",
		"id,Exit date\np1,3\n":          `not "Exit date"`,
		"id\nx\n":                       "no id of the roster is in the log",
		"id\nP20\np21\n":                `"P20" (`,
		"name,joined\nAnn,1\n":          "no column named id",
		"id,left\np20,30\np21,\np22,\n": "a play or a success comes after",
	} {
		log, err := open(t, text, logfile.Format{Roster: write(t, "roster.csv", roster)})
		if err == nil {
			err = fmt.Errorf("%s", log.Warnings)
		}
		if !strings.Contains(err.Error(), want) {
			t.Errorf("want %s, got %v", want, err)
		}
	}
}
