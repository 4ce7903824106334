package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// ranking is a contest's table in words, for every format to escape in its own way.
type ranking struct {
	Title, Headline string
	Header          []string // of the cells after the rank and the name
	Rows            []rankingRow
	Pairs           []pairRow
	// Notes run on as a paragraph, and each of the others has a line.
	Notes, Remarks, Warnings []string
}

type rankingRow struct {
	Rank, Name string
	Style      figure.Style
	Cells      []string
}

type pairRow struct{ A, B, Difference, P, Verdict string }

func title(c *analysis.Contest) string {
	return fmt.Sprintf("%s, budget %d of %d", c.Environment.Name, c.Budget, c.Environment.Arms)
}

func (r *report) rank(c *analysis.Contest) ranking {
	var largestReward, largestRegret float64
	for _, s := range c.Standings {
		if s.Reward.N > 0 {
			largestReward, largestRegret = max(largestReward, math.Abs(s.Reward.Mean())), max(largestRegret, math.Abs(s.Regret.Mean()))
		}
	}
	places, burnIn := max(2, decimals(largestReward, 4)), r.folder.Manifest.BurnIn
	type column struct {
		header string
		shown  bool
		cell   func(*analysis.Standing) string
	}
	columns := slices.DeleteFunc([]column{
		{"reward a round", true, func(s *analysis.Standing) string { return estimate(s.Reward, places) }},
		{"tied with", r.folder.Manifest.Replications > 1 && len(c.Ranking) > 1, func(s *analysis.Standing) string { return tiedRanks(c, s) }},
		{fmt.Sprintf("after round %d", burnIn), burnIn > 0, func(s *analysis.Standing) string { return estimate(s.AfterBurnIn, places) }},
		{"enrolled", c.Environment.Objective == "enrollment", func(s *analysis.Standing) string {
			return percent(s.AfterBurnIn.Mean() / float64(c.Environment.Arms))
		}},
		{"of bound", c.Bound != nil, func(s *analysis.Standing) string { return percent(s.Share()) }},
		{"none to bound", c.Rest != nil, func(s *analysis.Standing) string { return percentWithin(s.ShareOfGain()) }},
		{"regret", true, func(s *analysis.Standing) string { return estimate(s.Regret, decimals(largestRegret, 3)) }},
		{"Gini", true, func(s *analysis.Standing) string {
			return strings.Replace(fmt.Sprintf("%.2f", s.Gini.Mean()), "NaN", absent, 1)
		}},
		{"never visited", true, func(s *analysis.Standing) string { return percent(s.NeverVisited.Mean()) }},
		{"failed", len(c.Failures) > 0, func(s *analysis.Standing) string { return fmt.Sprintf("%d of %d", s.Failed, s.Failed+s.Reward.N) }},
	}, func(c column) bool { return !c.shown })

	table := ranking{Title: title(c), Headline: headline(c, places), Notes: r.notes(c, places)}
	for _, column := range columns {
		table.Header = append(table.Header, column.header)
	}
	for i, s := range c.Ranking {
		row := rankingRow{Rank: strconv.Itoa(i + 1), Name: s.Policy.Name, Style: r.styles[s.Policy.Name]}
		if s.Reward.N == 0 {
			row.Rank = "-"
		}
		for _, column := range columns {
			row.Cells = append(row.Cells, column.cell(s))
		}
		table.Rows = append(table.Rows, row)
	}
	for _, pair := range c.Comparisons {
		p := strconv.FormatFloat(pair.HolmP, 'g', 2, 64)
		if pair.Verdict == analysis.Untested {
			p = absent
		} else if pair.HolmP < 1e-4 {
			p = "< 0.0001"
		}
		table.Pairs = append(table.Pairs, pairRow{pair.A.Policy.Name, pair.B.Policy.Name, estimate(pair.Difference, places+1), p, string(pair.Verdict)})
	}
	return table
}

// rivals returns the policies whose comparison with s has one of the verdicts.
func rivals(c *analysis.Contest, s *analysis.Standing, verdicts ...analysis.Verdict) (others []*analysis.Standing) {
	for _, pair := range c.Comparisons {
		if slices.Contains(verdicts, pair.Verdict) && pair.A == s {
			others = append(others, pair.B)
		} else if slices.Contains(verdicts, pair.Verdict) && pair.B == s {
			others = append(others, pair.A)
		}
	}
	return others
}

func tiedRanks(c *analysis.Contest, s *analysis.Standing) string {
	if s.Reward.N < 2 {
		return absent
	}
	var ranks []int
	for _, other := range rivals(c, s, analysis.Tie) {
		ranks = append(ranks, slices.Index(c.Ranking, other)+1)
	}
	var parts []string
	for len(ranks) > 0 {
		run := 1
		for run < len(ranks) && ranks[run] == ranks[0]+run {
			run++
		}
		if run < 3 {
			parts, ranks = append(parts, strconv.Itoa(ranks[0])), ranks[1:]
		} else {
			parts, ranks = append(parts, fmt.Sprintf("%d-%d", ranks[0], ranks[run-1])), ranks[run:]
		}
	}
	return cmp.Or(strings.Join(parts, ", "), "none")
}

func headline(c *analysis.Contest, places int) string {
	leader := c.Ranking[0]
	if leader.Reward.N == 0 {
		return "No run finished."
	}
	opening := fmt.Sprintf("%s has the highest mean reward, %.*f a round", leader.Policy.Name, places, leader.Reward.Mean())
	if leader.Failed > 0 {
		opening += fmt.Sprintf(" in the %d of %d runs that it finished", leader.Reward.N, leader.Reward.N+leader.Failed)
	}
	var unbeaten []string
	for _, other := range rivals(c, leader, analysis.Tie, analysis.Worse, analysis.Untested) {
		if other.Reward.N > 0 {
			unbeaten = append(unbeaten, other.Policy.Name)
		}
	}
	switch {
	case len(c.Ranking) == 1 || c.Ranking[1].Reward.N == 0:
		return opening + ", with no other policy to compare it to."
	case leader.Reward.N == 1:
		return opening + ", but one run cannot show that the lead is real."
	case unbeaten != nil:
		return opening + ", but the runs do not show it to be better than " + strings.Join(unbeaten, " or ") + "."
	}
	lead := leader.Reward.Mean() - c.Ranking[1].Reward.Mean()
	return fmt.Sprintf("%s, and its lead over each of the others is real. The nearest is %.*f behind.", opening, max(places, decimals(lead, 1)), lead)
}

func (r *report) notes(c *analysis.Contest, places int) (notes []string) {
	add := func(when bool, format string, args ...any) {
		if when {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	some := func(test func(*analysis.Standing) bool) bool { return slices.ContainsFunc(c.Standings, test) }
	add(c.OracleReward.N > 0, "The oracle earns %.*f a round.", places, c.OracleReward.Mean())
	add(c.BoundReward.N > 0, "No policy can pass the bound of %.*f in expectation.", places, c.BoundReward.Mean())
	add(some(func(s *analysis.Standing) bool { return s.Reward.Mean()-s.MeanBound() > 1e-9*math.Abs(s.MeanBound()) }), "A mean above it is luck.")
	add(c.RestReward.N > 0, "Playing nothing earns %.*f, and \"none to bound\" is the share of the way from there to the bound.", places, c.RestReward.Mean())
	add(r.folder.Manifest.Replications == 1, "One replication gives no interval and no test.")
	add(some(func(s *analysis.Standing) bool { return s.Regret.Mean() < 0 }),
		"Negative regret means that a policy earned more than the oracle, which knows the arms but need not play them best.")
	add(some(func(s *analysis.Standing) bool { return s.Failed > 0 }),
		"Where runs failed, a row covers only those that finished, which may flatter it.")
	var unsuited []string
	for _, p := range r.folder.Manifest.Policies {
		if slices.Contains(c.Environment.Unsuited, p.Name) {
			unsuited = append(unsuited, cmp.Or(p.Entry, p.Name))
		}
	}
	add(unsuited != nil, "Not run, as unsuited: %s.", strings.Join(slices.Compact(unsuited), ", "))
	return notes
}

// method says how to read every ranking.
func (r *report) method() string {
	method := r.tests() + " " + giniMeaning
	if slices.ContainsFunc(r.folder.Manifest.Policies, func(p results.Plugin) bool { return len(p.Tuned) > 0 }) {
		method += " A tuned row scores each replication with the values that did best on other replications."
	}
	return method
}

const giniMeaning = "Gini is 0 if all arms are played equally often, and near 1 if only a few are played."

func (r *report) tests() string {
	return fmt.Sprintf("Rewards are expected values, averaged over all rounds; ± is a 95%% t interval over %d replications. "+
		"Policies are tied unless a paired t test, Holm-corrected within the table, separates them at the 5%% level.", r.folder.Manifest.Replications)
}
