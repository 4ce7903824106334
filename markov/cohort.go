package markov

import "fmt"

// Cohort follows arms as a policy knows them: by their states if they are always
// seen, and else by their [Beliefs]. Arms that share an *Arm share all the work on
// it. A Cohort is not safe for concurrent use.
type Cohort struct {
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
}

type kindKey struct {
	arm   *Arm
	first int // the state that beliefs start from; 0 if it is always seen
}

// NewCohort starts arms in their first states.
func NewCohort(arms []*Arm, first []int, alwaysSeen bool) *Cohort {
	c := &Cohort{kindOf: make([]int, len(arms)), states: make([]int, len(arms)), alwaysSeen: alwaysSeen}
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
	k := kind{kindKey: key, member: member}
	if !c.alwaysSeen {
		k.beliefs = key.arm.Beliefs(key.first)
	}
	c.kinds = append(c.kinds, k)
}

// Observe ends a round. If arms are always seen, states is where each has moved
// to. Otherwise only a played arm's entry counts, and is the state that it was played in.
func (c *Cohort) Observe(played, states []int) {
	if c.alwaysSeen {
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
	// All kinds' numbers lie in one table, so that a round takes one look-up an arm.
	var table []float64
	kindStarts := make([]int, len(c.kinds))
	for i, k := range c.kinds {
		numbers, err := k.score(score)
		if err != nil {
			return nil, err
		}
		kindStarts[i] = len(table)
		table = append(table, numbers...)
	}
	armStarts := make([]int, len(c.kindOf))
	for i, kind := range c.kindOf {
		armStarts[i] = kindStarts[kind]
	}

	scores := make([]float64, len(c.states))
	return func() []float64 {
		for i, state := range c.states {
			scores[i] = table[armStarts[i]+state]
		}
		return scores
	}, nil
}

// score calls score on the kind as the cohort follows it, and names the kind in any error.
func (k kind) score(score func(*Arm) ([]float64, error)) ([]float64, error) {
	arm := k.arm
	name := "arm"
	if k.beliefs != nil {
		arm = k.beliefs.Arm()
		name = "the belief chain of arm"
	}
	numbers, err := score(arm)
	if err != nil {
		return nil, fmt.Errorf("%s %d: %w", name, k.member, err)
	}
	return numbers, nil
}

// sparse returns the kind as the cohort follows it.
func (k kind) sparse() *sparseArm {
	if k.beliefs == nil {
		return k.arm.sparse()
	}
	return k.beliefs.sparse(nil)
}
