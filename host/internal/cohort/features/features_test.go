package features

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/logfile"
)

// read takes the rows of a log with the further column x, and a roster if it is not empty.
func read(t *testing.T, rows, roster string, amounts bool) (Set, []*history.Person, error) {
	t.Helper()
	write := func(name, content string) string {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		return path
	}
	format := logfile.Format{Columns: logfile.DefaultColumns, Amounts: amounts, Further: []logfile.Further{{Flag: "--features", Name: "x"}}}
	if roster != "" {
		format.Roster = write("roster.csv", roster)
	}
	log, err := logfile.Read(write("log.csv", "id,period,played,outcome,x\n"+rows), format)
	if err != nil {
		return Set{}, nil, err
	}
	var people []*history.Person
	for i := range log.People {
		people = append(people, &log.People[i])
	}
	set, err := New(log, []string{"x"})
	return set, people, err
}

// told returns the features, and then each round's context.
func told(t *testing.T, rows, roster string) (text string, log *history.Log) {
	t.Helper()
	set, people, err := read(t, rows, roster, false)
	if err != nil {
		t.Fatal(err)
	}
	text = fmt.Sprint(set.Features(people))
	contexts := set.Contexts(people)
	for round := 1; round <= set.log.Rounds+1; round++ {
		if context := contexts.Of(round); context != nil {
			text += fmt.Sprint("; ", context)
		}
	}
	return strings.ReplaceAll(text, "map", ""), set.log
}

func TestWhatAPolicyIsTold(t *testing.T) {
	for _, c := range []struct{ name, rows, roster, want, note, warning string }{
		{
			name: "a number with a blank", rows: "a,1,1,1,30\nb,1,0,0,\nc,1,0,1,50\na,2,0,0,\n",
			want: "[x:[30 40 50] x is blank:[0 1 0]]", note: "a number, fixed for each person. Its blanks (1) get the mean",
		},
		{
			name: "a category, with a newcomer", rows: "a,1,1,1,\nb,1,0,0,\n", roster: "id,x\na,North\nb,south\nc,north \n",
			want: "[x=north:[1 0 1] x=south:[0 1 0]]", note: `a category ("north", "south")`,
		},
		{
			name: "a context for all, with the list's period in a row", rows: "a,1,1,1,0\nb,1,0,0,0\na,2,0,0,1\nb,2,1,0,1\na,3,,,0\n",
			want: "[]; [x:[0]]; [x:[1]]; [x:[0]]", note: "is the same for everyone",
		},
		{
			name: "and without", rows: "a,1,1,1,0\nb,1,0,0,0\na,2,0,0,1\nb,2,1,0,1\n",
			want: "[]; [x:[0]]; [x:[1]]; [x:[0.5]]", warning: "not known for the list's period",
		},
		{
			name: "a context for each, with the list's period in the roster", rows: "a,1,1,1,1\nb,1,0,0,2\na,2,0,0,3\nb,2,1,0,4\n",
			roster: "id,x\na,5\nb,\n", want: "[]; [x:[1 2]]; [x:[3 4]]; [x:[5 4]]", warning: "for 1 person, so their last values",
		},
		{
			name: "a blank keeps the person's last value", rows: "a,1,1,1,1\nb,1,0,0,2\na,2,0,0,\nb,2,1,0,8\na,3,,,3\nb,3,,,4\n",
			want: "[]; [x:[1 2] x is blank:[0 0]]; [x:[1 8] x is blank:[0 0]]; [x:[3 4] x is blank:[0 0]]",
		},
		{
			name: "a value that is filled in later is not known before", rows: "a,1,1,1,\nb,1,0,0,2\na,2,0,0,90\nb,2,1,0,2\na,3,,,90\nb,3,,,2\n",
			want: "[]; [x:[2 2] x is blank:[1 0]]; [x:[90 2] x is blank:[0 0]]; [x:[90 2] x is blank:[0 0]]",
		},
	} {
		got, log := told(t, c.rows, c.roster)
		if got != c.want {
			t.Errorf("%s: %s\nwant %s", c.name, got, c.want)
		}
		warnings := strings.Join(log.Warnings, "\n")
		if !strings.Contains(strings.Join(log.Notes, "\n"), c.note) || strings.Contains(warnings, "changes over time") != (c.warning != "") ||
			!strings.Contains(warnings, c.warning) {
			t.Errorf("%s: %q", c.name, log.All())
		}
	}
}

// refusalOf draws two periods of 60 people, whose cell comes from their number and their row's outcome.
func refusalOf(t *testing.T, amounts bool, cell func(person int, outcome float64) any) string {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 1))
	rows := ""
	for i := range 120 {
		outcome := float64(rng.IntN(2))
		if amounts {
			outcome = float64(rng.IntN(9000))
		}
		rows += fmt.Sprintf("p%d,%d,%d,%v,\"%v\"\n", i%60, 1+i/60, rng.IntN(2), outcome, cell(i%60, outcome))
	}
	if _, _, err := read(t, rows, "", amounts); err != nil {
		return err.Error()
	}
	return ""
}

func TestIdentifiersAreRefusedAndMeasurementsAreNot(t *testing.T) {
	for format, refused := range map[string]bool{
		"name %d": true, "+2547000%03d": true, "0722%06d": true, "2547%08d": true, "10%02d": true, "10%02d.0": true,
		"%d.25": false, "%d37": false, "%d%%": false,
	} {
		got := refusalOf(t, false, func(person int, _ float64) any { return fmt.Sprintf(format, person+1) })
		if (got != "") != refused || refused && !strings.Contains(got, "a value of its own for each person") {
			t.Errorf("%s: %q", format, got)
		}
	}
}

func TestTheOutcomeIsRefusedInAnyForm(t *testing.T) {
	for name, cell := range map[string]func(int, float64) any{
		"turned round": func(_ int, outcome float64) any { return 1 - outcome },
		"in words":     func(_ int, outcome float64) any { return []string{"missed", "came"}[int(outcome)] },
		"or a blank":   func(_ int, outcome float64) any { return []string{"", "clinic"}[int(outcome)] },
		"unrounded":    func(person int, outcome float64) any { return 8000*outcome + float64(person) },
	} {
		if got := refusalOf(t, false, cell); !strings.Contains(got, "gives the outcome away") {
			t.Errorf("%s: %q", name, got)
		}
	}
	if got := refusalOf(t, true, func(_ int, steps float64) any { return 0.7 * steps }); !strings.Contains(got, "gives the outcome away") {
		t.Errorf("amounts in another unit: %q", got)
	}
	if got := refusalOf(t, false, func(person int, outcome float64) any { return outcome + float64(person%3) }); got != "" {
		t.Errorf("a column that only goes with the outcome: %q", got)
	}
}

func TestNumbersThatCouldBeMisreadAreRefused(t *testing.T) {
	for odd, want := range map[string]string{
		"unknown age": `log.csv:9: x is "unknown age", which is not a plain number`,
		"1.200":       "sets off thousands",
		"1,200":       "",
		"5%":          "in one way",
		"1,25":        "",
	} {
		got := refusalOf(t, false, func(person int, _ float64) any {
			if person == 7 {
				return odd
			}
			return 100 + 7*(person%20)
		})
		if !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s: %q, want %q", odd, got, want)
		}
	}
}

// warningsAbout draws two periods of 120 people. A cell comes from the person's number and the row's play and outcome.
func warningsAbout(t *testing.T, cell func(person, played, outcome int) any) string {
	t.Helper()
	rng := rand.New(rand.NewPCG(2, 2))
	rows := ""
	for i := range 240 {
		played, outcome := rng.IntN(2), rng.IntN(2)
		rows += fmt.Sprintf("p%d,%d,%d,%d,%v\n", i%120, 1+i/120, played, outcome, cell(i%120, played, outcome))
	}
	set, _, err := read(t, rows, "", false)
	if err != nil {
		return err.Error()
	}
	return strings.Join(set.log.Warnings, "\n")
}

func TestADoubtfulFeatureIsNamed(t *testing.T) {
	when := func(filled bool, value int) any {
		if filled {
			return value
		}
		return ""
	}
	for _, c := range []struct {
		want string // or no warning
		cell func(person, played, outcome int) any
	}{
		{"gives the outcome away", func(p, _, outcome int) any { return when(outcome == 1, p%10) }},
		{"only in rows with a success", func(p, _, outcome int) any { return when(outcome == 1 && p%2 == 0, p%9) }},
		{"only in rows with a failure", func(p, _, outcome int) any { return when(outcome == 0 && p%2 == 0, p%9) }},
		{"only in rows with a contact", func(p, played, _ int) any { return when(played == 1, p%10) }},
		{"", func(p, _, _ int) any { return when(p%2 == 0, p%9) }},
		{"--features x:category or --features x:number", func(p, _, _ int) any { return 10115 + 7013*(p%6) }},
		{"", func(p, _, _ int) any { return 1990 + p%6 }},
		{"", func(p, _, _ int) any { return 1500 + 500*(p%6) }},
		{"the rarest 21 count as one", func(p, _, _ int) any { return fmt.Sprint("ward ", p%60) }},
		{"", func(p, _, _ int) any { return fmt.Sprintf("2024-%02d-%02d", 1+p%12, 1+p/12) }},
		{"--values x:998=NA\n", func(p, _, _ int) any { return []int{998, 999, 20 + p%50}[min(p%9, 2)] }},
	} {
		if got := warningsAbout(t, c.cell); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestSpellingsAndAnswersAreOneValueForEveryPurpose(t *testing.T) {
	for rows, want := range map[string]string{
		"a,1,1,1,North\na,2,0,0,NORTH\nb,1,0,1,south\n":                                                     "[x=north:[1 0] x=south:[0 1]]",
		"a,1,1,1,5\na,2,0,0,5.0\nb,1,0,1,2.50\nb,2,0,1,2.5\n":                                               "[x:[5 2.5]]",
		"a,1,1,1,u;v\na,2,0,0,v; U\nb,1,0,1,u\nc,1,0,1,v\nd,1,0,1,w\ne,1,0,1,u;w\nf,1,0,1,v;w\ng,1,1,0,w\n": "[x=u:[1 1 0 0 1 0 0] x=v:[1 0 1 0 0 1 0] x=w:[0 0 0 1 1 1 1]]",
	} {
		if got, _ := told(t, rows, ""); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
