package markov

import (
	"math/rand/v2"

	model "cobrah/markov"
)

// problem is where arms come from.
type problem struct {
	note   string // a sentence for the report
	arms   int
	states int // the most of any arm
	// draw returns arm i of n, which the caller must not change, and its first state.
	draw           func(rng *rand.Rand, i, n int) (*model.Arm, int)
	random         bool // whether draw uses rng, so that replications differ
	seenWhenPlayed bool // whether a policy sees only the states of the arms that it plays

	ids, warnings []string // of a file
}

// problems are the standard ones, by the names that the option `problem` takes. Those with random arms or first
// states are in drawn.go, and the others in fixed.go. docs/markov.md credits each one's source.
var problems = map[string]problem{
	"two-state": {
		note: "Each replication draws two-state arms as Wang, Xu, Taneja and Tambe (2023) do.",
		arms: 100, states: 2, draw: twoState, random: true,
	},
	"collapsing": {
		note: "Each replication draws the collapsing arms of Mate et al. (2020).",
		arms: 100, states: 2, draw: collapsing, random: true, seenWhenPlayed: true,
	},
	"cpap": {
		note: "Each replication draws sleep-apnoea patients as Herlihy et al. (2023) do.",
		arms: 100, states: 2, draw: cpap, random: true, seenWhenPlayed: true,
	},
	"maternal": {
		note: "The three types of mother of Biswas et al. (2021), in first states that each replication draws.",
		arms: 100, states: 3, draw: maternal, random: true,
	},
	"circulant": copies("Copies of the circulant arm of Fu et al. (2019).",
		100, circulant()),
	"restart": copies("Copies of the restart arm of Avrachenkov and Borkar (2022).",
		100, restart()),
	"three-state-cycle": copies("Copies of the arm of Gast, Gaujal and Yan on which Whittle's policy cycles.",
		1000, threeStateCycle()),
	"conveyor": copies("Copies of the conveyor belt of Hong et al. (2023).",
		1000, conveyor()),
	"recovering": copies("The four recovering arms of Nakhleh et al. (2021), in turn.",
		100, recovering(10, 0.2), recovering(8.5, 0.4), recovering(7, 0.6), recovering(5.5, 0.8)),
}

// copies returns the problem that takes the kinds of arm in turn, and starts every arm in state 0.
func copies(note string, arms int, kinds ...*model.Arm) problem {
	return problem{
		note:   note,
		arms:   arms,
		states: kinds[0].States(),
		draw:   func(_ *rand.Rand, i, _ int) (*model.Arm, int) { return kinds[i%len(kinds)], 0 },
	}
}
