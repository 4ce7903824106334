// Lookahead learns each arm's θ and plans with its dynamics.
//
// It relaxes the budget into a price for a play. Each arm then has a small
// planning problem of its own, solved at a hopeful θ, which tells how much a play
// now gains over a rest, with all later rounds counted. The arms that gain most
// are played, and the price follows the gain of the last one that fits.
package main

import (
	"math"
	"slices"

	"cobrah/plugins/internal/belief"
	"cobrah/sdk"
)

const (
	priceRate = 0.02 // the share of the way that the price moves each round
	endgame   = 5    // last rounds, over which the future fades
	// A plan is brought up to date when its θ has moved by this many logits, or its price by this share.
	thetaSlack, priceSlack = 0.05, 0.04
)

type lookahead struct {
	*sdk.Run
	optimism float64
	beliefs  []belief.Arm
	arms     []arm
	price    float64
	gains    []float64
	chosen   []int
	scratch  scratch
}

type arm struct {
	plan
	hoped float64 // its θ
	seen  int     // the outcomes that hoped is from
}

func newLookahead(run *sdk.Run) sdk.Policy {
	p := &lookahead{Run: run, beliefs: belief.Arms(run), arms: make([]arm, run.Arms), gains: make([]float64, run.Arms)}
	if !run.FullFeedback || run.Objective != "sum" { // or else a play teaches no more than a rest
		p.optimism = run.Options.Float("optimism")
	}
	for i := range p.arms {
		p.arms[i] = arm{plan: newPlan(&p.beliefs[i].Arm, run.Objective == "enrollment"), seen: -1}
	}
	p.decide(1)
	return p
}

// hope is the posterior mean of θ, plus a bonus that grows with how much more
// the rounds left could tell than is known. An outcome's information is about 0.2.
func (p *lookahead) hope(b *belief.Arm, left int) float64 {
	mean, deviation := b.Moments()
	spread := b.Steepness * deviation
	hoped := mean + p.optimism*deviation*math.Sqrt(math.Log1p(0.2*float64(left)*spread*spread))
	if spread > 4 { // a wide box leaves a posterior with a sharp edge, which the bonus would pass for ever
		hoped = min(hoped, b.HighestPlausible(1/float64(max(left, 0)+1)))
	}
	return hoped
}

// decide runs for the rounds of a log too, so that the price keeps up.
func (p *lookahead) decide(t int) {
	left := p.Horizon - t
	for i := range p.arms {
		a, b := &p.arms[i], &p.beliefs[i]
		if a.seen != b.Seen || (t+i)%8 == 0 {
			a.seen, a.hoped = b.Seen, p.hope(b, left)
		}
		if b.Steepness*math.Abs(a.hoped-a.theta) > thetaSlack || math.Abs(p.price-a.price) > priceSlack*p.price+0.002 {
			a.solve(&b.Arm, a.hoped, p.price, &p.scratch)
		}
		if p.gains[i] = a.gain(&b.Arm, a.hoped, b.State, p.Enrolled(i), min(1, float64(left)/endgame)); p.gains[i] <= 0 {
			p.gains[i] = math.Inf(-1)
		}
	}
	last := 0.0 // budget to spare is free
	if p.chosen = p.Top(p.gains); len(p.chosen) == p.Budget {
		last = math.Inf(1)
		for _, i := range p.chosen {
			last = min(last, p.gains[i])
		}
	}
	p.price += max(priceRate, 1/float64(t+1)) * (last - p.price)
}

// Scores is what a play now gains over a rest, or −∞ where it gains nothing.
func (p *lookahead) Scores(int) []float64 { return p.gains }

// Select returns what decide chose. Round 1 is decided at the start, before it is known who is away.
func (p *lookahead) Select(int) []int {
	away := func(arm int) bool { return !p.Available(arm) }
	if slices.ContainsFunc(p.chosen, away) {
		p.chosen = p.Top(p.gains)
	}
	return p.chosen
}

func (p *lookahead) Observe(round sdk.Round) {
	belief.Observe(p.beliefs, round)
	p.decide(round.T + 1)
}

func main() {
	sdk.PolicyPlugin{
		Name: "lookahead", Version: sdk.Version, Roster: true,
		Help: "learns θ and plans with each arm's dynamics, at a price for each play",
		Options: []sdk.Option{
			{Name: "optimism", Default: 0.7, Min: new(0.0), Max: new(100.0), Help: "a factor on the bonus for an uncertain θ"},
			sdk.Ties(),
		},
		Models:     []string{"rogue"},
		Objectives: []string{"sum", "enrollment"},
		New:        newLookahead,
	}.Serve()
}
