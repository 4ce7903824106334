package main

import (
	"math"
	"runtime/debug"
	"slices"

	"cobrah/plugins/adaptive/internal/model"
	"cobrah/plugins/adaptive/internal/plan"
	"cobrah/sdk"
)

const (
	// longestDiscount lets a plan look some 50 rounds ahead, or as many as are left if they are fewer.
	longestDiscount = 0.98
	// priceRate is the share of the way that the price moves in a round, so that it too spans some 50 rounds.
	priceRate = 0.02
	// A plan is made anew when the price, the discount or the number of the arm's outcomes has moved by planSlack
	// of itself, or a price near 0 by leastSlack. Less slack costs time, and gains no reward that can be measured.
	planSlack, leastSlack = 0.04, 0.002
	// After a log, the prior and the price take this many steps, since nothing will mend them later.
	finalSteps = 8
	// From manyArms on they are most of the heap, and garbage may add only gcPercent to it.
	manyArms, gcPercent = 10_000, 10
)

type policy struct {
	*sdk.Run
	outlook
	optimism      float64
	price         float64 // of a unit of cost, in the unit of the learner's scale
	plans         []armPlan
	problem       *plan.Problem
	gains, wanted [][]float64 // by action, and then by arm
	tried         tally
	market        market
	moves         []plan.Move // of the arm at hand
	decided       int         // the last round chosen for

	start  model.Round // the states before round 1, if they are seen
	middle []float64   // see newRound
}

// armPlan is an arm's plan, with what it was made from.
type armPlan struct {
	plan.Plan
	bonuses           []bonuses // for each kind of play
	price, discount   float64
	edition, outcomes int
}

func newPolicy(run *sdk.Run) *policy {
	if run.Arms >= manyArms {
		debug.SetGCPercent(gcPercent)
	}
	kinds := len(run.Actions) - 1
	p := &policy{
		Run:      run,
		outlook:  outlook{restPays: run.Objective != "sum"},
		optimism: run.Options.Float("optimism"),
		problem:  plan.NewProblem(kinds),
		gains:    newGains(run),
		wanted:   newGains(run),
		tried:    make(tally, len(run.Actions)),
		market:   market{actions: run.Actions, budget: run.Budget},
		moves:    make([]plan.Move, len(run.Actions)),
		start:    model.NewRound(run.Arms, nil),
	}
	p.parts.plays = make([]playParts, kinds)
	hasMiddle := func(c *sdk.ActionChain) bool { return len(c.Rewards[0]) > 2 }
	if p.seesStates() && slices.ContainsFunc(run.ActionChains, hasMiddle) {
		p.middle = make([]float64, run.Arms)
	}
	p.seeStates(&p.start)
	return p
}

func newPlans(arms, kinds int) []armPlan {
	plans := make([]armPlan, arms)
	for i := range plans {
		plans[i] = armPlan{Plan: plan.New(kinds), bonuses: make([]bonuses, kinds)}
	}
	return plans
}

func newGains(run *sdk.Run) [][]float64 {
	gains := make([][]float64, len(run.Actions))
	for action := 1; action < len(gains); action++ {
		gains[action] = make([]float64, run.Arms)
	}
	return gains
}

// seesStates reports whether the arms' states are known before each choice.
func (p *policy) seesStates() bool { return p.ActionChains != nil && p.FullFeedback }

// compares reports whether a play's effect in its own round can be told: from rests, or else from other kinds of play.
// But where rests pay and are not seen, what sets a kind apart from the level would pass for its gain over a rest.
func (p *policy) compares() bool { return p.FullFeedback || len(p.Actions) > 2 && !p.restPays }

// seeStates makes each outcome the reward of the state that the arm has moved to, since that is the first that a
// play can change.
func (p *policy) seeStates(round *model.Round) {
	if !p.seesStates() {
		return
	}
	for i, chain := range p.ActionChains {
		rewards := chain.Rewards[0]
		reward := rewards[p.States[i]]
		round.See(i, reward)
		if p.middle != nil {
			p.middle[i] = 0
			if slices.Min(rewards) < reward && reward < slices.Max(rewards) {
				p.middle[i] = 1
			}
		}
	}
}

func inOrder(columns sdk.Columns) (ordered [][]float64) {
	for _, name := range columns.Names() {
		ordered = append(ordered, columns[name])
	}
	return ordered
}

// newRound returns the round at hand, with its context. Where chains have more than two states, that includes
// whether an arm's is neither its best nor its worst, which the last outcome's one weight cannot express.
//
// The first call makes the learner, since only then are the context's columns known.
func (p *policy) newRound() model.Round {
	context := inOrder(p.Context)
	if p.middle != nil {
		context = append(context, p.middle)
	}
	if p.learner == nil {
		p.learner = model.New(model.Setting{
			Arms:     p.Arms,
			Kinds:    len(p.Actions) - 1,
			Features: inOrder(p.Features),
			Contexts: len(context),
			Watched:  p.FullFeedback,
			Compares: p.compares(),
			Gated:    p.Objective == "enrollment",
			Bounded:  p.OutcomeRange != nil || p.ActionChains != nil,
		}, p.start)
		p.x = make([]float64, p.learner.Size)
	}
	return model.NewRound(p.Arms, context)
}

func (p *policy) Observe(observed sdk.Round) { p.observe(observed, p.Action) }

func (p *policy) observe(observed sdk.Round, actionOf func(arm int) int) {
	round := p.newRound()
	for _, arm := range observed.Played {
		action := actionOf(arm)
		round.Give(arm, action)
		p.tried[action]++
	}
	for _, outcome := range observed.Outcomes {
		round.See(outcome.Arm, outcome.Value)
	}
	p.seeStates(&round)
	p.learner.Observe(round)
}

func (p *policy) Choose(t int) sdk.Choice {
	coming := p.newRound()
	if p.plans == nil { // only now, so that they take the room that a log's messages have left
		p.plans = newPlans(p.Arms, p.learner.Kinds)
	}
	p.setDiscount(min(longestDiscount, 1-1/float64(p.Horizon-t+1)))
	if p.decided != t-1 { // the rounds before were a log's, so no price has formed
		p.learner.Fit(finalSteps)
		for step := range finalSteps {
			_, price := p.rank(t, &coming)
			p.price += (price - p.price) * 2 / float64(step+2) // a mean in which later steps count for more
		}
	}
	p.decided = t

	chosen, price := p.rank(t, &coming)
	p.price += max(priceRate, 1/float64(t+1)) * (price - p.price)
	p.Report("price", p.price*p.learner.Scale.Size)
	return chosen
}

// Gains is what each kind of play adds to each arm's rewards, now and later, with its bonus.
func (p *policy) Gains(int) [][]float64 { return p.gains }

// rank returns the plays that gain most within the budget, and the price that the last of them sets.
func (p *policy) rank(t int, coming *model.Round) (chosen sdk.Choice, price float64) {
	for i := range p.Arms {
		eligible := p.Available(i) && !p.Enrolled(i)
		if eligible {
			p.look(i, t, coming)
		}
		for action := 1; action < len(p.gains); action++ {
			gain := math.Inf(-1)
			if eligible {
				gain = p.gain(i, action)
			}
			p.gains[action][i] = gain
			p.wanted[action][i] = gain
			if gain < 0 { // so that no tie is drawn among plays that lose
				p.wanted[action][i] = math.Inf(-1)
			}
		}
	}
	p.wantTrials()
	chosen = p.Best(p.wanted)
	return chosen, p.market.price(p.gains, chosen) / p.learner.Scale.Size
}

// look brings an arm's plan up to date, and writes its moves in the coming round.
func (p *policy) look(i, t int, coming *model.Round) {
	arm := &p.learner.Arms[i]
	own := &p.plans[i]
	p.replan(own, arm, t)

	now := p.predictors(arm, own.bonuses, arm.LastKind(), arm.Age())
	now.rest += p.learner.Shift(i, 0, coming)
	for kind := range now.plays {
		now.plays[kind].now += p.learner.Shift(i, 1+kind, coming)
	}
	last, fresh := arm.Last()
	p.writeMoves(p.moves, arm.Weights(), now, last, fresh)
}

// gain returns what a play adds to the rewards of the arm at hand, now and later, in the outcome's unit.
func (p *policy) gain(i, action int) float64 {
	arm := &p.learner.Arms[i]
	gain := p.plans[i].Gain(arm.LastKind(), arm.Age(), p.moves, action, p.discount) * p.learner.Scale.Size
	if p.seesStates() {
		rewards := p.ActionChains[i].Rewards
		gain += rewards[action][p.States[i]] - rewards[0][p.States[i]]
	}
	return gain
}

// replan makes an arm's plan anew, if what it rests on has moved.
func (p *policy) replan(own *armPlan, arm *model.Arm, t int) {
	learnt := own.edition != p.learner.Edition || moved(float64(own.outcomes), float64(arm.Outcomes), 0)
	if !learnt && !moved(own.price, p.price, leastSlack) && !moved(own.discount, p.discount, 0) {
		return
	}
	own.edition = p.learner.Edition
	own.outcomes = arm.Outcomes
	own.price = p.price
	own.discount = p.discount
	for kind := range own.bonuses {
		own.bonuses[kind] = p.bonuses(arm, kind, p.optimismFor(1+kind), p.Horizon-t)
		p.problem.Prices[kind] = p.price * float64(p.Actions[1+kind].Cost)
	}

	p.problem.Discount = p.discount
	p.fill(p.problem, arm, own.bonuses)
	own.Solve(p.problem)
}

func moved(from, to, slack float64) bool { return math.Abs(to-from) > planSlack*from+slack }
