//go:build unix

package e2e

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// A contact helps only the old, and the list is of newcomers, who have no rows.
func TestANewcomerIsListedByTheirFeatures(t *testing.T) {
	for flag, outcome := range map[string]func(rng *rand.Rand, helped bool) float64{
		"--feedback=full": func(rng *rand.Rand, helped bool) float64 {
			if helped && rng.Float64() < 0.8 || !helped && rng.Float64() < 0.3 {
				return 1
			}
			return 0
		},
		"--amounts": func(rng *rand.Rand, helped bool) float64 {
			steps := math.Round(3000 * math.Exp(0.5*rng.NormFloat64()))
			if helped {
				return 2 * steps
			}
			return steps
		},
	} {
		t.Run(flag, func(t *testing.T) {
			s := newSpace(t)
			rng := rand.New(rand.NewPCG(3, 3))
			var log, roster strings.Builder
			log.WriteString("id,period,played,outcome\n")
			roster.WriteString("id,group,phone,joined,left\n")
			for person := range 240 {
				group := []string{"old", "young"}[person%2]
				if person >= 200 {
					fmt.Fprintf(&roster, "%s-%d,%s,0722%06d,7,\n", group, person, group, person)
					continue
				}
				fmt.Fprintf(&roster, "p%d,%s,0722%06d,1,6\n", person, group, person)
				for period := 1; period <= 6; period++ {
					played := rng.IntN(2)
					fmt.Fprintf(&log, "p%d,%d,%d,%v\n", person, period, played, outcome(rng, played == 1 && group == "old"))
				}
			}
			s.write("log.csv", log.String())
			s.write("roster.csv", roster.String())

			recommend := "cobrah recommend --log log.csv --roster roster.csv --budget 10 " + flag
			list, said := s.exits(0, strings.Fields(recommend+" --features group")...)
			s.contains(said, `group is a category ("old", "young")`)
			if old := strings.Count(list, "\nold-"); old != 10 {
				t.Errorf("%d old newcomers are listed:\n%s", old, list)
			}
			_, said = s.exits(2, strings.Fields(recommend+" --features group,phone")...)
			s.contains(said, "phone cannot be a feature")
		})
	}
}
