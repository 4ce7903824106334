package rogue

import (
	"math"
	"math/rand/v2"
	"testing"

	"cobrah/internal/numeric"
)

// moody is a reader whose mean drops at once when they are tired enough.
type moody struct{ reader }

func (moody) Mean(_ float64, x []float64) float64 { return numeric.Sigmoid(x[1] - 2*math.Round(x[0])) }

func TestAModelThatJumpsGetsThePlainSolver(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	e := NewPlainEstimator([]Model{moody{reader{kept: 0.8}}}, tuned(0.2))
	for round := range 8 {
		if got, want := e.solver.Narrow(0).Min, e.UpperBound(0); got != want {
			t.Errorf("after %d rounds it ranks by %v, and the plain bound is %v", round, got, want)
		}
		e.Observe(0, coin(rng, 0.4))
		e.Advance([]int{0})
	}
}

// regular is a customer who spends more, and regains interest in every round.
type regular struct{ customer }

func (regular) Box() []Interval { return []Interval{{0, 500}, {0.2, 1}} }
func (regular) Next(_ float64, x []float64, played bool) {
	if played {
		x[0] *= 0.6
	}
	x[0] = min(1, x[0]+0.1)
}

// With these seeds the highest peak is on a kink, and every search nears it from outside the region.
func TestPeaksOnKinksAreFound(t *testing.T) {
	for _, seed := range []uint64{93, 94} {
		rng, model := rand.New(rand.NewPCG(8, seed)), regular{customer{Gaussian: Gaussian{50}}}
		s := subject{model, []float64{500 * rng.Float64(), 0.2 + 0.8*rng.Float64()}, normal(50)}
		e := NewPlainEstimator([]Model{model}, pick(rng, tuned(1), tuned(0.2)))
		for range pick(rng, 3, 12, 40) {
			var played []int
			e.solver.Narrow(0)
			if rng.Float64() < 0.5 {
				played = []int{0}
				e.Observe(0, s.outcome(rng))
			}
			e.Advance(played)
			s.move(played != nil)
		}
		if got, want := e.solver.Narrow(0).Min, e.UpperBound(0); !(math.Abs(got-want) < 0.05) {
			t.Errorf("seed %d: got %.3f, plain %.3f", seed, got, want)
		}
	}
}
