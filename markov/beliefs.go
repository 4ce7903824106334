package markov

// An arm that is seen only when played is a fully seen arm whose states are beliefs (Liu and Zhao, 2010; Mate et al.,
// 2020). A belief ω gives the probability of each of the arm's own states:
//
//	a rest pays ω·r₀, and leads to the belief ω·P₀
//	a play pays ω·r₁, finds state s with the probability ω(s), and then leads to row s of P₁
//
// So the beliefs form one sequence for the first state, and one for each kind of play and state that it can find.
// A sequence ends where it meets a belief that is known already, to within a grid, or else it is cut off.

import (
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// beliefGrid is the grid on which a policy's beliefs are merged: a digit finer than indices are printed.
	beliefGrid = 1e-7
	// endSteps is how many steps of the grid apart two sequences may end, and be taken to have one limit. It is
	// empirical, and TestBeliefIndicesForAverageRewardAreTheLimitOfDiscountedOnes guards it.
	endSteps = 10000
	// slowestForgetting is the most of their distance that two such ends may keep over a rest. An arm that stands
	// still at rest keeps all of it, but for rounding.
	slowestForgetting = 0.999
	// roundingGrid merges only beliefs that differ by rounding.
	roundingGrid = 1e-14
	// maxBeliefs is about how many beliefs a policy follows for an arm. Their indices cost the cube of that.
	maxBeliefs = 600
	// boundBeliefs is about how many follow the plays of an arm in the bound. Fewer only loosen it.
	boundBeliefs = 500
	// shortestSequence is the length that every sequence is allowed, however many states the arm has.
	shortestSequence = 2
)

// cutOff stands for the belief after the last of a sequence that was cut off.
const cutOff = -1

// Beliefs is what can be known of an arm that is seen only when played. A belief
// gives the probability of each of the arm's states. After a play in state s it is row
// s of P₁, and each rest multiplies it by P₀. Belief 0 is the first state, known
// for certain.
type Beliefs struct {
	source        *ActionArm
	probabilities [][]float64 // the probability of each of the arm's states, under each belief
	afterPlay     [][]int     // the belief after each kind of play, by the state that it found
	afterRest     []int       // the belief that follows each belief at rest

	grid    float64
	numbers map[string]int // the number of each belief, by its point on the grid
}

// Beliefs returns the belief chain of an arm that starts in the given state (Liu
// and Zhao, 2010; Mate et al., 2020). Beliefs that agree to seven decimals are
// taken for one, which ends the chain when resting changes no more; beside a huge
// reward they must agree to more. An arm that forgets too slowly for that is cut
// off at about 600 beliefs, and the last of each sequence then follows itself.
func (a *Arm) Beliefs(first int) *Beliefs { return a.actionArm().beliefsOnGrid(first, beliefGrid) }

// playRows counts the pairs of a play and a state, each of which starts a sequence.
func (a *ActionArm) playRows() int { return (len(a.Rewards) - 1) * a.States() }

func (a *ActionArm) beliefsOnGrid(first int, grid float64) *Beliefs {
	sequences := a.playRows() + 1
	b := newBeliefs(a, first, grid, max(shortestSequence, maxBeliefs/sequences))
	for belief, next := range b.afterRest {
		if next == cutOff {
			b.afterRest[belief] = belief
		}
	}
	b.numbers = nil // no more are added
	return b
}

// optimisticBeliefs returns a belief chain on which no policy earns less than on the arm. Beliefs are merged only
// where they differ by rounding. Where a sequence is cut off the policy is shown the state for nothing, which cannot
// harm it.
func (a *ActionArm) optimisticBeliefs(first, horizon int) *sparseArm {
	length := min(horizon, max(shortestSequence, boundBeliefs/a.playRows()))
	b := newBeliefs(a, first, roundingGrid, length)
	shown := make([]int, a.States())
	for state := range shown {
		shown[state] = b.addSequence(b.certainOf(state), length)
	}
	return b.sparse(shown)
}

// Arm returns the arm whose states are the beliefs. It is seen always, and its
// rewards are expected ones.
func (b *Beliefs) Arm() *Arm { return b.dense().onePlay() }

func (b *Beliefs) dense() *ActionArm {
	arm := b.sparse(nil).dense()
	b.joinEnds(arm)
	return arm
}

// joinEnds makes the sequences that tend to one limit rest at one belief in the end.
//
// Each stops just short of the limit, at a belief that follows itself. Left apart, those would pay slightly different
// rewards for ever, and for average reward a play that leads from one to another would be worth any price.
func (b *Beliefs) joinEnds(arm *ActionArm) {
	var ends []int
	for belief, next := range b.afterRest {
		if next != belief {
			continue
		}
		near := slices.IndexFunc(ends, func(end int) bool { return b.haveOneLimit(end, belief) })
		if near < 0 {
			ends = append(ends, belief)
			continue
		}
		row := arm.Transitions[Rest][belief]
		row[belief] = 0
		row[ends[near]] = 1
	}
}

// haveOneLimit reports whether two beliefs are near each other, and a rest brings them nearer still.
func (b *Beliefs) haveOneLimit(one, other int) bool {
	now := floats.Distance(b.probabilities[one], b.probabilities[other], 1)
	if now > endSteps*b.grid {
		return false
	}
	next := floats.Distance(b.rested(b.probabilities[one]), b.rested(b.probabilities[other]), 1)
	return next < slowestForgetting*now
}

// Since returns the beliefs of the rounds after a play that found a state, for as long as
// each is new. They are states of [Beliefs.Arm].
func (b *Beliefs) Since(state int) (beliefs []int) {
	belief := b.afterPlay[Play][state]
	for !slices.Contains(beliefs, belief) {
		beliefs = append(beliefs, belief)
		belief = b.afterRest[belief]
	}
	return beliefs
}

// newBeliefs follows each sequence for up to length new beliefs.
func newBeliefs(arm *ActionArm, first int, grid float64, length int) *Beliefs {
	b := &Beliefs{source: arm, grid: arm.refineGrid(grid), numbers: map[string]int{}}
	b.addSequence(b.certainOf(first), length)
	b.afterPlay = make([][]int, len(arm.Transitions))
	for action := Play; action < len(arm.Transitions); action++ {
		for _, row := range arm.Transitions[action] {
			b.afterPlay[action] = append(b.afterPlay[action], b.addSequence(row, length))
		}
	}
	return b
}

// addSequence adds a belief and those that follow it at rest, up to length new ones, and returns its number.
func (b *Beliefs) addSequence(probabilities []float64, length int) int {
	point := b.gridPoint(probabilities)
	if number, known := b.numbers[point]; known {
		return number
	}
	if length == 0 {
		return cutOff
	}

	number := len(b.probabilities)
	b.numbers[point] = number
	b.probabilities = append(b.probabilities, probabilities)
	b.afterRest = append(b.afterRest, cutOff)

	// The call grows afterRest, so it must come before the indexing.
	next := b.addSequence(b.rested(probabilities), length-1)
	b.afterRest[number] = next
	return number
}

// gridPoint returns a key that is the same for beliefs that round to the same point of the grid.
func (b *Beliefs) gridPoint(probabilities []float64) string {
	key := make([]byte, 0, 8*len(probabilities))
	for _, probability := range probabilities {
		steps := math.Abs(math.Round(probability / b.grid)) // −0 has other bits than 0
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(steps))
	}
	return string(key)
}

// certainOf returns the belief that is certain of a state.
func (b *Beliefs) certainOf(state int) []float64 {
	probabilities := make([]float64, b.source.States())
	probabilities[state] = 1
	return probabilities
}

// rested returns ω·P₀.
func (b *Beliefs) rested(probabilities []float64) []float64 {
	next := make([]float64, len(probabilities))
	for state, probability := range probabilities {
		floats.AddScaled(next, probability, b.source.Transitions[Rest][state])
	}
	return next
}

// sparse returns the arm whose states are the beliefs. A rest at the end of a sequence that was cut off shows the
// state s, and leads to the belief shown[s]. Without such an end, shown may be nil.
func (b *Beliefs) sparse(shown []int) *sparseArm {
	transitionsEach := 1 + b.source.playRows() // a rest has one, unless it is cut off
	arm := newSparseArm(len(b.source.Rewards), len(b.probabilities), len(b.probabilities)*transitionsEach)
	for belief, probabilities := range b.probabilities {
		if next := b.afterRest[belief]; next != cutOff {
			arm.addTransition(next, 1)
		} else {
			for state, probability := range b.rested(probabilities) {
				arm.addTransition(shown[state], probability)
			}
		}
		arm.endRow(floats.Dot(probabilities, b.source.Rewards[Rest]))

		for action := Play; action < arm.actions; action++ {
			for state, probability := range probabilities {
				arm.addTransition(b.afterPlay[action][state], probability)
			}
			arm.endRow(floats.Dot(probabilities, b.source.Rewards[action]))
		}
	}
	return arm
}
