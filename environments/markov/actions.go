package markov

// The standard problems with several kinds of play. Their numbers are those of their sources, and the order of the
// draws fixes every seeded result.

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	model "cobrah/markov"
)

// A needy arm seldom recovers, and stays good only under the dearer play. A reliable one recovers under either play,
// and then mostly stays good at rest.
var (
	needy    = twoStateArm(toGood{0.2, 0.25}, toGood{4.0 / 15, 0.625}, toGood{0.3, 0.99})
	reliable = twoStateArm(toGood{0.05, 0.75}, toGood{0.875, 0.875}, toGood{0.99, 0.99})
)

// twoProcess has a quarter of needy arms, and all start good.
func twoProcess(_ *rand.Rand, i, n int) (*model.ActionArm, int) {
	if i < n/4 {
		return needy, good
	}
	return reliable, good
}

// The size of an arm of random-actions. Its source leaves both to the user.
const (
	uniformStates  = 5
	uniformActions = 4
)

// uniformArm draws each row of probabilities uniformly from all that are possible. Its states pay uniform rewards in
// rising order, whatever the action, and it starts in the poorest.
func uniformArm(rng *rand.Rand, _, _ int) (*model.ActionArm, int) {
	rewards := drawEach(uniformStates, rng.Float64)
	slices.Sort(rewards)

	arm := model.NewActionArm(uniformActions, uniformStates)
	for action, rows := range arm.Transitions {
		copy(arm.Rewards[action], rewards)
		for _, row := range rows {
			weights := drawEach(uniformStates, rng.ExpFloat64) // scaled to sum to 1, these are Dirichlet(1, …, 1)
			floats.ScaleTo(row, 1/floats.Sum(weights), weights)
		}
	}
	return arm, 0
}

// community is the number of people in an arm of epidemic.
const community = 10

// epidemic draws a community, and a first state. The cheaper play divides its contacts, and the dearer one the
// probability that a contact infects.
func epidemic(rng *rand.Rand, _, _ int) (*model.ActionArm, int) {
	infectivity := uniform(rng, 0.5, 0.99)
	contacts := uniform(rng, 1, 10)
	fewerContacts := uniform(rng, 1, 10)
	saferContacts := uniform(rng, 1, 10)

	rate := contacts * infectivity
	return communityArm(rate, rate/fewerContacts, rate/saferContacts), rng.IntN(community + 1)
}

// communityArm is the susceptible–infected–susceptible model, with a rate of infectious contact under each action.
// Its state s is the number of people who are well, and it pays their share. In a round the others all recover, and
// each of the s is infected with the probability
//
//	q = 1 − exp(−rate·(community − s)/community)
func communityArm(rates ...float64) *model.ActionArm {
	arm := model.NewActionArm(len(rates), community+1)
	for action, rate := range rates {
		for well, row := range arm.Transitions[action] {
			arm.Rewards[action][well] = float64(well) / community
			q := -math.Expm1(-rate * float64(community-well) / community)
			for infected := range well + 1 {
				ways := float64(combin.Binomial(well, infected))
				row[community-infected] = ways * math.Pow(q, float64(infected)) * math.Pow(1-q, float64(well-infected))
			}
		}
	}
	return arm
}
