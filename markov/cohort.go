package markov

import (
	"errors"
	"fmt"
	"slices"
)

// Cohort follows arms as a policy knows them: by their states if they are always
// seen, and else by their [Beliefs]. Arms that share a pointer share all the work on
// it. A Cohort is not safe for concurrent use.
type Cohort struct {
	costs      []int // of each action
	kinds      []kind
	kindOf     []int // for each arm
	states     []int // of each arm, or its belief
	alwaysSeen bool
}

// kind is the arms that a policy cannot tell apart, except by their states.
type kind struct {
	kindKey
	beliefs *Beliefs // nil if it is always seen
	member  int      // the first arm of the kind, for messages
	given   *Arm     // what [NewCohort] was given for it, if that made the cohort
}

type kindKey struct {
	arm   *ActionArm
	first int // the state that beliefs start from; 0 if it is always seen
}

// NewCohort starts arms in their first states. Their one play costs 1.
func NewCohort(arms []*Arm, first []int, alwaysSeen bool) *Cohort {
	distinct := map[*Arm]*ActionArm{}
	actionArms := make([]*ActionArm, len(arms))
	for i, arm := range arms {
		if distinct[arm] == nil {
			distinct[arm] = arm.actionArm()
		}
		actionArms[i] = distinct[arm]
	}

	c := NewActionCohort(actionArms, []int{Rest: 0, Play: 1}, first, alwaysSeen)
	for i, k := range c.kinds {
		c.kinds[i].given = arms[k.member]
	}
	return c
}

// NewActionCohort is [NewCohort] for any number of actions. All arms have the same ones, and costs has that of each:
// 0 for rest, and at least 1 for a play. A budget is then the most that a round's plays may cost.
func NewActionCohort(arms []*ActionArm, costs, first []int, alwaysSeen bool) *Cohort {
	if len(costs) <= Play || costs[Rest] != 0 || slices.Min(costs[Play:]) < 1 {
		panic(fmt.Sprintf("markov: the costs are %v; they must be 0 for rest, and then at least 1 for each play", costs))
	}
	c := &Cohort{
		costs:      slices.Clone(costs),
		kindOf:     make([]int, len(arms)),
		states:     make([]int, len(arms)),
		alwaysSeen: alwaysSeen,
	}
	if alwaysSeen {
		copy(c.states, first) // otherwise each arm starts in its belief 0
	}

	numbers := map[kindKey]int{}
	for i, arm := range arms {
		key := kindKey{arm: arm}
		if !alwaysSeen {
			key.first = first[i]
		}
		number, known := numbers[key]
		if !known {
			number = len(c.kinds)
			numbers[key] = number
			c.addKind(key, i)
		}
		c.kindOf[i] = number
	}
	return c
}

func (c *Cohort) addKind(key kindKey, member int) {
	if actions := len(key.arm.Rewards); actions != len(c.costs) {
		panic(fmt.Sprintf("markov: arm %d has %d actions, and there are costs for %d", member, actions, len(c.costs)))
	}
	k := kind{kindKey: key, member: member}
	if !c.alwaysSeen {
		k.beliefs = key.arm.beliefsOnGrid(key.first, beliefGrid)
	}
	c.kinds = append(c.kinds, k)
}

// Observe ends a round. If arms are always seen, states is where each has moved
// to. Otherwise only a played arm's entry counts, and is the state that it was played in.
func (c *Cohort) Observe(played, states []int) {
	c.ObserveActions(played, func(int) int { return Play }, states)
}

// ObserveActions is [Cohort.Observe] for several kinds of play. actionOf tells which a played arm got.
func (c *Cohort) ObserveActions(played []int, actionOf func(arm int) int, states []int) {
	if c.alwaysSeen {
		copy(c.states, states)
		return
	}
	for i, belief := range c.states {
		c.states[i] = c.kinds[c.kindOf[i]].beliefs.afterRest[belief]
	}
	for _, i := range played {
		c.states[i] = c.kinds[c.kindOf[i]].beliefs.afterPlay[actionOf(i)][states[i]]
	}
}

// Scorer calls score, once for each distinct arm or for its belief chain, to get
// a number for each state. It returns a function that gives every arm's number
// for the state that it is in by then. Its result is valid until the next call.
//
// It fails on a cohort with several kinds of play, which needs [Cohort.GainScorer].
func (c *Cohort) Scorer(score func(*Arm) ([]float64, error)) (func() []float64, error) {
	if len(c.costs) > Play+1 {
		return nil, errors.New("the arms have several kinds of play, and one score a state cannot choose among them")
	}
	table := newStateTable(c)
	for _, k := range c.kinds {
		numbers, err := k.score(score)
		if err != nil {
			return nil, err
		}
		table.add([][]float64{Play: numbers})
	}
	lookUp := table.lookUp()
	return func() []float64 { return lookUp()[Play] }, nil
}

// GainScorer is [Cohort.Scorer] with a number for each kind of play. gains returns them by action and then state, and
// the result by action and then arm. Rest has none.
func (c *Cohort) GainScorer(gains func(*ActionArm) [][]float64) func() [][]float64 {
	table := newStateTable(c)
	for _, k := range c.kinds {
		table.add(gains(k.dense()))
	}
	return table.lookUp()
}

// newGains returns a number for each kind of play and each arm.
func (c *Cohort) newGains() [][]float64 {
	gains := make([][]float64, len(c.costs))
	for action := Play; action < len(gains); action++ {
		gains[action] = make([]float64, len(c.states))
	}
	return gains
}

// score calls score on the kind as the cohort follows it, and names the kind in any error.
func (k kind) score(score func(*Arm) ([]float64, error)) ([]float64, error) {
	arm := k.given
	name := "arm"
	switch {
	case k.beliefs != nil:
		arm = k.beliefs.Arm()
		name = "the belief chain of arm"
	case arm == nil:
		arm = k.arm.onePlay()
	}
	numbers, err := score(arm)
	if err != nil {
		return nil, fmt.Errorf("%s %d: %w", name, k.member, err)
	}
	return numbers, nil
}

// dense returns the kind as the cohort follows it.
func (k kind) dense() *ActionArm {
	if k.beliefs == nil {
		return k.arm
	}
	return k.beliefs.dense()
}

// sparse returns the same with only the moves that can happen.
func (k kind) sparse() *sparseArm {
	if k.beliefs == nil {
		return k.arm.sparse()
	}
	return k.beliefs.sparse(nil)
}
