package markov

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// ErrNotIndexable marks an arm that has no Whittle indices.
var ErrNotIndexable = errors.New("not indexable")

// Indices returns each state's Whittle index: the price of a play below which it
// is best to play in that state, and above which to rest. A later round counts
// discount times as much as the one before it, and a discount of 1 asks for the
// average reward. The cost is O(S³) for S states.
//
// If some state has no such price, the error wraps [ErrNotIndexable].
//
// Where a policy splits the arm into several closed classes, the index for average
// reward is the limit as the discount goes to 1. It is infinite in a state where
// the action decides the arm's reward for ever.
func (a *Arm) Indices(discount float64) ([]float64, error) {
	if !(discount >= 0 && discount <= 1) {
		return nil, fmt.Errorf("the discount is %v; it must be from 0 to 1", discount)
	}
	indices, err := sweep(a, discount)
	if !errors.Is(err, errDegenerate) || discount < 1 {
		return indices, err
	}
	// Near 1, a finite index is linear in 1 − discount, and an infinite one grows as its inverse.
	const gap = 1e-7
	near, err := sweep(a, 1-gap)
	if err != nil {
		return nil, err
	}
	far, err := sweep(a, 1-2*gap)
	scale := a.scale()
	for s := range far {
		if math.Abs(near[s]) > 1.9*math.Abs(far[s]) && math.Abs(near[s]) > 1e-3*scale {
			far[s] = math.Copysign(math.Inf(1), near[s])
		} else {
			far[s] = snap(2*near[s]-far[s], gap*scale)
		}
	}
	return far, err
}

var errDegenerate = errors.New("the arm's equations are too near singular to solve")

// tableau is the advantage of playing over resting in each state, gain − λ·work,
// when later rounds follow a policy and a play costs λ. It is the algorithm of
// Gast, Gaujal and Khun (2023), "Testing indexability and computing Whittle and
// Gittins index in subcubic time", in its cubic form.
type tableau struct {
	playing    []bool // the policy
	gain, work []float64
	// effect[j][i] is what a unit more reward in state j adds to the advantage in
	// state i. It is nil once state j is settled.
	effect [][]float64
	// singular is the least pivot that counts as one. Below 1, a discount keeps all pivots above 0.
	singular float64
}

// newTableau is for the policy that always plays. With A = I − βP₁ and
// Δ = β(P₁ − P₀), effect is (ΔA⁻¹)ᵀ. Values count only by their differences, so
// the first is fixed at 0, and the reward a round takes its place as an unknown.
func newTableau(a *Arm, discount float64) (*tableau, error) {
	n := a.States()
	numbers := make([]float64, 2*n*n+2*n)
	system, effect := blas64.General{Rows: n, Cols: n, Stride: n, Data: numbers[:n*n]}, blas64.General{Rows: n, Cols: n, Stride: n, Data: numbers[n*n : 2*n*n]}
	for i := range n {
		play, rest := a.Transitions[Play][i], a.Transitions[Rest][i]
		system.Data[i*n+i] = 1
		for j := 1; j < n; j++ {
			system.Data[j*n+i] -= discount * play[j]
			effect.Data[j*n+i] = discount * (play[j] - rest[j])
		}
		system.Data[i] = 1
	}
	t := &tableau{playing: slices.Repeat([]bool{true}, n), gain: numbers[2*n*n:][:n], work: numbers[2*n*n+n:], effect: make([][]float64, n)}
	if discount == 1 {
		t.singular = 1e-9
	}
	pivots := make([]int, n)
	lapack64.Getrf(system, pivots)
	for i := range n {
		if math.Abs(system.Data[i*n+i]) <= t.singular {
			return nil, errDegenerate
		}
	}
	lapack64.Getrs(blas.NoTrans, system, effect, pivots)
	floats.SubTo(t.gain, a.Rewards[Play], a.Rewards[Rest])
	for j := range n {
		t.effect[j], t.work[j] = effect.Data[j*n:][:n], 1 // a price on every play shifts all values alike
		floats.AddScaled(t.gain, a.Rewards[Play][j]-a.Rewards[Play][0], t.effect[j])
	}
	return t, nil
}

// flip changes the policy's action in one state, by the Sherman–Morrison formula.
func (t *tableau) flip(s int) error {
	own, sign := t.effect[s], -1.0
	if t.playing[s] {
		sign = 1
	}
	pivot := 1 + sign*own[s]
	if !(pivot > t.singular) {
		return errDegenerate
	}
	floats.Scale(1/pivot, own)
	for j, other := range t.effect {
		if j != s && other != nil && other[s] != 0 {
			floats.AddScaled(other, -sign*other[s], own)
		}
	}
	floats.AddScaled(t.gain, -sign*t.gain[s], own)
	floats.AddScaled(t.work, -sign*t.work[s], own)
	t.playing[s] = !t.playing[s]
	return nil
}

// flat is the slope below which an advantage does not depend on the price.
const flat = 1e-11

// next returns the state with the given action that is first to prefer the other
// as the price rises, and that price. The state is −1 if there is none.
func (t *tableau) next(playing bool) (state int, price float64) {
	state, price = -1, math.Inf(1)
	for s, work := range t.work {
		if t.playing[s] == playing && (playing && work > flat || !playing && work < -flat) && t.gain[s]/work < price {
			state, price = s, t.gain[s]/work
		}
	}
	return state, price
}

// sweep raises the price from −∞, where playing is best everywhere, and follows the
// best policy. The arm is indexable if no state that has gone to rest ever comes back.
func sweep(a *Arm, discount float64) ([]float64, error) {
	t, err := newTableau(a, discount)
	if err != nil {
		return nil, err
	}
	n, scale := a.States(), a.scale()
	indices, price := make([]float64, n), math.Inf(-1)
	same := func(x, y float64) bool { return math.Abs(x-y) <= 1e-9*(scale+math.Abs(x)) }
	for flips := 0; slices.Contains(t.playing, true); flips++ {
		s, at := t.next(true)
		if back, when := t.next(false); back >= 0 && when < at {
			switch {
			case t.effect[back] != nil && same(indices[back], max(when, price)): // it only tied, and left too soon
				s, at = back, price
			case s < 0 || t.gain[back]-at*t.work[back] > tolerance*(scale+math.Abs(at)):
				return nil, fmt.Errorf("%w: in state %d resting is best at a price of %.4g for a play, but playing above %.4g", ErrNotIndexable, back, indices[back], when)
			}
		}
		if s < 0 || flips > 10*n || discount == 1 && t.undecided(scale) {
			return nil, errDegenerate
		}
		price = max(price, at)
		for j, playing := range t.playing {
			if !playing && t.effect[j] != nil && !same(indices[j], price) {
				t.effect[j] = nil
			}
		}
		if indices[s] = snap(price, 1e-12*scale); t.flip(s) != nil {
			return nil, errDegenerate
		}
	}
	return indices, nil
}

// tolerance is the advantage, relative to the rewards, that is too small to count against indexability.
const tolerance = 1e-6

// undecided reports whether, in a state that still plays, the average reward is
// the same for both actions at every price.
func (t *tableau) undecided(scale float64) bool {
	for s, work := range t.work {
		if t.playing[s] && math.Abs(work) <= flat && math.Abs(t.gain[s]) <= flat*scale {
			return true
		}
	}
	return false
}
