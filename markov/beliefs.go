package markov

import (
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Beliefs is what can be known of an arm that is seen only when played. A belief
// gives the chance of each of the arm's states. After a play in state s it is row
// s of P₁, and each rest multiplies it by P₀. Belief 0 is the first state, known
// for certain.
type Beliefs struct {
	chances   [][]float64 // of the arm's states, under each belief
	afterPlay []int       // the belief after a play that found each of the arm's states
	afterRest []int       // the belief that follows each belief at rest

	source *Arm
	grid   float64
	known  map[string]int
}

// Beliefs returns the belief chain of an arm that starts in the given state (Liu
// and Zhao, 2010; Mate et al., 2020). Beliefs that agree to seven decimals are
// taken for one, which ends the chain when resting changes no more. An arm that
// forgets too slowly for that is cut off at about 600 beliefs, and the last of
// each sequence then follows itself.
func (a *Arm) Beliefs(first int) *Beliefs { return a.beliefs(first, beliefGrid) }

const beliefGrid = 1e-7

func (a *Arm) beliefs(first int, grid float64) *Beliefs {
	b := newBeliefs(a, first, grid, max(2, 600/(a.States()+1)))
	for i, next := range b.afterRest {
		if next == cutOff {
			b.afterRest[i] = i
		}
	}
	b.known = nil
	return b
}

// Arm returns the arm whose states are the beliefs. It is seen always, and its
// rewards are expected ones.
func (b *Beliefs) Arm() *Arm { return b.chain(nil).arm() }

// Since returns the beliefs of the rounds after a play that found a state, for as long as
// each is new. They are states of [Beliefs.Arm].
func (b *Beliefs) Since(state int) (beliefs []int) {
	for belief := b.afterPlay[state]; !slices.Contains(beliefs, belief); belief = b.afterRest[belief] {
		beliefs = append(beliefs, belief)
	}
	return beliefs
}

const cutOff = -1

func newBeliefs(a *Arm, first int, grid float64, depth int) *Beliefs {
	b := &Beliefs{source: a, grid: a.refineGrid(grid), known: map[string]int{}}
	b.follow(b.certain(first), depth)
	for _, row := range a.Transitions[Play] {
		b.afterPlay = append(b.afterPlay, b.follow(row, depth))
	}
	return b
}

func (b *Beliefs) certain(state int) []float64 {
	chances := make([]float64, b.source.States())
	chances[state] = 1
	return chances
}

func (b *Beliefs) rested(chances []float64) []float64 {
	next := make([]float64, len(chances))
	for s, chance := range chances {
		floats.AddScaled(next, chance, b.source.Transitions[Rest][s])
	}
	return next
}

// follow adds a belief and those that follow it at rest, up to depth new ones, and returns its number.
func (b *Beliefs) follow(chances []float64, depth int) int {
	var key []byte
	for _, chance := range chances {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(math.Abs(math.Round(chance/b.grid))))
	}
	number, known := b.known[string(key)]
	if known {
		return number
	} else if depth == 0 {
		return cutOff
	}
	number = len(b.chances)
	b.known[string(key)], b.chances, b.afterRest = number, append(b.chances, chances), append(b.afterRest, cutOff)
	next := b.follow(b.rested(chances), depth-1)
	b.afterRest[number] = next
	return number
}

// chain needs, if a belief is cut off, the belief that is certain of each state.
func (b *Beliefs) chain(certain []int) *chain {
	c := &chain{}
	for i, chances := range b.chances {
		if reward := floats.Dot(chances, b.source.Rewards[Rest]); b.afterRest[i] == cutOff {
			c.add(reward, b.rested(chances), func(s int) int { return certain[s] })
		} else {
			c.add(reward, []float64{1}, func(int) int { return b.afterRest[i] })
		}
		c.add(floats.Dot(chances, b.source.Rewards[Play]), chances, func(s int) int { return b.afterPlay[s] })
	}
	return c
}

// generous is a belief chain on which no policy earns less than on the arm.
// Beliefs are merged only where they differ by rounding, and where a sequence is
// cut off the policy is shown the state for nothing, which cannot harm it.
func (a *Arm) generous(first, horizon int) *chain {
	depth := min(horizon, max(2, 500/a.States()))
	b, certain := newBeliefs(a, first, 1e-14, depth), make([]int, a.States())
	for s := range certain {
		certain[s] = b.follow(b.certain(s), depth)
	}
	return b.chain(certain)
}
