package check

// This file holds an environment that sets host_solves to its chains, on which the host's oracle and bound rest.

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/internal/wire"
)

const (
	// chainsLevel is the p-value below which a count of moves fails. There may be thousands of counts.
	// TestOnlyArmsThatLeaveTheirChainsFail guards it.
	chainsLevel = 1e-9
	// singlePrecision is the relative error that passes a reward which was summed in single precision.
	singlePrecision = 1e-6
)

func (e *environmentChecks) hostSolves() bool {
	return e.plan.Problem(e.planned.Environment).HostSolves
}

func (e *environmentChecks) followsItsChains() error {
	if !e.hostSolves() {
		return nil
	}
	runs, err := e.sampleRuns()
	if err != nil {
		return err
	}
	return judgeChains(runs, len(e.planned.Environment.Costs()), e.planned.Environment.FullFeedback)
}

// move is an arm's way from one state that is seen to the next. The action is the one that it got in the first.
// Likely moves are counted apart from unlikely ones, so that the errors of different chains do not cancel out.
type move struct{ action, from, to, band int }

// bands is the number of equal parts into which the probabilities of moves are sorted.
const bands = 4

// moveCount is how often a move was seen, with the mean and the variance that the chains give that number.
type moveCount struct{ seen, mean, variance float64 }

// pValue is Freedman's (1975) bound on the probability of a count so far from its mean. It holds although each move
// depends on those before it:
//
//	P(|seen − mean| ≥ x) ≤ 2·exp(−x² / (2·variance + 2x/3))
func (c moveCount) pValue() float64 {
	x := math.Abs(c.seen - c.mean)
	if x == 0 {
		return 1
	}
	return 2 * math.Exp(-x*x/(2*c.variance+2*x/3))
}

// judgeChains follows each arm through its chain, and compares the moves that were seen with those that it foresees.
// Rest counts among the actions.
func judgeChains(runs []transcript, actions int, fullFeedback bool) error {
	counts := map[move]moveCount{}
	for i, run := range runs {
		chains := run.knowledge.GetChains()
		if len(chains.GetTransitions()) == 0 {
			return fmt.Errorf("replication %d has no chains with transitions", i+1)
		}
		distinct := wire.Chains(chains, actions)
		arms := make([]followedArm, len(chains.ChainOf))
		for arm, number := range chains.ChainOf {
			arms[arm] = followedArm{Chain: distinct[number], counts: counts}
			arms[arm].place(int(chains.FirstStates[arm]))
		}
		for t, round := range run.rounds {
			if err := followRound(arms, round, run.expected[t], fullFeedback); err != nil {
				return fmt.Errorf("in round %d of replication %d, %w", t+1, i+1, err)
			}
		}
	}

	inOrder := func(a, b move) int { return cmp.Or(a.action-b.action, a.from-b.from, a.to-b.to, a.band-b.band) }
	for _, m := range slices.SortedFunc(maps.Keys(counts), inOrder) {
		if count := counts[m]; count.pValue() < chainsLevel {
			return fmt.Errorf("arms that got action %d in state %d were next seen in state %d %.0f times, where the chains "+
				"foresee %.1f (of the moves that they give a probability from %v to %v)",
				m.action, m.from, m.to, count.seen, count.mean, float64(m.band)/bands, float64(m.band+1)/bands)
		}
	}
	return nil
}

// followRound takes in the states that a round shows, and checks that the chains can pay its expected reward.
func followRound(arms []followedArm, round shown, expected float64, fullFeedback bool) error {
	actionOf := make([]int, len(arms))
	for i, arm := range round.played {
		actionOf[arm] = wire.ActionAt(round.actions, i)
		if !fullFeedback && !arms[arm].see(int(round.states[i])) {
			return impossibleState(int(arm), round.states[i])
		}
	}

	var least, most, size float64
	for arm, action := range actionOf {
		low, high := arms[arm].rewardRange(action)
		least += low
		most += high
		size += max(math.Abs(low), math.Abs(high))
		arms[arm].advance(action)
		if fullFeedback && !arms[arm].see(int(round.states[arm])) {
			return impossibleState(arm, round.states[arm])
		}
	}
	if slack := singlePrecision * size; expected < least-slack || expected > most+slack {
		return fmt.Errorf("the expected reward is %.6g, and the chains pay at least %.6g and at most %.6g",
			expected, least, most)
	}
	return nil
}

func impossibleState(arm int, state uint32) error {
	return fmt.Errorf("arm %d came to state %d, which its chain rules out", arm, state)
}

// followedArm is what is known of an arm's state.
type followedArm struct {
	wire.Chain
	counts map[move]moveCount // which all arms share

	belief   []float64 // the probability of each state
	last     move      // from the state that was seen last; only its action and its start are set
	hasMoved bool      // since then
}

func (a *followedArm) place(state int) {
	a.belief = make([]float64, len(a.Rewards[0]))
	a.belief[state] = 1
	a.last = move{from: state}
	a.hasMoved = false
}

// see counts the move to a state, and reports whether the chain allows it.
func (a *followedArm) see(state int) (possible bool) {
	for to, probability := range a.belief {
		if probability == 0 {
			continue
		}
		m := a.last
		m.to = to
		m.band = min(int(probability*bands), bands-1)
		count := a.counts[m]
		count.mean += probability
		count.variance += max(0, probability*(1-probability))
		if to == state {
			count.seen++
			possible = true
		}
		a.counts[m] = count
	}
	a.place(state)
	return possible
}

func (a *followedArm) advance(action int) {
	if !a.hasMoved {
		a.last.action = action
		a.hasMoved = true
	}
	next := make([]float64, len(a.belief))
	for state, probability := range a.belief {
		if probability > 0 {
			floats.AddScaled(next, probability, a.Transitions[action][state])
		}
	}
	a.belief = next
}

// rewardRange returns the least and the most that an action pays in the states that the arm can be in.
func (a *followedArm) rewardRange(action int) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for state, probability := range a.belief {
		if probability > 0 {
			least = min(least, a.Rewards[action][state])
			most = max(most, a.Rewards[action][state])
		}
	}
	return least, most
}
