package cohort

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"

	"cobrah/environments/internal/dynamics"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/limit"
	"cobrah/sdk"
)

// Generator draws the arms of an environment that is given no file.
type Generator struct {
	Arms int // how many by default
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
		dynamics.Option(),
	}
}

// Source gives the arms of each episode: those of a file, or else drawn ones.
type Source struct {
	Arms int
	Note string // a sentence for the report on where the arms come from
	// These are from the file, and nil without one.
	IDs      []string
	Groups   []int // nil also if the file has no such column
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

// openFile reads an arms file, which must have so many arms unless that is 0.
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
		Groups:   file.Groups,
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
