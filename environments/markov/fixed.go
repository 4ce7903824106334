package markov

// The arms of the standard problems that are the same in every replication. Their numbers are those of their sources.

import (
	"math"

	model "cobrah/markov"
)

// circulant stays or steps round a circle with equal probabilities: up if played, and else down.
func circulant() *model.ActionArm {
	const states = 4
	arm := model.NewActionArm(restAndPlay, states)
	for action, step := range [2]int{model.Rest: -1, model.Play: 1} {
		copy(arm.Rewards[action], []float64{-1, 0, 0, 1})
		for state, row := range arm.Transitions[action] {
			row[state] = 0.5
			row[(state+step+states)%states] = 0.5
		}
	}
	return arm
}

// restart pays less and less as it ages at rest, and a play renews it for no pay.
func restart() *model.ActionArm {
	const states = 5
	arm := model.NewActionArm(restAndPlay, states)
	for state := range states {
		older := min(state+1, states-1)
		arm.Rewards[model.Rest][state] = math.Pow(0.9, float64(state+1))
		arm.Transitions[model.Rest][state][0] = 0.1
		arm.Transitions[model.Rest][state][older] = 0.9
		arm.Transitions[model.Play][state][0] = 1
	}
	return arm
}

// threeStateCycle has the published rows, scaled to sum to 1.
func threeStateCycle() *model.ActionArm {
	return &model.ActionArm{
		Rewards: [][]float64{
			model.Rest: {0, 0, 0},
			model.Play: {0.37401552, 0.11740814, 0.07866135},
		},
		Transitions: [][][]float64{
			model.Rest: {
				{0.02232142, 0.10229283, 0.87538575},
				{0.03426605, 0.17175704, 0.79397691},
				{0.5232475548, 0.4552329754, 0.0215194698},
			},
			model.Play: {
				{0.1487460115, 0.304358093, 0.5468958955},
				{0.56845754, 0.41117331, 0.02036915},
				{0.2526557025, 0.2731043928, 0.4742399047},
			},
		},
	}
}

// conveyor creeps forwards if played in its first four states and rested in the others, and
// else slips back. Only the step from the last state to the first pays.
func conveyor() *model.ActionArm {
	const states = 8
	slips := [states]float64{0, 1, 0.48, 0.47, 0.46, 0.45, 0.44, 0.43}
	arm := model.NewActionArm(restAndPlay, states)
	for state, slip := range slips {
		right, wrong := model.Play, model.Rest
		if state >= states/2 {
			right, wrong = model.Rest, model.Play
		}
		arm.Transitions[right][state][state] = 0.9
		arm.Transitions[right][state][(state+1)%states] = 0.1
		arm.Transitions[wrong][state][max(state-1, 0)] = slip
		arm.Transitions[wrong][state][state] = 1 - slip
	}
	arm.Rewards[model.Rest][states-1] = 0.1 // 1 for the lap, times the probability of ending it
	return arm
}

// recovering pays most·(1 − e^(−rate·z)) when played z rounds after its last play. Its state is z − 1, and z stops
// at 20.
func recovering(most, rate float64) *model.ActionArm {
	const states = 20
	arm := model.NewActionArm(restAndPlay, states)
	for state := range states {
		z := float64(state + 1)
		arm.Rewards[model.Play][state] = most * (1 - math.Exp(-rate*z))
		arm.Transitions[model.Play][state][0] = 1
		arm.Transitions[model.Rest][state][min(state+1, states-1)] = 1
	}
	return arm
}
