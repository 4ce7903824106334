// Lpql is Lagrange policy Q-learning (Killian, Biswas, Shah and Tambe, 2021): the policy hawkins, on values that each
// arm learns at every price λ of a grid. After the action a of cost c in state s, for the nth time, has paid r and
// led to s′, with the discount γ:
//
//	Q(s, a, λ) ← Q(s, a, λ) + α·(r − λ·c + γ·max Q(s′, ·, λ) − Q(s, a, λ))      α = step/⌈n/period⌉
//
// Round t is drawn at random with the chance ε = 0.99/⌈t/period⌉. Otherwise, with the budget C, it takes the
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
// The defaults of step and spend_all are those of two of the authors' three experiments. These differ from theirs:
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
	"cobrah/plugins/internal/restless"
	"cobrah/plugins/internal/uniform"
	"cobrah/sdk"
)

// The authors' first and least ε.
const (
	firstEpsilon = 0.99
	leastEpsilon = 0.005
)

type lpql struct {
	restless.Moves
	explorer               uniform.Drawer
	discount, step, period float64

	prices []float64
	tables [][]table // for each arm and state
	gains  [][]float64
}

// table is what an arm has learnt of one state.
type table struct {
	visits []float64   // by action
	q      [][]float64 // by action, and then price
	v      []float64   // the greatest Q at each price
}

func newTable(actions, prices int) table {
	t := table{visits: make([]float64, actions), v: make([]float64, prices)}
	for range actions {
		t.q = append(t.q, make([]float64, prices))
	}
	return t
}

func newLPQL(run *sdk.Run) sdk.Chooser {
	p := &lpql{
		Moves:    restless.NewMoves(run),
		explorer: uniform.NewDrawer(run),
		discount: run.Options.Float("discount"),
		step:     run.Options.Float("step"),
		period:   float64(run.Options.Int("period")),
		prices:   make([]float64, run.Options.Int("prices")),
		tables:   restless.PerState[table](run),
		gains:    make([][]float64, len(run.Actions)),
	}
	floats.Span(p.prices, 0, p.highestPrice())
	for _, tables := range p.tables {
		for state := range tables {
			tables[state] = newTable(len(run.Actions), len(p.prices))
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
	epsilon := max(firstEpsilon/math.Ceil(float64(t)/p.period), leastEpsilon)
	if p.Rand.Float64() < epsilon {
		return p.explorer.Draw()
	}
	return restless.Best(p.Run, p.Gains(t))
}

// Gains returns Q(s, a, λ) + λ·c − Q(s, rest, λ) at the best price.
func (p *lpql) Gains(int) [][]float64 {
	place := p.bestPlace()
	for arm, state := range p.States {
		q := p.tables[arm][state].q
		for action := range q {
			charge := p.prices[place] * float64(p.Actions[action].Cost)
			p.gains[action][arm] = q[action][place] + charge - q[markov.Rest][place]
		}
	}
	return p.gains
}

// bestPlace returns the place of the lowest price past which J stops falling.
func (p *lpql) bestPlace() int {
	least := math.Inf(1)
	for place, price := range p.prices {
		lagrangian := price * float64(p.Budget) / (1 - p.discount)
		for arm, state := range p.States {
			lagrangian += p.tables[arm][state].v[place]
		}
		if lagrangian >= least {
			return place - 1
		}
		least = lagrangian
	}
	return len(p.prices) - 1
}

func (p *lpql) Observe(round sdk.Round) { p.EachMove(round, p.learn) }

func (p *lpql) learn(arm, state, action, next int) {
	t := p.tables[arm][state]
	t.visits[action]++
	alpha := p.step / math.Ceil(t.visits[action]/p.period)

	reward := p.ActionChains[arm].Rewards[action][state]
	cost := float64(p.Actions[action].Cost)
	q, later := t.q[action], p.tables[arm][next].v
	for place, price := range p.prices {
		target := reward - price*cost + p.discount*later[place]
		q[place] += alpha * (target - q[place])
	}

	copy(t.v, t.q[markov.Rest])
	for _, q := range t.q[markov.Play:] {
		for place, value := range q {
			if value > t.v[place] {
				t.v[place] = value
			}
		}
	}
}

func main() {
	sdk.PolicyPlugin{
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
		},
		Models:            restless.AllModels,
		Objectives:        []string{"total"},
		NeedsFullFeedback: true,
		Roster:            true,
		NewChooser:        newLPQL,
	}.Serve()
}
