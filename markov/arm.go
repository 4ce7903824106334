// Package markov is the mathematics of restless arms with finitely many states
// (Whittle, 1988).
//
// An [Arm] gives its Whittle indices, and its [Beliefs] when it is seen only
// when played. A [Cohort] follows many arms as a policy knows them: it scores
// their states, bounds what any policy can earn, and makes a [Planner] or a [Lagrangian].
// An [ActionArm] has several kinds of play, each with a cost. All but the indices
// holds for it too, in a cohort from [NewActionCohort].
//
// Throughout, r₀ and P₀ are the rewards and transitions at rest, r₁ and P₁ those
// of a play, cₐ is the cost of the action a, S the number of states, C the budget,
// and λ the price of a unit of cost. Each method is set out at the top of its file:
//
//	whittle.go, tableau.go         Whittle indices
//	beliefs.go                     the belief chain of an arm that is seen only when played
//	relaxation.go, prices.go       the linear programme that relaxes the budget, and the search for its prices
//	bound.go, planner.go           the bound and the policy that come from that programme
//	lagrangian.go, discounted.go   Hawkins's relaxation, with one price and a discount
//	scale.go                       what tolerances are relative to
package markov

// The actions, which index an arm's rewards and transitions. Further kinds of play follow Play.
const (
	Rest = 0
	Play = 1
)

// Arm pays Rewards[action][state] in a round, and then moves to the state j with
// the chance Transitions[action][state][j]. Each row of chances sums to 1.
type Arm struct {
	Rewards     [2][]float64
	Transitions [2][][]float64
}

// NewArm returns an arm with so many states, whose numbers are all 0.
func NewArm(states int) *Arm {
	rewards, rows := newTables(2, states)
	return &Arm{
		Rewards:     [2][]float64(rewards),
		Transitions: [2][][]float64{rows[:states:states], rows[states:]},
	}
}

// States returns how many states the arm has.
func (a *Arm) States() int { return len(a.Rewards[Rest]) }

// ActionArm is an [Arm] with any number of actions. Action 0 is rest, and each other is a kind of play.
type ActionArm struct {
	Rewards     [][]float64
	Transitions [][][]float64
}

// NewActionArm returns an arm with so many actions, rest included, and so many states. Its numbers are all 0.
func NewActionArm(actions, states int) *ActionArm {
	rewards, rows := newTables(actions, states)
	arm := &ActionArm{Rewards: rewards, Transitions: make([][][]float64, actions)}
	for action := range actions {
		arm.Transitions[action] = rows[:states:states]
		rows = rows[states:]
	}
	return arm
}

// States returns how many states the arm has.
func (a *ActionArm) States() int { return len(a.Rewards[Rest]) }

// actionArm returns the same arm, in the same memory.
func (a *Arm) actionArm() *ActionArm {
	return &ActionArm{Rewards: a.Rewards[:], Transitions: a.Transitions[:]}
}

// onePlay returns the arm with rest and its first play alone.
func (a *ActionArm) onePlay() *Arm {
	return &Arm{Rewards: [2][]float64(a.Rewards), Transitions: [2][][]float64(a.Transitions)}
}

// newTables returns a row of rewards for each action, and a row of chances for each action and state.
// All are cut from two slices, as a cohort may have millions of arms.
func newTables(actions, states int) (rewards, chances [][]float64) {
	rows := make([][]float64, actions*(1+states))
	numbers := make([]float64, len(rows)*states)
	for i := range rows {
		rows[i] = numbers[:states:states]
		numbers = numbers[states:]
	}
	return rows[:actions:actions], rows[actions:]
}
