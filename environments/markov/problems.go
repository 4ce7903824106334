package markov

import (
	"math"
	"math/rand/v2"
	"strconv"

	"gonum.org/v1/gonum/floats"

	model "cobrah/markov"
	"cobrah/sdk"
)

const (
	// restAndPlay is the number of actions of an arm with one kind of play.
	restAndPlay = 2
	// twoStateBytes is the ownChainBytes of an arm with two states and one kind of play.
	twoStateBytes = 1500
	// beliefBytes is what following such an arm's beliefs takes, as measured on collapsing and cpap.
	beliefBytes = 18_000
)

// problem is where arms come from.
type problem struct {
	note           string // a sentence for the report
	arms           int
	states         int          // the most states that any arm has
	actions        []sdk.Action // nil for the one play, at cost 1
	draw           func(rng *rand.Rand, n int) population
	random         bool // whether draw uses rng, so that replications differ
	seenWhenPlayed bool // whether a policy sees only the states of the arms that it plays
	hidesFeatures  bool

	// ownChainBytes is the measured memory of an arm whose chain is drawn for it alone, with the oracle's work on it.
	// It is 0 where arms share their chains.
	ownChainBytes int

	rewards *sdk.Range // the range of the rewards, if they are drawn; nil for all other problems

	ids, warnings []string // the arms' ids and the warnings, of a file
}

// population is the arms of one run.
type population struct {
	arms     []*model.ActionArm // which nobody may change, as runs may share them
	states   []int              // each arm's first state
	features sdk.Columns        // nil if there are none
}

// oneByOne draws a population of independent arms, given how to draw arm i of n and its first state.
func oneByOne(draw func(rng *rand.Rand, i, n int) (*model.ActionArm, int)) func(*rand.Rand, int) population {
	return func(rng *rand.Rand, n int) population {
		p := population{arms: make([]*model.ActionArm, n), states: make([]int, n)}
		for i := range n {
			p.arms[i], p.states[i] = draw(rng, i, n)
		}
		return p
	}
}

// numberedActions returns actions with these costs, rest first, whose names are their numbers.
func numberedActions(costs ...int) []sdk.Action {
	actions := []sdk.Action{sdk.Rest()}
	for number := 1; number < len(costs); number++ {
		actions = append(actions, sdk.Action{Name: strconv.Itoa(number), Cost: costs[number]})
	}
	return actions
}

// armBytes returns about how much memory a run takes for an arm, or 0 if that is little.
func (p problem) armBytes() int {
	if p.ownChainBytes > 0 && p.seenWhenPlayed {
		return p.ownChainBytes + beliefBytes
	}
	return p.ownChainBytes
}

// costs returns the cost of each action.
func (p problem) costs() []int {
	if p.actions == nil {
		return []int{0, 1}
	}
	costs := make([]int, len(p.actions))
	for number, action := range p.actions {
		costs[number] = action.Cost
	}
	return costs
}

// rewardRange returns the least and the greatest reward of the problem's arms, or nil if they are equal.
// If drawn arms differ only in how they move, one of them shows it.
func (p problem) rewardRange() *sdk.Range {
	if p.rewards != nil {
		return p.rewards
	}
	n := p.arms
	if p.random {
		n = 1
	}
	r := sdk.Range{Min: math.Inf(1), Max: math.Inf(-1)}
	for _, arm := range p.draw(rand.New(rand.NewPCG(0, 0)), n).arms {
		for _, rewards := range arm.Rewards {
			r.Min = min(r.Min, floats.Min(rewards))
			r.Max = max(r.Max, floats.Max(rewards))
		}
	}
	if r.Min == r.Max {
		return nil
	}
	return &r
}

// problems are the standard ones, by the names that the option `problem` takes. Those with several kinds of play
// are in actions.go, those with random arms or first states in drawn.go and covariates.go, and the others in fixed.go.
// docs/reference/markov.md credits each one's source.
var problems = map[string]problem{
	"two-state": {
		note: "Each replication draws two-state arms as Wang, Xu, Taneja and Tambe (2023) do.",
		arms: 100, states: 2, draw: oneByOne(twoState), random: true, ownChainBytes: twoStateBytes,
	},
	"collapsing": {
		note: "Each replication draws the collapsing arms of Mate et al. (2020).",
		arms: 100, states: 2, draw: oneByOne(collapsing), random: true, seenWhenPlayed: true,
		ownChainBytes: twoStateBytes,
	},
	"cpap": {
		note: "Each replication draws sleep-apnoea patients as Herlihy et al. (2023) do.",
		arms: 100, states: 2, draw: oneByOne(cpap), random: true, seenWhenPlayed: true,
		ownChainBytes: twoStateBytes,
	},
	"maternal": {
		note: "The three types of mother of Biswas et al. (2021), in first states that each replication draws.",
		arms: 100, states: 3, draw: oneByOne(maternal), random: true,
	},
	"covariates": {
		note: "Each replication draws arms whose transitions depend on eight features, after Liang et al.",
		arms: 400, states: 2, draw: covariates, random: true, ownChainBytes: twoStateBytes,
	},
	"equitable": {
		note: "The five groups of Killian et al. (2023), in first states that each replication draws.",
		arms: 100, states: 2, draw: unequalGroups, random: true,
	},
	"circulant": copiesOf("Copies of the circulant arm of Fu et al. (2019).",
		100, circulant()),
	"restart": copiesOf("Copies of the restart arm of Avrachenkov and Borkar (2022).",
		100, restart()),
	"three-state-cycle": copiesOf("Copies of the arm of Gast, Gaujal and Yan on which Whittle's policy cycles.",
		1000, threeStateCycle()),
	"conveyor": copiesOf("Copies of the conveyor belt of Hong et al. (2023).",
		1000, conveyor()),
	"recovering": copiesOf("The four recovering arms of Nakhleh et al. (2021), in turn.",
		100, recovering(10, 0.2), recovering(8.5, 0.4), recovering(7, 0.6), recovering(5.5, 0.8)),
	"two-process": {
		note: "The needy and reliable arms of Killian, Biswas, Shah and Tambe (2021), with plays that cost 1 and 2.",
		arms: 48, states: 2, actions: numberedActions(0, 1, 2), draw: oneByOne(twoProcess),
	},
	"random-actions": {
		note: "Each replication draws uniform arms after Killian, Biswas, Shah and Tambe (2021), " +
			"with plays that cost 1, 2 and 3.",
		arms: 48, states: uniformStates, actions: numberedActions(0, 1, 2, 3),
		draw: oneByOne(uniformArm), random: true,
		rewards: &sdk.Range{Min: 0, Max: 1}, ownChainBytes: 11_000,
	},
	"epidemic": {
		note: "Each replication draws communities with an infection, after Killian, Xu, Biswas and Tambe.",
		arms: 48, states: community + 1, actions: numberedActions(0, 1, 2), draw: oneByOne(epidemic), random: true,
		ownChainBytes: 25_000,
	},
}

// copiesOf returns the problem that takes the classes of arm in turn, and starts every arm in state 0.
func copiesOf(note string, arms int, classes ...*model.ActionArm) problem {
	return problem{
		note:   note,
		arms:   arms,
		states: classes[0].States(),
		draw:   oneByOne(func(_ *rand.Rand, i, _ int) (*model.ActionArm, int) { return classes[i%len(classes)], 0 }),
	}
}
