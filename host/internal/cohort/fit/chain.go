package fit

import (
	"math"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/formats/markovfile"
	"cobrah/internal/indicator"
)

// chain is a person's chance of a success next, by the action and by their last outcome.
type chain [2][2]float64

// transitions are the outcomes that a chain's chances rest on.
type transitions [2][2]count

// chains are Markov arms whose state is the outcome.
type chains struct {
	// atOnce says that a play moves the person to the outcome of its own round, and not of the next.
	atOnce  bool
	people  []chain
	typical chain
	rate    float64 // of all outcomes, which is expected of a first one
	moves   [2]float64
}

// fitChains takes the timing under which the moves are likelier.
// The markov environment's own wins unless the other is clearly better.
func fitChains(all []person) *chains {
	const clearly = 5 // in log-likelihood
	later, laterEvidence := fitTiming(all, false)
	if now, evidence := fitTiming(all, true); evidence > laterEvidence+clearly {
		return now
	}
	return later
}

// fitTiming shrinks each of a person's four chances towards what the population and their other three suggest.
// The evidence is the log-likelihood of the moves if people differed in their level alone.
func fitTiming(all []person, atOnce bool) (c *chains, evidence float64) {
	outcomes, successes := tally(all)
	c = &chains{atOnce: atOnce, people: make([]chain, len(all)), rate: (successes + 0.5) / (outcomes + 1)}
	seen := make([]transitions, len(all))
	for i, p := range all {
		for j := 1; j < len(p); j++ {
			if from, to := p[j-1], p[j]; from.counts && to.counts && to.round == from.round+1 {
				action := indicator.Int(atOnce && to.played || !atOnce && from.played)
				cell := &seen[i][action][int(from.outcome)]
				cell.outcomes, cell.successes, c.moves[action] = cell.outcomes+1, cell.successes+to.outcome, c.moves[action]+1
			}
		}
	}
	shared := fitLevels(seen)
	counts := make([]count, len(all))
	for cell := range 4 {
		action, state := cell/2, cell%2
		for i, others := range seen {
			counts[i], others[action][state] = others[action][state], count{}
			level, variance := shared.level(&others)
			counts[i].prior = expectedChance(shared.logits[action][state]+level, variance)
		}
		weight := shrinkage(counts)
		for i := range counts {
			c.people[i][action][state] = counts[i].shrunk(weight)
		}
		c.typical[action][state] = expectedChance(shared.logits[action][state], shared.variance)
	}
	for i := range seen {
		evidence += shared.evidence(&seen[i])
	}
	return c, evidence
}

// loss forecasts each outcome from the last one seen, through the rounds between.
func (c *chains) loss(i int, steps person, few int) (total float64) {
	chance, last := c.rate, step{}
	for j, s := range steps {
		for round := last.round + 1; j > 0 && round <= s.round; round++ {
			to := c.people[i][indicator.Int(c.atOnce && s.played && round == s.round || !c.atOnce && last.played && round == last.round+1)]
			chance = to[0] + chance*(to[1]-to[0])
		}
		if last = s; s.counts && j >= few {
			total -= math.Log(math.Abs(1 - s.outcome - chance))
		}
		if s.counts {
			chance = s.outcome
		}
	}
	return total
}

func (c *chains) fill(r *Result, log *history.Log) error {
	for action, word := range []string{"a rest", "a play"} {
		if c.moves[action] == 0 {
			return fault.Place{File: log.Path}.Errorf("a Markov arm is fitted to outcomes in two periods running, and no such pair has %s", word)
		}
	}
	r.Dynamics, r.AtOnce = "personal", c.atOnce
	people := c.people
	for _, p := range log.People {
		own, arm := c.typical, markovfile.Entry{ID: p.ID, Rewards: [2][]float64{{0, 1}, {0, 1}}}
		if len(p.Events) > 0 {
			own, people = people[0], people[1:]
		}
		for action, chances := range own {
			for _, chance := range chances {
				chance = min(max(math.Round(chance*1e6), 1), 1e6-1) / 1e6
				arm.Transitions[action] = append(arm.Transitions[action], []float64{1 - chance, chance})
			}
		}
		for _, e := range slices.Backward(p.Events) {
			if arm.Start = indicator.Int(e.Success); e.Observed {
				break
			}
		}
		r.Chains = append(r.Chains, arm)
	}
	return nil
}
