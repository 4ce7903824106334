package analysis

import (
	"slices"

	"cobrah/host/internal/experiments/results"
)

// addVisits counts how a run's plays were shared out.
func (c *Contest) addVisits(s *Standing, record *results.Record, run *Run) error {
	type history struct{ visits, last int } // after the opening
	arms, whole := make([]history, c.Environment.Arms), make([]int, c.Environment.Arms)
	err := results.EachChoice(s.Series, record, func(round int, played []int) {
		for _, i := range played {
			if whole[i]++; round <= c.Opening {
				continue
			}
			arm := &arms[i]
			if arm.visits++; arm.visits > 1 {
				tally(&s.Intervals, round-arm.last)
			}
			arm.last = round
		}
	})
	for i := 0; i < len(arms) && c.Opening < c.Environment.Horizon; i++ {
		tally(&s.Visits, arms[i].visits)
	}
	slices.Sort(whole)
	never, _ := slices.BinarySearch(whole, 1)
	run.NeverVisited = float64(never) / float64(len(whole))
	if s.NeverVisited.Add(run.NeverVisited); never < len(whole) {
		run.Gini = gini(whole)
		s.Gini.Add(run.Gini)
	}
	return err
}

// gini is the mean difference between two of the counts, over twice their mean. They are in rising order.
func gini(counts []int) float64 {
	var differences, total int
	for i, count := range counts {
		differences, total = differences+(2*i+1-len(counts))*count, total+count
	}
	return float64(differences) / float64(len(counts)) / float64(total)
}

func tally(counts *[]int, value int) {
	for len(*counts) <= value {
		*counts = append(*counts, 0)
	}
	(*counts)[value]++
}
