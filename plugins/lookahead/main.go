// Lookahead learns each arm's θ and plans with its dynamics.
//
// It relaxes the budget into a price for a play, as Whittle (1988) does. Each arm
// then has a small planning problem of its own (plan.go), solved at an optimistic θ.
// That tells how much a play now gains over a rest, with all later rounds counted.
// The arms that gain most are played, and the price follows the gain of the last
// one that fits.
//
// With L rounds left, and a posterior for θ with the mean m and the deviation d,
//
//	optimistic θ = m + optimism·d·√ln(1 + I·L·(s·d)²)
//
// where s is the steepness and I the information in an outcome. So the exploration
// bonus grows with how much more the rounds left could tell than is known.
package main

import (
	"math"
	"slices"

	"cobrah/plugins/internal/belief"
	"cobrah/sdk"
)

// These are empirical: they were chosen on drawn cohorts.
const (
	priceRate   = 0.02 // the least share of the way that the price moves each round
	finalRounds = 5    // in the last so many rounds, the weight of the future falls to 0
	bonusRounds = 8    // an optimistic θ is worked out anew this often, even with no new outcome

	// A plan is solved anew when its θ has moved by so many logits, or its price by a share of itself plus an amount.
	thetaTolerance         = 0.05
	relativePriceTolerance = 0.04
	absolutePriceTolerance = 0.002
)

const (
	// outcomeInformation is I, an outcome's Fisher information about its logit: p(1 − p), for a usual p.
	outcomeInformation = 0.2
	// wideSpread is the posterior's deviation, in logits, past which its box counts as wide. The box [0, 1] stays
	// below it at any steepness. The end-to-end test TestAWideBoxIsLearnt guards it.
	wideSpread = 4
)

type lookahead struct {
	*sdk.Run
	optimism   float64
	posteriors []belief.Posterior
	arms       []plannedArm
	price      float64

	// The decision for the coming round.
	gains  []float64
	chosen []int

	scratch scratch
}

type plannedArm struct {
	plan            plan
	optimisticTheta float64
	outcomes        int // how many outcomes the posterior had when that θ was worked out
}

func newLookahead(run *sdk.Run) sdk.Policy {
	p := &lookahead{
		Run:        run,
		optimism:   run.Options.Float("optimism"),
		posteriors: belief.Priors(run),
		arms:       make([]plannedArm, run.Arms),
		gains:      make([]float64, run.Arms),
	}
	if run.FullFeedback && run.Objective == "sum" {
		p.optimism = 0 // a play then teaches no more than a rest
	}
	for i := range p.arms {
		p.arms[i].plan = newPlan(&p.posteriors[i].Arm, run.Objective == "enrollment")
		p.arms[i].outcomes = -1 // it has no θ yet
	}
	p.decide(1)
	return p
}

// decide chooses for round t. It runs for the rounds of a log too, so that the price keeps up.
func (p *lookahead) decide(t int) {
	for i := range p.arms {
		p.gains[i] = p.gain(i, t)
	}
	p.chosen = p.Top(p.gains)

	rate := max(priceRate, 1/float64(t+1)) // a plain mean at first
	p.price += rate * (p.marginalGain() - p.price)
}

// gain brings an arm's plan up to date, and returns what a play in round t gains over a rest, or −∞ if nothing.
func (p *lookahead) gain(i, t int) float64 {
	arm := &p.arms[i]
	posterior := &p.posteriors[i]
	left := p.Horizon - t

	if arm.outcomes != posterior.Outcomes || (t+i)%bonusRounds == 0 {
		arm.outcomes = posterior.Outcomes
		arm.optimisticTheta = optimisticTheta(posterior, p.optimism, left)
	}

	thetaMoved := posterior.Steepness*math.Abs(arm.optimisticTheta-arm.plan.theta) > thetaTolerance
	priceMoved := math.Abs(p.price-arm.plan.price) > relativePriceTolerance*p.price+absolutePriceTolerance
	if thetaMoved || priceMoved {
		arm.plan.solve(&posterior.Arm, arm.optimisticTheta, p.price, &p.scratch)
	}

	futureWeight := min(1, float64(left)/finalRounds)
	gain := arm.plan.gain(&posterior.Arm, arm.optimisticTheta, posterior.State, p.Enrolled(i), futureWeight)
	if gain <= 0 {
		return math.Inf(-1)
	}
	return gain
}

// optimisticTheta is the formula at the top of this file, with so many rounds left.
func optimisticTheta(posterior *belief.Posterior, optimism float64, left int) float64 {
	mean, deviation := posterior.Moments()
	spread := posterior.Steepness * deviation
	informationGain := math.Log1p(outcomeInformation * float64(left) * spread * spread)
	theta := mean + optimism*deviation*math.Sqrt(informationGain)

	// In a wide box, failures leave a posterior that is flat up to a sharp edge. Its deviation stays large, so the
	// bonus would pass the edge for ever.
	if spread > wideSpread {
		return min(theta, posterior.HighestPlausible(1/float64(max(left, 0)+1)))
	}
	return theta
}

// marginalGain returns the gain of the last arm that fits the budget, or 0 if there is budget to spare.
func (p *lookahead) marginalGain() float64 {
	if len(p.chosen) < p.Budget {
		return 0
	}
	least := math.Inf(1)
	for _, i := range p.chosen {
		least = min(least, p.gains[i])
	}
	return least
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
	belief.Observe(p.posteriors, round)
	p.decide(round.T + 1)
}

var plugin = sdk.PolicyPlugin{
	Name:    "lookahead",
	Version: sdk.Version,
	Help:    "learns θ and plans with each arm's dynamics, at a price for each play",
	Options: []sdk.Option{
		{
			Name: "optimism", Default: 0.7, Min: new(0.0), Max: new(100.0),
			Help: "a factor on the bonus for an uncertain θ",
		},
		sdk.Ties(),
		sdk.MaxWait(),
	},
	Models:     []string{"rogue"},
	Objectives: []string{"sum", "enrollment"},
	Roster:     true,
	New:        newLookahead,
}

func main() { plugin.Serve() }
