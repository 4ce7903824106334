// Package policytest checks a policy against a worked example: a small problem, some past rounds, and the choice and
// the scores that the method's formula gives for the next round. It drives the policy through the public SDK.
package policytest

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"cobrah/rogue"
	"cobrah/sdk"
)

// Example is a run up to the round that is checked.
type Example struct {
	// Run needs only what the example depends on. Options that it lacks take the plugin's defaults, and without
	// Actions there is one play that costs 1.
	sdk.Run
	Past []Round
	// Tolerance is the error allowed in a score. If it is 0, scores must be right to four decimals.
	Tolerance float64
}

// Round is a past round. As in a log, its plays need not be the policy's choice or keep to the budget.
type Round struct {
	Played   []int           // in rising order; each gets action 1
	Outcomes map[int]float64 // of the arms that are seen
	States   []int           // that Markov arms move to
}

// Plays returns a round in which the arms with outcomes were played.
func Plays(outcomes map[int]float64) Round {
	return Round{Played: slices.Sorted(maps.Keys(outcomes)), Outcomes: outcomes}
}

// Rogue returns the run of some of the paper's arms, under the objective sum.
func Rogue(budget, horizon int, arms ...rogue.Arm) sdk.Run {
	return sdk.Run{
		Setting: sdk.Setting{Arms: len(arms), Model: "rogue", Objective: "sum"},
		Known:   sdk.Knowledge{Model: rogue.Columns(arms)},
		Budget:  budget,
		Horizon: horizon,
	}
}

// Markov returns the run of Markov arms that are always seen, and start in state 0. Action a costs a.
func Markov(budget, horizon int, chains ...*sdk.ActionChain) sdk.Run {
	run := sdk.Run{
		Setting:      sdk.Setting{Arms: len(chains), FullFeedback: true, Model: "markov", Objective: "total"},
		Budget:       budget,
		Horizon:      horizon,
		ActionChains: chains,
		States:       make([]int, len(chains)),
	}
	for action := range chains[0].Rewards {
		run.Actions = append(run.Actions, sdk.Action{Cost: action})
	}
	if len(run.Actions) == 2 {
		for _, chain := range chains {
			transitions := [2][][]float64(chain.Transitions)
			run.Chains = append(run.Chains, &sdk.Chain{Rewards: [2][]float64(chain.Rewards), Transitions: transitions})
		}
	}
	return run
}

// TwoState returns an arm that pays 0 in state 0 and 1 in state 1. For rest, and then for each play, it is given the
// probability of moving to state 1 from each state.
func TwoState(toGood ...[2]float64) *sdk.ActionChain {
	chain := &sdk.ActionChain{}
	for _, p := range toGood {
		chain.Rewards = append(chain.Rewards, []float64{0, 1})
		chain.Transitions = append(chain.Transitions, [][]float64{{1 - p[0], p[0]}, {1 - p[1], p[1]}})
	}
	return chain
}

// OneState returns an arm that never moves. A rest pays 0, and each kind of play its given reward.
func OneState(rewards ...float64) *sdk.ActionChain {
	chain := &sdk.ActionChain{}
	for _, reward := range slices.Concat([]float64{0}, rewards) {
		chain.Rewards = append(chain.Rewards, []float64{reward})
		chain.Transitions = append(chain.Transitions, [][]float64{{1}})
	}
	return chain
}

// TwoStep returns an arm that needs two plays. The first pays nothing, the second pays the reward, and later ones pay
// nothing. A rest pays nothing, and leaves the arm where it is.
func TwoStep(reward float64) *sdk.ActionChain {
	return &sdk.ActionChain{
		Rewards: [][]float64{{0, 0, 0}, {0, reward, 0}},
		Transitions: [][][]float64{
			{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
			{{0, 1, 0}, {0, 0, 1}, {0, 0, 1}},
		},
	}
}

// Check fails the test unless the policy gives each arm the wanted action in the round after the past. If scores are
// given, there is a row for each action from 1, and the policy's scores or gains must equal them.
func (e Example) Check(t *testing.T, plugin sdk.PolicyPlugin, actions []int, scores ...[]float64) {
	t.Helper()
	policy, got := e.choose(plugin, 0)
	if !slices.Equal(got, actions) {
		t.Errorf("in round %d the actions are %v, want %v", len(e.Past)+1, got, actions)
	}
	e.checkScores(t, policy, scores)
}

// CheckRandom is [Example.Check] for a policy that chooses at random. It is given the probability of each choice,
// written as the arms' actions, such as "[0 1]". Their shares of many seeded runs must be within four standard errors.
func (e Example) CheckRandom(t *testing.T, plugin sdk.PolicyPlugin, want map[string]float64, scores ...[]float64) {
	t.Helper()
	const runs = 4000
	counts := map[string]float64{}
	for seed := range uint64(runs) {
		_, actions := e.choose(plugin, seed)
		counts[fmt.Sprint(actions)]++
	}
	for choice, p := range want {
		if math.Abs(counts[choice]/runs-p) > 4*math.Sqrt(p*(1-p)/runs) || len(counts) != len(want) {
			t.Fatalf("in round %d, %d runs choose %v, want the shares %v", len(e.Past)+1, runs, counts, want)
		}
	}
	policy, _ := e.choose(plugin, 0)
	e.checkScores(t, policy, scores)
}

func (e Example) checkScores(t *testing.T, policy any, want [][]float64) {
	t.Helper()
	round := len(e.Past) + 1
	for i, row := range want {
		var got []float64
		if scorer, hasGains := policy.(sdk.GainScorer); hasGains {
			got = scorer.Gains(round)[1+i]
		} else {
			got = policy.(sdk.Scorer).Scores(round)
		}
		near := func(a, b float64) bool { return a == b || math.Abs(a-b) <= cmp.Or(e.Tolerance, 1e-4) }
		if !floats.EqualFunc(got, row, near) {
			t.Errorf("in round %d action %d has the scores %.4f, want %.4f", round, 1+i, got, row)
		}
	}
}

// choose makes the policy, shows it the past, and returns it with the action that it then gives each arm.
func (e Example) choose(plugin sdk.PolicyPlugin, seed uint64) (policy any, actions []int) {
	run := e.newRun(plugin, seed)
	var chooser sdk.Chooser
	if plugin.NewChooser != nil {
		chooser = plugin.NewChooser(run)
		policy = chooser
	} else {
		selector := plugin.New(run)
		chooser, policy = onePlay{selector}, selector
	}

	for i, past := range e.Past {
		round := sdk.Round{T: i + 1, Played: past.Played}
		for _, arm := range slices.Sorted(maps.Keys(past.Outcomes)) {
			played := slices.Contains(past.Played, arm)
			round.Outcomes = append(round.Outcomes, sdk.Outcome{Arm: arm, Value: past.Outcomes[arm], Played: played})
		}
		copy(run.States, past.States)
		chooser.Observe(round)
	}

	choice := chooser.Choose(len(e.Past) + 1)
	actions = make([]int, run.Arms)
	for k, arm := range choice.Arms {
		actions[arm] = choice.Action(k)
	}
	return policy, actions
}

// newRun returns a copy of the example's run, with the defaults filled in.
func (e Example) newRun(plugin sdk.PolicyPlugin, seed uint64) *sdk.Run {
	run := e.Run
	run.Rand = rand.New(rand.NewPCG(seed, 1))
	run.States = slices.Clone(e.States)
	if run.Actions == nil {
		run.Actions = []sdk.Action{sdk.Rest(), {Cost: 1}}
	}
	run.Options = sdk.Options{}
	for _, option := range plugin.Options {
		run.Options[option.Name] = option.Default
	}
	maps.Copy(run.Options, e.Options)
	return &run
}

// onePlay is a policy with one kind of play, as a chooser.
type onePlay struct{ sdk.Policy }

func (p onePlay) Choose(t int) sdk.Choice { return sdk.Choice{Arms: p.Select(t)} }

// HelpedAndHarmed returns an example with a budget of 1 and two arms of two states, for a policy that learns their
// transitions. In its past, arm 0 is in the good state after every play and in the bad state after every rest, and
// arm 1 is the opposite. Each arm has taken each action in each state the given number of times.
func HelpedAndHarmed(visits int) Example {
	unknown := TwoState([2]float64{0.5, 0.5}, [2]float64{0.5, 0.5})
	played := Round{Played: []int{0, 1}, States: []int{1, 0}}
	rested := Round{States: []int{0, 1}}
	example := Example{
		Run:  Markov(1, 4*visits+1, unknown, unknown),
		Past: slices.Repeat([]Round{played, played, rested, rested}, visits),
	}
	example.States = rested.States
	return example
}

// OftenAndSeldom returns an example with a budget of 1 and two of the paper's arms that have no state. In its 20 past
// rounds, arm 0 is always played, and succeeds 10 times. Arm 1 is played 5 times and succeeds twice, and is seen to
// fail in the other 15 rounds.
func OftenAndSeldom() Example {
	arm := rogue.Arm{Steepness: 1, Theta: rogue.Interval{Min: -5, Max: 5}}
	example := Example{Run: Rogue(1, 100, arm, arm)}
	example.FullFeedback = true
	for i := range 20 {
		round := Round{Played: []int{0}, Outcomes: map[int]float64{0: float64(i % 2), 1: 0}}
		if i < 5 {
			round.Played = []int{0, 1}
			round.Outcomes[1] = float64(i % 2)
		}
		example.Past = append(example.Past, round)
	}
	return example
}
