// Package cohort is what the environments on the paper's arms share: where the
// arms come from, and how they move.
package cohort

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"

	"cobrah/environments/internal/secret"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/indicator"
	"cobrah/internal/limit"
	"cobrah/rogue"
	"cobrah/sdk"
)

// Arm is an arm with the hidden values that a simulation needs.
type Arm struct {
	rogue.Arm
	TrueTheta float64
	Start     rogue.State
}

// FromFile returns the arms of a file's rows.
func FromFile(rows []armsfile.Row, steepness float64) []Arm {
	arms := make([]Arm, len(rows))
	for i, known := range rogue.Arms(armsfile.Known(rows, steepness)) {
		arms[i] = Arm{known, rows[i].Theta, rogue.State{B: rows[i].B0, A: rows[i].A0}}
	}
	return arms
}

// Known returns what a policy may be told of the arms.
func Known(arms []Arm) []rogue.Arm {
	known := make([]rogue.Arm, len(arms))
	for i := range arms {
		known[i] = arms[i].Arm
	}
	return known
}

// Recipe draws arms for an environment that is given no file.
type Recipe struct {
	Arms int // how many by default
	Draw func(*rand.Rand) Arm
	Note string
}

// Options returns the options that Open reads.
func (r Recipe) Options() []sdk.Option {
	return []sdk.Option{
		{Name: "arms", Default: 0, Min: new(0.0), Max: new(float64(limit.Arms)),
			Help: fmt.Sprintf("how many arms to draw anew for each replication; 0 is the paper's %d", r.Arms)},
		{Name: "file", Default: "", File: true, Help: "an arms file, in place of drawn arms"},
		{Name: "steepness", Default: 1.0, Min: new(0.01), Max: new(float64(limit.Steepness)), Help: "s in the mean, σ(s·(θ + b − a))"},
		secret.Option(),
	}
}

// Source gives the arms of each episode.
type Source struct {
	Recipe
	File      *armsfile.Cohort // nil if arms are drawn
	IDs       []string         // the file's
	Warnings  []string         // the reader's doubts about the file
	fixed     []Arm            // the file's
	steepness float64
}

// Open reads the options, and the arms file if they name one.
func (r Recipe) Open(options sdk.Options) (s *Source, err error) {
	s = &Source{Recipe: r, steepness: options.Float("steepness")}
	arms, path := options.Int("arms"), options.Text("file")
	if path == "" {
		if arms > 0 {
			s.Arms = arms
		}
		return s, nil
	}
	if s.File, err = armsfile.Read(path, "", true); err != nil {
		return nil, err
	}
	s.Arms, s.Note = len(s.File.Arms), fmt.Sprintf("Every replication uses the arms in %s.", filepath.Base(path))
	if arms > 0 && arms != s.Arms {
		return nil, fmt.Errorf("arms is %d but %s has %d; give only one of arms and file", arms, path, s.Arms)
	}
	s.fixed, s.IDs = FromFile(s.File.Arms, s.steepness), s.File.IDs
	s.Warnings = s.File.Notes
	return s, nil
}

// Cohort returns an episode's arms, which the caller must not change.
func (s *Source) Cohort(episode *sdk.Episode) []Arm {
	if s.File != nil {
		return s.fixed
	}
	arms := make([]Arm, s.Arms)
	for i := range arms {
		arms[i] = s.Draw(episode.Rand)
		arms[i].Steepness = s.steepness
	}
	return arms
}

// People is a cohort in motion.
type People struct {
	Arms   []Arm
	states []rogue.State
	saved  []rogue.State
}

// Start puts arms in their first states.
func Start(arms []Arm) People {
	states := make([]rogue.State, len(arms))
	for i := range arms {
		states[i] = arms[i].Start
	}
	return People{Arms: arms, states: states}
}

// Mean returns an arm's g in this round.
func (p *People) Mean(arm int) float64 {
	a := &p.Arms[arm]
	return a.Mean(a.TrueTheta, p.states[arm])
}

// Appeal returns θ + b − a, which orders arms as their means do.
func (p *People) Appeal(arm int) float64 {
	return p.Arms[arm].TrueTheta + p.states[arm].B - p.states[arm].A
}

// Move ends a round. It moves all arms as if resting and then puts the played
// ones right, which spares the long loop a branch.
func (p *People) Move(played []int) {
	arms, states, saved := p.Arms, p.states[:len(p.Arms)], p.saved[:0]
	for _, arm := range played {
		saved = append(saved, arms[arm].Next(states[arm], true))
	}
	for arm := range arms {
		states[arm] = arms[arm].Next(states[arm], false)
	}
	for i, arm := range played {
		states[arm] = saved[i]
	}
	p.saved = saved
}

// Success returns 1 if luck falls below the mean, and else 0.
func Success(luck, mean float64) float64 {
	return indicator.Float(luck < mean)
}
