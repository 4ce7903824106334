// Package markovfit fits each person a Markov arm whose two states are the outcomes 0 and 1.
//
// A person has four chances of a success, one for each action and last outcome, and few moves to count for each.
// So people inform each other in two stages. The first is a logistic model with a random intercept (levels.go):
//
//	chance = σ(logit[action][state] + level),   with each person's level drawn from N(0, τ²).
//
// It is fitted by EM (Dempster, Laird and Rubin, 1977), with Laplace's approximation for each level. The second
// shrinks each of a person's own four rates towards what that model expects from their other three.
//
// Where the periods of the calendar differ, the first stage has a term for each (periods.go).
package markovfit

import (
	"cobrah/host/internal/cohort/fit/internal/binomial"
	"cobrah/host/internal/cohort/fit/internal/periods"
	"cobrah/host/internal/cohort/fit/internal/series"
	"cobrah/internal/numeric"
)

// clearEvidence is the lead in log-likelihood by which a play must seem to act at once, against the markov
// environment's own timing. It is empirical: TestChainsAreFoundUnderEitherTimingAndShrinkingHelps guards it.
const clearEvidence = 5

// Chain is a chance of a success next, by the action (1 for a play) and by the last outcome.
type Chain [2][2]float64

// transitions are the outcomes that a chain's chances rest on.
type transitions [2][2]binomial.Count

// move is an outcome that follows one in the round before.
type move struct {
	period                 int32
	action, state, outcome uint8
}

// Model is everyone's chains.
type Model struct {
	// AtOnce says that a play moves the person to the outcome of its own round, and not of the next.
	AtOnce  bool
	People  []Chain
	Typical Chain         // for someone with no rows
	Moves   [2]int        // how many were seen under each action
	Terms   periods.Terms // that were allowed for; the chains are those of an average period

	firstChance float64 // expected of a person's first outcome
}

// Fit fits the chains, with the timing under which the moves are likelier.
func Fit(all series.People) *Model {
	delayed, delayedEvidence := fitTiming(all, false)
	atOnce, atOnceEvidence := fitTiming(all, true)
	if atOnceEvidence > delayedEvidence+clearEvidence {
		return atOnce
	}
	return delayed
}

// fitTiming fits the chains for one timing, with the periods' terms if they earn their place.
// The evidence is the log-likelihood of the moves if people differed in their level alone, less the terms' penalty.
func fitTiming(all series.People, atOnce bool) (m *Model, evidence float64) {
	m = &Model{AtOnce: atOnce, People: make([]Chain, len(all)), firstChance: all.PooledRate()}
	moves := make([][]move, len(all))
	seen := make([]transitions, len(all))
	for i, steps := range all {
		moves[i] = m.movesOf(steps)
		seen[i] = m.count(moves[i])
	}

	population := fitLevels(seen)
	for i := range seen {
		evidence += population.evidence(&seen[i])
	}

	withTerms := fitSeasonal(moves, m.firstChance)
	if !withTerms.terms.Flat() {
		penalized := withTerms.totalEvidence() - periods.Penalty()
		if penalized > evidence {
			evidence = penalized
			population = withTerms.levels
			seen = withTerms.seen
			m.Terms = withTerms.terms
		}
	}

	for action := range 2 {
		for state := range 2 {
			m.fitChance(&population, seen, action, state)
		}
	}
	return m, evidence
}

// movesOf returns a person's outcomes in two rounds running.
func (m *Model) movesOf(steps series.Person) []move {
	moves := make([]move, 0, len(steps))
	for j := 1; j < len(steps); j++ {
		from, to := steps[j-1], steps[j]
		if !from.Counts || !to.Counts || to.Round != from.Round+1 {
			continue
		}
		moves = append(moves, move{
			period:  to.Period,
			action:  uint8(m.actionInto(to.Round, from, to)),
			state:   uint8(from.Outcome),
			outcome: uint8(to.Outcome),
		})
	}
	return moves
}

// count counts a person's moves, and adds them to Moves.
func (m *Model) count(moves []move) (seen transitions) {
	for _, move := range moves {
		count := &seen[move.action][move.state]
		count.Outcomes++
		count.Successes += float64(move.outcome)
		m.Moves[move.action]++
	}
	return seen
}

// actionInto is the action that drives the move into a round, which lies after one step and up to the next.
func (m *Model) actionInto(round int32, from, to series.Step) int {
	if m.AtOnce {
		return numeric.IndicatorInt(to.Played && round == to.Round)
	}
	return numeric.IndicatorInt(from.Played && round == from.Round+1)
}

// fitChance sets one of the four chances, for everyone.
func (m *Model) fitChance(population *levels, seen []transitions, action, state int) {
	logit := population.logits[action][state]
	counts := make([]binomial.Count, len(seen))
	for i := range seen {
		others := seen[i]
		others[action][state] = binomial.Count{}
		level, variance := population.posterior(&others)
		counts[i] = seen[i][action][state]
		counts[i].Prior = expectedChance(logit+level, variance)
	}

	weight := binomial.Shrinkage(counts)
	for i := range counts {
		m.People[i][action][state] = counts[i].Shrunk(weight)
	}
	m.Typical[action][state] = expectedChance(logit, population.variance)
}

// Forecasts returns those of a person's outcomes after their first few steps.
// Each is forecast from the last one seen, through the rounds between.
func (m *Model) Forecasts(person int, steps series.Person, skip int) []periods.Forecast {
	all := make([]periods.Forecast, 0, len(steps)-skip)
	chance := m.firstChance
	for j, s := range steps {
		if j > 0 {
			last := steps[j-1]
			for round := last.Round + 1; round <= s.Round; round++ {
				after := m.People[person][m.actionInto(round, last, s)]
				chance = after[0] + chance*(after[1]-after[0])
			}
		}
		if !s.Counts {
			continue
		}

		if j >= skip {
			all = append(all, periods.Forecast{
				Period:  s.Period,
				Logit:   binomial.Logit(chance),
				Outcome: s.Outcome,
			})
		}
		chance = s.Outcome
	}
	return all
}
