package main

import (
	"math"
	"slices"

	"cobrah/sdk"
)

// This file is the policy's round: it passes outcomes to the learner, keeps each arm's plan up to date, chooses the
// plays that gain most, and moves the price.

const (
	// maxDiscount lets a plan look some 50 rounds ahead. With n rounds left the discount is at most 1 − 1/n.
	maxDiscount = 0.98
	// priceRate is the share of the way to its target that the price moves in a round, so that it too spans some 50
	// rounds.
	priceRate = 0.02
	// An arm's plan is made anew when the price, the discount or the number of the arm's outcomes has changed by the
	// share replanShare. The price must change by minPriceChange on top of that, which matters where it is near 0.
	// Smaller values cost time, and gain no reward that can be measured.
	replanShare, minPriceChange = 0.04, 0.002
	// finalSteps is how many steps the prior and the price take after a log, since no later round will improve them.
	finalSteps = 8
)

type policy struct {
	*sdk.Run
	forecaster
	optimism   float64
	price      float64 // λ, for a unit of cost, divided by the size of the outcomes' unit
	plans      []armPlan
	playCounts playCounts
	lastChosen int             // the last round that Choose was called for
	chosen     []int           // the arms that Choose then returned, in rising order
	eligible   []bool          // for each arm, whether it can be played in the coming round
	summary    *contextSummary // nil unless the context is wide

	// These are by action, and then by arm.
	gains      [][]float64 // what each play adds to a rest
	priorities [][]float64 // the gains, with −∞ for a play that loses and +∞ for a trial

	firstStates roundRecord // the rewards of the arms' states before round 1, if the states are seen
	// middleState is a column of context for Markov arms with more than two states. It is 1 for an arm whose state is
	// neither its best nor its worst, which the one weight on the last outcome cannot express. It is nil for other
	// arms.
	middleState []float64

	// These are refilled for each arm or round, so that a round allocates little.
	problem     *planningProblem
	transitions []transition // of one arm in the coming round, by action
	relaxation  linearRelaxation
}

// armPlan is an arm's plan, with the inputs that it was made from.
type armPlan struct {
	plan
	bonuses         []bonusCurve // for each action from 1
	price, discount float64
	revision        int // of the learner
	outcomes        int // how many outcomes the arm's posterior had taken in
}

func newPolicy(run *sdk.Run) *policy {
	p := &policy{
		Run:         run,
		forecaster:  forecaster{restPays: run.Objective != "sum"},
		optimism:    run.Options.Float("optimism"),
		playCounts:  make(playCounts, len(run.Actions)),
		gains:       newGains(run),
		priorities:  newGains(run),
		firstStates: newRoundRecord(run.Arms, nil),
		problem:     newPlanningProblem(len(run.Actions) - 1),
		transitions: make([]transition, len(run.Actions)),
		relaxation:  linearRelaxation{actions: run.Actions, budget: run.Budget},
	}
	p.parts.plays = make([]playParts, len(run.Actions))
	hasMiddleState := func(c *sdk.ActionChain) bool { return len(c.Rewards[0]) > 2 }
	if p.seesStates() && slices.ContainsFunc(run.ActionChains, hasMiddleState) {
		p.middleState = make([]float64, run.Arms)
	}
	p.recordStates(&p.firstStates)
	return p
}

// newGains returns a 0 for each action from 1 and each arm.
func newGains(run *sdk.Run) [][]float64 {
	gains := make([][]float64, len(run.Actions))
	for action := 1; action < len(gains); action++ {
		gains[action] = make([]float64, run.Arms)
	}
	return gains
}

// seesStates reports whether the arms are Markov chains whose states are known before each choice.
func (p *policy) seesStates() bool { return p.ActionChains != nil && p.FullFeedback }

// canCompareActions reports whether the effect of a play in its own round can be estimated: by comparison with rests,
// or else with other kinds of play. The second will not do where rests count and are not seen, since an action's
// difference from the level would then be mistaken for its gain over a rest.
func (p *policy) canCompareActions() bool { return p.FullFeedback || len(p.Actions) > 2 && !p.restPays }

// recordStates does nothing unless the states are seen. It then records as each arm's outcome the reward, at rest, of
// the state that the arm has moved to, since that is the first reward that the move can change.
func (p *policy) recordStates(round *roundRecord) {
	if !p.seesStates() {
		return
	}
	for i, chain := range p.ActionChains {
		rewards := chain.Rewards[0]
		reward := rewards[p.States[i]]
		round.setOutcome(i, reward)
		if p.middleState != nil {
			p.middleState[i] = 0
			if slices.Min(rewards) < reward && reward < slices.Max(rewards) {
				p.middleState[i] = 1
			}
		}
	}
}

// sortedByName returns the columns in the order of their names.
func sortedByName(columns sdk.Columns) (sorted [][]float64) {
	for _, name := range columns.Names() {
		sorted = append(sorted, columns[name])
	}
	return sorted
}

// context returns the columns of the current round's context.
func (p *policy) context() [][]float64 {
	context := sortedByName(p.Context)
	if p.middleState != nil {
		context = append(context, slices.Clone(p.middleState))
	}
	return context
}

// startLearning makes the learner. That waits for round 1, since only then are the context's columns known.
func (p *policy) startLearning() {
	setting := modelSetting{
		armCount:        p.Arms,
		playActions:     len(p.Actions) - 1,
		features:        sortedByName(p.Features),
		contextColumns:  len(p.context()),
		seesRests:       p.FullFeedback,
		comparesActions: p.canCompareActions(),
		enrollment:      p.Objective == "enrollment",
		bounded:         p.OutcomeRange != nil || p.ActionChains != nil,
	}
	p.requireMemory(setting)
	if isWide(setting) {
		p.summary = newContextSummary(setting.contextColumns)
		setting.contextColumns = len(p.summary)
	}
	p.learner = newLearner(setting, p.firstStates)
	p.x = make([]float64, p.learner.size)
	p.eligible = make([]bool, p.Arms)
	for i := range p.eligible {
		p.eligible[i] = p.Joined(i) == 1
	}
}

// startRound returns a record of the current round that holds only its context.
func (p *policy) startRound() roundRecord {
	if p.learner == nil {
		p.startLearning()
	}
	if p.summary != nil {
		return newRoundRecord(p.Arms, p.summary.summarise(p.context(), p.Arms))
	}
	return newRoundRecord(p.Arms, p.context())
}

// isEligible reports whether arm i can be played in the coming round.
func (p *policy) isEligible(i int) bool { return p.Available(i) && !p.Enrolled(i) }

// choseAll reports whether the policy itself chose all of some plays.
func (p *policy) choseAll(played []int) bool {
	return !slices.ContainsFunc(played, func(arm int) bool {
		_, found := slices.BinarySearch(p.chosen, arm)
		return !found
	})
}

func (p *policy) Observe(observed sdk.Round) { p.observe(observed, p.Action) }

// observe is Observe, given the action that each played arm got.
func (p *policy) observe(observed sdk.Round, actionOf func(arm int) int) {
	round := p.startRound()
	if !p.choseAll(observed.Played) {
		round.eligible = p.eligible
	}
	for _, arm := range observed.Played {
		action := actionOf(arm)
		round.setAction(arm, action)
		p.playCounts[action]++
	}
	for _, outcome := range observed.Outcomes {
		round.setOutcome(outcome.Arm, outcome.Value)
	}
	context := p.context() // as it is before recordStates moves it on
	p.recordStates(&round)
	p.learner.observe(round)
	if p.summary != nil {
		p.summary.learn(context, &round, &p.learner.scale)
	}
	for i := range p.eligible {
		p.eligible[i] = p.isEligible(i)
	}
}

func (p *policy) Choose(t int) sdk.Choice {
	coming := p.startRound()
	if p.plans == nil { // they are made only now, so that they reuse the memory that a log's messages took
		playActions := p.learner.playActions
		p.plans = make([]armPlan, p.Arms)
		for i := range p.plans {
			p.plans[i] = armPlan{plan: newPlan(playActions), bonuses: make([]bonusCurve, playActions)}
		}
	}
	p.setDiscount(min(maxDiscount, 1-1/float64(p.Horizon-t+1)))
	if p.lastChosen != t-1 { // the rounds before were a log's, so no price has formed
		p.learner.fit(finalSteps)
		for step := range finalSteps {
			_, target := p.bestChoice(t, &coming)
			p.price += (target - p.price) * 2 / float64(step+2) // a mean in which later steps count for more
		}
	}
	p.lastChosen = t

	chosen, target := p.bestChoice(t, &coming)
	p.price += max(priceRate, 1/float64(t+1)) * (target - p.price)
	p.chosen = append(p.chosen[:0], chosen.Arms...)
	slices.Sort(p.chosen)
	p.Report("price", p.price*p.learner.scale.size)
	return chosen
}

// Gains returns what each action adds to each arm's rewards, now and later, with its bonus.
func (p *policy) Gains(int) [][]float64 { return p.gains }

// bestChoice returns the plays that gain most within the budget in round t, and the price at which the gains would just
// use up the budget.
func (p *policy) bestChoice(t int, coming *roundRecord) (chosen sdk.Choice, price float64) {
	for i := range p.Arms {
		eligible := p.isEligible(i)
		if eligible {
			p.replanIfStale(i, t)
			p.forecastComingRound(i, coming)
		}
		for action := 1; action < len(p.gains); action++ {
			gain := math.Inf(-1)
			if eligible {
				gain = p.gain(i, action)
			}
			p.gains[action][i] = gain
			p.priorities[action][i] = gain
			if gain < 0 { // so that no random number is spent on ties among plays that lose
				p.priorities[action][i] = math.Inf(-1)
			}
		}
	}
	p.forceTrials()
	chosen = p.Best(p.priorities)
	return chosen, p.relaxation.price(p.gains, chosen) / p.learner.scale.size
}

// forecastComingRound writes the transitions of arm i in the coming round. Unlike those in the arm's plan, they allow
// for the round's context and its forecast effect.
func (p *policy) forecastComingRound(i int, coming *roundRecord) {
	arm := &p.learner.arms[i]
	parts := p.predictors(arm, p.plans[i].bonuses, arm.lastAction(), arm.age())
	parts.rest += p.learner.comingShift(i, 0, coming)
	for action := 1; action < len(parts.plays); action++ {
		parts.plays[action].immediate += p.learner.comingShift(i, action, coming)
	}
	last, fresh := arm.lastOutcome()
	p.writeTransitions(p.transitions, arm.mean, parts, last, fresh)
}

// gain returns what an action adds to the rewards of arm i, now and later, in the outcomes' own unit. It follows
// [policy.forecastComingRound] for that arm.
func (p *policy) gain(i, action int) float64 {
	arm := &p.learner.arms[i]
	gain := p.plans[i].gain(arm.lastAction(), arm.age(), p.transitions, action, p.discount) * p.learner.scale.size
	if p.seesStates() { // the model's outcomes are then next states, so this round's known reward is added
		rewards := p.ActionChains[i].Rewards
		gain += rewards[action][p.States[i]] - rewards[0][p.States[i]]
	}
	return gain
}

// replanIfStale makes the plan of arm i anew, if the arm's posterior, the price or the discount has changed enough.
func (p *policy) replanIfStale(i, t int) {
	arm := &p.learner.arms[i]
	own := &p.plans[i]
	learnt := own.revision != p.learner.revision || changed(float64(own.outcomes), float64(arm.outcomes), 0)
	if !learnt && !changed(own.price, p.price, minPriceChange) && !changed(own.discount, p.discount, 0) {
		return
	}
	own.revision = p.learner.revision
	own.outcomes = arm.outcomes
	own.price = p.price
	own.discount = p.discount
	for action := 1; action < len(p.Actions); action++ {
		own.bonuses[action-1] = p.bonusCurve(arm, action, p.optimismFor(action), p.Horizon-t)
		p.problem.charges[action] = p.price * float64(p.Actions[action].Cost)
	}

	p.problem.discount = p.discount
	p.fillProblem(p.problem, arm, own.bonuses)
	own.solve(p.problem)
}

// changed reports whether a number has changed by more than the share replanShare of itself, plus a margin.
func changed(from, to, margin float64) bool { return math.Abs(to-from) > replanShare*from+margin }
