package report

// Each CSV file is a list of columns and a list of rows. A column holds both its name and the function that gives its
// cells, so the two cannot get out of step. docs/reference/reports.md says what the columns mean.

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/internal/stats"
	"cobrah/internal/table"
)

// csvColumn is a column of a CSV file whose rows have the type Row. A cell is a string, an int, a float64 or a
// results.Value.
type csvColumn[Row any] struct {
	name string
	cell func(Row) any
}

// withInterval returns the column of an estimate's value, and the column NAME_ci of its interval's half-width.
func withInterval[Row any](name string, estimateIn func(Row) estimate) []csvColumn[Row] {
	return []csvColumn[Row]{
		{name, func(row Row) any { return estimateIn(row).value }},
		{name + "_ci", func(row Row) any { return estimateIn(row).halfWidth }},
	}
}

func estimateOf(sample stats.Sample) estimate {
	return estimate{value: sample.Mean(), halfWidth: sample.HalfWidth()}
}

// problemColumns returns the two columns that name a row's problem.
func problemColumns[Row any](seriesOf func(Row) *results.Series) []csvColumn[Row] {
	return []csvColumn[Row]{
		{"environment", func(row Row) any { return seriesOf(row).Environment.Name }},
		{"budget", func(row Row) any { return seriesOf(row).Budget }},
	}
}

// policyColumns returns the three columns that name a row's problem and its policy.
func policyColumns[Row any](seriesOf func(Row) *results.Series) []csvColumn[Row] {
	policy := csvColumn[Row]{"policy", func(row Row) any { return seriesOf(row).Policy.Name }}
	return append(problemColumns(seriesOf), policy)
}

// csvFile writes a CSV file, one row at a time. Its Error method reports a failed write.
type csvFile[Row any] struct {
	*csv.Writer
	columns []csvColumn[Row]
	record  []string // is reused, since an export has millions of rows
}

// newCSV starts a file with its header.
func newCSV[Row any](w io.Writer, columns []csvColumn[Row]) *csvFile[Row] {
	file := &csvFile[Row]{Writer: csv.NewWriter(w), columns: columns}
	for _, column := range columns {
		file.record = append(file.record, column.name)
	}
	_ = file.Write(file.record)
	return file
}

func (f *csvFile[Row]) add(row Row) {
	for i, column := range f.columns {
		f.record[i] = cellText(column.cell(row))
	}
	_ = f.Write(f.record)
}

// cellText writes a number with every digit, NaN as an empty cell, and text so that no spreadsheet takes it for a
// formula.
func cellText(cell any) string {
	switch value := cell.(type) {
	case int:
		return strconv.Itoa(value)
	case float64:
		if math.IsNaN(value) {
			return ""
		}
		return strconv.FormatFloat(value, 'g', -1, 64)
	case results.Value:
		if value.Number {
			return value.Text
		}
		return table.Inert(value.Text)
	default:
		return table.Inert(cell.(string))
	}
}

// csvOf returns a whole file, with the rows that each of some items has.
func csvOf[Item, Row any](columns []csvColumn[Row], items []Item, rowsOf func(Item) []Row) []byte {
	var data bytes.Buffer
	file := newCSV(&data, columns)
	for _, item := range items {
		for _, row := range rowsOf(item) {
			file.add(row)
		}
	}
	file.Flush()
	return data.Bytes()
}

// oneRow is the rowsOf of a file that has a row for each item.
func oneRow[Row any](item Row) []Row { return []Row{item} }

// allResults returns the results of every problem, in the experiment's order.
func (r *report) allResults() []*analysis.Result {
	var all []*analysis.Result
	for _, problem := range r.problems {
		all = append(all, problem.Results...)
	}
	return all
}

// summaryCSV has a row for each result. It holds nothing that depends on the clock or on the other policies.
func (r *report) summaryCSV() []byte { return r.summaryOf(r.allResults()) }

func (r *report) summaryOf(rows []*analysis.Result) []byte {
	columns := policyColumns(func(result *analysis.Result) *results.Series { return &result.Series })
	for _, column := range r.columns {
		columns = append(columns, column.inSummary()...)
	}
	return csvOf(columns, rows, oneRow)
}

// runRow is one run of a result.
type runRow struct {
	*analysis.Result
	replication int // from 1
}

func (r *report) replicationsCSV() []byte {
	columns := policyColumns(func(row runRow) *results.Series { return &row.Series })
	for _, column := range r.columns {
		columns = append(columns, column.inReplications()...)
	}
	return csvOf(columns, r.allResults(), func(result *analysis.Result) (rows []runRow) {
		for replication := 1; replication <= result.Replications(); replication++ {
			rows = append(rows, runRow{Result: result, replication: replication})
		}
		return rows
	})
}

func (r *report) comparisonsCSV() []byte {
	type pair = analysis.Comparison
	columns := append(problemColumns(func(p pair) *results.Series { return &p.A.Series }), []csvColumn[pair]{
		{"policy_a", func(p pair) any { return p.A.Policy.Name }},
		{"policy_b", func(p pair) any { return p.B.Policy.Name }},
		{"replications", func(p pair) any { return p.Difference.N }},
		{"difference", func(p pair) any { return p.Difference.Mean() }},
		{"difference_ci", func(p pair) any { return p.Difference.HalfWidth() }},
		{"p", func(p pair) any { return p.Difference.P() }},
		{"p_holm", func(p pair) any { return p.HolmP }},
		{"verdict", func(p pair) any { return string(p.Verdict) }},
	}...)
	if !r.criteria.ByRewardAlone() {
		columns = append(columns, csvColumn[pair]{"measure", func(p pair) any { return p.Measure.Name }})
	}
	return csvOf(columns, r.problems, allComparisons)
}

// allComparisons returns a problem's paired tests, one measure after another.
func allComparisons(problem *analysis.Problem) []analysis.Comparison {
	var all []analysis.Comparison
	for _, measure := range problem.Tested {
		all = append(all, problem.Comparisons[measure]...)
	}
	return all
}

func (r *report) curvesCSV() []byte {
	type point struct {
		analysis.Point
		series *results.Series
		curve  string
	}
	columns := append(policyColumns(func(p point) *results.Series { return p.series }), []csvColumn[point]{
		{"measure", func(p point) any { return p.curve }},
		{"round", func(p point) any { return p.Round }},
		{"mean", func(p point) any { return p.Mean }},
		{"ci", func(p point) any { return p.HalfWidth }},
	}...)

	return csvOf(columns, r.allResults(), func(result *analysis.Result) (points []point) {
		addCurve := func(name string, curve []analysis.Point) {
			for _, p := range curve {
				points = append(points, point{Point: p, series: &result.Series, curve: name})
			}
		}
		for _, kind := range result.Problem.CurveKinds() {
			addCurve(curveName(kind, result.Environment.Headcount), result.Points(kind))
		}
		for _, name := range slices.Sorted(maps.Keys(result.Reported)) {
			addCurve(name, result.Problem.Points(result.Reported[name]))
		}
		return points
	})
}

// curveName names a kind of curve in curves.csv. A headcount is named by the state that it counts arms in.
func curveName(kind analysis.CurveKind, headcount *results.Headcount) string {
	switch kind {
	case analysis.CumulativeRegret:
		return "cumulative_regret"
	case analysis.AverageReward:
		return "average_reward"
	case analysis.RollingReward:
		return "rolling_reward"
	case analysis.RollingHeadcount:
		return "rolling_" + curveName(analysis.Headcount, headcount)
	default:
		if headcount.State == "reward" { // as rolling_reward is taken
			return "reward_headcount"
		}
		return headcount.State
	}
}

func (r *report) histogramsCSV() []byte {
	type bin struct {
		series       *results.Series
		histogram    string
		value, count int
	}
	columns := append(policyColumns(func(b bin) *results.Series { return b.series }), []csvColumn[bin]{
		{"measure", func(b bin) any { return b.histogram }},
		{"value", func(b bin) any { return b.value }},
		{"count", func(b bin) any { return b.count }},
	}...)

	return csvOf(columns, r.allResults(), func(result *analysis.Result) (bins []bin) {
		addHistogram := func(name string, counts []int) {
			for value, count := range counts {
				if count > 0 {
					bins = append(bins, bin{series: &result.Series, histogram: name, value: value, count: count})
				}
			}
		}
		addHistogram("visits", result.Visits)
		addHistogram("interval", result.Intervals)
		return bins
	})
}

// actionsCSV has a row for each result and action of the problems that have several actions besides rest.
func (r *report) actionsCSV() []byte {
	type spent struct {
		analysis.Spending
		series *results.Series
		action int // from 1
	}
	columns := slices.Concat(
		policyColumns(func(s spent) *results.Series { return s.series }),
		[]csvColumn[spent]{
			{"action", func(s spent) any { return s.action }},
			{"name", func(s spent) any { return s.series.Environment.Actions[s.action].Name }},
			{"cost", func(s spent) any { return s.series.Environment.Actions[s.action].Cost }},
		},
		withInterval("plays", func(s spent) estimate { return estimateOf(s.Plays) }),
		withInterval("share_of_budget", func(s spent) estimate { return estimateOf(s.Share) }),
	)
	return csvOf(columns, r.allResults(), func(result *analysis.Result) (rows []spent) {
		for i, spending := range result.Spending {
			rows = append(rows, spent{Spending: spending, series: &result.Series, action: i + 1})
		}
		return rows
	})
}

// hasActions reports whether any problem of an experiment has several actions besides rest.
func hasActions(m *results.Manifest) bool {
	return slices.ContainsFunc(m.Environments, func(e results.Environment) bool { return e.Kinds() > 1 })
}

func (r *report) overviewCSV() []byte {
	columns := []csvColumn[*analysis.Overall]{
		{"policy", func(o *analysis.Overall) any { return o.Policy.Name }},
		{"problems", func(o *analysis.Overall) any { return o.Problems }},
		{"score", func(o *analysis.Overall) any { return o.Score }},
		{"score_low", func(o *analysis.Overall) any { return o.Low }},
		{"score_high", func(o *analysis.Overall) any { return o.High }},
	}
	return csvOf(columns, r.overall, oneRow)
}

// exportedRound is one round of one run.
type exportedRound struct {
	series             *results.Series // of the ranking's row, so that a tuned policy goes by its row's name
	record             *results.Record
	replication, round int
	arms               []int
	actions            []byte // nil where the problem has only one action besides rest
}

// Export writes every round of every finished run as CSV. If any problem has several actions, the last column has the
// action of each arm played. It leaves out the rows from packs, which have no rounds.
func Export(folder *results.Folder, w io.Writer) error {
	columns := policyColumns(func(e exportedRound) *results.Series { return e.series })
	columns = append(columns, []csvColumn[exportedRound]{
		{"replication", func(e exportedRound) any { return e.replication }},
		{"round", func(e exportedRound) any { return e.round }},
		{"reward", func(e exportedRound) any { return e.record.Rewards[e.round-1] }},
		{"expected_reward", func(e exportedRound) any { return e.record.ExpectedRewards[e.round-1] }},
		{"arms", func(e exportedRound) any { return spaced(e.arms) }},
	}...)
	if hasActions(folder.Manifest) {
		columns = append(columns, csvColumn[exportedRound]{"actions", func(e exportedRound) any {
			if e.actions == nil { // the only play is action 1
				return spaced(bytes.Repeat([]byte{1}, len(e.arms)))
			}
			return spaced(e.actions)
		}})
	}

	file := newCSV(w, columns)
	for _, problem := range folder.Manifest.Problems() {
		rows, _, err := analysis.Rows(folder, problem)
		if err != nil { // a tune lacks some runs, so each of its candidates is exported under its own name
			for _, series := range problem.Policies {
				rows = append(rows, analysis.Row{Series: series})
			}
		}
		for _, row := range rows {
			if row.Packed != nil {
				continue
			}
			for replication := 1; replication <= folder.Manifest.Replications; replication++ {
				if err := exportRun(folder, &row, replication, file); err != nil {
					return err
				}
			}
		}
	}
	file.Flush()
	return file.Error()
}

// exportRun writes the rounds of one run. It skips a run that failed or has not been tried.
func exportRun(folder *results.Folder, row *analysis.Row, replication int, file *csvFile[exportedRound]) error {
	picked := row.Pick(replication)
	record, _, err := folder.Load(picked, replication)
	if err != nil && !errors.Is(err, results.ErrNotRun) {
		return err
	}
	if record == nil {
		return nil
	}

	exported := exportedRound{series: &row.Series, record: record, replication: replication}
	err = results.EachPlay(picked, record, func(round int, arms []int, actions []byte) {
		exported.round = round
		exported.arms = arms
		exported.actions = actions
		file.add(exported)
	})
	if err != nil {
		return err
	}
	return file.Error()
}
