package markov

import (
	"fmt"
	"slices"
)

// Cohort follows arms as a policy knows them: by their states if they are always
// seen, and else by their [Beliefs]. Arms that share an *Arm share all the work on
// it. A Cohort is not safe for concurrent use.
type Cohort struct {
	kinds  []kind
	kindOf []int // for each arm
	states []int // of each arm, or its belief
	always bool
}

type kind struct {
	arm     *Arm
	first   int      // the state that beliefs start from
	beliefs *Beliefs // nil if it is always seen
	member  int      // the first arm of the kind
}

// NewCohort starts arms in their first states.
func NewCohort(arms []*Arm, first []int, alwaysSeen bool) *Cohort {
	c := &Cohort{kindOf: make([]int, len(arms)), states: make([]int, len(arms)), always: alwaysSeen}
	if alwaysSeen {
		copy(c.states, first)
	}
	numbers := map[kind]int{}
	for i, arm := range arms {
		k := kind{arm: arm}
		if !alwaysSeen {
			k.first = first[i]
		}
		number, known := numbers[k]
		if !known {
			number, numbers[k] = len(c.kinds), len(c.kinds)
			if k.member = i; !alwaysSeen {
				k.beliefs = arm.Beliefs(k.first)
			}
			c.kinds = append(c.kinds, k)
		}
		c.kindOf[i] = number
	}
	return c
}

// Observe ends a round. If arms are always seen, states is where each has moved
// to. Otherwise only a played arm's entry counts, and is the state that it was played in.
func (c *Cohort) Observe(played, states []int) {
	if c.always {
		copy(c.states, states)
		return
	}
	for i, belief := range c.states {
		c.states[i] = c.kinds[c.kindOf[i]].beliefs.afterRest[belief]
	}
	for _, i := range played {
		c.states[i] = c.kinds[c.kindOf[i]].beliefs.afterPlay[states[i]]
	}
}

// Scorer calls score, once for each distinct arm or for its belief chain, to get
// a number for each state. It returns a function that gives every arm's number
// for the state that it is in by then. Its result is valid until the next call.
func (c *Cohort) Scorer(score func(*Arm) ([]float64, error)) (func() []float64, error) {
	var table []float64
	starts := make([]int, len(c.kinds))
	for i, k := range c.kinds {
		arm := k.arm
		if !c.always {
			arm = k.beliefs.Arm()
		}
		own, err := score(arm)
		if err != nil && c.always {
			return nil, fmt.Errorf("arm %d: %w", k.member, err)
		} else if err != nil {
			return nil, fmt.Errorf("the belief chain of arm %d: %w", k.member, err)
		}
		starts[i], table = len(table), append(table, own...)
	}
	offsets, scores := slices.Clone(c.kindOf), make([]float64, len(c.states))
	for i, kind := range offsets {
		offsets[i] = starts[kind]
	}
	return func() []float64 {
		for i, state := range c.states {
			scores[i] = table[offsets[i]+state]
		}
		return scores
	}, nil
}

// chain is a kind as the cohort follows it.
func (k kind) chain() *chain {
	if k.beliefs == nil {
		return k.arm.chain()
	}
	return k.beliefs.chain(nil)
}
