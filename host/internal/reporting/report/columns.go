package report

// This file has the one table of what a report says about a policy on a problem. summary.csv, replications.csv and the
// ranking in all its formats (terminal, Markdown, LaTeX and the page) take their columns from it.
// docs/reference/reports.md says what each column means.

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

// column is an entry of the table. Most are a measure: replications.csv then has the value of each run, summary.csv has
// their mean, and the ranking has the mean with its interval.
type column struct {
	name     string            // in the CSV files, which leave out a column that has none
	measure  *analysis.Measure // nil for a column that is not one number for each run
	interval bool              // summary.csv also has NAME_ci, the half-width of the 95% interval

	// summary and run give the cells of summary.csv and replications.csv. A measure needs neither, and a column without
	// a measure is only in the files for which it has a function. With an interval, summary returns an estimate.
	summary func(*analysis.Result) any
	run     func(result *analysis.Result, replication int) any

	// heading returns the column's heading in a problem's ranking, or "" if that ranking has no such column.
	// It is nil for a column that is in no ranking.
	heading func(*analysis.Problem) string
	// text gives the ranking's cells. Without it they are the measure's mean and interval, to so many decimal places.
	// Without places either, a column shows measureDigits digits of its largest mean.
	text   func(*analysis.Result) string
	places func(*analysis.Problem) int
	// number gives the unrounded number of a ranking's cell, where that is not the measure's mean.
	number func(*analysis.Result) float64
	// essential marks a column that even a brief ranking has.
	essential bool
}

// estimate is a number and the half-width of its 95% interval.
type estimate struct{ value, halfWidth float64 }

// columnsOf returns the table for an experiment. Every output has its columns in the table's order.
//
// Users' scripts rely on the order of the CSV files, so a new column goes at the end. Where the outputs have always had
// a column in different places, as they have regret and failed, it has an entry for each place.
func columnsOf(m *results.Manifest, criteria *analysis.Criteria, problems []*analysis.Problem) []column {
	var columns []column
	for _, measure := range criteria.Tested {
		columns = append(columns, testedColumns(measure)...)
	}
	for _, standard := range standardColumns {
		if standard.measure == criteria.RankBy { // which the ranking has already, in front
			standard.heading = nil
		}
		columns = append(columns, standard)
	}
	columns = append(columns, sweptColumns(m)...)
	for _, measure := range criteria.Declared {
		columns = append(columns, column{name: measure.Name, measure: measure, interval: true})
	}

	// Only the experiments that they concern have these columns.
	if slices.ContainsFunc(m.Policies, func(policy results.Plugin) bool { return policy.Budget != "" }) {
		columns = append(columns, settingColumn("own_budget", func(result *analysis.Result) any { return result.Policy.Budget }))
	}
	if slices.ContainsFunc(problems, hasRefusals) {
		columns = append(columns, column{
			name:    "refused",
			measure: analysis.Refused,
			heading: onlyIf(hasRefusals, "refused"),
			text:    func(result *analysis.Result) string { return percent(result.Mean(analysis.Refused)) },
		})
	}
	if slices.ContainsFunc(problems, hasTraining) {
		columns = append(columns, column{
			name:      "training_rounds",
			measure:   analysis.TrainingRounds,
			heading:   onlyIf(hasTraining, "training rounds"),
			text:      func(result *analysis.Result) string { return fixed(result.Mean(analysis.TrainingRounds), 0) },
			essential: true,
		})
	}
	return append(columns, packColumns(m)...)
}

// settingColumn returns a CSV column whose cell is the same in every run of a result.
func settingColumn(name string, cell func(*analysis.Result) any) column {
	return column{name: name, summary: cell, run: func(result *analysis.Result, _ int) any { return cell(result) }}
}

const tiesHeading = "tied with"

// testedColumns returns the two columns that a ranking has for a measure in which policies are tested: its mean, and
// the ranks of the policies that are tied in it.
func testedColumns(measure *analysis.Measure) []column {
	return []column{{
		measure:   measure,
		heading:   always(headingOf(measure)),
		places:    func(problem *analysis.Problem) int { return testedPlaces(problem, measure) },
		essential: true,
	}, {
		heading:   onlyIf(hasPairedTests, tiesHeading),
		text:      func(result *analysis.Result) string { return tiedRanks(result, measure) },
		essential: true,
	}}
}

func headingOf(measure *analysis.Measure) string {
	if measure == analysis.MeanReward {
		return "reward a round"
	}
	return measure.Name
}

var standardColumns = []column{
	{
		name:    "replications",
		summary: func(result *analysis.Result) any { return result.Finished },
	},
	{
		name:    "failed",
		summary: func(result *analysis.Result) any { return result.Failed },
	},
	{
		name: "replication",
		run:  func(_ *analysis.Result, replication int) any { return replication },
	},
	{
		name:     "mean_reward",
		measure:  analysis.MeanReward,
		interval: true,
	},
	{
		name:     "regret",
		measure:  analysis.Regret,
		interval: true,
	},
	{
		name:     "mean_reward_after_burn_in",
		measure:  analysis.RewardAfterBurnIn,
		interval: true,
		heading:  burnInHeading,
		places:   rewardPlaces,
	},
	{
		heading: headcountHeading,
		text:    func(result *analysis.Result) string { return percent(headcountShare(result)) },
		number:  headcountShare,
	},
	{
		name:     "realised_reward",
		measure:  analysis.RealisedReward,
		interval: true,
	},
	{
		name:    "oracle_reward",
		measure: analysis.OracleReward,
	},
	{
		name:    "bound",
		measure: analysis.Bound,
		summary: func(result *analysis.Result) any { return result.CompleteMean(analysis.Bound) },
		heading: onlyIf(hasBound, "of bound"),
		text:    func(result *analysis.Result) string { return percent(result.ShareOfBound()) },
		number:  (*analysis.Result).ShareOfBound,
	},
	{
		name:    "regret_slope",
		summary: func(result *analysis.Result) any { return result.RegretSlope() },
	},
	{
		name:    "none_reward",
		measure: analysis.RestReward,
		summary: func(result *analysis.Result) any { return result.CompleteMean(analysis.RestReward) },
	},
	{
		name:     "share_of_gain",
		interval: true,
		summary: func(result *analysis.Result) any {
			share, halfWidth := result.ShareOfGain()
			return estimate{value: share, halfWidth: halfWidth}
		},
		heading: onlyIf(hasRestAndBound, "none to bound"),
		text:    func(result *analysis.Result) string { return percentWithin(result.ShareOfGain()) },
		number: func(result *analysis.Result) float64 {
			share, _ := result.ShareOfGain()
			return share
		},
	},
	{
		measure: analysis.Regret,
		heading: onlyIf(hasOracle, "regret"),
	},
	{
		heading: spendingHeading,
		text:    spendingShares,
		number:  firstSpendingShare,
	},
	{
		name:    "gini",
		measure: analysis.Gini,
		heading: always("Gini"),
		text:    func(result *analysis.Result) string { return fixed(result.Mean(analysis.Gini), 2) },
	},
	{
		name:    "never_visited",
		measure: analysis.NeverVisited,
		heading: always("never visited"),
		text:    func(result *analysis.Result) string { return percent(result.Mean(analysis.NeverVisited)) },
	},
	{
		name: "failed",
		run: func(result *analysis.Result, replication int) any {
			if math.IsNaN(result.Values(analysis.MeanReward)[replication-1]) {
				return 1
			}
			return 0
		},
		heading:   onlyIf(hasFailures, "failed"),
		essential: true,
		text: func(result *analysis.Result) string {
			return fmt.Sprintf("%d of %d", result.Failed, result.Replications())
		},
	},
	{
		name:    "chosen",
		summary: func(result *analysis.Result) any { return strings.Join(chosen(result, "%s (%d)"), "; ") },
		run: func(result *analysis.Result, replication int) any {
			return result.Pick(replication).Policy.Tuned.String()
		},
	},
}

// sweptColumns returns a CSV column for each option that the experiment sweeps, and one for the action if any policy's
// entry names an action. A cell is empty in the rows that do not sweep its option.
func sweptColumns(m *results.Manifest) []column {
	var columns []column
	add := func(name string, cell func(*analysis.Result) any) {
		if !slices.ContainsFunc(columns, func(other column) bool { return other.name == name }) {
			columns = append(columns, settingColumn(name, cell))
		}
	}

	for _, environment := range m.Environments {
		for _, swept := range environment.Swept {
			add("environment."+swept.Option, func(result *analysis.Result) any {
				return valueOf(swept.Option, result.Environment.Swept)
			})
		}
	}
	for _, policy := range m.Policies {
		for _, swept := range policy.Swept {
			add("policy."+swept.Option, func(result *analysis.Result) any {
				return valueOf(swept.Option, result.Policy.Swept)
			})
		}
	}
	if slices.ContainsFunc(m.Policies, func(policy results.Plugin) bool { return policy.Action != "" }) {
		add("action", func(result *analysis.Result) any { return result.Policy.Action })
	}
	return columns
}

// valueOf returns an option's value among some swept values, or the empty value if the option is not among them.
func valueOf(option string, swept results.Values) results.Value {
	for _, value := range swept {
		if value.Option == option {
			return value
		}
	}
	return results.Value{}
}

// inSummary returns what the column adds to summary.csv: nothing, itself, or itself and its interval.
func (c column) inSummary() []csvColumn[*analysis.Result] {
	if c.name == "" || c.summary == nil && c.measure == nil {
		return nil
	}
	cell := c.summary
	if !c.interval {
		if cell == nil {
			cell = func(result *analysis.Result) any { return result.Mean(c.measure) }
		}
		return []csvColumn[*analysis.Result]{{c.name, cell}}
	}
	return withInterval(c.name, func(result *analysis.Result) estimate {
		if cell != nil {
			return cell(result).(estimate)
		}
		return estimateOf(result.Sample(c.measure))
	})
}

// inReplications returns what the column adds to replications.csv: nothing, or itself.
func (c column) inReplications() []csvColumn[runRow] {
	if c.name == "" || c.run == nil && c.measure == nil {
		return nil
	}
	cell := func(row runRow) any {
		if c.run != nil {
			return c.run(row.Result, row.replication)
		}
		return row.Values(c.measure)[row.replication-1]
	}
	return []csvColumn[runRow]{{c.name, cell}}
}

// inRanking returns what the column adds to a problem's ranking: nothing, or itself.
func (c column) inRanking(problem *analysis.Problem) []textColumn[*analysis.Result] {
	if c.heading == nil || c.heading(problem) == "" {
		return nil
	}
	text := c.text
	if text == nil {
		places := placesFor(problem, c.measure, measureDigits)
		if c.places != nil {
			places = c.places(problem)
		}
		text = func(result *analysis.Result) string { return meanWithin(result.Sample(c.measure), places) }
	}
	number := c.number
	if number == nil && c.measure != nil {
		number = func(result *analysis.Result) float64 { return result.Mean(c.measure) }
	}
	return []textColumn[*analysis.Result]{{Heading: c.heading(problem), cell: text, number: number}}
}

// A column of a ranking shows this many digits of its largest mean. Tested measures get more, as policies may differ
// in their last.
const measureDigits, testedDigits = 3, 4

// placesFor returns the decimal places that show so many digits of a measure's largest mean on a problem.
func placesFor(problem *analysis.Problem, measure *analysis.Measure, digits int) int {
	largest := 0.0
	for _, result := range problem.Results {
		if size := math.Abs(result.Mean(measure)); size > largest {
			largest = size
		}
	}
	return decimals(largest, digits)
}

// rewardPlaces returns the decimal places of every reward that is shown for a problem, which are at least two.
func rewardPlaces(problem *analysis.Problem) int {
	return max(2, placesFor(problem, analysis.MeanReward, testedDigits))
}

// testedPlaces returns the decimal places of a measure in which a problem's policies are tested.
func testedPlaces(problem *analysis.Problem, measure *analysis.Measure) int {
	if measure == analysis.MeanReward {
		return rewardPlaces(problem)
	}
	return placesFor(problem, measure, testedDigits)
}

// always gives every ranking a column.
func always(heading string) func(*analysis.Problem) string {
	return func(*analysis.Problem) string { return heading }
}

// onlyIf gives a column to the rankings of the problems that meet a condition.
func onlyIf(condition func(*analysis.Problem) bool, heading string) func(*analysis.Problem) string {
	return func(problem *analysis.Problem) string {
		if !condition(problem) {
			return ""
		}
		return heading
	}
}

func hasOracle(problem *analysis.Problem) bool { return !problem.NoOracle }
func hasBound(problem *analysis.Problem) bool  { return problem.Bound != nil }
func hasRestAndBound(problem *analysis.Problem) bool {
	return problem.Rest != nil && problem.Bound != nil
}
func hasFailures(problem *analysis.Problem) bool { return len(problem.Failures) > 0 }

func hasRefusals(problem *analysis.Problem) bool {
	return slices.ContainsFunc(problem.Results, func(result *analysis.Result) bool { return result.CanBeRefused })
}

func hasTraining(problem *analysis.Problem) bool {
	return slices.ContainsFunc(problem.Policies, results.Series.Trains)
}

func hasPairedTests(problem *analysis.Problem) bool {
	return len(problem.Results) > 1 && problem.Leader().Replications() > 1
}

func burnInHeading(problem *analysis.Problem) string {
	if problem.BurnIn == 0 {
		return ""
	}
	return fmt.Sprintf("after round %d", problem.BurnIn)
}

// headcountHeading names the state that the reward counts arms in, if the environment declares one.
func headcountHeading(problem *analysis.Problem) string {
	if problem.Environment.Headcount == nil {
		return ""
	}
	return problem.Environment.Headcount.State
}

func headcountShare(result *analysis.Result) float64 {
	return result.Mean(analysis.RewardAfterBurnIn) / float64(result.Environment.Arms)
}

// mostActionsInColumn is how many shares of the budget fit in one cell of a ranking.
const mostActionsInColumn = 4

// spendingHeading names the actions of a problem that has several, unless they are too many for a cell.
func spendingHeading(problem *analysis.Problem) string {
	if actions := problem.Environment.Kinds(); actions == 1 || actions > mostActionsInColumn {
		return ""
	}
	var names []string
	for _, action := range problem.Environment.Actions[1:] {
		names = append(names, action.Name)
	}
	return "spent on action " + strings.Join(names, " / ")
}

func firstSpendingShare(result *analysis.Result) float64 {
	if result.Finished == 0 {
		return math.NaN()
	}
	return result.Spending[0].Share.Mean()
}

// spendingShares writes each action's share of the budget, as in "40% / 60%".
func spendingShares(result *analysis.Result) string {
	if result.Finished == 0 {
		return absent
	}
	var shares []string
	for _, spending := range result.Spending {
		shares = append(shares, fmt.Sprintf("%.0f%%", 100*spending.Share.Mean()))
	}
	return strings.Join(shares, " / ")
}
