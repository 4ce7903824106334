package markov

import (
	"encoding/binary"
	"math"

	"cobrah/internal/numeric"
	"cobrah/internal/oracle"
	model "cobrah/markov"
	"cobrah/sdk"
)

// environment is one run.
type environment struct {
	*sdk.Episode
	alwaysSeen bool // or else a state is seen only when its arm is played
	hidden     bool // whether the transitions are kept from the policy
	costs      []int
	population

	hiddenFeatures sdk.Columns

	actions  []uint8 // of the round at hand
	outcomes []sdk.Outcome
	totals   []float64 // of each arm's outcomes so far, seen or not

	// These are nil until the oracle is asked.
	followed *model.Cohort
	oracle   func(roundsLeft int) [][]float64
}

func newEnvironment(episode *sdk.Episode, p problem, hidden bool) *environment {
	e := &environment{
		Episode:    episode,
		alwaysSeen: !p.seenWhenPlayed,
		hidden:     hidden,
		costs:      p.costs(),
		population: p.draw(episode.Rand, p.arms),
		actions:    make([]uint8, p.arms),
		totals:     make([]float64, p.arms),
	}
	if p.hidesFeatures {
		e.hiddenFeatures = e.features
		e.features = nil
	}
	return e
}

// cohort returns the arms as a policy that is told them would follow them, from their states now.
func (e *environment) cohort() *model.Cohort {
	return model.NewActionCohort(e.arms, e.costs, e.states, e.alwaysSeen)
}

func (*environment) Known() sdk.Knowledge { return sdk.Knowledge{} }

func (e *environment) Features() sdk.Columns { return e.features }

func (e *environment) HiddenFeatures() sdk.Columns { return e.hiddenFeatures }

func (e *environment) OutcomeTotals() []float64 { return e.totals }

func (e *environment) States() []int { return e.states }

func (e *environment) ActionChains() []*sdk.ActionChain {
	if e.hidden {
		return rewardsOnly(e.arms)
	}
	chains := make([]*sdk.ActionChain, len(e.arms))
	for i, arm := range e.arms {
		chains[i] = (*sdk.ActionChain)(arm)
	}
	return chains
}

// rewardsOnly returns chains with no transitions. Arms share one if their rewards are equal, as it would give
// something away to say which of them move alike.
func rewardsOnly(arms []*model.ActionArm) []*sdk.ActionChain {
	chains := make([]*sdk.ActionChain, len(arms))
	byRewards := map[string]*sdk.ActionChain{}
	var key []byte
	for i, arm := range arms {
		key = key[:0]
		for _, rewards := range arm.Rewards {
			for _, reward := range rewards {
				key = binary.LittleEndian.AppendUint64(key, math.Float64bits(reward))
			}
		}
		if byRewards[string(key)] == nil {
			byRewards[string(key)] = &sdk.ActionChain{Rewards: arm.Rewards}
		}
		chains[i] = byRewards[string(key)]
	}
	return chains
}

func (e *environment) Step(t int, played []int) sdk.Result {
	// The oracle sees what a policy does: the states in which arms are played, or else all states after the move.
	if e.oracle != nil && !e.alwaysSeen {
		e.followed.ObserveActions(played, e.playOf, e.states)
	}

	// With the actions in an array, the next loop has no branch on who is played, and fetches many chains at once.
	clear(e.actions)
	for _, arm := range played {
		e.actions[arm] = uint8(e.playOf(arm))
	}

	total := 0.0
	outcomes := e.outcomes[:0]
	for i, arm := range e.arms {
		action := int(e.actions[i])
		state := e.states[i]
		reward := arm.Rewards[action][state]
		total += reward
		e.totals[i] += reward
		if e.alwaysSeen || action != model.Rest {
			outcomes = append(outcomes, sdk.Outcome{Arm: i, Value: reward})
		}
		e.states[i] = nextState(arm.Transitions[action][state], e.Luck(i, t))
	}
	e.outcomes = outcomes

	if e.oracle != nil && e.alwaysSeen {
		e.followed.ObserveActions(played, e.playOf, e.states)
	}
	return sdk.Result{Outcomes: outcomes, Reward: total, Expected: total} // the states fix the reward
}

// playOf returns the action of an arm that is played. With one kind of play, that needs no search.
func (e *environment) playOf(arm int) int {
	if len(e.costs) == restAndPlay {
		return model.Play
	}
	return e.Action(arm)
}

// nextState returns the state whose share of the unit interval holds luck.
func nextState(probabilities []float64, luck float64) (state int) {
	for _, probability := range probabilities[:len(probabilities)-1] {
		luck -= probability
		state += numeric.IndicatorInt(luck >= 0) // a branch here could not be predicted
	}
	for probabilities[state] == 0 { // the row's sum was rounded down
		state--
	}
	return state
}

func (e *environment) Oracle(t int) []int { return e.OracleChoice(t).Arms }

func (e *environment) OracleChoice(t int) sdk.Choice {
	if e.oracle == nil {
		e.followed = e.cohort()
		e.oracle = oracle.Gains(e.followed, e.Budget, e.Horizon)
	}
	return e.Best(e.oracle(e.Horizon - t + 1))
}
