package report

// This file has what a report gains where an experiment declares measures, or ranks by another than the mean reward:
// the words that explain them, the figures of trade-offs and groups, and groups.csv.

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
	"cobrah/internal/stats"
	"cobrah/internal/wording"
)

// aboutMeasures says what the tables are ranked by, and what each declared measure is.
func (r *report) aboutMeasures() []string {
	if r.criteria.ByRewardAlone() {
		return nil
	}
	rankBy := r.criteria.RankBy
	sentences := []string{fmt.Sprintf("Rows are ranked by %s, the %s first.", nameInProse(rankBy), bestOf(rankBy))}
	for _, definition := range r.manifest.Measures {
		sentences = append(sentences, fmt.Sprintf("%s is %v.", definition.Name, definition))
	}
	return append(sentences, "Each column of ties is for the measure to its left.")
}

func nameInProse(measure *analysis.Measure) string {
	if measure == analysis.MeanReward {
		return "mean reward"
	}
	return measure.Name
}

// bestOf returns the word for a measure's best value.
func bestOf(measure *analysis.Measure) string {
	if measure.LowerIsBetter {
		return "lowest"
	}
	return "highest"
}

// aboutMissingMeasures says which policies lack which measures on a problem, and why. Measures that the same policies
// lack for the same reason share a sentence.
func aboutMissingMeasures(problem *analysis.Problem) []string {
	type gap struct{ measure, policies, reason string }
	var gaps []gap
	finished := problem.Finished()
	for _, measure := range problem.Tested {
		reasonOf := func(result *analysis.Result) string { return fmt.Sprint(result.Missing(measure)) }
		for _, alike := range groupBy(finished, reasonOf) {
			if alike[0].Missing(measure) == nil {
				continue
			}
			policies := "any policy"
			if len(alike) < len(finished) {
				policies = wording.Or(entryLabels(alike))
			}
			gaps = append(gaps, gap{measure: measure.Name, policies: policies, reason: reasonOf(alike[0])})
		}
	}

	var sentences []string
	for _, alike := range groupBy(gaps, func(g gap) [2]string { return [2]string{g.policies, g.reason} }) {
		var measures []string
		for _, g := range alike {
			measures = append(measures, g.measure)
		}
		sentences = append(sentences,
			fmt.Sprintf("There is no %s for %s: %s.", wording.Or(measures), alike[0].policies, alike[0].reason))
	}
	for _, result := range finished {
		i := slices.IndexFunc(result.Candidates, func(c analysis.Candidate) bool { return c.Missing != nil })
		if i >= 0 {
			sentences = append(sentences, fmt.Sprintf("The tune of %s counted each run that has no %s as failed, "+
				"and of values that failed equally often it may have taken the first: %v.",
				label(result.Policy), problem.RankBy.Name, result.Candidates[i].Missing))
		}
	}
	return sentences
}

// entryLabels names some results' policies. It names a sweep once if all its rows are among them.
func entryLabels(some []*analysis.Result) []string {
	keyOf := func(result *analysis.Result) string { return sweepKey(result.Policy) }
	rowsOfSweep := map[string]int{}
	for _, result := range some[0].Problem.Finished() {
		rowsOfSweep[keyOf(result)]++
	}
	var names []string
	for _, rows := range groupBy(some, keyOf) {
		if key := keyOf(rows[0]); key != "" && len(rows) == rowsOfSweep[key] {
			names = append(names, withActionAndBudget(rows[0].Policy.Entry, rows[0].Policy))
			continue
		}
		for _, result := range rows {
			names = append(names, label(result.Policy))
		}
	}
	return names
}

func estimateFor(sample stats.Sample) figure.Estimate {
	return figure.Estimate{Mean: sample.Mean(), HalfWidth: sample.HalfWidth()}
}

// isDrawable reports whether a sample has a mean, and whether that and its interval are small enough for an axis.
func isDrawable(sample stats.Sample) bool { return !undrawable(point(0, sample)) }

// tradeOffFigures draws the mean reward against each other tested measure that some policy has.
func (r *report) tradeOffFigures(problem *analysis.Problem, prefix string) []*exhibit {
	var exhibits []*exhibit
	for _, measure := range problem.Tested {
		rows := slices.DeleteFunc(slices.Clone(problem.Ranking), func(result *analysis.Result) bool {
			return !isDrawable(result.Sample(measure))
		})
		if measure == analysis.MeanReward || len(rows) == 0 {
			continue
		}

		caption := fmt.Sprintf("Mean expected reward a round against %s. Bars are 95%% intervals, and a line joins the "+
			"values of a sweep. A ring marks a policy that is undominated: by their means, no other is better in one of "+
			"the two and at least as good in the other.", measure.Name)
		if slices.ContainsFunc(rows, func(result *analysis.Result) bool { return result.Failed > 0 }) {
			caption += " Where runs failed, a dot covers only those that finished."
		}
		paths := r.tradeOffPaths(rows, measure)
		if len(paths) > mostDrawn {
			caption += fmt.Sprintf(" These are the best %d of %d policies and lines.", mostDrawn, len(paths))
			paths = paths[:mostDrawn]
		}
		var named []figure.Style
		for i := range paths {
			// With a sweep as one path, this figure names rows that the curves do not, whose colours may be taken.
			if i < countNamed(len(paths)) {
				paths[i].Style = paths[i].Style.Unlike(named)
				named = append(named, paths[i].Style)
			} else {
				paths[i].Style = paths[i].Style.Muted()
			}
		}
		direction := " (higher is better)"
		if measure.LowerIsBetter {
			direction = " (lower is better)"
		}
		labels := figure.Labels{Title: "Trade-off: " + title(problem), X: measure.Name + direction, Y: rewardAxis}
		exhibits = append(exhibits, &exhibit{
			File:    fmt.Sprintf("%s-trade-off-%d-%s", prefix, len(exhibits)+1, results.Slug(measure.Name)),
			Name:    fmt.Sprintf("Reward against %s: %s", measure.Name, title(problem)),
			Caption: caption,
			figure:  figure.TradeOff(labels, paths),
		})
	}
	return exhibits
}

// tradeOffPaths returns a path for each policy that is not swept. A sweep has a path along the option that has the most
// values, for each combination of its other options. The rows are in order of rank, and so are the paths, by their best
// rows.
func (r *report) tradeOffPaths(rows []*analysis.Result, measure *analysis.Measure) []figure.Path {
	const mostLabelled = 12 // dots of one path; more would be hard to tell apart
	isUndominated := undominated(rows, measure)
	pairOf := func(result *analysis.Result) figure.Pair {
		return figure.Pair{
			X:           estimateFor(result.Sample(measure)),
			Y:           estimateFor(result.Sample(analysis.MeanReward)),
			Undominated: isUndominated[result],
		}
	}

	type rankedPath struct {
		figure.Path
		rank int
	}
	var ranked []rankedPath
	for _, members := range groupBy(rows, func(result *analysis.Result) string { return sweepKey(result.Policy) }) {
		if len(members[0].Policy.Swept) == 0 {
			for _, result := range members {
				path := figure.Path{Name: label(result.Policy), Style: r.styles[result.Policy.Name]}
				path.Pairs = []figure.Pair{pairOf(result)}
				ranked = append(ranked, rankedPath{Path: path, rank: result.Rank})
			}
			continue
		}

		inOrder := slices.DeleteFunc(members[0].Problem.Finished(), func(result *analysis.Result) bool {
			return sweepKey(result.Policy) != sweepKey(members[0].Policy)
		})
		w := r.newSweep(inOrder, policyValues)
		axis := w.longestAxis()
		nameOf := func(result *analysis.Result) string {
			return without(result.Policy.Swept, axis).After(withActionAndBudget(result.Policy.Entry, result.Policy))
		}
		for _, line := range groupBy(members, nameOf) {
			best := line[0]
			path := figure.Path{Name: nameOf(best) + ", by " + w.axes[axis].option}
			path.Style = r.styles[best.Policy.Name].SharedBy(w.pickableStyles(line))
			slices.SortFunc(line, func(a, b *analysis.Result) int { return w.place(a, axis) - w.place(b, axis) })
			for i, result := range line {
				pair := pairOf(result)
				if len(line) <= mostLabelled || i == 0 || i == len(line)-1 {
					pair.Label = result.Policy.Swept[axis].Text
				}
				path.Pairs = append(path.Pairs, pair)
			}
			ranked = append(ranked, rankedPath{Path: path, rank: best.Rank})
		}
	}

	slices.SortFunc(ranked, func(a, b rankedPath) int { return a.rank - b.rank })
	var paths []figure.Path
	for _, path := range ranked {
		paths = append(paths, path.Path)
	}
	return paths
}

// undominated finds the results that no other dominates. A result dominates another if its means of the reward and of
// the measure are both at least as good, and one of them is better.
func undominated(rows []*analysis.Result, measure *analysis.Measure) map[*analysis.Result]bool {
	reward := func(result *analysis.Result) float64 { return result.Mean(analysis.MeanReward) }
	merit := func(result *analysis.Result) float64 { return measure.Merit(result.Mean(measure)) }
	byReward := slices.SortedFunc(slices.Values(rows), func(a, b *analysis.Result) int {
		return cmp.Or(cmp.Compare(reward(b), reward(a)), cmp.Compare(merit(b), merit(a)))
	})

	// Only an earlier result can dominate a later, and the last undominated one has the best merit so far.
	found := map[*analysis.Result]bool{}
	last := byReward[0]
	for _, result := range byReward {
		isEqual := merit(result) == merit(last) && reward(result) == reward(last)
		if isEqual || merit(result) > merit(last) {
			found[result] = true
			last = result
		}
	}
	return found
}

// groupFigures draws each group's outcome, and its share of the plays, for each grouping that has few enough groups.
func (r *report) groupFigures(problem *analysis.Problem, prefix string) []*exhibit {
	var exhibits []*exhibit
	for i, by := range problem.Groupings {
		names := groupNames(problem, by)
		if len(names) == 0 || len(names) > figure.MostGroups {
			continue
		}
		var outcomes []figure.GroupRow
		var splits []figure.Split
		var armPercents []float64
		for _, result := range drawn(problem) {
			groups := result.Groups(by)
			if groups == nil {
				continue
			}
			name, style := label(result.Policy), r.styles[result.Policy.Name]
			row := figure.GroupRow{Name: name, Style: style}
			row.Estimates = slices.Repeat([]figure.Estimate{{Mean: math.NaN()}}, len(names))
			split := figure.Split{Name: name, Style: style, Percents: make([]float64, len(names))}
			armPercents = make([]float64, len(names))
			ofArms, ofPlays := analysis.GroupShares(groups)
			hasOutcomes := false
			for j, group := range groups {
				place := slices.Index(names, group.Name)
				armPercents[place] = 100 * ofArms[j]
				split.Percents[place] = 100 * ofPlays[j]
				if isDrawable(group.Outcome) {
					row.Estimates[place] = estimateFor(group.Outcome)
					hasOutcomes = true
				}
			}
			splits = append(splits, split)
			if hasOutcomes {
				outcomes = append(outcomes, row)
			}
		}

		file := fmt.Sprintf("%s-groups-%d-%s", prefix, i+1, results.Slug(by))
		if outcomes != nil {
			labels := figure.Labels{Title: "Outcome by " + by + ": " + title(problem), X: "An arm's outcome a round"}
			exhibits = append(exhibits, &exhibit{
				File:    file + "-outcome",
				Name:    "outcome by " + by,
				Caption: "The mean outcome a round of each group's arms, with its 95% interval.",
				figure:  figure.Groups(labels, names, outcomes),
			})
		}
		splits = append(splits, figure.Split{Name: "(share of the arms)", Percents: armPercents})
		labels := figure.Labels{Title: "Plays by " + by + ": " + title(problem), X: "Share of the plays (%)"}
		exhibits = append(exhibits, &exhibit{
			File:    file + "-plays",
			Name:    "plays by " + by,
			Caption: "Each group's share of a policy's plays. The last bar is its share of the arms.",
			figure:  figure.Shares(labels, names, splits),
		})
	}
	return exhibits
}

// groupNames returns, in their order, the groups that any of a problem's drawn results has.
func groupNames(problem *analysis.Problem, by string) (names []string) {
	var all []analysis.Group
	for _, result := range drawn(problem) {
		all = append(all, result.Groups(by)...)
	}
	slices.SortFunc(all, analysis.CompareGroups)
	for _, group := range all {
		names = append(names, group.Name)
	}
	return slices.Compact(names)
}

// aboutUndrawnGroups names the groupings that have too many groups for a figure. It is empty if there are none.
func aboutUndrawnGroups(problem *analysis.Problem) string {
	tooMany := slices.DeleteFunc(slices.Clone(problem.Groupings), func(by string) bool {
		return len(groupNames(problem, by)) <= figure.MostGroups
	})
	if len(tooMany) == 0 {
		return ""
	}
	return fmt.Sprintf("There are more than %d groups by %s, which only groups.csv has room for.",
		figure.MostGroups, strings.Join(tooMany, " and by "))
}

// groupsCSV has a row for each result, grouping and group.
func (r *report) groupsCSV() []byte {
	type row struct {
		analysis.Group
		series *results.Series
		by     string
	}
	columns := slices.Concat(
		policyColumns(func(g row) *results.Series { return g.series }),
		[]csvColumn[row]{
			{"by", func(g row) any { return g.by }},
			{"group", func(g row) any { return results.Value{Text: g.Name, Number: g.IsNumber} }},
			{"arms", func(g row) any {
				return results.Value{Text: strconv.FormatFloat(g.Arms.Mean(), 'f', -1, 64), Number: true}
			}},
		},
		withInterval("outcome", func(g row) estimate { return estimateOf(g.Outcome) }),
		withInterval("plays", func(g row) estimate { return estimateOf(g.Plays) }),
	)
	return csvOf(columns, r.allResults(), func(result *analysis.Result) (rows []row) {
		for _, by := range r.criteria.Groupings {
			for _, group := range result.Groups(by) {
				rows = append(rows, row{Group: group, series: &result.Series, by: by})
			}
		}
		return rows
	})
}
