package fit

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/numeric"
	"cobrah/rogue"
)

func cohort(t testing.TB, name string, people int) []armsfile.Row {
	c, err := armsfile.Read("../../../../testdata/cases/"+name+".csv", "", true)
	if err != nil {
		t.Fatal(err)
	}
	return c.Arms[:people]
}

// simulate plays each arm at random and logs an outcome in every round.
func simulate(arms []armsfile.Row, rounds int, rate float64, gated bool) *history.Log {
	log, rng := &history.Log{Rounds: rounds}, rand.New(rand.NewPCG(uint64(len(arms)), uint64(rounds)))
	for i, arm := range rogue.Arms(armsfile.Known(arms, 1)) {
		p, x, enrolled := history.Person{ID: fmt.Sprint(i), Joined: 1}, rogue.State{B: arms[i].B0, A: arms[i].A0}, false
		for round := 1; round <= rounds; round++ {
			played := rng.Float64() < rate
			enrolled = rng.Float64() < arm.Mean(arms[i].Theta, x) && (!gated || played || enrolled)
			p.Events, x = append(p.Events, history.Event{Round: int32(round), Action: uint8(numeric.IndicatorInt(played)), Observed: true, Success: enrolled}), arm.Next(x, played)
		}
		log.People = append(log.People, p)
	}
	return log
}

func mustFit(t testing.TB, log *history.Log, settings Settings) *Result {
	r, err := Fit(t.Context(), log, settings, func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// drifting returns people with low rates, which fall further with each play if fatigue is above 0.
func drifting(people int, fatigue float64) (arms []armsfile.Row) {
	rng := rand.New(rand.NewPCG(5, 5))
	for range people {
		arms = append(arms, armsfile.Row{D2: 1, Q2: fatigue, Theta: -2 + 1.5*rng.NormFloat64()})
	}
	return arms
}

func TestShortLogsShareStrengthAndWidenTheBox(t *testing.T) {
	log := simulate(drifting(350, 0.1), 30, 0.6, false)
	pooled := mustFit(t, log, Settings{"rogue", "pooled", history.SemiBandit, 10})
	if grid := mustFit(t, log, Settings{"rogue", "grid", history.SemiBandit, 10}); pooled.Unseen.Arms > grid.Unseen.Arms-0.05 || grid.Box != armsfile.Unit {
		t.Errorf("held out: pooled %.3f, and grid %.3f in the box %v", pooled.Unseen.Arms, grid.Unseen.Arms, grid.Box)
	}
	if pooled.Dynamics != "shared" || pooled.Box.Min > -2 {
		t.Errorf("dynamics are %s and the box %v", pooled.Dynamics, pooled.Box)
	}
}

func TestConstantRatesGetNoDynamics(t *testing.T) {
	r := mustFit(t, simulate(drifting(100, 0), 60, 0.5, false), Settings{"rogue", "pooled", history.SemiBandit, 0})
	if r.DynamicsHelp() || !strings.Contains(string(r.Text()), "add nothing") {
		t.Errorf("%s", r.Text())
	}
}

func TestHeldOutRoundsDoNotReachTheFit(t *testing.T) {
	log := simulate(cohort(t, "cohort-378", 20), 40, 0.5, false)
	before := mustFit(t, log, Settings{"rogue", "pooled", history.Full, 10})
	for _, p := range log.People {
		for i := 30; i < 40; i++ {
			p.Events[i].Success = !p.Events[i].Success
		}
	}
	after := mustFit(t, log, Settings{"rogue", "pooled", history.Full, 10})
	if !slices.Equal(before.Cohort.Arms, after.Cohort.Arms) || before.Unseen.Arms == after.Unseen.Arms {
		t.Errorf("flipping held-out outcomes moved the arms, or left their log-loss at %v", after.Unseen.Arms)
	}
}

// BenchmarkTenTimesTheRows starts from a log of Drink Less's size.
func BenchmarkTenTimesTheRows(b *testing.B) {
	cost := func(people int) (seconds, bytes float64) {
		log := simulate(drifting(people, 0.1), 30, 0.6, false)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		start := time.Now()
		mustFit(b, log, Settings{"rogue", "pooled", history.SemiBandit, 10})
		runtime.ReadMemStats(&after)
		return time.Since(start).Seconds(), float64(after.TotalAlloc - before.TotalAlloc)
	}
	for b.Loop() {
		seconds, bytes := cost(349)
		moreSeconds, moreBytes := cost(3490)
		b.ReportMetric(seconds, "s")
		b.ReportMetric(moreSeconds/seconds, "x-time")
		b.ReportMetric(moreBytes/bytes, "x-allocated")
	}
}

func BenchmarkAYearOfAThousandPeople(b *testing.B) {
	log := simulate(slices.Repeat(cohort(b, "synthetic-100", 100), 10), 52, 0.3, false)
	for b.Loop() {
		mustFit(b, log, Settings{"rogue", "pooled", history.Full, 0})
	}
}
