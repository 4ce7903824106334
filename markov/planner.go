package markov

// The planner is LP-update (Gast, Gaujal and Yan, 2023), a form of model predictive control. In each round it solves
// the relaxation of relaxation.go from the states that the arms are then in, and follows the first step.
//
// Only the rounds of a window get prices of their own. All later ones share the steady price that suits the horizon
// best, so the values at the window's end are worked out once. The gain of a play a is Q₁(s, a) − Q₁(s, rest).

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// These trade time for reward. They are empirical, and the end-to-end test TestLongMarkovRewardsMatchTheReferences
// guards them.
const (
	planTau       = 3e-4 // τ, relative to the scale of the rewards
	planSteps     = 100  // the most steps of L-BFGS in a round's search for prices
	planTolerance = 0.01 // the share of the budget by which a round's planned spending may be off
	tailRounds    = 512  // the furthest that a planner looks past its window
)

// largestOrigin is the largest value, in units of τ, that other values are measured from. Rounding then costs them
// 10⁻⁷ of τ.
const largestOrigin = 1e9

// Planner solves the relaxation anew in each round, from the states that the cohort
// is then in (LP-update: Gast, Gaujal and Yan, 2023). It needs no indexability.
type Planner struct {
	cohort     *Cohort
	relaxation *relaxation // with one relaxedClass for each class
	classes    []plannedClass
	prices     []float64   // the price of each round of the window; each search starts from the last prices
	gains      [][]float64 // by action and then arm
}

// plannedClass is what a planner keeps of a class of arms.
type plannedClass struct {
	*relaxedClass
	// tailValues[k] is the value of each state with more than 2ᵏ⁻¹ and at most 2ᵏ rounds left, at the steady price.
	tailValues     [][]float64
	advantages     []float64 // Q₁(s, a) − Q₁(s, rest) for each row, before the action is charged
	marginalAction []int     // for each state, the play that only some of the arms there may get
	scored         []float64 // how many arms in each state have been given their gains in this round
}

// Planner returns a planner that prices each of the next `window` rounds by itself,
// and all later ones at the one price that suits the horizon best. With a window of 1
// its scores are the programme's fixed priorities.
func (c *Cohort) Planner(budget, horizon, window int) *Planner {
	rounds := min(horizon, tailRounds)
	widest, finest := c.scales()
	armOf := func(one class) *sparseArm { return c.withinBudget(one.sparse(), budget) }
	steadyPrice := c.relax(budget, rounds, armOf).steadyPrices(rounds, widest, planTau*finest)[0]
	scale := min(max(finest, steadyPrice), widest) // huge rewards count if they set the price
	tau := planTau * scale

	p := &Planner{
		cohort:     c,
		relaxation: c.newRelaxation(budget),
		prices:     slices.Repeat([]float64{steadyPrice}, min(window, horizon)),
		gains:      c.newGains(),
	}
	p.relaxation.tau = tau
	for _, class := range c.classes {
		relaxed := newRelaxedClass(armOf(class))
		p.relaxation.classes = append(p.relaxation.classes, relaxed)
		p.classes = append(p.classes, plannedClass{
			relaxedClass:   relaxed,
			tailValues:     p.relaxation.tailValues(relaxed.sparseArm, rounds, steadyPrice),
			advantages:     make([]float64, len(relaxed.rows)),
			marginalAction: make([]int, relaxed.states()),
			scored:         make([]float64, relaxed.states()),
		})
	}
	return p
}

// withinBudget bars the plays that no round can afford, which the programme would make now and then.
// It leaves the cheapest, so that there is something to price.
func (c *Cohort) withinBudget(arm *sparseArm, budget int) *sparseArm {
	cheapest := slices.Min(c.costs[Play:])
	for action, cost := range c.costs {
		if cost > max(budget, cheapest) {
			arm.bar(action)
		}
	}
	return arm
}

// tailFor returns which of the tail values serves for a number of rounds: the least k with rounds ≤ 2ᵏ.
func tailFor(rounds int) int { return bits.Len(uint(rounds - 1)) }

// tailValues runs relative value iteration at one price. Tail k is the mean of the values over its rounds, as those
// of a periodic arm never settle.
func (r *relaxation) tailValues(arm *sparseArm, rounds int, price float64) [][]float64 {
	values := make([]float64, arm.states())
	later := make([]float64, arm.states())
	tails := make([][]float64, tailFor(rounds)+1)
	done := 0
	for k := range tails {
		tails[k] = make([]float64, arm.states())
		count := 1<<k - done
		for range count {
			for s := range values {
				rows := arm.rowsOf(s)
				value := rows[Rest].value(later)
				for action := Play; action < len(rows); action++ {
					play := rows[action].value(later) - price*r.costs[action]
					value, _ = softMax(value, play, r.tau)
				}
				values[s] = value
			}
			makeRelative(values, r.tau)
			floats.AddScaled(tails[k], 1/float64(count), values)
			values, later = later, values
		}
		done += count
	}
	return tails
}

// makeRelative measures values from that of state 0, unless that holds a penalty which would round the others away.
func makeRelative(values []float64, tau float64) {
	origin := values[0]
	if math.Abs(origin) > largestOrigin*tau {
		origin = values[floats.NearestIdx(values, 0)]
	}
	floats.AddConst(-origin, values)
}

// Scores returns what a play now adds to each arm's value under the plan, with so
// many rounds left, this one included. To follow the plan, play the highest that are
// not negative. Where it plays only some of the arms that are alike, their scores
// are spread slightly so that just those are. The result is valid until the next call.
func (p *Planner) Scores(left int) []float64 { return p.Gains(left)[Play] }

// Gains is [Planner.Scores] for each kind of play, by action and then arm. Rest has none. To follow
// the plan, choose the plays that gain most within the budget. One that the budget cannot buy gains −∞.
func (p *Planner) Gains(left int) [][]float64 {
	window := max(1, min(left, len(p.prices)))
	prices := p.prices[:window]
	p.setUpWindow(window, left-window)
	if window > 1 { // this round's own price changes no advantage
		p.relaxation.improvePrices(prices, window, planSteps, planTolerance)
	}
	p.findAdvantages(prices)

	// The smoothed plan divides arms that are alike between their two best actions. The marginal action gets the share
	// σ(its lead after prices/τ). Taking τ·logit(u) from its gains, at evenly spread u, leaves it ahead for just those.
	for arm, state := range p.cohort.states {
		class := &p.classes[p.cohort.classOf[arm]]
		for action := Play; action < class.actions; action++ {
			p.gains[action][arm] = class.advantages[state*class.actions+action]
		}
		u := (class.scored[state] + 0.5) / class.counts[state]
		class.scored[state]++
		p.gains[class.marginalAction[state]][arm] -= p.relaxation.tau * math.Log(u/(1-u))
	}
	return p.gains
}

// setUpWindow sets up the relaxation over a window of rounds, from the cohort's present states. after is the number of
// rounds that follow the window, which decides the values at its end.
func (p *Planner) setUpWindow(window, after int) {
	for _, class := range p.classes {
		clear(class.counts)
		class.terminal = nil
		if after > 0 {
			class.terminal = class.tailValues[min(tailFor(after), len(class.tailValues)-1)]
		}
	}
	for arm, state := range p.cohort.states {
		p.classes[p.cohort.classOf[arm]].counts[state]++
	}
	for _, class := range p.classes {
		class.findReachable(window)
	}
}

// findAdvantages works out Q₁(s, a) − Q₁(s, rest) for the states that arms are in.
func (p *Planner) findAdvantages(prices []float64) {
	for _, class := range p.classes {
		later := p.relaxation.backward(class.relaxedClass, prices, p.relaxation.tau, 1)
		for _, s := range class.reachable(0) {
			rows := class.rowsOf(s)
			advantages := class.advantages[s*class.actions:][:class.actions]
			resting := rows[Rest].value(later)
			for action := Play; action < class.actions; action++ {
				advantages[action] = rows[action].value(later) - resting
			}
			class.marginalAction[s] = p.relaxation.marginalAction(advantages, prices[0])
			class.scored[s] = 0
		}
	}
}

// marginalAction returns the later-numbered of the two actions that are best at a price, which is never rest.
func (r *relaxation) marginalAction(advantages []float64, price float64) int {
	net := func(action int) float64 { return advantages[action] - price*r.costs[action] }
	earlier, later := Rest, Play
	for action := Play + 1; action < len(advantages); action++ {
		if net(action) <= min(net(earlier), net(later)) {
			continue
		}
		if net(later) > net(earlier) {
			earlier = later
		}
		later = action
	}
	return later
}
