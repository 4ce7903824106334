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
	planSteps     = 100  // the most that a round's search takes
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
	relaxation *relaxation // with a group for each kind
	kinds      []plannedKind
	prices     []float64   // of the window's rounds; each search starts from the last one's
	gains      [][]float64 // of each play and arm
}

// plannedKind is what a planner keeps of a kind of arm. Its slices have a number for each state, or row.
type plannedKind struct {
	*group
	// tails[k] is the values with more than 2ᵏ⁻¹ and at most 2ᵏ rounds left, at the steady price.
	tails      [][]float64
	advantages []float64 // of each row now, over rest and before its price
	contested  []int     // the play in which arms that are alike may differ
	scored     []float64 // how many arms have been given their score in this round
}

// Planner returns a planner that prices each of the next `window` rounds by itself,
// and all later ones at the one price that suits the horizon best. With a window of 1
// its scores are the programme's fixed priorities.
func (c *Cohort) Planner(budget, horizon, window int) *Planner {
	rounds := min(horizon, tailRounds)
	widest, finest := c.scales()
	armOf := func(k kind) *sparseArm { return c.withinBudget(k.sparse(), budget) }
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
	for _, k := range c.kinds {
		g := newGroup(armOf(k))
		p.relaxation.groups = append(p.relaxation.groups, g)
		p.kinds = append(p.kinds, plannedKind{
			group:      g,
			tails:      p.relaxation.tailValues(g.sparseArm, rounds, steadyPrice),
			advantages: make([]float64, len(g.rows)),
			contested:  make([]int, g.states()),
			scored:     make([]float64, g.states()),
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

// tailFor returns which of the tails serves for so many rounds: the least k with rounds ≤ 2ᵏ.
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
	p.pose(window, left-window)
	if window > 1 { // this round's own price changes no advantage
		p.relaxation.improvePrices(prices, window, planSteps, planTolerance)
	}
	p.findAdvantages(prices)

	// The smoothed plan divides arms that are alike between their two best actions. The contested one gets the share
	// σ(its lead after prices/τ). Taking τ·logit(u) from its gains, at evenly spread u, leaves it ahead for just those.
	for arm, state := range p.cohort.states {
		k := &p.kinds[p.cohort.kindOf[arm]]
		for action := Play; action < k.actions; action++ {
			p.gains[action][arm] = k.advantages[state*k.actions+action]
		}
		u := (k.scored[state] + 0.5) / k.counts[state]
		k.scored[state]++
		p.gains[k.contested[state]][arm] -= p.relaxation.tau * math.Log(u/(1-u))
	}
	return p.gains
}

// pose sets up the relaxation over a window from the cohort's states, with so many rounds after it.
func (p *Planner) pose(window, after int) {
	for _, k := range p.kinds {
		clear(k.counts)
		k.terminal = nil
		if after > 0 {
			k.terminal = k.tails[min(tailFor(after), len(k.tails)-1)]
		}
	}
	for arm, state := range p.cohort.states {
		p.kinds[p.cohort.kindOf[arm]].counts[state]++
	}
	for _, k := range p.kinds {
		k.findReachable(window)
	}
}

// findAdvantages works out Q₁(s, a) − Q₁(s, rest) for the states that arms are in.
func (p *Planner) findAdvantages(prices []float64) {
	for _, k := range p.kinds {
		later := p.relaxation.backward(k.group, prices, p.relaxation.tau, 1)
		for _, s := range k.reachable(0) {
			rows := k.rowsOf(s)
			advantages := k.advantages[s*k.actions:][:k.actions]
			resting := rows[Rest].value(later)
			for action := Play; action < k.actions; action++ {
				advantages[action] = rows[action].value(later) - resting
			}
			k.contested[s] = p.relaxation.contested(advantages, prices[0])
			k.scored[s] = 0
		}
	}
}

// contested returns the later-numbered of the two actions that are best at a price, which is never rest.
func (r *relaxation) contested(advantages []float64, price float64) int {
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
