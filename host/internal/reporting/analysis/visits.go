package analysis

import (
	"slices"

	"cobrah/host/internal/experiments/results"
)

// armVisits is an arm's plays after the opening.
type armVisits struct{ count, lastRound int }

// addVisits counts how a run's plays were shared out.
func (c *Contest) addVisits(s *Standing, record *results.Record, run *Run) error {
	plays := make([]int, c.Environment.Arms) // over the whole horizon
	visits := make([]armVisits, c.Environment.Arms)
	actionCounts := make([]int, 1+c.Environment.Kinds())
	err := results.EachPlay(s.Series, record, func(round int, played []int, actions []byte) {
		for _, action := range actions {
			actionCounts[action]++
		}
		for _, arm := range played {
			plays[arm]++
			if round <= c.Opening {
				continue
			}
			own := &visits[arm]
			if own.count > 0 {
				tally(&s.Intervals, round-own.lastRound)
			}
			own.count++
			own.lastRound = round
		}
	})
	if err != nil {
		return err
	}

	c.addSpending(s, actionCounts)

	if c.Opening < c.Environment.Horizon {
		for _, own := range visits {
			tally(&s.Visits, own.count)
		}
	}

	slices.Sort(plays)
	neverPlayed, _ := slices.BinarySearch(plays, 1)
	run.NeverVisited = float64(neverPlayed) / float64(len(plays))
	s.NeverVisited.Add(run.NeverVisited)
	if neverPlayed < len(plays) { // without any play there is no Gini coefficient
		run.Gini = gini(plays)
		s.Gini.Add(run.Gini)
	}
	return nil
}

// gini is the mean difference between two of the n counts, over twice their mean.
// With the counts x in rising order, and i from 0, that is Σ (2i + 1 − n)·xᵢ / (n · Σ xᵢ).
func gini(counts []int) float64 {
	n := len(counts)
	var differences, total int
	for i, count := range counts {
		differences += (2*i + 1 - n) * count
		total += count
	}
	return float64(differences) / float64(n) / float64(total)
}

// tally counts a value in a histogram, which grows to hold it.
func tally(histogram *[]int, value int) {
	for len(*histogram) <= value {
		*histogram = append(*histogram, 0)
	}
	(*histogram)[value]++
}
