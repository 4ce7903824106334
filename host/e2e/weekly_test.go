//go:build unix

package e2e

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"cobrah/internal/numeric"
	"cobrah/internal/table"
)

// staff fill in sheets. Three calls in four are answered, they add a few, and a call adds callEffect to everyone.
type staff struct {
	*space
	rng *rand.Rand
}

const callEffect = 0.5

// fill fills in played, and a share of the outcomes that are still empty. It saves the columns in another order.
func (s staff) fill(name string, share float64) {
	sheet, err := table.Read(s.path(name), table.Layout{Required: []string{"id"}, Others: true})
	s.must(err)
	var rows [][]string
	for i := range sheet.Len() {
		cells := row{}
		for column := 1; column < sheet.Columns(); column++ {
			cells[sheet.Column(column)] = sheet.Text(i, column)
		}
		if cells["played"] == "" {
			chance := map[string]float64{"0": 0.03 * cells.number("available"), "1": 0.75}[cells["drawn"]]
			cells["played"] = strconv.Itoa(numeric.IndicatorInt(s.rng.Float64() < chance))
		}
		if cells["outcome"] == "" && s.rng.Float64() < share {
			cells["outcome"] = strconv.Itoa(numeric.IndicatorInt(s.rng.Float64() < 0.2+callEffect*cells.number("played")))
		}

		names := slices.Sorted(maps.Keys(cells))
		if rows == nil {
			rows = append(rows, append([]string{"id"}, names...))
		}
		line := []string{sheet.Text(i, 0)}
		for _, name := range names {
			line = append(line, cells[name])
		}
		rows = append(rows, line)
	}
	s.must(table.Write(s.path(name), rows))
}

// Each week's outcomes come in over the next two weeks. Every other sheet is a workbook.
func TestTheWeeklyGuideWorksForSeveralWeeks(t *testing.T) {
	s := staff{space: newSpace(t), rng: rand.New(rand.NewPCG(1, 2))}
	s.must(os.CopyFS(s.path("examples"), os.DirFS(filepath.Join(root, "examples"))))
	commands := s.blocks("docs/guides/weekly.md", "sh")
	start, weekly, judge, judgeAhead := commands[0], commands[1], commands[2], commands[3]
	run := func(command string) (printed, said string) {
		printed, said = s.exits(0, "sh", "-ec", command)
		if strings.Contains(said, "warning") {
			t.Errorf("%s: the loop is sound, but it said %s", command, said)
		}
		return printed, said
	}

	run(start)
	var sheets []string
	for week := 41; week <= 46; week++ {
		sheet := fmt.Sprintf("sheets/week-%d.%s", week, []string{"xlsx", "csv"}[week%2])
		_, said := run(strings.Replace(weekly, "sheets/week-41.csv", sheet, 1))
		s.contains(said, fmt.Sprintf("; %d weeks, from", week-1), ": 30 people.")
		sheets = append(sheets, sheet)
		for age, share := range []float64{0, 0.8, 1}[:min(3, len(sheets))] {
			s.fill(sheets[len(sheets)-1-age], share)
		}
	}

	s.fill(sheets[len(sheets)-2], 1)
	printed, said := run(judge)
	s.contains(said, "from the week of 2025-10-13 to the week of 2025-11-10", "rests on a real draw")
	for _, result := range s.rows(printed) {
		for column, truth := range map[string]float64{"effect": (0.75 - 0.03) * callEffect, "effect_if_reached": callEffect} {
			halfWidth := result.number(column + "_ci")
			if math.Abs(result.number(column)-truth) > halfWidth || halfWidth > truth {
				t.Errorf("%s should be %v in:\n%s", column, truth, printed)
			}
		}
	}
	s.contains(printed, "lead,lead_ci\neveryone,", "\nlisted,")
	s.contains(said, "no draw is recorded for 40 weeks", "contacting those in listed raised their outcomes")
	_, said = s.exits(0, "sh", "-ec", strings.TrimSpace(judge)+" --budget 10 --policy random")
	if strings.Contains(said, "places") {
		t.Errorf("the lists are full in each week that is judged, but it said %s", said)
	}
	_, said = run(judgeAhead)
	s.contains(said, "to the week of 2025-10-27", "and the next 2")
}

func TestALastSheetWithSomeOfItsOutcomesGetsOnlyANote(t *testing.T) {
	s := newSpace(t)
	for week := 1; week <= 5; week++ {
		sheet := "id,period,played,outcome\n"
		for person := range 60 {
			outcome := fmt.Sprint((person + week/2) % 2)
			if week == 5 && person >= 20 {
				outcome = ""
			}
			sheet += fmt.Sprintf("p%d,%d,%t,%s\n", person, week, (person+week)%3 == 0, outcome)
		}
		s.write(fmt.Sprintf("sheets/%d.csv", week), sheet)
	}
	_, said := s.exits(0, "cobrah", "recommend", "--log", "sheets", "--budget", "3", "--feedback", "full")
	s.contains(said, "note: sheets/5.csv: the last period, 5, has only 20 outcomes so far")
	if strings.Contains(said, "warning") || strings.Contains(said, "remove") {
		t.Errorf("late outcomes are usual, but it said %s", said)
	}
}

func TestTheCohortsHelpIsGroupedByTaskAndFitsAHundredColumns(t *testing.T) {
	s := newSpace(t)
	for _, command := range []string{"recommend", "evaluate", "fit"} {
		help, _ := s.exits(0, "cobrah", command, "--help")
		for line := range strings.SplitSeq(help, "\n") {
			if utf8.RuneCountInString(line) > 100 {
				t.Errorf("%s: this line is too long: %s", command, line)
			}
		}
		_, others, _ := strings.Cut(help, "\nOther flags:\n")
		if flags := flagName.FindAllString(others, -1); !slices.Equal(flags, []string{"--answer", "--help"}) {
			t.Errorf("%s: the flags that belong to no task are %q", command, flags)
		}
	}
}

// Where blanks are failures, a last period without one tick is more likely to be late than to have failed.
func TestALastPeriodWithNoFilledOutcomeIsNotReadAsFailures(t *testing.T) {
	s := newSpace(t)
	ticks := func(blank string) string {
		return drawnLog(logHeader, 40, 5, func(r *drawnRow) {
			if r.round == 5 {
				r.outcome = ""
			} else if !r.success {
				r.outcome = blank
			}
		})
	}
	s.write("log.csv", ticks("0"))
	want, _ := s.exits(0, "sh", "-c", "cobrah "+listing)
	s.write("log.csv", ticks(""))
	got, said := s.exits(0, "sh", "-c", "cobrah "+listing+"--values outcome:blank=0")
	s.contains(got, want)
	s.contains(said, "the last period has no outcomes yet")
}

// Workers with the same budget share a process. Each must get the list that they would get with one to themselves.
func TestAWorkersListDoesNotDependOnWhoSharesItsBatch(t *testing.T) {
	s := newSpace(t)
	s.write("log.csv", logWithKinds(120, 3, func(*drawnRow) {}))
	listOfLast := func(othersSize int) (list []string) {
		s.write("roster.csv", rosterOf("worker", 120, func(person int) string {
			if person >= 100 {
				return "zed"
			}
			return "w" + strconv.Itoa(person/othersSize)
		}))
		printed, _ := s.exits(0, "sh", "-c",
			"cobrah recommend --log log.csv --roster roster.csv --per worker --budget 50% --policy random "+byKinds)
		return slices.DeleteFunc(strings.Split(printed, "\n"), func(line string) bool { return !strings.Contains(line, "zed") })
	}
	if shared, alone := listOfLast(20), listOfLast(100); len(alone) < 5 || !slices.Equal(shared, alone) {
		t.Errorf("in a batch the list is %q, and alone %q", shared, alone)
	}
}
