package evaluate

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/logfile"
	"cobrah/internal/indicator"
	"cobrah/internal/stats"
)

// simulate writes a log in which people differ in their rate and in their effect, which is 0.15 on
// average. chance gives the chance of a contact that is logged, and the one that is used.
func simulate(t *testing.T, seed uint64, people int, chance func(last bool) (logged, used float64)) *history.Log {
	rng, text := rand.New(rand.NewPCG(seed, 7)), []string{"id,period,played,outcome,p"}
	for i := range people {
		rate, effect, last := 0.55*rng.Float64(), 0.3*rng.Float64(), false
		for period := 1; period <= 12; period++ {
			logged, used := chance(last)
			played := indicator.Int(rng.Float64() < used)
			last = rng.Float64() < rate+0.15*indicator.Float(last)+effect*float64(played)
			text = append(text, "p"+strconv.Itoa(i)+","+strconv.Itoa(period)+","+strconv.Itoa(played)+","+strconv.Itoa(indicator.Int(last))+","+strconv.FormatFloat(logged, 'g', -1, 64))
		}
	}
	path := filepath.Join(t.TempDir(), "log.csv")
	if err := os.WriteFile(path, []byte(strings.Join(text, "\n")), 0o666); err != nil {
		t.Fatal(err)
	}
	log, err := logfile.Read(path, logfile.Format{Columns: logfile.DefaultColumns, Chance: "p"})
	if err != nil {
		t.Fatal(err)
	}
	return log
}

// targeted contacts those who last failed far more often, so that a plain comparison would be wrong.
func targeted(last bool) (logged, used float64) {
	p := map[bool]float64{false: 0.7, true: 0.15}[last]
	return p, p
}

func TestIntervalsCoverTheTrueEffect(t *testing.T) {
	const logs = 300
	for name, chance := range map[string]func(bool) (float64, float64){"even": func(bool) (float64, float64) { return 0.3, 0.3 }, "targeted": targeted} {
		for _, people := range []int{12, 60} {
			var effects stats.Sample
			covered := 0
			for seed := range uint64(logs) {
				trial, err := Open(simulate(t, seed, people, chance), 0, 2)
				if err != nil {
					t.Fatalf("an honest log is refused: %v", err)
				}
				e := trial.Everyone()
				effects.Add(e.Added)
				covered += indicator.Int(math.Abs(e.Added-0.15) <= e.Half)
			}
			share := float64(covered) / logs
			t.Logf("%s, %d people: %.3f covered, mean effect %.4f", name, people, share, effects.Mean())
			if share < 0.92 || share > 0.985 || math.Abs(effects.Mean()-0.15) > 2*effects.Half() {
				t.Errorf("%s, %d people: the coverage or the mean is off", name, people)
			}
		}
	}
}

func TestATargetedLogCannotPassForAnEvenOne(t *testing.T) {
	log := simulate(t, 1, 80, func(last bool) (float64, float64) { _, p := targeted(last); return 0.46, p })
	if _, err := Open(log, 0, 0); err == nil || !strings.Contains(err.Error(), "that follow no success") {
		t.Errorf("got %v", err)
	}
}
