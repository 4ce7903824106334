// Package simulation is what the bundled environments share. All take the option that hides their dynamics
// (dynamics.go). Those on the paper's arms also share where the arms come from and how they move (cohort.go), and a
// bound on what any policy can earn (bound.go).
package simulation

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"

	"cobrah/internal/formats/armsfile"
	"cobrah/internal/limit"
	"cobrah/internal/numeric"
	"cobrah/rogue"
	"cobrah/sdk"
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

// Generator draws the arms of an environment that is given no file.
type Generator struct {
	Arms int // how many arms to draw by default
	Draw func(*rand.Rand) Member
	Note string // a sentence for the report on where the arms come from
}

// Options returns the options that every environment on the paper's arms has.
func (g Generator) Options() []sdk.Option {
	return []sdk.Option{
		{
			Name: "arms", Default: 0, Min: new(0.0), Max: new(float64(limit.Arms)),
			Help: fmt.Sprintf("how many arms to draw anew for each replication; 0 is the paper's %d", g.Arms),
		},
		{
			Name: "file", Default: "", File: true,
			Help: "an arms file, in place of drawn arms",
		},
		{
			Name: "steepness", Default: 1.0, Min: new(0.01), Max: new(float64(limit.Steepness)),
			Help: "s in the mean, σ(s·(θ + b − a))",
		},
		DynamicsOption(),
	}
}

// Source gives the arms of each episode: those of a file, or else drawn ones.
type Source struct {
	Arms int
	Note string // a sentence for the report on where the arms come from
	// These are from the file, and nil without one.
	IDs      []string
	Groups   []int       // nil also if the file has no such column
	Features sdk.Columns // the groups, as policies are told them
	Warnings []string

	fixed     []Member
	draw      func(*rand.Rand) Member
	steepness float64
}

// Open reads the options, and the arms file if they name one.
func (g Generator) Open(options sdk.Options) (*Source, error) {
	arms := options.Int("arms")
	steepness := options.Float("steepness")
	if path := options.Text("file"); path != "" {
		return openFile(path, arms, steepness)
	}
	if arms == 0 {
		arms = g.Arms
	}
	return &Source{Arms: arms, Note: g.Note, draw: g.Draw, steepness: steepness}, nil
}

// openFile reads an arms file. Unless arms is 0, the file must have that many.
func openFile(path string, arms int, steepness float64) (*Source, error) {
	file, err := armsfile.Read(path, "", true)
	if err != nil {
		return nil, err
	}
	if arms > 0 && arms != len(file.Arms) {
		return nil, fmt.Errorf("arms is %d but %s has %d; give only one of arms and file", arms, path, len(file.Arms))
	}
	return &Source{
		Arms:     len(file.Arms),
		Note:     fmt.Sprintf("Every replication uses the arms in %s.", filepath.Base(path)),
		IDs:      file.IDs,
		Groups:   file.Groups.Numbers(),
		Features: file.Groups.Features(),
		Warnings: file.Notes,
		fixed:    FromFile(file.Arms, steepness),
	}, nil
}

// Fixed reports whether every episode has the same arms.
func (s *Source) Fixed() bool { return s.fixed != nil }

// Members returns an episode's arms, which the caller must not change.
func (s *Source) Members(episode *sdk.Episode) []Member {
	if s.Fixed() {
		return s.fixed
	}
	members := make([]Member, s.Arms)
	for i := range members {
		members[i] = s.draw(episode.Rand)
		members[i].Steepness = s.steepness
	}
	return members
}

// Cohort is the members of one run, and the states that they are in.
type Cohort struct {
	Members   []Member
	states    []rogue.State
	afterPlay []rogue.State // memory for Move
}

// Start returns a cohort whose members are in their first states.
func Start(members []Member) Cohort {
	states := make([]rogue.State, len(members))
	for i := range members {
		states[i] = members[i].Start
	}
	return Cohort{Members: members, states: states}
}

// Mean returns an arm's expected outcome in this round, g = σ(s·(θ + b − a)).
func (c *Cohort) Mean(arm int) float64 {
	member := &c.Members[arm]
	return member.Mean(member.TrueTheta, c.states[arm])
}

// Predictors returns each arm's θ + b − a, in the given memory. That orders arms as their means do, even where the
// means round to 0 or 1.
func (c *Cohort) Predictors(memory []float64) []float64 {
	members := c.Members
	states := c.states[:len(members)] // so that the loop checks no bounds
	predictors := numeric.Resize(memory, len(members))
	for arm := range members {
		predictors[arm] = members[arm].TrueTheta + states[arm].B - states[arm].A
	}
	return predictors
}

// Move ends a round. It moves all arms as if resting and then puts the played
// ones right, which spares the long loop a branch.
func (c *Cohort) Move(played []int) {
	members := c.Members
	states := c.states[:len(members)] // so that the long loop checks no bounds

	c.afterPlay = c.afterPlay[:0]
	for _, arm := range played {
		c.afterPlay = append(c.afterPlay, members[arm].Next(states[arm], true))
	}
	for arm := range members {
		states[arm] = members[arm].Next(states[arm], false)
	}
	for i, arm := range played {
		states[arm] = c.afterPlay[i]
	}
}

// BernoulliOutcome returns 1 if luck, which is uniform from 0 to 1, falls below the mean, and otherwise 0.
func BernoulliOutcome(luck, mean float64) float64 {
	return numeric.Indicator(luck < mean)
}
