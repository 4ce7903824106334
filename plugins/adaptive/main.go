// Adaptive is told no model. It learns how a play acts, at once and later, and plans with that.
//
// Each arm's outcome is a logistic regression on its own past (past.go), under a prior that is fitted to
// all arms (learner.go). The budget is relaxed into a price for a play, at which each arm plans on its
// own (plan.go). The arms to which a play adds most are played, and the price follows the last that fits.
package main

import (
	"cmp"
	"math"
	"runtime/debug"

	"cobrah/sdk"
)

const (
	discount   = 0.98
	priceRate  = 0.02 // the share of the way that the price moves each round
	priceSlack = 0.04 // the share by which it may move before a plan is made anew
	earned     = 0.92 // the share of the last gain that makes the price; the rest is taken for its bonus
	// Shares of the bonus for doubt: of an arm's usual plays, and of the play at hand.
	usualHope, presentHope = 0.65, 0.1
)

type adaptive struct {
	*sdk.Run
	*learner
	terms         terms
	optimism      float64
	arms          []arm
	events        []event
	gains, wanted []float64
	decided       int // the last round chosen for
}

type arm struct {
	plan
	version int // of the belief that it rests on
	due     int // the round in which its gain is next worked out, if nothing happens to it
}

func newAdaptive(run *sdk.Run) sdk.Policy {
	if run.Arms >= 10_000 { // then the arms are most of the heap, and garbage should not double it
		debug.SetGCPercent(10)
	}
	p := &adaptive{
		Run: run, terms: terms{rules: rulesOf(run.Setting)}, optimism: run.Options.Float("optimism"),
		arms: make([]arm, run.Arms), events: make([]event, run.Arms), gains: make([]float64, run.Arms), wanted: make([]float64, run.Arms),
	}
	p.foresee()
	p.learner = newLearner(p.terms.rules, p.events)
	return p
}

// finite32 returns the nearest float32 that is finite.
func finite32(x float64) float32 { return float32(min(max(x, -math.MaxFloat32), math.MaxFloat32)) }

// seesStates reports whether the arms' states are known before each choice.
func (p *adaptive) seesStates() bool { return p.Chains != nil && p.FullFeedback }

// foresee makes each outcome the reward of the state that the arm has moved to, since that is the first that a play can change.
func (p *adaptive) foresee() {
	for i := 0; i < p.Arms && p.seesStates(); i++ {
		p.events[i].seen, p.events[i].outcome = true, finite32(p.Chains[i].Rewards[0][p.States[i]])
	}
}

func (p *adaptive) Observe(round sdk.Round) {
	clear(p.events)
	for _, arm := range round.Played {
		p.events[arm].played = true
	}
	for _, o := range round.Outcomes {
		p.events[o.Arm].seen, p.events[o.Arm].outcome = true, finite32(o.Value)
	}
	p.foresee()
	p.observe(p.events)
}

// bonus is the standard deviation of a logit, times a factor that grows with how much more the rounds
// left could tell than is known. An outcome's information is about 0.2.
func (p *adaptive) bonus(who *person, x *vector, t int) float64 {
	variance := who.variance(x)
	return p.optimism * math.Sqrt(variance*math.Log1p(0.2*float64(p.Horizon-t)*variance/p.scale.noise))
}

// gain returns what a play adds to an arm's rewards, now and later.
func (p *adaptive) gain(i, t int, replan bool) float64 {
	a, who := &p.arms[i], &p.people[i]
	x := who.features(p.contrast())
	present := p.bonus(who, &x, t)
	if replan || a.version != who.version || math.Abs(a.price-p.terms.price) > priceSlack*p.terms.price+0.002 || a.discount > p.terms.discount+0.02 {
		usual := present
		if a.version = who.version; who.usual[level] > 0 {
			usual = p.bonus(who, &who.usual, t)
		}
		a.solve(&p.terms, &who.mean, usualHope*usual, who.before)
	}
	gain, slope := a.gain(&p.terms, &who.mean, &who.past)
	if gain = (gain + presentHope*present*slope) * p.scale.width(); p.seesStates() {
		gain += p.Chains[i].Rewards[1][p.States[i]] - p.Chains[i].Rewards[0][p.States[i]]
	}
	return gain
}

// rank returns the arms that gain most, and the price that the last of them sets.
func (p *adaptive) rank(t int, replan bool) (chosen []int, price float64) {
	p.terms.discount, p.terms.zero = min(discount, 1-1/float64(p.Horizon-t+1)), p.scale.zero()
	for i := range p.arms {
		switch a, who := &p.arms[i], &p.people[i]; {
		case p.Enrolled(i) || !p.Available(i):
			p.gains[i], a.due = math.Inf(-1), 0
		case replan || t >= a.due || a.version != who.version || who.age == 1 || p.gains[i] >= p.terms.price*p.scale.width():
			p.gains[i], a.due = p.gain(i, t, replan), t+1+min(8, cmp.Or(who.age, t)/4) // a long rest changes slowly
		}
		if p.wanted[i] = p.gains[i]; p.gains[i] < 0 {
			p.wanted[i] = math.Inf(-1)
		}
	}
	if chosen = p.Top(p.wanted); len(chosen) < p.Budget {
		return chosen, 0 // budget to spare is free
	}
	price = math.Inf(1)
	for _, i := range chosen {
		price = min(price, p.gains[i]/p.scale.width())
	}
	return chosen, earned * price
}

func (p *adaptive) Select(t int) []int {
	afterLog := p.decided != t-1
	if p.decided = t; afterLog { // then no price has formed
		p.refit()
		for step := range 12 {
			_, price := p.rank(t, true)
			p.terms.price += (price - p.terms.price) / (1 + float64(step)/4)
		}
	}
	chosen, price := p.rank(t, afterLog)
	p.terms.price += max(priceRate, 1/float64(t+1)) * (price - p.terms.price)
	p.Report("price", p.terms.price*p.scale.width())
	return chosen
}

// Scores is what a play adds to each arm's rewards, now and later, with the benefit of the doubt.
func (p *adaptive) Scores(int) []float64 { return p.gains }

func main() {
	sdk.PolicyPlugin{
		Name: "adaptive", Version: sdk.Version,
		Roster: true, // an arm that has never been played is the same whenever it joined
		Help:   "is told no model: learns from all arms how a play acts, at once and later, and plans with that",
		Options: []sdk.Option{
			{Name: "optimism", Default: 1.0, Min: new(0.0), Max: new(100.0), Help: "a factor on the bonus for what is uncertain"},
			sdk.Ties(),
		},
		Objectives: []string{"sum", "enrollment", "total"},
		New:        newAdaptive,
	}.Serve()
}
