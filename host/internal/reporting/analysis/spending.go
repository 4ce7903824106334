package analysis

import "cobrah/internal/stats"

// Spending is what a policy gives to one kind of play, in an average round.
type Spending struct {
	Plays stats.Sample
	Share stats.Sample // of the budget
}

// addSpending takes in how often a run played each action, rest first.
func (c *Contest) addSpending(s *Standing, counts []int) {
	costs := c.Environment.Costs()
	for kind := range s.Spending {
		action := kind + 1
		plays := float64(counts[action]) / float64(c.Environment.Horizon)
		s.Spending[kind].Plays.Add(plays)
		s.Spending[kind].Share.Add(plays * float64(costs[action]) / float64(c.Budget))
	}
}
