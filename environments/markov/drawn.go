package markov

// The standard problems that each replication draws anew. Their numbers are those of their sources, and the order of
// the draws fixes every seeded result.

import (
	"math"
	"math/rand/v2"

	"cobrah/internal/formats/armsfile"
	model "cobrah/markov"
)

// The states of a two-state arm.
const (
	bad  = 0
	good = 1
)

// toGood is the probability of the good state next, after each state.
type toGood [2]float64

// twoStateArm pays 1 in its good state. It takes the probabilities of rest, and then of each play.
func twoStateArm(byAction ...toGood) *model.ActionArm {
	arm := model.NewActionArm(len(byAction), 2)
	for action, probabilities := range byAction {
		arm.Rewards[action][good] = 1
		for state, probability := range probabilities {
			arm.Transitions[action][state][bad] = 1 - probability
			arm.Transitions[action][state][good] = probability
		}
	}
	return arm
}

func uniform(rng *rand.Rand, low, high float64) float64 { return low + (high-low)*rng.Float64() }

// twoState draws four uniform probabilities, and draws again any that is too low for a play and the good state both to
// help.
func twoState(rng *rand.Rand, _, _ int) (*model.ActionArm, int) {
	rest := toGood{rng.Float64(), rng.Float64()}
	play := toGood{rng.Float64(), rng.Float64()}
	atLeast := func(probability, floor float64) float64 {
		if probability < floor {
			return uniform(rng, floor, 1)
		}
		return probability
	}

	// A play helps.
	play[bad] = atLeast(play[bad], rest[bad])
	play[good] = atLeast(play[good], rest[good])
	// The good state helps.
	rest[good] = atLeast(rest[good], rest[bad])
	play[good] = atLeast(play[good], play[bad])
	// That can have lifted a rest above a play again.
	play[good] = atLeast(play[good], rest[good])

	return twoStateArm(rest, play), rng.IntN(2)
}

// collapsing draws an arm that starts good. Most such arms respond to a play in the bad state.
func collapsing(rng *rand.Rand, _, _ int) (*model.ActionArm, int) {
	const responsiveShare = 0.6
	var rest, play toGood
	play[bad] = uniform(rng, 0.1, 0.3)
	if rng.Float64() < responsiveShare {
		play[bad] = uniform(rng, 0.8, 1)
	}
	rest[bad] = uniform(rng, 0.2, 0.4)
	rest[good] = uniform(rng, 0.6, 0.89)
	play[good] = uniform(rng, 0.9, 1)
	return twoStateArm(rest, play), good
}

// cpap draws a patient, until a play and the good state both help. Each probability has standard normal noise on its
// logit. Three patients in ten do not adhere: their probabilities are lower, and their noise is only ever downwards.
func cpap(rng *rand.Rand, i, _ int) (*model.ActionArm, int) {
	const playEffect = 1.1
	adheres := i%10 < 7
	base := toGood{0.269, 0.828}
	if !adheres {
		base = toGood{0.234, 0.666}
	}
	withNoise := func(probability float64) float64 {
		noise := rng.NormFloat64()
		if !adheres {
			noise = -math.Abs(noise)
		}
		oddsAgainst := 1/probability - 1
		return 1 / (1 + oddsAgainst*math.Exp(-noise))
	}

	for {
		rest := toGood{withNoise(base[bad]), withNoise(base[good])}
		play := toGood{withNoise(playEffect * base[bad]), withNoise(playEffect * base[good])}
		goodHelps := rest[bad] < rest[good] && play[bad] < play[good]
		playHelps := rest[bad] < play[bad] && rest[good] < play[good]
		if goodHelps && playHelps {
			return twoStateArm(rest, play), rng.IntN(2)
		}
	}
}

// mother is engaged in state 0, and stays there with the probability stays. She can be persuaded in state 1, and is
// lost in 2. From 1 she leaves with the probability swings: for 0 if called, and else for 2.
func mother(stays, swings float64) *model.ActionArm {
	engaged := []float64{stays, 1 - stays, 0}
	notCalled := []float64{0, 1 - swings, swings}
	called := []float64{swings, 1 - swings, 0}
	lost := []float64{0, 0.4, 0.6}
	return &model.ActionArm{
		Rewards: [][]float64{{1, 0.5, 0}, {1, 0.5, 0}},
		Transitions: [][][]float64{
			model.Rest: {engaged, notCalled, lost},
			model.Play: {engaged, called, lost},
		},
	}
}

var mothers = []*model.ActionArm{mother(0.1, 0.8), mother(0.9, 0.4), mother(0.1, 0.1)}

// maternal has a fifth each of the first two types of mother, and draws only the first state.
func maternal(rng *rand.Rand, i, n int) (*model.ActionArm, int) {
	first := rng.IntN(3)
	fifth := n / 5
	switch {
	case i < fifth:
		return mothers[0], first
	case i < 2*fifth:
		return mothers[1], first
	default:
		return mothers[2], first
	}
}

// unequalGroupClasses is the synthetic domain of Killian et al. (2023). A play does about as much for the first three
// groups, a little less for each, and nothing for the last two.
// upTo is the percentage of all arms up to a group's last.
var unequalGroupClasses = []struct {
	name string
	upTo int
	arm  *model.ActionArm
}{
	{"A", 25, twoStateArm(toGood{0.05, 0.35}, toGood{0.99, 0.99})},
	{"B", 50, twoStateArm(toGood{0.05, 0.10}, toGood{0.95, 0.95})},
	{"C", 55, twoStateArm(toGood{0.05, 0.05}, toGood{0.90, 0.90})},
	{"D", 80, twoStateArm(toGood{0.40, 0.40}, toGood{0.40, 0.40})},
	{"E", 100, twoStateArm(toGood{0.40, 0.40}, toGood{0.40, 0.40})},
}

// unequalGroups puts the arms in those groups, and starts each in either state with the same probability.
func unequalGroups(rng *rand.Rand, n int) (p population) {
	var groups armsfile.Groups
	for _, class := range unequalGroupClasses {
		for 100*len(p.arms) < class.upTo*n {
			p.arms = append(p.arms, class.arm)
			p.states = append(p.states, rng.IntN(2))
			groups = append(groups, class.name)
		}
	}
	p.features = groups.Features()
	return p
}
