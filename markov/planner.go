package markov

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

const (
	planTau    = 3e-4 // τ, relative to the range of the rewards
	planSteps  = 100  // the most that a round's search takes
	planShare  = 0.01 // of the budget, by which a round's planned plays may be off
	tailRounds = 512  // the furthest that a planner looks past its window
)

// Planner solves the relaxation anew in each round, from the states that the cohort
// is then in (LP-update: Gast, Gaujal and Yan, 2023). It needs no indexability.
type Planner struct {
	cohort *Cohort
	relaxation
	// tails holds at [k][kind] each state's value with from 2ᵏ⁻¹ to 2ᵏ rounds left, at the steady price.
	tails  [][][]float64
	prices []float64
	scores []float64
	placed [][]float64 // for each kind and state, how many arms have their score
	gains  [][]float64
}

// Planner returns a planner that prices each of the next `window` rounds by itself,
// and all later ones at the one price that suits the horizon best. With a window of 1
// its scores are the programme's fixed priorities.
func (c *Cohort) Planner(budget, horizon, window int) *Planner {
	rounds := min(horizon, tailRounds)
	widest, finest := c.scales()
	steady := c.sample(budget, rounds, kind.chain).steadyPrices(rounds, widest, planTau*finest)[0]
	scale := min(max(finest, steady), widest) // huge rewards count if they set the price
	p := &Planner{cohort: c, relaxation: relaxation{budget: float64(budget), tau: planTau * scale}, scores: make([]float64, len(c.states))}
	p.prices, p.tails = make([]float64, min(window, horizon)), make([][][]float64, bits.Len(uint(rounds-1))+1)
	floats.AddConst(steady, p.prices)
	for _, k := range c.kinds {
		g := newGroup(k.chain())
		p.groups, p.placed, p.gains = append(p.groups, g), append(p.placed, make([]float64, g.states())), append(p.gains, make([]float64, g.states()))
		p.addTails(g, steady)
	}
	return p
}

// addTails averages the values over the rounds from 2ᵏ⁻¹ to 2ᵏ, as those of a periodic arm never settle.
func (p *Planner) addTails(g *group, price float64) {
	values, later := make([]float64, g.states()), make([]float64, g.states())
	for k, done := 0, 0; k < len(p.tails); k++ {
		mean, rounds := make([]float64, g.states()), float64(int(1)<<k-done)
		for ; done < 1<<k; done++ {
			for s := range values {
				values[s], _ = softMax(g.worth(2*s+Rest, later), g.worth(2*s+Play, later)-price, p.tau)
			}
			origin := values[0]
			if math.Abs(origin) > 1e9*p.tau { // a penalty, which would round the other values away
				origin = values[floats.NearestIdx(values, 0)]
			}
			floats.AddConst(-origin, values)
			floats.AddScaled(mean, 1/rounds, values)
			values, later = later, values
		}
		p.tails[k] = append(p.tails[k], mean)
	}
}

// Scores returns what a play now adds to each arm's value under the plan, with so
// many rounds left, this one included. To follow the plan, play the highest that are
// not negative. Where it plays only some of the arms that are alike, their scores
// are spread slightly so that just those are. The result is valid until the next call.
func (p *Planner) Scores(left int) []float64 {
	c, prices := p.cohort, p.prices[:max(1, min(left, len(p.prices)))]
	for i, g := range p.groups {
		clear(g.counts)
		if g.terminal = nil; left > len(prices) {
			g.terminal = p.tails[min(bits.Len(uint(left-len(prices)-1)), len(p.tails)-1)][i]
		}
	}
	for i, state := range c.states {
		p.groups[c.kindOf[i]].counts[state]++
	}
	for _, g := range p.groups {
		g.explore(len(prices))
	}
	if len(prices) > 1 {
		p.improve(prices, planSteps, planShare, false)
	}
	for i, g := range p.groups {
		later := p.backward(g, prices, p.tau, 1)
		for _, s := range g.reachable(0) {
			p.gains[i][s], p.placed[i][s] = g.worth(2*s+Play, later)-g.worth(2*s+Rest, later), 0
		}
	}
	// Of n arms alike, a share σ((gain − price)/τ) then scores above the price.
	for i, state := range c.states {
		kind := c.kindOf[i]
		place := (p.placed[kind][state] + 0.5) / p.groups[kind].counts[state]
		p.placed[kind][state]++
		p.scores[i] = p.gains[kind][state] - p.tau*math.Log(place/(1-place))
	}
	return p.scores
}
