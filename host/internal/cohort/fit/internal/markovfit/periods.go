package markovfit

import (
	"math"

	"cobrah/host/internal/cohort/fit/internal/binomial"
	"cobrah/host/internal/cohort/fit/internal/periods"
)

// These are empirical. TestASeasonLeavesMarkovArmsTheirEffect, in package fit, guards them.
const (
	// In the first termsAlone iterations the four logits stay equal, or a play would
	// take the credit for its period before the terms could.
	termsAlone     = 3
	termIterations = 100
	logitTolerance = 1e-3
)

// seasonal is the random-intercept model with a term for each period:
//
//	chance = σ(logit[action][state] + level + term[period]).
//
// It turns each person's moves into the counts that they are worth in an average period, so that
// whatever works on counts needs to know nothing of periods.
type seasonal struct {
	levels
	terms periods.Terms
	moves [][]move      // by person
	modes []float64     // of each person's level
	seen  []transitions // each person's counts, for an average period
}

// fitSeasonal alternates between the terms and EM's steps. It gives up if the terms come out flat.
func fitSeasonal(moves [][]move, pooledRate float64) *seasonal {
	s := &seasonal{
		levels: levels{variance: 1},
		moves:  moves,
		modes:  make([]float64, len(moves)),
		seen:   make([]transitions, len(moves)),
	}
	pooled := binomial.Logit(pooledRate)
	s.logits = [2][2]float64{{pooled, pooled}, {pooled, pooled}}

	s.recount()
	for iteration := range termIterations {
		before := s.levels
		s.stepTerms()
		s.recount()
		if iteration < termsAlone {
			continue
		}
		s.emStep(s.seen)
		if s.terms.Flat() || s.near(&before) {
			break
		}
	}
	s.recount()
	return s
}

// near reports whether an iteration has hardly changed the model.
func (l *levels) near(before *levels) bool {
	change := math.Abs(l.variance - before.variance)
	for action := range 2 {
		for state := range 2 {
			change = max(change, math.Abs(l.logits[action][state]-before.logits[action][state]))
		}
	}
	return change < logitTolerance
}

// chain is a person's chances in an average period, at the mode of their level.
func (s *seasonal) chain(person int) (chain Chain) {
	for action := range 2 {
		for state := range 2 {
			chain[action][state] = binomial.Chance(s.logits[action][state] + s.modes[person])
		}
	}
	return chain
}

// recount weighs each person's moves by the terms, and then finds their level anew.
func (s *seasonal) recount() {
	for i, moves := range s.moves {
		chain := s.chain(i)
		s.seen[i] = transitions{}
		for _, m := range moves {
			average := chain[m.action][m.state]
			s.seen[i][m.action][m.state].AddAdjusted(float64(m.outcome), s.terms.Chance(average, m.period), average)
		}
		s.modes[i], _ = s.posterior(&s.seen[i])
	}
}

// stepTerms improves the terms by one step. EM's next step finds their shift by itself.
func (s *seasonal) stepTerms() {
	var scores periods.Scores
	for i, moves := range s.moves {
		chain := s.chain(i)
		for _, m := range moves {
			scores.Add(m.period, float64(m.outcome), s.terms.Chance(chain[m.action][m.state], m.period))
		}
	}
	s.terms, _ = s.terms.Next(&scores)
}

// totalEvidence is the log-likelihood of everyone's moves over all levels and terms, as in [levels.evidence].
func (s *seasonal) totalEvidence() float64 {
	sum := -s.terms.Cost
	for i, moves := range s.moves {
		level, variance := s.posterior(&s.seen[i])
		sum += s.levelEvidence(level, variance)
		for _, m := range moves {
			logit := s.logits[m.action][m.state] + level + s.terms.Logit(m.period)
			sum -= binomial.LogLoss(logit, float64(m.outcome))
		}
	}
	return sum
}
