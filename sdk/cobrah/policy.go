package cobrah

import (
	"math"

	"cobrah/rogue"
	"cobrah/sdk"
)

// policy is COBRAH, under either feedback.
type policy struct {
	*sdk.Run
	estimator    *rogue.Estimator
	fullFeedback bool
	objective    Objective     // nil if it is a sum over the arms
	played       []bool        // ever
	joining      map[int][]int // the arms that join late, by round

	// Memory for Select.
	scores               []float64
	unplayed, candidates []int
}

func newPolicy(run *sdk.Run, estimator *rogue.Estimator) *policy {
	p := &policy{
		Run:       run,
		estimator: estimator,
		played:    make([]bool, run.Arms),
		joining:   map[int][]int{},
		scores:    make([]float64, run.Arms),
	}
	for arm := range run.Arms {
		round := run.Joined(arm)
		if round > 1 {
			p.joining[round] = append(p.joining[round], arm)
		}
	}
	return p
}

func (p *policy) Observe(round sdk.Round) {
	for _, outcome := range round.Outcomes {
		if outcome.Played || p.fullFeedback {
			p.estimator.Observe(outcome.Arm, outcome.Value)
		}
	}
	for _, arm := range round.Played {
		p.played[arm] = true
	}
	p.estimator.Advance(round.Played)

	// An arm's first state is that of the round in which it joins.
	for _, arm := range p.joining[round.T+1] {
		p.estimator.Restart(arm)
	}
}

// Scores returns the upper bounds.
func (p *policy) Scores(int) []float64 {
	bounds := make([]float64, p.Arms)
	for arm := range bounds {
		bounds[arm] = p.estimator.UpperBound(arm)
	}
	return bounds
}

// Select puts arms never played first, which is the paper's opening pass. The bounds fill the places left.
func (p *policy) Select(t int) []int {
	unplayed, candidates := p.eligible()
	places := p.Budget - len(unplayed)
	if places <= 0 {
		return p.Top(p.scores)
	}
	if p.objective == nil {
		p.estimator.Rank(p.scores, candidates, places)
		return p.Top(p.scores)
	}

	if p.Options["ties"] != "first" {
		p.Rand.Shuffle(len(candidates), func(i, j int) {
			candidates[i], candidates[j] = candidates[j], candidates[i]
		})
	}
	return best(p.objective, p.Scores(t), unplayed, candidates, places)
}

// eligible returns the arms that may be played: those never played, which it
// scores +∞, and the others. It scores every other arm −∞.
func (p *policy) eligible() (unplayed, candidates []int) {
	unplayed, candidates = p.unplayed[:0], p.candidates[:0]
	for arm, played := range p.played {
		p.scores[arm] = math.Inf(-1)
		if !p.Available(arm) {
			continue
		}
		if p.fullFeedback && p.Enrolled(arm) { // already in r_g(S), so a visit adds nothing
			continue
		}
		if played {
			candidates = append(candidates, arm)
		} else {
			unplayed = append(unplayed, arm)
			p.scores[arm] = math.Inf(1)
		}
	}
	p.unplayed, p.candidates = unplayed, candidates
	return unplayed, candidates
}
