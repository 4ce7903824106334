package markov

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"strings"

	"cobrah/internal/formats/markovfile"
	"cobrah/internal/indicator"
	model "cobrah/markov"
)

// problem is where arms come from. docs/markov.md credits each one's source.
type problem struct {
	ids          []string // of a file's arms
	warnings     []string // the reader's doubts about a file
	note         string
	arms, states int
	// draw returns arm i of n, which the caller must not change, and its first state.
	draw                   func(rng *rand.Rand, i, n int) (*model.Arm, int)
	random, seenWhenPlayed bool
}

var problems = map[string]problem{
	"two-state": {note: "Each replication draws two-state arms as Wang, Xu, Taneja and Tambe (2023) do.",
		arms: 100, states: 2, draw: twoState, random: true},
	"collapsing": {note: "Each replication draws the collapsing arms of Mate et al. (2020).",
		arms: 100, states: 2, draw: collapsing, random: true, seenWhenPlayed: true},
	"cpap": {note: "Each replication draws sleep-apnoea patients as Herlihy et al. (2023) do.",
		arms: 100, states: 2, draw: cpap, random: true, seenWhenPlayed: true},
	"maternal": {note: "The three types of mother of Biswas et al. (2021), in first states that each replication draws.",
		arms: 100, states: 3, draw: maternal, random: true},
	"circulant":         copies("Copies of the circulant arm of Fu et al. (2019).", 100, circulant()),
	"restart":           copies("Copies of the restart arm of Avrachenkov and Borkar (2022).", 100, restart()),
	"three-state-cycle": copies("Copies of the arm of Gast, Gaujal and Yan on which Whittle's policy cycles.", 1000, cycle),
	"conveyor":          copies("Copies of the conveyor belt of Hong et al. (2023).", 1000, conveyor()),
	"recovering": copies("The four recovering arms of Nakhleh et al. (2021), in turn.", 100,
		recovering(10, 0.2), recovering(8.5, 0.4), recovering(7, 0.6), recovering(5.5, 0.8)),
}

// copies starts every arm in state 0.
func copies(note string, arms int, kinds ...*model.Arm) problem {
	return problem{note: note, arms: arms, states: kinds[0].States(), draw: func(_ *rand.Rand, i, _ int) (*model.Arm, int) {
		return kinds[i%len(kinds)], 0
	}}
}

func fromFile(path string) (problem, error) {
	rows, notes, err := markovfile.Read(path, "")
	p := problem{note: strings.Join(append([]string{fmt.Sprintf("Every replication uses the arms in %s.", filepath.Base(path))}, notes...), " ")}
	p.warnings = notes
	var arms []*model.Arm
	var first []int
	for _, row := range rows {
		arm := &model.Arm{Rewards: row.Rewards, Transitions: row.Transitions}
		for n := range row.Count {
			if p.ids = append(p.ids, row.ID); row.Count > 1 {
				p.ids[len(arms)] += "#" + strconv.Itoa(n+1)
			}
			arms, first = append(arms, arm), append(first, row.Start)
		}
		p.states = max(p.states, arm.States())
	}
	p.arms, p.draw = len(arms), func(_ *rand.Rand, i, _ int) (*model.Arm, int) { return arms[i], first[i] }
	return p, err
}

// adherence is an arm that pays 1 in its good state, 1, and is there next round with the chance good[action][state].
func adherence(good [2][2]float64) *model.Arm {
	arm := model.NewArm(2)
	for action, own := range good {
		arm.Rewards[action][1] = 1
		for state, chance := range own {
			arm.Transitions[action][state][0], arm.Transitions[action][state][1] = 1-chance, chance
		}
	}
	return arm
}

func between(rng *rand.Rand, low, high float64) float64 { return low + (high-low)*rng.Float64() }

func twoState(rng *rand.Rand, _, _ int) (*model.Arm, int) {
	good := [2][2]float64{{rng.Float64(), rng.Float64()}, {rng.Float64(), rng.Float64()}}
	lift := func(chance *float64, floor float64) {
		if *chance < floor {
			*chance = between(rng, floor, 1)
		}
	}
	for state := range 2 {
		lift(&good[model.Play][state], good[model.Rest][state])
	}
	for action := range 2 {
		lift(&good[action][1], good[action][0])
	}
	lift(&good[model.Play][1], good[model.Rest][1]) // which the last step can have undone
	return adherence(good), rng.IntN(2)
}

func collapsing(rng *rand.Rand, _, _ int) (*model.Arm, int) {
	recovers := between(rng, 0.1, 0.3)
	if rng.Float64() < 0.6 {
		recovers = between(rng, 0.8, 1)
	}
	return adherence([2][2]float64{{between(rng, 0.2, 0.4), between(rng, 0.6, 0.89)}, {recovers, between(rng, 0.9, 1)}}), 1
}

// cpap makes three arms in ten non-adhering, whose noise is only ever downwards.
func cpap(rng *rand.Rand, i, _ int) (*model.Arm, int) {
	base, noise := [2]float64{0.269, 0.828}, rng.NormFloat64
	if i%10 >= 7 {
		base, noise = [2]float64{0.234, 0.666}, func() float64 { return -math.Abs(rng.NormFloat64()) }
	}
	for {
		var good [2][2]float64
		for action, effect := range []float64{1, 1.1} {
			for state, chance := range base {
				good[action][state] = 1 / (1 + (1/(effect*chance)-1)*math.Exp(-noise()))
			}
		}
		if rest, play := good[0], good[1]; rest[0] < rest[1] && play[0] < play[1] && rest[0] < play[0] && rest[1] < play[1] {
			return adherence(good), rng.IntN(2)
		}
	}
}

// mother is engaged in state 0, can be persuaded in 1, and is lost in 2. From 1 she leaves
// with the chance swing: for 0 if called, and else for 2.
func mother(stays, swing float64) *model.Arm {
	engaged, lost := []float64{stays, 1 - stays, 0}, []float64{0, 0.4, 0.6}
	return &model.Arm{
		Rewards:     [2][]float64{{1, 0.5, 0}, {1, 0.5, 0}},
		Transitions: [2][][]float64{{engaged, {0, 1 - swing, swing}, lost}, {engaged, {swing, 1 - swing, 0}, lost}},
	}
}

var mothers = []*model.Arm{mother(0.1, 0.8), mother(0.9, 0.4), mother(0.1, 0.1)}

// maternal has a fifth each of the first two types.
func maternal(rng *rand.Rand, i, n int) (*model.Arm, int) {
	return mothers[indicator.Int(i >= n/5)+indicator.Int(i >= 2*(n/5))], rng.IntN(3)
}

// circulant stays or steps round a circle with equal chances: up if played, and else down.
func circulant() *model.Arm {
	arm := model.NewArm(4)
	for action, step := range []int{3, 1} {
		copy(arm.Rewards[action], []float64{-1, 0, 0, 1})
		for s, row := range arm.Transitions[action] {
			row[s], row[(s+step)%4] = 0.5, 0.5
		}
	}
	return arm
}

// restart pays less and less as it ages at rest, and a play renews it for no pay.
func restart() *model.Arm {
	arm := model.NewArm(5)
	for s, row := range arm.Transitions[model.Rest] {
		arm.Rewards[model.Rest][s] = math.Pow(0.9, float64(s+1))
		row[0], row[min(s+1, 4)], arm.Transitions[model.Play][s][0] = 0.1, 0.9, 1
	}
	return arm
}

// cycle's rows are the published ones, scaled to sum to 1.
var cycle = &model.Arm{
	Rewards: [2][]float64{{0, 0, 0}, {0.37401552, 0.11740814, 0.07866135}},
	Transitions: [2][][]float64{
		{{0.02232142, 0.10229283, 0.87538575}, {0.03426605, 0.17175704, 0.79397691}, {0.5232475548, 0.4552329754, 0.0215194698}},
		{{0.1487460115, 0.304358093, 0.5468958955}, {0.56845754, 0.41117331, 0.02036915}, {0.2526557025, 0.2731043928, 0.4742399047}},
	},
}

// conveyor creeps forwards if played in its first four states and rested in the others, and
// else slips back. Only the step from the last state to the first pays.
func conveyor() *model.Arm {
	arm := model.NewArm(8)
	for s, slip := range []float64{0, 1, 0.48, 0.47, 0.46, 0.45, 0.44, 0.43} {
		right := indicator.Int(s < 4)
		forwards, backwards := arm.Transitions[right][s], arm.Transitions[1-right][s]
		forwards[s], forwards[(s+1)%8] = 0.9, 0.1
		backwards[max(s-1, 0)], backwards[s] = slip, 1-slip
	}
	arm.Rewards[model.Rest][7] = 0.1
	return arm
}

// recovering pays most·(1 − e^(−rate·z)) when played z rounds after its last play. State z − 1 counts them, up to 20.
func recovering(most, rate float64) *model.Arm {
	arm := model.NewArm(20)
	for s := range 20 {
		arm.Rewards[model.Play][s] = most * (1 - math.Exp(-rate*float64(s+1)))
		arm.Transitions[model.Play][s][0], arm.Transitions[model.Rest][s][min(s+1, 19)] = 1, 1
	}
	return arm
}
