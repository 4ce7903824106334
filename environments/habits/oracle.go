package habits

import (
	"math"

	"cobrah/internal/topk"
)

// The oracle plans some way ahead from the states that the arms are in, and follows the plan for part of that way.
// So its memory and its cost a round do not grow with the horizon, and the price follows the arms as they change.
const (
	// lookahead is some times the slowest lasting gain: rising has time constants of up to 35 plays.
	lookahead = 120
	// roundsPerPlan leaves half of the lookahead beyond the last round that a plan is used in.
	roundsPerPlan = 60
	oracleSteps   = 7 // steps of bisection, which find the price to within 0.01
	// presentBias breaks ties between plays that could wait in favour of the one that earns more now.
	presentBias = 1e-3
)

// oracle is a plan: what a play gains at the relaxation's price, later rounds included.
type oracle struct {
	plan     *relaxation
	gains    [][][]float32 // by arm, then round of the plan, then state
	scores   []float64
	selector topk.Selector
}

// Oracle plays the arms that gain most from it.
func (e *environment) Oracle(t int) []int {
	o := &e.oracle
	if o.plan == nil || t >= o.plan.first+roundsPerPlan {
		o.replan(e, t)
	}
	o.scores = o.scores[:0]
	for arm := range e.people {
		o.scores = append(o.scores, o.score(arm, t))
	}
	return o.selector.Select(o.scores, e.Budget, nil)
}

func (o *oracle) replan(e *environment, t int) {
	o.plan = e.relax(t, min(lookahead, e.Horizon-t+1))
	price, _ := o.plan.bestPrice(oracleSteps)
	o.gains = make([][][]float32, len(e.people))
	for arm, c := range o.plan.chains {
		for _, states := range c.reachable[:min(roundsPerPlan, len(c.reachable))] {
			o.gains[arm] = append(o.gains[arm], make([]float32, states))
		}
		o.plan.solve(arm, price, o.gains[arm])
	}
}

// score is −∞ for an arm that is not to be played, however much of the budget is left.
func (o *oracle) score(arm, t int) float64 {
	p := &o.plan.people[arm]
	if p.optedOut || !o.plan.present(arm, t) {
		return math.Inf(-1)
	}
	number := o.plan.chains[arm].numbers[p.state]
	gain := float64(o.gains[arm][t-o.plan.first][number])
	if gain <= 0 {
		return math.Inf(-1)
	}
	return gain + presentBias*p.probabilityIn(t, true)
}
