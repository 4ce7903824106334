package rogue

import (
	"encoding/csv"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"cobrah/internal/numeric"
	"cobrah/internal/topk"
	"cobrah/rogue/internal/fast"
	"cobrah/rogue/internal/plain"
	"cobrah/rogue/internal/problem"
	"cobrah/rogue/internal/warm"
)

var randomArms = flag.Int("arms", 160, "how many random arms to compare the solvers on")

func tuned(exploration float64) Radius { return Radius{Exploration: exploration, Eta: 1} }

func plainFor(arms []Arm, radius Radius) *Estimator {
	var models []Model
	for _, arm := range arms {
		models = append(models, arm.Model(Bernoulli{}))
	}
	return NewPlainEstimator(models, radius)
}

func warmFor(arms []Arm, radius Radius) *Estimator {
	var models []Model
	for _, arm := range arms {
		models = append(models, opaque{arm.Model(Bernoulli{})})
	}
	return NewModelEstimator(models, radius)
}

var solvers = map[string]func([]Arm, Radius) *Estimator{"fast": NewEstimator, "warm": warmFor, "plain": plainFor}

// readNumbers reads a table whose first column is an id such as p07.
func readNumbers(t *testing.T, path string) (rows [][]float64) {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		record[0] = record[0][1:]
		row := make([]float64, len(record))
		for i, field := range record {
			row[i], err = strconv.ParseFloat(field, 64)
			if err != nil && field != "" {
				t.Fatal(err)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func TestAllSolversMatchBruteForce(t *testing.T) {
	matchBruteForce(t, map[string]float64{"solver-4": 1, "solver-30": 1, "solver-30-narrow": 0.2})
}

func matchBruteForce(t *testing.T, explorations map[string]float64) {
	for name, exploration := range explorations {
		for solver, build := range solvers {
			t.Run(name+"/"+solver, func(t *testing.T) {
				t.Parallel()
				dir := filepath.Join("..", "testdata", "cases", name)
				var arms []Arm
				for _, r := range readNumbers(t, filepath.Join(dir, "arms.csv")) {
					arms = append(arms, NewArm(Dynamics{r[1], r[2], r[3], r[4], r[5], r[6]}))
				}
				log := readNumbers(t, filepath.Join(dir, "log.csv"))
				e := build(arms, tuned(exploration))
				for round := range int(log[len(log)-1][1]) {
					var played []int
					for _, r := range log {
						if int(r[1]) == round+1 && r[2] == 1 {
							played = append(played, int(r[0])-1)
							e.Observe(int(r[0])-1, r[3])
						}
					}
					e.Advance(played)
				}
				worst := 0.0
				for arm, want := range readNumbers(t, filepath.Join(dir, "want.csv")) {
					got := e.UpperBound(arm)
					worst = max(worst, math.Abs(got-want[1]))
					if !(math.Abs(got-want[1]) < 1e-3) {
						t.Errorf("arm %d: bound %.6f, want %.6f", arm, got, want[1])
					}
				}
				t.Logf("largest error %.1e", worst)
			})
		}
	}
}

// drawArm returns an arm that forgets its first state quickly (the paper's),
// slowly, barely or, with d = 1, only by clipping.
func drawArm(rng *rand.Rand, kind int) Arm {
	u := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	switch k1, k2 := u(0.1, 2), u(0.1, 2); kind % 4 {
	case 0:
		return NewArm(Dynamics{u(0.5, 1), u(0.5, 1), -u(0.1, 2) - k1, u(0.1, 2) - k2, k1, k2})
	case 1:
		return NewArm(Dynamics{u(0.9, 1), u(0.9, 1), u(-0.5, -0.1), u(0.1, 0.5), u(0.02, 0.2), u(-0.2, -0.02)})
	case 2:
		return NewArm(Dynamics{u(0.98, 1), u(0.98, 1), u(-0.03, 0), u(0, 0.03), u(0, 0.02), u(-0.005, 0.005)})
	default:
		return NewArm(Dynamics{1, 1, u(-0.1, 0), u(0, 0.1), u(0, 0.05), u(-0.05, 0)})
	}
}

func pick[T any](rng *rand.Rand, from ...T) T { return from[rng.IntN(len(from))] }

func drawRadius(rng *rand.Rand) Radius {
	return pick(rng, tuned(1), tuned(0.2), tuned(0.2), tuned(0.05), Radius{Exploration: 0.5, Eta: 0.1},
		Radius{Exploration: 0.001, Theory: true, Lp: 3, Sigma: 0.5})
}

// withNoise gives an arm Gaussian outcomes, or Bernoulli ones if sigma is 0.
func withNoise(arm Arm, sigma float64, truth ...float64) *subject {
	if sigma == 0 {
		return &subject{arm.Model(Bernoulli{}), truth, coin}
	}
	return &subject{arm.Model(Gaussian{sigma}), truth, normal(sigma)}
}

// differenceFromPlain plays a subject now and then, with a bound in every round, and compares the last with the
// plain solver's. It describes a difference of 10⁻³ or more, and else returns "".
func differenceFromPlain(rng *rand.Rand, s *subject, radius Radius, rounds int) string {
	own := NewModelEstimator([]Model{s.Model}, radius)
	plain := NewPlainEstimator([]Model{s.Model}, radius)
	rate := pick(rng, 0.2, 0.5, 1)
	for round := range rounds {
		var played []int
		own.UpperBound(0)
		if round == rounds/2 || rng.Float64() < rate {
			played = []int{0}
			outcome := s.outcome(rng)
			own.Observe(0, outcome)
			plain.Observe(0, outcome)
		}
		own.Advance(played)
		plain.Advance(played)
		s.move(played != nil)
	}
	got := own.UpperBound(0)
	want := plain.UpperBound(0)
	if math.Abs(got-want) < 1e-3 {
		return ""
	}
	return fmt.Sprintf("got %.5f, plain %.5f after %d rounds of %+v with %+v", got, want, rounds, s.Model, radius)
}

// armsPerDifference allows for the plain solver, whose search now and then misses the best point.
// It allows no difference among the default number of arms.
const armsPerDifference = 200

// compareOnRandomArms lists each seed's difference, and fails if there are too many.
func compareOnRandomArms(t *testing.T, difference func(seed int) string) {
	differences := make([]string, *randomArms)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for seed := range differences {
		group.Go(func() error {
			differences[seed] = difference(seed)
			return nil
		})
	}
	_ = group.Wait() // none fails

	count := 0
	for seed, text := range differences {
		if text != "" {
			count++
			t.Logf("seed %d: %s", seed, text)
		}
	}
	t.Logf("%d of %d arms differ", count, *randomArms)
	if allowed := *randomArms / armsPerDifference; count > allowed {
		t.Errorf("at most %d may", allowed)
	}
}

func TestFastSolverMatchesPlainOnRandomArms(t *testing.T) {
	compareOnRandomArms(t, func(seed int) string {
		rng := rand.New(rand.NewPCG(1, uint64(seed)))
		arm := drawArm(rng, seed)
		arm.Steepness = pick(rng, 1, 1, 1, 0.5, 4.0)
		arm.Theta = pick(rng, arm.Theta, arm.Theta, Interval{-3, 2}, Interval{0.3, 0.6}, Interval{0.5, 0.5})
		arm.B0 = pick(rng, arm.B0, arm.B0, arm.B0, Interval{0.2, 0.5}, Interval{})
		s := withNoise(arm, pick(rng, 0, 0, 0, 0.05, 0.25, 1), arm.Theta.Min+arm.Theta.Width()*rng.Float64(), rng.Float64(), rng.Float64())
		if constant := pick(rng, -1, -1, -1, -1, 0, 1.0); constant >= 0 {
			s.draw = func(*rand.Rand, float64) float64 { return constant }
		}
		return differenceFromPlain(rng, s, drawRadius(rng), pick(rng, 1, 2, 5, 12, 30, 80))
	})
}

func TestWarmSolverMatchesPlainOnRandomModels(t *testing.T) {
	compareOnRandomArms(t, func(seed int) string {
		rng := rand.New(rand.NewPCG(6, uint64(seed)))
		s := drawSubject(rng, modelKinds[seed%len(modelKinds)])
		return differenceFromPlain(rng, s, drawRadius(rng), pick(rng, 2, 5, 12, 30, 80))
	})
}

// play runs COBRAH-SB on the subjects, and calls each before a round is played.
func play(rng *rand.Rand, subjects []*subject, radius Radius, budget, rounds int, each func(e *Estimator, chosen []int)) {
	all := make([]int, len(subjects))
	models := make([]Model, len(subjects))
	scores := make([]float64, len(subjects))
	for i, s := range subjects {
		all[i], models[i] = i, s.Model
	}
	e := NewModelEstimator(models, radius)
	var selector topk.Selector
	for range rounds {
		e.Rank(scores, all, budget)
		chosen := slices.Clone(selector.Select(scores, budget, rng))
		each(e, chosen)
		for _, i := range chosen {
			e.Observe(i, subjects[i].outcome(rng))
		}
		e.Advance(chosen)
		for i, s := range subjects {
			s.move(slices.Contains(chosen, i))
		}
	}
}

// drawCohort returns n arms of a kind of [drawArm], with the noise of [withNoise].
func drawCohort(rng *rand.Rand, n, kind int, steepness, sigma float64) (subjects []*subject) {
	for range n {
		arm := drawArm(rng, kind)
		arm.Steepness = steepness
		subjects = append(subjects, withNoise(arm, sigma, rng.Float64(), rng.Float64(), rng.Float64()))
	}
	return subjects
}

func TestSkippedSolvesChangeNoChoice(t *testing.T) {
	for _, c := range []struct {
		kind, rounds                  int
		steepness, exploration, sigma float64
	}{
		{0, 2000, 1, 1, 0}, {0, 600, 1, 0.2, 0}, {0, 600, 4, 1, 0}, {0, 200, 8, 1, 0}, {1, 600, 1, 1, 0}, {1, 300, 4, 0.2, 0}, {2, 60, 1, 0.2, 0}, {3, 60, 1, 0.5, 0},
		{1, 900, 1, 0.2, 0}, {2, 400, 1, 1, 0}, {2, 300, 0.5, 0.2, 0}, {3, 300, 1, 1, 0},
		{0, 2000, 1, 1, 0.25}, {0, 600, 1, 0.2, 1}, {0, 600, 4, 1, 0.05}, {1, 150, 1, 1, 0.25},
	} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(2, uint64(c.rounds)))
			arms := drawCohort(rng, 15, c.kind, c.steepness, c.sigma)
			round := 0
			play(rng, arms, tuned(c.exploration), 4, c.rounds, func(e *Estimator, chosen []int) {
				round++
				s := e.solver.(*fast.Solver)
				worstIn, bestOut := 1.0, 0.0
				for arm := range arms {
					var brackets [1]problem.Interval
					s.Bracket([]int{arm}, brackets[:])
					b := brackets[0]
					bound := numeric.Sigmoid(s.SolveAfresh(arm))
					if bound < numeric.Sigmoid(b.Min)-3e-4 || bound > numeric.Sigmoid(b.Max)+3e-4 {
						t.Fatalf("round %d, arm %d: bound %.5f is outside its bracket, %.5f to %.5f", round, arm, bound, numeric.Sigmoid(b.Min), numeric.Sigmoid(b.Max))
					}
					if slices.Contains(chosen, arm) {
						worstIn = min(worstIn, bound)
					} else {
						bestOut = max(bestOut, bound)
					}
				}
				if len(chosen) != 4 || bestOut > worstIn+5e-4 {
					t.Fatalf("round %d: chose %v, with a bound of %.5f, over one of %.5f", round, chosen, worstIn, bestOut)
				}
			})
		})
	}
}

func TestEvidenceStopsGrowingOnThePapersArms(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	var kept []int
	play(rng, drawCohort(rng, 100, 0, 1, 0), tuned(1), 20, 2000, func(e *Estimator, _ []int) {
		kept = append(kept, e.solver.(*fast.Solver).Unfolded())
	})
	if kept[200] == 0 || kept[1999] != kept[200] {
		t.Errorf("%d outcomes kept one by one after 200 rounds, and %d after 2000", kept[200], kept[1999])
	}
}

// BenchmarkRound reports a round's cost for 100 arms, and how the second half of
// the horizon compares with the first.
func BenchmarkRound(b *testing.B) {
	for kind, name := range []string{"paper", "slow", "barely-forgets", "gaussian"} {
		b.Run(name, func(b *testing.B) {
			rounds := []int{4000, 4000, 400, 4000}[kind]
			rng := rand.New(rand.NewPCG(4, 4))
			var halves [2]float64
			for b.Loop() {
				arms := drawCohort(rng, 100, kind%3, 1, []float64{0, 0, 0, 0.25}[kind])
				last := b.Elapsed()
				round := 0
				play(rng, arms, tuned(1), 20, rounds, func(*Estimator, []int) {
					round++
					if round%(rounds/2) == 0 {
						halves[round/rounds] += float64(b.Elapsed() - last)
						last = b.Elapsed()
					}
				})
			}
			b.ReportMetric((halves[0]+halves[1])/float64(b.N*rounds)/1e3, "µs/round")
			b.ReportMetric(halves[1]/halves[0], "late/early")
		})
	}
}

// BenchmarkModel reports a round's cost for 100 arms over 300 rounds with the warm solver, and how many times that the
// plain one would take. The plain one is timed on a sample, and needs a new estimate for a fifth of its bounds.
func BenchmarkModel(b *testing.B) {
	for _, kind := range modelKinds {
		b.Run(kind, func(b *testing.B) {
			rng := rand.New(rand.NewPCG(7, 7))
			var sampling, plainCost time.Duration
			for b.Loop() {
				subjects := make([]*subject, 100)
				for i := range subjects {
					subjects[i] = drawSubject(rng, kind)
				}
				play(rng, subjects, tuned(1), 20, 300, func(e *Estimator, _ []int) {
					h := e.solver.(*warm.Solver).Histories[rng.IntN(100)]
					var solver plain.Solver
					start := time.Now()
					solver.Estimate(&h)
					estimating := time.Since(start)
					solver.UpperBound(&h, problem.Radius(tuned(1)))
					sampling += time.Since(start)
					plainCost += 100*time.Since(start) - 80*estimating
				})
			}
			warmCost := b.Elapsed() - sampling
			b.ReportMetric(warmCost.Seconds()*1e3/float64(b.N*300), "ms/round")
			b.ReportMetric(float64(plainCost)/float64(warmCost), "x-plain")
		})
	}
}
