// Package series holds a log as the fits need it: each person's plays and outcomes, in their own rounds.
package series

import "sort"

// Step is a round in which a person was played or had an informative outcome.
type Step struct {
	Round   int32 // from 1 when the person joined
	Period  int32 // from 1 when the log began
	Played  bool
	Counts  bool    // whether the outcome is informative
	Outcome float64 // 0 or 1
}

// Person is the steps of one person, in order. In other rounds they rest unseen.
type Person []Step

// UpTo returns the steps up to and including one of the person's own rounds.
func (p Person) UpTo(round int) Person {
	end := sort.Search(len(p), func(j int) bool { return int(p[j].Round) > round })
	return p[:end]
}

// Tally counts the outcomes, and the successes among them.
func (p Person) Tally() (outcomes, successes float64) {
	for _, s := range p {
		if s.Counts {
			outcomes++
			successes += s.Outcome
		}
	}
	return outcomes, successes
}

// People is the steps of each person.
type People []Person

// UpTo returns each person's steps up to and including a round of their own.
func (all People) UpTo(round int) People {
	early := make(People, len(all))
	for i, p := range all {
		early[i] = p.UpTo(round)
	}
	return early
}

// Tally counts everyone's outcomes, and the successes among them.
func (all People) Tally() (outcomes, successes float64) {
	for _, p := range all {
		ownOutcomes, ownSuccesses := p.Tally()
		outcomes += ownOutcomes
		successes += ownSuccesses
	}
	return outcomes, successes
}

// Steps counts everyone's steps.
func (all People) Steps() (steps int) {
	for _, p := range all {
		steps += len(p)
	}
	return steps
}

// PooledRate is the share of successes, with half a success and half a failure added to keep it off 0 and 1.
func (all People) PooledRate() float64 {
	outcomes, successes := all.Tally()
	return (successes + 0.5) / (outcomes + 1)
}

// CheckRounds is how many last rounds a check keeps back: a fifth, rounded up, but never all.
func CheckRounds(rounds int) int { return min(rounds-1, (rounds+4)/5) }
