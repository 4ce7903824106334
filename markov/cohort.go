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
	costs      []int // the cost of each action
	classes    []class
	classOf    []int // the class of each arm
	states     []int // the state of each arm, or its belief
	alwaysSeen bool
}

// class is the arms that a policy cannot tell apart, except by their states.
type class struct {
	classKey
	beliefs  *Beliefs // nil if the arms are always seen
	firstArm int      // the first arm of the class, for messages
	given    *Arm     // the arm as [NewCohort] was given it; nil if [NewActionCohort] made the cohort
}

type classKey struct {
	arm   *ActionArm
	first int // the state that beliefs start from; 0 if the arms are always seen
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
	for i, class := range c.classes {
		c.classes[i].given = arms[class.firstArm]
	}
	return c
}

// NewActionCohort is [NewCohort] for any number of actions. All arms have the same ones, and costs has that of each:
// 0 for rest, and at least 1 for a play. A budget is then the most that a round's plays may cost.
func NewActionCohort(arms []*ActionArm, costs, first []int, alwaysSeen bool) *Cohort {
	if len(costs) <= Play || costs[Rest] != 0 || slices.Min(costs[Play:]) < 1 {
		const rule = "they must be 0 for rest, and then at least 1 for each play"
		panic(fmt.Sprintf("markov: the costs are %v; %s", costs, rule))
	}
	c := &Cohort{
		costs:      slices.Clone(costs),
		classOf:    make([]int, len(arms)),
		states:     make([]int, len(arms)),
		alwaysSeen: alwaysSeen,
	}
	if alwaysSeen {
		copy(c.states, first) // otherwise each arm starts in its belief 0
	}

	numbers := map[classKey]int{}
	for i, arm := range arms {
		key := classKey{arm: arm}
		if !alwaysSeen {
			key.first = first[i]
		}
		number, known := numbers[key]
		if !known {
			number = len(c.classes)
			numbers[key] = number
			c.addClass(key, i)
		}
		c.classOf[i] = number
	}
	return c
}

func (c *Cohort) addClass(key classKey, firstArm int) {
	if actions := len(key.arm.Rewards); actions != len(c.costs) {
		panic(fmt.Sprintf("markov: arm %d has %d actions, and there are costs for %d", firstArm, actions, len(c.costs)))
	}
	added := class{classKey: key, firstArm: firstArm}
	if !c.alwaysSeen {
		added.beliefs = key.arm.beliefsOnGrid(key.first, beliefGrid)
	}
	c.classes = append(c.classes, added)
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
		c.states[i] = c.classes[c.classOf[i]].beliefs.afterRest[belief]
	}
	for _, i := range played {
		c.states[i] = c.classes[c.classOf[i]].beliefs.afterPlay[actionOf(i)][states[i]]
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
	for _, class := range c.classes {
		numbers, err := class.score(score)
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
	for _, class := range c.classes {
		table.add(gains(class.dense()))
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

// score calls score on the arm that the cohort follows for the class, and names one of the class's arms in any error.
func (c class) score(score func(*Arm) ([]float64, error)) ([]float64, error) {
	arm := c.given
	name := "arm"
	switch {
	case c.beliefs != nil:
		arm = c.beliefs.Arm()
		name = "the belief chain of arm"
	case arm == nil:
		arm = c.arm.onePlay()
	}
	numbers, err := score(arm)
	if err != nil {
		return nil, fmt.Errorf("%s %d: %w", name, c.firstArm, err)
	}
	return numbers, nil
}

// dense returns the arm that the cohort follows for the class: the arm itself, or its belief chain.
func (c class) dense() *ActionArm {
	if c.beliefs == nil {
		return c.arm
	}
	return c.beliefs.dense()
}

// sparse returns the same arm as [class.dense], with only the transitions that can happen.
func (c class) sparse() *sparseArm {
	if c.beliefs == nil {
		return c.arm.sparse()
	}
	return c.beliefs.sparse(nil)
}

// stateTable has a number for each play and each state of a cohort's classes. All classes' numbers lie in one slice for
// each play, so that a round takes one look-up an arm and play.
type stateTable struct {
	cohort      *Cohort
	numbers     [][]float64 // by action
	classStarts []int
}

func newStateTable(c *Cohort) *stateTable {
	return &stateTable{cohort: c, numbers: make([][]float64, len(c.costs))}
}

// add takes the next class's numbers, by action and state.
func (t *stateTable) add(numbers [][]float64) {
	t.classStarts = append(t.classStarts, len(t.numbers[Play]))
	for action := Play; action < len(t.numbers); action++ {
		t.numbers[action] = append(t.numbers[action], numbers[action]...)
	}
}

// lookUp returns a function that gives the numbers of the states that the arms are in by then, by action and arm.
func (t *stateTable) lookUp() func() [][]float64 {
	c := t.cohort
	armStarts := make([]int, len(c.classOf))
	for arm, number := range c.classOf {
		armStarts[arm] = t.classStarts[number]
	}

	gains := c.newGains()
	return func() [][]float64 {
		for action := Play; action < len(gains); action++ {
			numbers, ofArms := t.numbers[action], gains[action]
			for arm, state := range c.states {
				ofArms[arm] = numbers[armStarts[arm]+state]
			}
		}
		return gains
	}
}
