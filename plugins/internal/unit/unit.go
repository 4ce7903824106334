// Package unit serves the policies whose bonus or noise is sized for outcomes from 0 to 1.
package unit

import "cobrah/sdk"

// Scale puts a run's outcomes on [0, 1] by the range that the environment tells. Where it tells
// none, outcomes stay as they are, and the first that is outside [0, 1] gives a warning.
type Scale struct {
	run          *sdk.Run
	least, width float64
	warned       bool
}

// NewScale returns the scale of a run.
func NewScale(run *sdk.Run) *Scale {
	if told := run.OutcomeRange; told != nil {
		return &Scale{run: run, least: told.Min, width: told.Max - told.Min}
	}
	return &Scale{run: run, width: 1}
}

// Of returns an outcome on the scale.
func (s *Scale) Of(outcome float64) float64 {
	scaled := (outcome - s.least) / s.width
	if (scaled < 0 || scaled > 1) && !s.warned {
		s.warn()
	}
	return scaled
}

func (s *Scale) warn() {
	s.warned = true
	s.run.Warn("outcomes leave [0, 1], which its exploration is sized for, so it may explore too little. " +
		"It scales them if the environment tells an outcome_range")
}
