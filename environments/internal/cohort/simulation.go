package cohort

import (
	"cobrah/internal/numeric"
	"cobrah/rogue"
)

// Simulation is a cohort and the states that it is in.
type Simulation struct {
	Members   []Member
	states    []rogue.State
	afterPlay []rogue.State // memory for Move
}

// Start puts members in their first states.
func Start(members []Member) Simulation {
	states := make([]rogue.State, len(members))
	for i := range members {
		states[i] = members[i].Start
	}
	return Simulation{Members: members, states: states}
}

// Mean returns an arm's expected outcome in this round, g = σ(s·(θ + b − a)).
func (s *Simulation) Mean(arm int) float64 {
	member := &s.Members[arm]
	return member.Mean(member.TrueTheta, s.states[arm])
}

// Propensities returns each arm's θ + b − a, in the given memory.
// It orders arms as their means do, even where those round to 0 or 1.
func (s *Simulation) Propensities(memory []float64) []float64 {
	members := s.Members
	states := s.states[:len(members)] // so that the loop checks no bounds
	propensities := numeric.Resize(memory, len(members))
	for arm := range members {
		propensities[arm] = members[arm].TrueTheta + states[arm].B - states[arm].A
	}
	return propensities
}

// Move ends a round. It moves all arms as if resting and then puts the played
// ones right, which spares the long loop a branch.
func (s *Simulation) Move(played []int) {
	members := s.Members
	states := s.states[:len(members)] // so that the long loop checks no bounds

	s.afterPlay = s.afterPlay[:0]
	for _, arm := range played {
		s.afterPlay = append(s.afterPlay, members[arm].Next(states[arm], true))
	}
	for arm := range members {
		states[arm] = members[arm].Next(states[arm], false)
	}
	for i, arm := range played {
		states[arm] = s.afterPlay[i]
	}
}

// Success returns a Bernoulli outcome: 1 if luck, which is uniform from 0 to 1, falls below the mean, and else 0.
func Success(luck, mean float64) float64 {
	return numeric.Indicator(luck < mean)
}
