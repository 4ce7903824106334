package markov

// Whittle indices, by the algorithm of Gast, Gaujal and Khun (2023), "Testing indexability and computing Whittle and
// Gittins index in subcubic time", in its cubic form.
//
// Charge a price λ for each play. At λ = −∞ it is best to play in every state. Under a fixed policy the advantage of
// a play is gain − λ·work in each state (see tableau.go). So, as λ rises, the next state to rest is the one with the
// least gain/work, and that ratio is its index. The policy flips there, and the sweep goes on until all states rest.
// The arm is indexable if no state that has gone to rest ever comes back.

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Tolerances, relative to the size of the rewards. They are empirical, and TestIndicesMeetTheirDefinition guards them.
const (
	// zeroTolerance is how near to 0 an index or a gain must be to count as 0.
	zeroTolerance = 1e-12
	// tieTolerance is how near two prices must be to count as one.
	tieTolerance = 1e-9
	// comebackTolerance is the advantage that is too small to count against indexability. It lies above
	// [beliefGrid], or merging beliefs would make arms fail: see TestBeliefChainsOfOrdinaryArmsAreIndexable.
	comebackTolerance = 1e-6
	// leastInfinite is the least that an index near a discount of 1 must be, to be taken for an infinite one.
	leastInfinite = 1e-3
)

const (
	// discountGap is how far below 1 the discount is from which an index is extrapolated. Rounding errors grow as
	// its inverse, and the extrapolation's error as its square.
	discountGap = 1e-7
	// infiniteGrowth is how much halving that gap must raise an index that is infinite at 1. In the limit it is 2.
	infiniteGrowth = 1.9
	// penaltyJump is how many times larger than the next a reward must be, for the extrapolation to be in doubt. Such
	// a reward moves an index by about penaltyJump·discountGap of the others.
	penaltyJump = 1e4
	// limitAccuracy is the share of an index, or of an ordinary reward, that the extrapolation may then add.
	limitAccuracy = 1e-3
	// flipsPerState ends a sweep that goes round in circles among tied states. Without ties each flips once.
	flipsPerState = 10
	// indexRangeRatio is how many times larger than the rewards at stake in a state the others may be, before they are
	// kept out of its tolerances and its rounding. It costs two of the sixteen digits at most.
	indexRangeRatio = 100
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
	if discount < 0 || discount > 1 || math.IsNaN(discount) {
		return nil, fmt.Errorf("the discount is %v; it must be from 0 to 1", discount)
	}
	indices, _, err := sweepPrices(a, discount)
	if discount == 1 && errors.Is(err, errDegenerate) {
		return a.limitIndices()
	}
	return indices, err
}

// limitIndices extrapolates to a discount of 1 from two just below it. There a finite index is linear in
// 1 − discount, and an infinite one grows as its inverse.
//
// That fails if a huge penalty, paid once, buys a better average for ever. No discount that can be computed with is
// then patient enough to pay it, the index is still far from its limit, and the arm is refused.
func (a *Arm) limitIndices() ([]float64, error) {
	near, scales, err := sweepPrices(a, 1-discountGap)
	if err != nil {
		return nil, err
	}
	far, _, err := sweepPrices(a, 1-2*discountGap)
	if err != nil {
		return nil, err
	}

	ordinary := a.largestBelowGap(penaltyJump)
	indices := make([]float64, a.States())
	for s, scale := range scales {
		size := math.Abs(near[s])
		if size > infiniteGrowth*math.Abs(far[s]) && size > leastInfinite*scale {
			indices[s] = math.Copysign(math.Inf(1), near[s])
			continue
		}
		limit := 2*near[s] - far[s]
		if math.Abs(near[s]-far[s]) > limitAccuracy*(math.Abs(limit)+ordinary) {
			return nil, fmt.Errorf("rewards that differ by %.4g, beside others of %.4g, are too large for the "+
				"average-reward index of state %d; give a discount below 1", a.actionArm().rewardRange(), ordinary, s)
		}
		indices[s] = snapToZero(limit, min(discountGap*scale, limitAccuracy*ordinary))
	}
	return indices, nil
}

// sweep follows the best policy as the price rises.
type sweep struct {
	tableau
	price float64
	// For each state that rests: its index, and the size of the rewards that it was worked out from.
	indices, scales []float64

	rewardRange, smallestReward float64
	// largestTerm is the size of the largest numbers that have gone into the gains, whose rounding errors they hold.
	largestTerm float64
}

// sweepPrices returns each state's index, and the size of the rewards that its error is relative to.
func sweepPrices(arm *Arm, discount float64) (indices, scales []float64, err error) {
	n := arm.States()
	numbers := make([]float64, 2*n)
	w := sweep{
		price:          math.Inf(-1),
		indices:        numbers[:n:n],
		scales:         numbers[n:],
		rewardRange:    arm.actionArm().rewardRange(),
		smallestReward: arm.smallestReward(),
	}
	w.largestTerm = w.rewardRange
	w.tableau, err = newTableau(arm, discount)
	if err != nil {
		return nil, nil, err
	}

	for flips := 0; slices.Contains(w.playing, true); flips++ {
		if err := w.step(); err != nil {
			return nil, nil, err
		}
		if flips > flipsPerState*n {
			return nil, nil, errDegenerate
		}
	}
	return w.indices, w.scales, nil
}

// step raises the price to the next at which the best policy changes, and changes it.
func (w *sweep) step() error {
	state, price, err := w.nextToRest()
	if err != nil {
		return err
	}

	if returning, returnPrice := w.firstToLeave(Rest); returning >= 0 && returnPrice < price {
		settled := w.sensitivity[returning] == nil
		advantage := w.gain[returning] - price*w.work[returning]
		switch {
		case !settled && w.tiesWithIndex(returning, max(returnPrice, w.price)):
			// It only tied with other states, and left before its turn. So it plays again.
			state = returning
			price = w.price
		case state < 0 || advantage > comebackTolerance*(w.scaleAt(returning)+math.Abs(price)):
			return fmt.Errorf("%w: in state %d resting is best at a price of %.4g for a play, but playing above %.4g",
				ErrNotIndexable, returning, w.indices[returning], returnPrice)
		}
	}
	if state < 0 || w.discount == 1 && w.undecided() {
		return errDegenerate
	}

	w.price = max(w.price, price)
	w.dropSettledRows()
	w.scales[state] = w.scaleAt(state)
	w.indices[state] = snapToZero(w.price, zeroTolerance*w.scales[state])
	w.largestTerm = max(w.largestTerm, math.Abs(price))
	return w.flip(state)
}

// nextToRest returns the next state to rest and its price, or −1 if there is none. If the gains hold the rounding
// errors of numbers far larger than that state's, they are first worked out afresh.
func (w *sweep) nextToRest() (state int, price float64, err error) {
	for {
		state, price = w.firstToLeave(Play)
		if state < 0 || !w.hasHugeRewards() {
			return state, price, nil
		}
		size := w.scaleAt(state) + math.Abs(price)
		if w.largestTerm <= indexRangeRatio*size {
			return state, price, nil
		}
		if err := w.rebuild(state); err != nil {
			return -1, 0, err
		}
		w.largestTerm = size
		w.dropSettledRows()
	}
}

func (w *sweep) hasHugeRewards() bool { return w.rewardRange > indexRangeRatio*w.smallestReward }

// scaleAt returns the size of the rewards at stake in a state. It is the range of all the arm's rewards, unless that
// is set by some which the policy cannot meet from there.
func (w *sweep) scaleAt(state int) float64 {
	if !w.hasHugeRewards() {
		return w.rewardRange
	}
	enough := w.rewardRange / indexRangeRatio
	if paid := w.paidRange(state, enough); paid < enough {
		return max(paid, w.smallestReward)
	}
	return w.rewardRange
}

// tiesWithIndex reports whether a price counts as equal to the index of a state that rests.
func (w *sweep) tiesWithIndex(state int, price float64) bool {
	index := w.indices[state]
	return math.Abs(index-price) <= tieTolerance*(w.scales[state]+math.Abs(index))
}

// dropSettledRows drops the rows of the states whose index the price has passed, as they never flip again.
func (w *sweep) dropSettledRows() {
	for s, playing := range w.playing {
		if !playing && w.sensitivity[s] != nil && !w.tiesWithIndex(s, w.price) {
			w.sensitivity[s] = nil
		}
	}
}

// undecided reports whether, in a state that still plays, the average reward is the same for both actions at every
// price.
func (w *sweep) undecided() bool {
	for s, work := range w.work {
		if w.playing[s] && math.Abs(work) <= flatWork && math.Abs(w.gain[s]) <= flatWork*w.scaleAt(s) {
			return true
		}
	}
	return false
}
