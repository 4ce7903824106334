package replay

import (
	"maps"
	"math"
	"slices"

	"cobrah/host/internal/cohort/history"
)

// Choice is a policy's answer for a round. People are numbered as in the cohort.
type Choice struct {
	Round  int
	Plays  Plays
	Scores Scores // nil if it gives none
	// MaxWait is the policy's option of that name, if the caller is to hold the plays to it, or else 0.
	MaxWait int
}

// Plays has the action of each person who is to be contacted.
type Plays map[int]int

// People returns those who are to be contacted, in rising order.
func (p Plays) People() []int { return slices.Sorted(maps.Keys(p)) }

// Has reports whether a person is to be contacted.
func (p Plays) Has(person int) bool { return p[person] != history.Rest }

// Cost returns what the contacts cost together.
func (p Plays) Cost(kinds history.Kinds) (cost int) {
	for _, action := range p {
		cost += kinds.Cost(action)
	}
	return cost
}

// Scores are by action, and then by person. They are nil for rest, and for a kind of contact that the policy
// was not shown. They are NaN for a person whom it was not shown.
type Scores [][]float64

// Of returns a person's score for a kind of contact or, for rest, their highest. It is NaN if they have none.
func (s Scores) Of(person, action int) float64 {
	score := math.NaN()
	for scored, scores := range s {
		wanted := action == scored || action == history.Rest
		if scores != nil && wanted && (math.IsNaN(score) || scores[person] > score) {
			score = scores[person]
		}
	}
	return score
}

// Highest returns a person's highest score for any kind of contact.
func (s Scores) Highest(person int) float64 { return s.Of(person, history.Rest) }
