package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

// headline says who leads, and whether the lead is real.
func headline(c *analysis.Contest, places int) string {
	leader := c.Ranking[0]
	if leader.Reward.N == 0 {
		return "No run finished."
	}
	opening := fmt.Sprintf("%s has the highest mean reward, %.*f a round",
		labelOf(leader), places, leader.Reward.Mean())
	if leader.Failed > 0 {
		opening += fmt.Sprintf(" in the %d of %d runs that it finished", leader.Reward.N, len(leader.Runs))
	}

	var unbeaten []string
	for _, other := range rivals(c, leader, analysis.Tie, analysis.Worse, analysis.Untested) {
		if other.Reward.N > 0 {
			unbeaten = append(unbeaten, labelOf(other))
		}
	}
	switch {
	case len(c.Finished()) == 1:
		return opening + ", with no other policy to compare it to."
	case leader.Reward.N == 1:
		return opening + ", but one run cannot show that the lead is real."
	case unbeaten != nil:
		return opening + ", but the runs do not show it to be better than " + joinWords(unbeaten, "or") + "."
	}

	lead := leader.Reward.Mean() - c.Ranking[1].Reward.Mean()
	leadPlaces := max(places, decimals(lead, 1)) // so that it never reads as 0
	return fmt.Sprintf("%s, and its lead over each of the others is real. The nearest is %.*f behind.",
		opening, leadPlaces, lead)
}

// notes gives the numbers that a table is read against, and explains any in it that may surprise.
func (r *report) notes(c *analysis.Contest, places int) []string {
	var notes []string
	add := func(format string, args ...any) { notes = append(notes, fmt.Sprintf(format, args...)) }

	if len(c.Listed) < len(c.Ranking) {
		add(`This table has %d of the %d rows, and of a long sweep its best %d; "tied with" names only those. `+
			"summary.csv has every row.", len(c.Listed), len(c.Ranking), analysis.ListedOfSweep)
	}
	if costs := aboutCosts(c.Environment); costs != "" {
		add("%s", costs)
	}
	if c.OracleReward.N > 0 {
		add("The oracle earns %.*f a round.", places, c.OracleReward.Mean())
	}
	if c.NoOracle {
		add("The environment has no oracle, so there is no regret.")
	}
	if c.BoundReward.N > 0 {
		add("No policy can pass the bound of %.*f in expectation.", places, c.BoundReward.Mean())
	}
	if slices.ContainsFunc(c.Standings, passesBound) {
		add("A mean above it is luck.")
	}
	if c.RestReward.N > 0 && c.Bound == nil {
		add("Playing nothing earns %.*f.", places, c.RestReward.Mean())
	}
	if c.RestReward.N > 0 && c.Bound != nil {
		add(`Playing nothing earns %.*f, and "none to bound" is the share of the way from there to the bound.`,
			places, c.RestReward.Mean())
	}
	if c.NoGain {
		add("The runs show no gain from playing, beyond their luck.")
		if c.Bound != nil {
			add(`So "none to bound" means nothing here.`)
		}
		if len(r.contests) > 1 {
			add("This problem is left out of the overview.")
		}
	}
	if r.manifest.Replications == 1 {
		add("One replication gives no interval and no test.")
	}
	if slices.ContainsFunc(c.Standings, func(s *analysis.Standing) bool { return s.Regret.Mean() < 0 }) {
		add("Negative regret means that a policy earned more than the oracle, " +
			"which knows the arms but need not play them best.")
	}
	if slices.ContainsFunc(c.Standings, func(s *analysis.Standing) bool { return s.Failed > 0 }) {
		add("Where runs failed, a row covers only those that finished, which may flatter it.")
	}
	if unsuited := r.entryNames(c.Environment.Unsuited); unsuited != nil {
		add("Not run, as unsuited: %s.", strings.Join(unsuited, ", "))
	}
	if absent := r.entryNames(c.Environment.Absent[c.Budget]); absent != nil {
		add("Not run, as their own experiments did not have this problem: %s.", strings.Join(absent, ", "))
	}
	return notes
}

// passesBound is true of a mean that is above the bound by more than rounding.
func passesBound(s *analysis.Standing) bool {
	const rounding = 1e-9
	return s.Reward.Mean()-s.MeanBound() > rounding*math.Abs(s.MeanBound())
}

// entryNames names some policies, a swept or tuned one once.
func (r *report) entryNames(policies []string) []string {
	listed := map[string]bool{}
	for _, name := range policies {
		listed[name] = true
	}
	var names []string
	for _, p := range r.manifest.Policies {
		if listed[p.Name] {
			names = append(names, withAction(p.EntryName(), &p))
		}
	}
	return slices.Compact(names)
}

const giniMeaning = "Gini is 0 if all arms are played equally often, and near 1 if only a few are played."

// method says how to read every ranking.
func (r *report) method() string {
	sentences := []string{
		"Rewards are expected values, averaged over all rounds;",
		fmt.Sprintf("± is a 95%% t interval over %d replications.", r.manifest.Replications),
		"Policies are tied unless a paired t test, Holm-corrected within the table, separates them at the 5% level.",
		giniMeaning,
	}
	if slices.ContainsFunc(r.manifest.Policies, func(p results.Plugin) bool { return len(p.Tuned) > 0 }) {
		sentences = append(sentences,
			"A tuned row scores each replication with the values that did best on other replications.")
	}
	return strings.Join(sentences, " ")
}
