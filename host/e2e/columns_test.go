//go:build unix

package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

// columnCase is a folder of testdata/cases/columns, in which commands run.
type columnCase struct {
	*space
	truth struct {
		Column    string
		Effect    float64
		HalfWidth float64            `json:"half_width"`
		Gains     map[string]float64 // what a contact adds for each person
		Workers   map[string]string
	}
}

func openColumnCase(t *testing.T, name string) *columnCase {
	c := &columnCase{space: newSpace(t)}
	c.must(os.CopyFS(c.dir, os.DirFS(reference("columns/"+name))))
	c.must(json.Unmarshal([]byte(c.read("truth.json")), &c.truth))
	return c
}

func (c *columnCase) recommend(status int, flags string) (list []row, said string) {
	c.Helper()
	return c.cobrah(status, "recommend --log log.csv.gz "+flags)
}

func (c *columnCase) evaluate(status int, flags string) (effects []row, said string) {
	c.Helper()
	return c.cobrah(status, "evaluate log.csv.gz --probability 0.5 "+flags)
}

func (c *columnCase) cobrah(status int, words string) (rows []row, said string) {
	c.Helper()
	out, said := c.exits(status, strings.Fields("cobrah "+words)...)
	if status == 0 {
		rows = c.rows(out)
	}
	return rows, said
}

func TestAListRestsOnWhatAFeaturePlainlyMeans(t *testing.T) {
	const roster = " --roster roster.csv.gz"
	for _, c := range []struct {
		name, flags string
		gain        float64 // what the list must add for each place. A random list adds 0.45 at most
	}{
		{"baseline-row", "", 0.6},
		{"none-is-an-answer", "", 0.69},
		{"money-as-feature", roster, 0.74},
		{"date-as-feature", roster, 0.72},
		{"postcode-as-feature", roster, 0.69},
		{"several-answers-as-feature", roster, 0.69},
		{"code-998-in-feature", roster + " --values age:998=NA", 0.7},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := openColumnCase(t, c.name)
			list, said := s.recommend(0, "--budget 15 --features "+s.truth.Column+c.flags)
			gain := 0.0
			for _, person := range list {
				gain += s.truth.Gains[person["id"]] / 15
			}
			t.Logf("a place adds %.2f", gain)
			if gain < c.gain || strings.Contains(said, "warning") {
				t.Errorf("a place adds %.2f, want %.2f and no warning\n%s", gain, c.gain, said)
			}
		})
	}
}

func TestACodeForDontKnowIsNamed(t *testing.T) {
	s := openColumnCase(t, "code-998-in-feature")
	_, said := s.recommend(0, "--budget 15 --features age --roster roster.csv.gz --policy random")
	s.contains(said, "warning: roster.csv.gz:7: age is 998", "--values age:998=NA")
}

func TestAColumnWhoseBlanksAreTheOutcomeIsRefused(t *testing.T) {
	s := openColumnCase(t, "leak-by-blanks")
	_, said := s.evaluate(2, "--budget 60 --after 2 --features rating")
	s.contains(said, "rating cannot be a feature: it gives the outcome away")
}

func TestAmountsThatCouldBeMisreadGetAdviceThatGivesTheEffect(t *testing.T) {
	for _, c := range []struct {
		name, flags, advice string
		status              int
	}{
		{"equal-purchases", " --period week", "--combine sum", 2},
		{"dash-for-zero", "", "--values outcome:-=0", 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := openColumnCase(t, c.name)
			flags := "--budget 30 --amounts --policy random" + c.flags
			_, said := s.recommend(c.status, flags)
			s.contains(said, c.advice)
			_, said = s.evaluate(c.status, flags)
			s.contains(said, c.advice)
			if strings.Contains(said, "blank=0") {
				t.Errorf("the advice names a blank, and the log has none:\n%s", said)
			}

			effects, said := s.evaluate(0, flags+" "+c.advice)
			effect := effects[0].number("effect")
			t.Logf("the effect is %.2f", effect)
			// The truth is the plain difference in means, which evaluate adjusts for each person's earlier outcomes.
			if math.Abs(effect-s.truth.Effect) > effects[0].number("effect_ci")/2 || strings.Contains(said, "warning") {
				t.Errorf("the effect is %g, want %g and no warning\n%s", effect, s.truth.Effect, said)
			}
		})
	}
}

func TestAVillageInThreeSpellingsIsOneCluster(t *testing.T) {
	s := openColumnCase(t, "cluster-spellings")
	effects, said := s.evaluate(0, "--budget 30 --cluster village --policy random")
	s.contains(said, "are one cluster")
	halfWidth := effects[0].number("effect_ci")
	t.Logf("the half-width is %.3f", halfWidth)
	if math.Abs(halfWidth/s.truth.HalfWidth-1) > 0.1 {
		t.Errorf("the half-width is %g, want about %g", halfWidth, s.truth.HalfWidth)
	}
}

func TestAHandoverRowMovesAPersonToTheirNewWorker(t *testing.T) {
	s := openColumnCase(t, "handover-row")
	list, _ := s.recommend(0, "--period week --per worker --budget 2 --all --policy cucb")
	listed := map[string]float64{}
	for _, person := range list {
		listed[person["worker"]] += person.number("selected")
		if person["worker"] != s.truth.Workers[person["id"]] {
			t.Errorf("%v, want %s", person, s.truth.Workers[person["id"]])
		}
	}
	if got := fmt.Sprint(len(list), listed); got != "60 map[east:2 north:2 south:2]" {
		t.Error(got)
	}
}

func TestAWorkbookIsReadAsItShows(t *testing.T) {
	s := newSpace(t)
	for name, want := range map[string]string{
		"padded-ids.xlsx":      "\n100,",
		"hidden-sheet.xlsx":    `sheet "log" is hidden`,
		"days-since-1904.xlsx": "from 44201 (2025-01-06)",
	} {
		list, said := s.exits(0, "cobrah", "recommend", "--log", reference("columns/"+name),
			"--period=week", "--budget=2", "--policy=cucb", "--all")
		s.contains(list+said, want)
	}
}

// An export that always numbers its weeks from 1 has the same period for its list each time.
func TestEachWeeksLogGetsADrawOfItsOwn(t *testing.T) {
	s := newSpace(t)
	lists := map[string]bool{}
	const weeks = 4
	for week := range weeks {
		log := "id,period,played,outcome\n"
		for person := range 60 {
			log += fmt.Sprintf("p%d,1,1,%d\np%[1]d,2,1,%[3]d\n", person, person/55, max(person/55, 1-min(1, (person+week)%50)))
		}
		s.write("log.csv", log)
		list, _ := s.exits(0, strings.Fields("cobrah recommend --log log.csv --budget 5 --explore 0.6 --policy cucb")...)
		var ids []string
		for _, person := range s.rows(list) {
			ids = append(ids, person["id"])
		}
		slices.Sort(ids)
		lists[strings.Join(ids, " ")] = true
	}
	if len(lists) != weeks {
		t.Errorf("%d weeks have only these lists: %v", weeks, lists)
	}
}
