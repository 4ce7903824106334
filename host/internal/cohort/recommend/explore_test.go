package recommend

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/logfile"
	"cobrah/host/internal/cohort/replay"
)

func oneRow(t *testing.T) *history.Log {
	path := filepath.Join(t.TempDir(), "log.csv")
	if err := os.WriteFile(path, []byte("id,period,played,outcome\na,1,1,1"), 0o666); err != nil {
		t.Fatal(err)
	}
	log, err := logfile.Read(path, logfile.Format{Columns: logfile.DefaultColumns})
	if err != nil {
		t.Fatal(err)
	}
	return log
}

func TestThePrintedChancesAreTheTrueOnes(t *testing.T) {
	textAndCall := history.Kinds{{Name: "text", Cost: 1}, {Name: "call", Cost: 4}}
	for _, c := range []struct {
		kinds  history.Kinds
		budget int
		shares []float64
		lists  []replay.Plays
	}{
		{nil, 5, []float64{0.01, 0.4, 1}, []replay.Plays{playsOf(1, 3, 5, 7, 9), playsOf(2, 4), {}}},
		{textAndCall, 12, []float64{0.45, 1}, []replay.Plays{{1: 2, 3: 2, 5: 2}, {0: 1, 2: 1, 4: 2, 6: 1, 8: 2}, {}}},
	} {
		r := replay.Replay{Log: oneRow(t), Budget: c.budget, From: 2}
		r.Log.Kinds = c.kinds
		r.Eligible = func(p *history.Person, _ int) bool { return !p.Away }
		for i := range 12 {
			r.People = append(r.People, &history.Person{Away: i == 11})
		}
		for _, plays := range c.lists {
			for _, share := range c.shares {
				checkDraws(t, r, plays, share)
			}
		}
	}
}

// checkDraws holds many lotteries, and compares how often each person gets each contact with their printed chance.
func checkDraws(t *testing.T, r replay.Replay, plays replay.Plays, share float64) {
	const draws = 3000
	var printed probabilities
	seen := newProbabilities(r)
	for r.Seed = range draws {
		list, drawn, err := draw(r, plays, share)
		if err != nil || list.Cost(r.Log.Kinds) > r.Budget {
			t.Fatalf("%v of %v: the list is %v, and the error %v", share, plays, list, err)
		}
		for person, action := range list {
			seen[action][person] += 1.0 / draws
		}
		printed = drawn
	}

	for _, action := range r.Log.Kinds.Actions() {
		for i, p := range printed[action] {
			differs := math.Abs(seen[action][i]-p) > 4*math.Sqrt(p*(1-p)/draws)
			if differs || printed.ofAny(i) >= 1 || (p == 0) != r.People[i].Away {
				t.Errorf("%v of %v: person %d gets action %d with the chance %.3f, and %.3f is printed",
					share, plays, i, action, seen[action][i], p)
			}
		}
	}
}
