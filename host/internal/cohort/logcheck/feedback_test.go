package logcheck

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
)

// logOf gives one person a round for each letter: P and p are a play with a success and with a
// failure, R and r the same at rest, and a space has no row. A round is on the line of its number.
func logOf(rounds string) *history.Log {
	p := history.Person{Joined: 1}
	for i, letter := range rounds {
		if letter != ' ' {
			p.Events = append(p.Events, history.Event{
				Round:    int32(i + 1),
				Line:     int32(i + 1),
				Action:   uint8(numeric.IndicatorInt(letter == 'P' || letter == 'p')),
				Observed: true,
				Success:  letter == 'P' || letter == 'R',
			})
		}
	}
	return &history.Log{Path: "f", People: []history.Person{p}, First: 1, Rounds: len(rounds)}
}

func TestFeedbackIsToldFromUnplayedSuccesses(t *testing.T) {
	repeat := strings.Repeat
	for _, c := range []struct {
		rounds string
		given  history.Feedback
		want   string
	}{
		{rounds: "PrpPr", want: "semi-bandit <nil>"},
		{rounds: "PRRrr", want: "enrollment <nil>"},
		{rounds: "prRrR", want: "full <nil>"},
		{rounds: "p R R R", want: "full <nil>"},
		{rounds: "prrrrR", want: "f:6: this row has a success with neither"},
		{rounds: repeat("rR", 3) + repeat("r", 140), want: "full <nil>"},
		{rounds: repeat("rR", 3) + repeat("r", 160), want: "Only 3 rows (lines 2, 4, 6) would make this a log with full"},
		{rounds: repeat("rR", 11) + repeat("r", 5000), want: "full <nil>"},
		{rounds: repeat("rR", 11) + repeat("r", 6000), want: "Only 11 rows (lines 2, 4, 6, 8, 10)"},
		{rounds: repeat("P", 19) + "R", want: "enrollment <nil>"},
		{rounds: repeat("P", 20) + "R", want: "would make this a log with enrollment"},
		{rounds: "prrrrR", given: history.SemiBandit, want: "semi-bandit <nil>"},
		{rounds: "prR", given: history.Enrollment, want: "which enrollment does not allow"},
	} {
		kind, err := Feedback(logOf(c.rounds), c.given)
		if got := fmt.Sprintf("%s %v", kind, err); !strings.Contains(got, c.want) {
			t.Errorf("%.30s: got %s, want %s", c.rounds, got, c.want)
		}
	}
}

func TestAnImmediateEffectIsFoundOnlyWhereThereIsOne(t *testing.T) {
	for _, c := range []struct{ atRest, played, want float64 }{{0.3, 0.5, 0.2}, {0.4, 0.4, 0}, {0, 0.5, 0}} {
		rng := rand.New(rand.NewPCG(1, 2))
		var rounds strings.Builder
		for range 5000 {
			letters, chance := "rR", c.atRest
			if rng.IntN(2) == 0 {
				letters, chance = "pP", c.played
			}
			if rng.Float64() < chance {
				rounds.WriteByte(letters[1])
			} else {
				rounds.WriteByte(letters[0])
			}
		}
		// The tolerance is three standard errors of an effect that is there.
		log := &history.Log{Rounds: 50}
		for person := range slices.Chunk([]byte(rounds.String()), log.Rounds) {
			log.People = append(log.People, logOf(string(person)).People...)
		}
		if got := ImmediateEffect(log); math.Abs(got-c.want) > 0.2*c.want {
			t.Errorf("%+v: got %g", c, got)
		}
	}
}
