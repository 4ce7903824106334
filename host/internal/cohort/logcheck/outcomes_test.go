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

// simulatedProgramme draws logs. An outcome's logit is base + the person's level + the period's term, plus lift for
// a play and inertia after a success.
type simulatedProgramme struct {
	people, rounds      int
	base, lift, inertia float64
	time, choice        string
}

var (
	times   = []string{"flat", "ramp", "season"}
	choices = []string{"random", "needy", "after failure", "best so far", "worst so far"}
)

// period returns a round's term, and its share of plays, which is high where outcomes are low.
func (g simulatedProgramme) period(round int) (term, share float64) {
	swing := 0.0
	switch g.time {
	case "ramp":
		swing = 2*float64(round)/float64(g.rounds) - 1
	case "season":
		swing = math.Sin(float64(round))
	}
	return -1.3 * swing, 0.3 + 0.25*swing
}

func (g simulatedProgramme) draw(seed uint64) *history.Log {
	rng := rand.New(rand.NewPCG(seed, 3))
	log := &history.Log{Path: "f", First: 1, Rounds: g.rounds, Settled: g.rounds, Reversal: "REVERSAL"}
	for range g.people {
		p := history.Person{Joined: 1}
		level := rng.NormFloat64()
		last, lead := false, 0 // the last outcome, and successes less failures
		for round := 1; round <= g.rounds; round++ {
			term, share := g.period(round)
			favoured := map[string]bool{
				"needy": level < 0, "after failure": !last, "best so far": lead > 0, "worst so far": lead < 0,
			}
			if favoured[g.choice] {
				share *= 1.7
			} else if g.choice != "random" {
				share *= 0.3
			}
			played := rng.Float64() < share
			logit := g.base + level + term + g.lift*numeric.Indicator(played) + g.inertia*numeric.Indicator(last)
			last = rng.Float64() < 1/(1+math.Exp(-logit))
			lead += 2*numeric.IndicatorInt(last) - 1
			p.Events = append(p.Events, history.Event{Round: int32(round), Action: uint8(numeric.IndicatorInt(played)), Observed: true, Success: last})
		}
		log.People = append(log.People, p)
	}
	return log
}

// edited calls edit with each event, and whether its person has succeeded before.
func edited(log *history.Log, edit func(e *history.Event, succeeded bool)) *history.Log {
	for _, p := range log.People {
		succeeded := false
		for i := range p.Events {
			edit(&p.Events[i], succeeded)
			succeeded = succeeded || p.Events[i].Success
		}
	}
	return log
}

func warningsOf(log *history.Log) string {
	CheckOutcomes(log, history.Full, false)
	return strings.Join(log.Warnings, "\n")
}

func loseOutcome(e *history.Event) {
	e.Observed = false
	e.Success = false
}

func pickOne[T any](rng *rand.Rand, among ...T) T { return among[rng.IntN(len(among))] }

func TestSoundLogsGetNoWarning(t *testing.T) {
	const logs = 600
	var warned []string
	for seed := range uint64(logs) {
		rng := rand.New(rand.NewPCG(seed, 4))
		g := simulatedProgramme{
			people:  pickOne(rng, 8, 40, 200),
			rounds:  pickOne(rng, 2, 4, 12, 30),
			base:    pickOne(rng, -4.0, -1, 0, 3),
			lift:    pickOne(rng, 0, 0, 0.7),
			inertia: pickOne(rng, 0, 0, 2.0),
			time:    pickOne(rng, times...),
			choice:  pickOne(rng, choices...),
		}
		lost := pickOne(rng, 0, 0.2)
		log := edited(g.draw(seed), func(e *history.Event, _ bool) {
			if rng.Float64() < lost {
				loseOutcome(e)
			}
		})
		text := warningsOf(log)
		rightly := g.choice != "random" && strings.Contains(text, looksAimed)
		if text != "" && !rightly {
			warned = append(warned, fmt.Sprintf("%+v: %s\n", g, text))
		}
	}
	if len(warned) > logs/200 {
		t.Errorf("%d of %d sound logs have a warning: %s", len(warned), logs, warned)
	}
}

func TestASuccessThatHappensOnceIsNoticed(t *testing.T) {
	for want, after := range map[string]func(*history.Event){
		"nobody has another":         func(e *history.Event) { e.Success = false },
		"hardly anyone has another":  func(e *history.Event) { e.Success = e.Success && e.Round == 2 },
		"nobody fails after it":      func(e *history.Event) { e.Success = true },
		"nobody has a later outcome": loseOutcome,
	} {
		for _, time := range times {
			g := simulatedProgramme{people: 100, rounds: 20, base: -3, lift: 1, time: time, choice: "random"}
			if want == "hardly anyone has another" {
				g.people = 1000
				g.time = "flat"
			}
			log := edited(g.draw(1), func(e *history.Event, succeeded bool) {
				if succeeded {
					after(e)
				}
			})
			if got := warningsOf(log); !strings.Contains(got, want) || !strings.Contains(got, "--feedback once") {
				t.Errorf("%s: want %s, got %q", time, want, got)
			}
		}
	}
}

func TestAnOutcomeThatContactsLowerIsNoticed(t *testing.T) {
	for _, time := range times {
		for _, choice := range choices {
			g := simulatedProgramme{people: 200, rounds: 20, lift: -1.5, time: time, choice: choice}
			got := warningsOf(g.draw(1))
			if !strings.Contains(got, "Aimed contacts can cause that") || !strings.HasSuffix(got, "--values REVERSAL") {
				t.Errorf("%+v: got %q", g, got)
			}
		}
	}
	oneWave := simulatedProgramme{people: 1000, rounds: 1, lift: -1, choice: "random"}
	if got := warningsOf(oneWave.draw(1)); !strings.Contains(got, "contacts seem to lower") {
		t.Errorf("with a row each: got %q", got)
	}
}

func TestFailuresThatGoUnrecordedAtRestAreNoticed(t *testing.T) {
	for want, blank := range map[string]bool{"outcomes are missing in 0 of": false, "often have no row": true} {
		g := simulatedProgramme{people: 100, rounds: 20, lift: 0.3, time: "season", choice: "random"}
		log := edited(g.draw(1), func(e *history.Event, _ bool) {
			if !e.Played() && !e.Success && e.Round%5 != 0 {
				loseOutcome(e)
				e.Blank = blank
			}
		})
		if got := warningsOf(log); !strings.Contains(got, want) || len(log.Warnings) != 1 {
			t.Errorf("want %s, got %q", want, got)
		}
	}
}

func TestATrendOrSeasonIsNoImmediateEffect(t *testing.T) {
	for _, time := range times {
		g := simulatedProgramme{people: 300, rounds: 30, time: time, choice: "needy"}
		if got := ImmediateEffect(g.draw(1)); got != 0 {
			t.Errorf("%s: got %g", time, got)
		}
	}
}

func TestVillagesThatAreDrawnWholeSeldomGetAWarning(t *testing.T) {
	const logs, villages, rounds = 200, 6, 12
	warned := 0
	for seed := range uint64(logs) {
		rng := rand.New(rand.NewPCG(seed, 5))
		log := &history.Log{First: 1, Rounds: rounds, Settled: rounds, People: make([]history.Person, 20*villages)}
		for round := range int32(rounds) {
			for village := range slices.Chunk(log.People, 20) {
				played := rng.IntN(2) == 0
				chance := 0.2 + 0.6*rng.Float64()
				for i := range village {
					e := history.Event{Round: round + 1, Action: uint8(numeric.IndicatorInt(played)), Observed: true, Success: rng.Float64() < chance}
					village[i].Events = append(village[i].Events, e)
				}
			}
		}
		warned += numeric.IndicatorInt(warningsOf(log) != "")
	}
	// Twelve rounds give only a rough variance, so the level is not one in a thousand here.
	if warned > logs/50 {
		t.Errorf("%d of %d logs have a warning", warned, logs)
	}
}
