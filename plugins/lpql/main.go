// Lpql is Lagrange policy Q-learning (Killian, Biswas, Shah and Tambe, 2021): the policy hawkins, on values that each
// arm learns at every price λ of a grid. After the action a of cost c in state s, for the nth time, has paid r and
// led to s′, with the discount γ:
//
//	Q(s, a, λ) ← Q(s, a, λ) + α·(r − λ·c + γ·max Q(s′, ·, λ) − Q(s, a, λ))      α = step/⌈n/period⌉
//
// Round t is drawn at random with the probability ε = 0.99/⌈t/period⌉. Otherwise, with the budget C, it takes the
// lowest price past which
//
//	J(λ) = λ·C/(1 − γ) + Σ over the arms of max Q(its state, ·, λ)
//
// stops falling, and then the actions within the budget with the greatest sum of Q + λ·c there.
//
// The price is 0 early in a run, here as in the authors' code. The first term of J counts the budget of an endless
// future, while Q starts at 0 and takes in the costs of later rounds only as it learns. Until the arms' values count
// more cost than C/(1 − γ), J rises from λ = 0, and the policy is plain Q-learning with a knapsack. That lasts some
// tens or hundreds of rounds, and longer with a smaller step.
//
// The defaults of step and spend_all each follow two of the authors' three experiments. These things differ:
//
//   - period is 20, for runs of some hundreds of rounds. Theirs is 500 or 1,000, for 50,000 rounds or more.
//   - The grid has 100 prices. Theirs has 2,000 or 3,000, and in one experiment ends at 3.
//   - A random round gives a play to each arm that it draws. Theirs may also draw rest.
//   - No move is learnt from twice. They replay past moves in one experiment.
//   - This round's plays are not charged, since the budget already limits them. They charge them, which changes no
//     choice that spends the whole budget.
package main

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"cobrah/markov"
	"cobrah/plugins/internal/baseline"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

// These are the authors' first and least probability ε of a random round.
const (
	firstEpsilon = 0.99
	minEpsilon   = 0.005
)

type lpql struct {
	restless.Moves
	explorer               baseline.Uniform
	discount, step, period float64

	prices []float64       // the grid of λ
	tables [][]stateValues // for each arm and state
	gains  [][]float64
}

// stateValues is what an arm has learnt of one state s.
type stateValues struct {
	visits []float64   // how often each action has been taken in s
	q      [][]float64 // Q(s, a, λ), by action and then price
	v      []float64   // V(s, λ), the greatest Q at each price
}

func newStateValues(actions, prices int) stateValues {
	values := stateValues{visits: make([]float64, actions), v: make([]float64, prices)}
	for range actions {
		values.q = append(values.q, make([]float64, prices))
	}
	return values
}

func newLPQL(run *sdk.Run) sdk.Chooser {
	p := &lpql{
		Moves:    restless.NewMoves(run),
		explorer: baseline.NewUniform(run),
		discount: run.Options.Float("discount"),
		step:     run.Options.Float("step"),
		period:   float64(run.Options.Int("period")),
		prices:   make([]float64, run.Options.Int("prices")),
		tables:   restless.PerState[stateValues](run),
		gains:    make([][]float64, len(run.Actions)),
	}
	floats.Span(p.prices, 0, p.highestPrice())
	for _, tables := range p.tables {
		for state := range tables {
			tables[state] = newStateValues(len(run.Actions), len(p.prices))
		}
	}
	for action := range p.gains {
		p.gains[action] = make([]float64, run.Arms)
	}
	return p
}

// highestPrice returns the price at which the cheapest play costs the greatest reward for ever.
func (p *lpql) highestPrice() float64 {
	greatest := 0.0
	for _, chain := range p.ActionChains {
		for _, rewards := range chain.Rewards {
			greatest = max(greatest, floats.Max(rewards))
		}
	}
	cheapest := math.MaxInt
	for _, action := range p.Actions[markov.Play:] {
		cheapest = min(cheapest, action.Cost)
	}
	return greatest / (float64(cheapest) * (1 - p.discount))
}

func (p *lpql) Choose(t int) sdk.Choice {
	epsilon := max(firstEpsilon/math.Ceil(float64(t)/p.period), minEpsilon)
	if p.Rand.Float64() < epsilon {
		return p.explorer.Draw()
	}
	return restless.Best(p.Run, p.Gains(t))
}

// Gains returns Q(s, a, λ) + λ·c − Q(s, rest, λ) at the best price.
func (p *lpql) Gains(int) [][]float64 {
	k := p.bestPriceIndex()
	for arm, state := range p.States {
		q := p.tables[arm][state].q
		for action := range q {
			charge := p.prices[k] * float64(p.Actions[action].Cost)
			p.gains[action][arm] = q[action][k] + charge - q[markov.Rest][k]
		}
	}
	return p.gains
}

// bestPriceIndex returns the index of the lowest price past which J stops falling.
func (p *lpql) bestPriceIndex() int {
	least := math.Inf(1)
	for k, price := range p.prices {
		lagrangian := price * float64(p.Budget) / (1 - p.discount)
		for arm, state := range p.States {
			lagrangian += p.tables[arm][state].v[k]
		}
		if lagrangian >= least {
			return k - 1
		}
		least = lagrangian
	}
	return len(p.prices) - 1
}

func (p *lpql) Observe(round sdk.Round) { p.EachMove(round, p.learn) }

// learn is the step of Q-learning, at every price, after an arm has moved from one state to the next.
func (p *lpql) learn(arm, state, action, next int) {
	values := p.tables[arm][state]
	values.visits[action]++
	alpha := p.step / math.Ceil(values.visits[action]/p.period)

	reward := p.ActionChains[arm].Rewards[action][state]
	cost := float64(p.Actions[action].Cost)
	q, later := values.q[action], p.tables[arm][next].v
	for k, price := range p.prices {
		target := reward - price*cost + p.discount*later[k]
		q[k] += alpha * (target - q[k])
	}

	copy(values.v, values.q[markov.Rest])
	for _, q := range values.q[markov.Play:] {
		for k, value := range q {
			if value > values.v[k] {
				values.v[k] = value
			}
		}
	}
}

var plugin = sdk.PolicyPlugin{
	Name:    "lpql",
	Version: sdk.Version,
	Help:    "LPQL: Q-learning for each Markov arm on a grid of prices, which chooses plays as hawkins does",
	Options: []sdk.Option{
		restless.StrictDiscount(),
		{
			Name: "step", Default: 0.8, Min: new(0.0), Max: new(1.0),
			Help: "the first step of Q-learning",
		},
		{
			Name: "period", Default: 20, Min: new(1.0),
			Help: "after how many rounds exploration falls, and after how many visits the step does",
		},
		{
			Name: "prices", Default: 100, Min: new(2.0), Max: new(10000.0),
			Help: "how many prices the grid has",
		},
		restless.SpendAll(true),
		sdk.Ties(),
		sdk.MaxWait(),
	},
	Models:            restless.AllModels,
	Objectives:        []string{"total"},
	NeedsFullFeedback: true,
	Roster:            true,
	NewChooser:        newLPQL,
}

func main() { plugin.Serve() }
