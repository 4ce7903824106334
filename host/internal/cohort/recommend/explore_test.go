package recommend

import (
	"math"
	"os"
	"path/filepath"
	"slices"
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
	log := oneRow(t)
	r := replay.Replay{Log: log, Budget: 5, From: 2, Eligible: func(p *history.Person, _ int) bool { return !p.Away }}
	for i := range 12 {
		r.People = append(r.People, &history.Person{Away: i == 11})
	}
	const draws = 4000
	for _, chosen := range [][]int{{1, 3, 5, 7, 9}, {2, 4}, {}} {
		for _, share := range []float64{0.01, 0.4, 1} {
			var chances []float64
			seen := make([]float64, len(r.People))
			for r.Seed = range draws {
				var list []int
				if list, chances = draw(r, chosen, share); len(list) > r.Budget || len(slices.Compact(list)) < len(list) {
					t.Fatalf("the list is %v", list)
				}
				for _, i := range list {
					seen[i] += 1.0 / draws
				}
			}
			for i, p := range chances {
				if math.Abs(seen[i]-p) > 4*math.Sqrt(p*(1-p)/draws) || p >= 1 || (p == 0) != (i == 11) {
					t.Errorf("%v of %v: person %d is listed with the chance %.3f, and %.3f is printed", share, chosen, i, seen[i], p)
				}
			}
		}
	}
}
