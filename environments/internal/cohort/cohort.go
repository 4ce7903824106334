// Package cohort is what the environments on the paper's arms share: where the
// arms come from (source.go), and how they move (simulation.go).
package cohort

import (
	"cobrah/internal/formats/armsfile"
	"cobrah/rogue"
)

// Member is an arm with the hidden values that a simulation needs.
type Member struct {
	rogue.Arm // what a policy may be told
	TrueTheta float64
	Start     rogue.State
}

// FromFile returns the members that a file's rows describe.
func FromFile(rows []armsfile.Row, steepness float64) []Member {
	arms := rogue.Arms(armsfile.Known(rows, steepness))
	members := make([]Member, len(rows))
	for i, row := range rows {
		members[i] = Member{Arm: arms[i], TrueTheta: row.Theta, Start: rogue.State{B: row.B0, A: row.A0}}
	}
	return members
}

// Known returns what a policy may be told of the members.
func Known(members []Member) []rogue.Arm {
	arms := make([]rogue.Arm, len(members))
	for i := range members {
		arms[i] = members[i].Arm
	}
	return arms
}
