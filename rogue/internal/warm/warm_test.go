package warm

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"cobrah/rogue/internal/problem"
)

// halving has a state that halves in each round, a mean that is a function of θ + x, and an outcome of variance 1.
type halving struct {
	problem.Model
	link func(float64) float64
}

func (halving) Next(_ float64, x []float64, _ bool)       { x[0] /= 2 }
func (m halving) Mean(theta float64, x []float64) float64 { return m.link(theta + x[0]) }
func (halving) Variance(float64) float64                  { return 1 }

var unitSquare = []interval{{Min: 0, Max: 1}, {Min: 0, Max: 1}}

// twoOutcomes is a history with an outcome in each of two rounds.
func twoOutcomes(link func(float64) float64) *problem.History {
	return &problem.History{
		Model:    halving{link: link},
		Played:   []bool{true, true},
		Rounds:   []int{0, 1},
		Outcomes: []float64{0, 0},
	}
}

func TestDifferencesGiveTheFisherInformation(t *testing.T) {
	var d differences
	d.moveTo(twoOutcomes(math.Abs), unitSquare, []float64{0.3, 1})

	// The outcomes' derivatives are (1, 1) and (1, ½).
	if want := []float64{2, 1.5, 1.5, 1.25}; !floats.EqualApprox(d.hessian, want, 1e-6) {
		t.Errorf("the information is %v, want %v", d.hessian, want)
	}
	if got := d.comingSlope(1); math.Abs(got-0.25) > 1e-6 || !d.remembersFirstState() {
		t.Errorf("the coming mean has the slope %v in the first state, want 0.25", got)
	}
}

func TestAScanTellsAJumpFromAKink(t *testing.T) {
	kink := func(u float64) float64 { return max(u, 0.7) }
	for jumps, link := range map[bool]func(float64) float64{false: kink, true: math.Round} {
		h := twoOutcomes(link)
		scan := newGridScan(h, unitSquare, problem.Grid(unitSquare, scanPoints))
		if got := scan.findsJump(h); got != jumps {
			t.Errorf("found a jump: %v, want %v", got, jumps)
		}
	}
}

func TestTheMeritFunctionChargesForLeavingTheRegion(t *testing.T) {
	from := &proposedStep{value: 1, multiplier: 2}
	if (&proposedStep{value: 1.2, violation: 0.1}).betterThan(from) {
		t.Error("a gain that only the violation bought was accepted")
	}
	if !(&proposedStep{value: 1.4, violation: 0.1}).betterThan(from) {
		t.Error("a gain above the penalty was rejected")
	}
}
