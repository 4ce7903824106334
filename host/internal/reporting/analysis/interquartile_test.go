package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"cobrah/internal/stats"
)

// runsOf has a row of scores for each problem. NaN is a run that failed.
func runsOf(problems ...[]float64) (runs []scoredRun) {
	for problem, scores := range problems {
		for replication, score := range scores {
			if !math.IsNaN(score) {
				runs = append(runs, scoredRun{score: score, problem: problem, replication: replication})
			}
		}
	}
	return runs
}

func TestTheOverallScoreIsTheMiddleHalf(t *testing.T) {
	got := estimateInterquartileMean(runsOf([]float64{-100, 1}, []float64{2, 4}, []float64{8, 1000}))
	if want := (0.5*1 + 2 + 4 + 0.5*8) / 3; math.Abs(got.Score-want) > 1e-12 {
		t.Errorf("the interquartile mean is %v, want %v", got.Score, want)
	}
}

func TestTheOverallIntervalOfTwoReplicationsIsStudents(t *testing.T) {
	// The replications' means are 0.5 and 0.7, so the standard error is 0.1, and t(1) is 12.706.
	got := estimateInterquartileMean(runsOf([]float64{0.4, 0.6}, []float64{0.6, 0.8}))
	if math.Abs(got.Low-(0.6-1.2706)) > 1e-4 || math.Abs(got.High-(0.6+1.2706)) > 1e-4 {
		t.Errorf("%+v", got)
	}
}

func TestTheOverallIntervalIsLeftOutWhereItCannotHold(t *testing.T) {
	failed := math.NaN()
	for name, c := range map[string]struct {
		runs []scoredRun
		want Omission
	}{
		"one replication":  {runsOf([]float64{1}, []float64{2}), TooFewRuns},
		"one run finished": {runsOf([]float64{1, 2, 3}, []float64{failed, 2, failed}), TooFewRuns},
		"ties":             {runsOf([]float64{1, 1, 1, 1, 0}, []float64{1, 1, 1, 1, 1}), TiedMiddle},
		"one run failed":   {runsOf([]float64{1, 2, 3}, []float64{failed, 2, 5}), ""},
		"no luck at all":   {runsOf([]float64{1, 1, 1}, []float64{2, 2, 2}), ""},
	} {
		got := estimateInterquartileMean(c.runs)
		if got.Omitted != c.want || math.IsNaN(got.Low) != (c.want != "") || math.IsNaN(got.Score) {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

// scoreModel is a way to draw runs: each problem's level, plus noise made from a standard normal.
type scoreModel struct {
	name          string
	levels        []float64
	sharedLuck    float64 // the share of that normal's variance that a replication's problems have in common
	noise         func(normal float64) float64
	leastCoverage float64
}

func (m scoreModel) draw(rng *rand.Rand, replications int) (runs []scoredRun) {
	for replication := range replications {
		shared := math.Sqrt(m.sharedLuck) * rng.NormFloat64()
		for problem, level := range m.levels {
			own := math.Sqrt(1-m.sharedLuck) * rng.NormFloat64()
			runs = append(runs, scoredRun{score: level + m.noise(shared+own), problem: problem, replication: replication})
		}
	}
	return runs
}

// truth is the mean of the middle half of very many runs, found without the code under test.
func (m scoreModel) truth(rng *rand.Rand) float64 {
	var scores []float64
	for _, run := range m.draw(rng, 40_000) {
		scores = append(scores, run.score)
	}
	slices.Sort(scores)
	middle := scores[len(scores)/4 : 3*len(scores)/4]
	sum := 0.0
	for _, score := range middle {
		sum += score
	}
	return sum / float64(len(middle))
}

func TestTheOverallIntervalCovers(t *testing.T) {
	const trials = 2000
	normal := func(z float64) float64 { return z }
	lognormal := func(z float64) float64 { return -math.Exp(z) }
	// An exponential, from the normal's tail probability.
	exponential := func(z float64) float64 { return math.Log(math.Erfc(z/math.Sqrt2) / 2) }
	collapsing := func(z float64) float64 {
		const highestTenth = 1.2816
		if z > highestTenth {
			return z/10 - 5
		}
		return z / 10
	}
	five := []float64{0, 1, 2, 3, 4}
	apart := []float64{0, 10, 20}

	docs, err := os.ReadFile("../../../../docs/methods/statistics.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range []scoreModel{
		{"Normal, 2 like problems", []float64{0, 0}, 0, normal, 0.935},
		{"Normal, 5 problems with shared luck", five, 0.8, normal, 0.935},
		{"Normal, 3 problems far apart", apart, 0.5, normal, 0.935},
		{"Exponential, 2 like problems", []float64{0, 0}, 0, exponential, 0.935},
		{"Exponential, 5 problems with shared luck", five, 0.8, exponential, 0.92},
		{"Lognormal, 5 problems with shared luck", five, 0.8, lognormal, 0.90},
		{"Lognormal, 3 problems far apart", apart, 0.5, lognormal, 0.85},
		{"One run in ten collapses, 3 problems far apart", apart, 0.5, collapsing, 0.5},
	} {
		rng := rand.New(rand.NewPCG(3, 3))
		truth := m.truth(rng)
		row := "| " + m.name + " |"
		for _, replications := range []int{2, 3, 5, 10} {
			covered := 0.0
			for range trials {
				estimate := estimateInterquartileMean(m.draw(rng, replications))
				if estimate.Low <= truth && truth <= estimate.High {
					covered++
				}
			}
			coverage := covered / trials
			tooWide := replications == 10 && coverage > 0.99
			if coverage < m.leastCoverage || tooWide {
				t.Errorf("%s: with %d replications %.3f of intervals cover", m.name, replications, coverage)
			}
			row += fmt.Sprintf(" %.0f%% |", 100*coverage)
		}
		if !strings.Contains(string(docs), row) {
			t.Errorf("docs/methods/statistics.md lacks the row\n%s", row)
		}
	}
}

// The other intervals that are more than a t interval of independent runs.
func TestTheIntervalsOfRatiosAndTunedRowsCover(t *testing.T) {
	const trials, candidates = 2000, 8
	rng := rand.New(rand.NewPCG(4, 4))
	for _, replications := range []int{2, 3, 5, 10} {
		var ratios, tuned float64
		for range trials {
			values := map[*Measure][]float64{}
			for range replications {
				rest := 10 + rng.NormFloat64()
				room := 5 + rng.NormFloat64()
				values[RestReward] = append(values[RestReward], rest)
				values[Bound] = append(values[Bound], rest+room)
				values[MeanReward] = append(values[MeanReward], rest+0.6*room+rng.NormFloat64()/2)
			}
			if share, halfWidth := resultWith(&Problem{}, values).ShareOfGain(); math.Abs(share-0.6) <= halfWidth {
				ratios++
			}

			rewards := make([][]float64, candidates)
			for i := range rewards {
				for range replications {
					rewards[i] = append(rewards[i], rng.NormFloat64())
				}
			}
			var row stats.Sample
			for replication, candidate := range pickCandidates(rewards) {
				row.Add(rewards[candidate][replication])
			}
			if math.Abs(row.Mean()) <= row.HalfWidth() {
				tuned++
			}
		}
		t.Logf("%d replications: ratios %.3f, tuned rows %.3f", replications, ratios/trials, tuned/trials)
		if ratios < 0.93*trials || tuned < 0.92*trials {
			t.Error("an interval is too narrow")
		}
	}
}
