package logcheck

import (
	"math/rand/v2"
	"strings"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
)

const looksAimed = "contacts look aimed"

func TestAimedContactsAreNoticed(t *testing.T) {
	for choice, direction := range map[string]string{"needy": "lower", "worst so far": "lower", "best so far": "higher"} {
		for _, time := range times {
			g := simulatedProgramme{people: 500, rounds: 20, lift: 0.7, time: time, choice: choice}
			if got := warningsOf(g.draw(1)); !strings.Contains(got, looksAimed) || !strings.Contains(got, direction) {
				t.Errorf("%+v: got %q", g, got)
			}
		}
	}
}

func TestALogThatRecordsADrawDoesNotLookAimed(t *testing.T) {
	g := simulatedProgramme{people: 300, rounds: 12, lift: 0.7, choice: "needy"}
	withProbabilities, withDraw := g.draw(1), g.draw(1)
	withProbabilities.Probabilities = make([]history.ByLine[float64], 1)
	withDraw.Lists = make([]history.List, 1)
	if got := warningsOf(withProbabilities) + warningsOf(withDraw); got != "" {
		t.Error(got)
	}

	isOfADraw := map[string]bool{"Probability": true, "probability_text": true, "drawn": true, "risk_probability": false}
	for column, want := range isOfADraw {
		log := g.draw(1)
		log.Header = []string{"id", column}
		if got := warningsOf(log); (got == "") != want {
			t.Errorf("with the column %s: got %q", column, got)
		}
	}
}

func TestRandomisedLogsSeldomLookAimed(t *testing.T) {
	const logs = 1000
	warned := 0
	for seed := range uint64(logs) {
		rng := rand.New(rand.NewPCG(seed, 6))
		g := simulatedProgramme{
			people:  pickOne(rng, 20, 60, 200),
			rounds:  pickOne(rng, 3, 8, 20),
			base:    pickOne(rng, -2.0, 0, 2),
			lift:    pickOne(rng, 0, 1.5),
			inertia: pickOne(rng, 0, 2.0),
			time:    pickOne(rng, times...),
			choice:  "random",
		}
		warned += numeric.IndicatorInt(strings.Contains(warningsOf(g.draw(seed)), looksAimed))
	}
	t.Logf("%d of %d", warned, logs)
	if warned > logs/200 {
		t.Errorf("%d of %d logs have the warning", warned, logs)
	}
}

// Half of the people are drawn, once, to get a contact in half of the periods. It helps in the next period too.
func TestATrialThatKeepsPeopleInOneArmSeldomLooksAimed(t *testing.T) {
	const logs, people, rounds = 50, 300, 12
	warned := 0
	for seed := range uint64(logs) {
		rng := rand.New(rand.NewPCG(seed, 7))
		log := &history.Log{First: 1, Rounds: rounds, Settled: rounds, People: make([]history.Person, people)}
		for i := range log.People {
			level, before := 0.6*rng.Float64(), 0
			for round := range int32(rounds) {
				played := i % 2 * rng.IntN(2)
				success := rng.Float64() < level+0.15*float64(played+before)
				e := history.Event{Round: round + 1, Action: uint8(played), Observed: true, Success: success}
				log.People[i].Events = append(log.People[i].Events, e)
				before = played
			}
		}
		warned += numeric.IndicatorInt(warningsOf(log) != "")
	}
	t.Logf("%d of %d", warned, logs)
	if warned > 1 {
		t.Errorf("%d of %d logs have a warning", warned, logs)
	}
}
