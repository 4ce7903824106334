package report

// This file turns results into the figures of one problem, and of one environment over its budgets.

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/stats"
)

// These end the file names of a problem's figures.
const (
	regretFile    = "regret"
	averageFile   = "average-reward"
	rollingFile   = "rolling-reward"
	visitsFile    = "visits"
	intervalsFile = "intervals"
	spendingFile  = "spending"
)

const rewardAxis = "Reward a round"

// point places a sample's mean and interval at x.
func point(x int, sample stats.Sample) figure.Point {
	return figure.Point{X: float64(x), Y: sample.Mean(), HalfWidth: sample.HalfWidth()}
}

// emptyLine returns a line with a policy's name and style, and no points yet.
func (r *report) emptyLine(p *results.Plugin) figure.Line {
	return figure.Line{Name: label(p), Style: r.styles[p.Name]}
}

func byBudget(problems []*analysis.Problem) []*analysis.Problem {
	return slices.SortedFunc(slices.Values(problems), func(a, b *analysis.Problem) int { return a.Budget - b.Budget })
}

// budgetFigure draws reward against budget, for the problems of one environment.
func (r *report) budgetFigure(problems []*analysis.Problem, prefix string) *exhibit {
	problems = byBudget(problems)
	var lines []figure.Line
	for _, track := range policyTracks(problems) {
		line := r.emptyLine(track.policy)
		for _, result := range track.results {
			line.Points = append(line.Points, point(result.Budget, result.Sample(analysis.MeanReward)))
		}
		lines = append(lines, line)
	}
	lines = emphasise(lines)

	bound := figure.Line{Name: "(bound)", Style: figure.Reference()}
	for _, problem := range problems {
		if problem.BoundReward.N > 0 {
			bound.Points = append(bound.Points, point(problem.Budget, problem.BoundReward))
		}
	}
	if bound.Points != nil {
		lines = append(lines, bound)
	}

	labels := figure.Labels{
		Title: "Reward against budget: " + problems[0].Environment.Name,
		X:     budgetAxis(problems[0].Environment),
		Y:     rewardAxis,
	}
	return &exhibit{
		File:    prefix + "-reward-by-budget",
		Name:    "reward against budget",
		Caption: "Mean expected reward a round at each budget.",
		figure:  figure.Lines(labels, lines),
	}
}

// timeFigure draws the time that each policy takes for a decision, averaged over the problems of one environment.
// It returns nil if all rows are from packs.
func (r *report) timeFigure(problems []*analysis.Problem, prefix string) *exhibit {
	const leastSeconds = 1e-9 // a logarithmic axis has no 0
	var dots []figure.Dot
	for _, track := range policyTracks(problems) {
		var seconds stats.Sample
		for _, result := range track.results {
			if !isPacked(result) {
				seconds.Add(max(result.DecisionSeconds.Mean(), leastSeconds))
			}
		}
		if seconds.N == 0 {
			continue
		}
		microseconds := 1e6 * seconds.Mean()
		style := r.styles[track.policy.Name]
		dots = append(dots, figure.Dot{Name: label(track.policy), Style: style, Value: microseconds})
	}
	if dots == nil {
		return nil
	}

	labels := figure.Labels{Title: "Time a decision: " + problems[0].Environment.Name, X: "Microseconds"}
	return &exhibit{
		File: prefix + "-decision-time",
		Name: "time a decision",
		Caption: "Time a decision: the host's wait for a batch, transport included, shared among its runs. " +
			"It varies with the machine and its load.",
		figure: figure.Dots(labels, dots),
		minor:  true,
	}
}

// curveFigures draws a problem's regret, reward and any headcount against the round.
func (r *report) curveFigures(problem *analysis.Problem, prefix string) []*exhibit {
	if len(drawnWithCurves(problem)) == 0 {
		return nil
	}
	var exhibits []*exhibit
	if !problem.NoOracle {
		lines := r.curveLines(problem, analysis.CumulativeRegret, 1)
		exhibits = append(exhibits, &exhibit{
			File:    prefix + "-" + regretFile,
			Name:    "regret",
			Caption: "The oracle's expected reward less the policy's, summed so far. Lower is better.",
			figure:  overRounds(problem, "Regret", "Cumulative regret", lines),
		})
	}
	exhibits = append(exhibits, &exhibit{
		File:    prefix + "-" + averageFile,
		Name:    "long-run average",
		Caption: "Expected reward, averaged over all rounds so far.",
		figure:  overRounds(problem, "Long-run average", rewardAxis, r.curveLines(problem, analysis.AverageReward, 1)),
		minor:   true,
	}, &exhibit{
		File:    prefix + "-" + rollingFile,
		Name:    "rolling average",
		Caption: fmt.Sprintf("Expected reward, averaged over the last %d rounds.", problem.RewardWindow),
		figure:  overRounds(problem, "Rolling average", rewardAxis, r.curveLines(problem, analysis.RollingReward, 1)),
	})
	if problem.Environment.Headcount != nil {
		exhibits = append(exhibits, r.headcountFigure(problem, prefix))
	}
	return exhibits
}

// overRounds draws lines, which stand in order of rank, against the round.
func overRounds(problem *analysis.Problem, heading, axis string, lines []figure.Line) figure.Figure {
	return figure.Lines(figure.Labels{Title: heading + ": " + title(problem), X: "Round", Y: axis}, emphasise(lines))
}

// curveLines returns one kind of curve as a line for each result that is drawn.
func (r *report) curveLines(problem *analysis.Problem, kind analysis.CurveKind, scale float64) []figure.Line {
	var lines []figure.Line
	for _, result := range drawnWithCurves(problem) {
		line := r.emptyLine(result.Policy)
		line.Points = curvePoints(result.Points(kind), scale)
		lines = append(lines, line)
	}
	return lines
}

func curvePoints(curve []analysis.Point, scale float64) []figure.Point {
	var points []figure.Point
	for _, p := range curve {
		points = append(points, figure.Point{X: float64(p.Round), Y: scale * p.Mean, HalfWidth: scale * p.HalfWidth})
	}
	return points
}

// reportedFigures returns a figure for each name under which plugins reported numbers.
func (r *report) reportedFigures(problem *analysis.Problem, prefix string) []*exhibit {
	lines := map[string][]figure.Line{}
	for _, result := range drawn(problem) {
		for name, curve := range result.Reported {
			line := r.emptyLine(result.Policy)
			line.Points = slices.DeleteFunc(curvePoints(problem.Points(curve), 1), undrawable)
			if len(line.Points) > 0 {
				lines[name] = append(lines[name], line)
			}
		}
	}

	var exhibits []*exhibit
	for i, fullName := range slices.Sorted(maps.Keys(lines)) {
		reporter, name, _ := strings.Cut(fullName, ".")
		axis := fmt.Sprintf("%.40s", name) // which is about as long as an axis
		caption := fmt.Sprintf("What the %s reported as “%s”.", reporter, name)
		if len(problem.Rounds) < problem.Environment.Horizon {
			caption += " Each point is the mean over the rounds since the point before."
		}
		exhibits = append(exhibits, &exhibit{
			File:    fmt.Sprintf("%s-metric-%d-%s", prefix, i+1, results.Slug(name)),
			Name:    name,
			Caption: caption,
			figure:  overRounds(problem, name, axis, lines[fullName]),
			minor:   true,
		})
	}
	return exhibits
}

// undrawable reports whether a point has no value, as where nothing was reported, or has one so large that an axis's
// own sums could overflow.
func undrawable(p figure.Point) bool {
	const largest = 1e100
	return math.IsNaN(p.Y) || math.Abs(p.Y) >= largest || p.HalfWidth > largest
}

// visitFigures draws how the plays were shared among the arms, unless the opening rounds take the whole horizon.
func (r *report) visitFigures(problem *analysis.Problem, prefix string) []*exhibit {
	const shortestAxis = 5 // rounds between visits
	rows := drawnInFull(problem)
	if problem.Opening >= problem.Environment.Horizon || len(rows) == 0 {
		return nil
	}
	mostVisits := 0
	for _, result := range rows {
		mostVisits = max(mostVisits, len(result.Visits)-1)
	}

	var visits, intervals []figure.Histogram
	for _, result := range rows {
		unvisited := float64(result.Visits[0]) / float64(result.Finished*problem.Environment.Arms)
		visits = append(visits, figure.Histogram{
			Name:   label(result.Policy),
			Note:   percent(unvisited) + " have none",
			Style:  r.styles[result.Policy.Name],
			Counts: result.Visits,
			Last:   mostVisits,
		})
		intervals = append(intervals, figure.Histogram{
			Name:   label(result.Policy),
			Note:   typicalInterval(result.Intervals),
			Style:  r.styles[result.Policy.Name],
			Counts: result.Intervals,
			First:  1,
			Last:   max(shortestAxis, len(result.Intervals)-1),
		})
	}

	opening := "enough to play every arm once"
	if problem.Environment.Kinds() > 1 {
		opening += " in the cheapest way"
	}
	scope := fmt.Sprintf(", over all replications. The first %d rounds, %s, are left out. Counts are on a log scale.",
		problem.Opening, opening)
	where := title(problem)
	visitLabels := figure.Labels{Title: "Visits per arm: " + where, X: "Visits", Y: "Arms"}
	intervalLabels := figure.Labels{Title: "Visit intervals: " + where, X: "Rounds between visits", Y: "Intervals"}
	return []*exhibit{{
		File:    prefix + "-" + visitsFile,
		Name:    "visits",
		Caption: "How many arms had each number of visits" + scope,
		figure:  figure.Histograms(visitLabels, visits),
		minor:   true,
	}, {
		File:    prefix + "-" + intervalsFile,
		Name:    "intervals",
		Caption: "Rounds between an arm's consecutive visits" + scope + " Each panel has its own range of rounds.",
		figure:  figure.Histograms(intervalLabels, intervals),
		minor:   true,
	}}
}

// typicalInterval words the median and the mean of a histogram of intervals.
func typicalInterval(counts []int) string {
	if len(counts) == 0 {
		return "nobody visited twice"
	}
	var values, weights []float64
	for value, count := range counts {
		values = append(values, float64(value))
		weights = append(weights, float64(count))
	}
	median := stat.Quantile(0.5, stat.Empirical, values, weights)
	return fmt.Sprintf("median %.0f, mean %.1f", median, stat.Mean(values, weights))
}

// headcountFigure draws a reward that is a count of arms as a share of all arms: round by round, and as a rolling
// average.
func (r *report) headcountFigure(problem *analysis.Problem, prefix string) *exhibit {
	headcount := problem.Environment.Headcount
	toPercent := 100 / float64(problem.Environment.Arms)
	lines := r.curveLines(problem, analysis.RollingHeadcount, toPercent)
	for i, result := range drawnWithCurves(problem) {
		lines[i].Behind = curvePoints(result.Points(analysis.Headcount), toPercent)
	}
	return &exhibit{
		File: prefix + "-" + headcountFile(headcount),
		Name: strings.ToLower(headcount.Title),
		Caption: fmt.Sprintf("Observed %s (thin lines) and its average over the last %d rounds.",
			strings.ToLower(headcount.Title), problem.HeadcountWindow),
		figure: overRounds(problem, headcount.Title, capitalised(headcount.State)+" (% of people)", lines),
	}
}

// headcountFile returns the end of the headcount figure's file name, which differs from those of the problem's other
// figures.
func headcountFile(headcount *results.Headcount) string {
	name := results.Slug(headcount.Title)
	taken := []string{regretFile, averageFile, rollingFile, visitsFile, intervalsFile, spendingFile}
	if slices.Contains(taken, name) {
		return name + "-headcount"
	}
	return name
}

func capitalised(word string) string {
	if word == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(word)
	return string(unicode.ToUpper(first)) + word[size:]
}

// spendingFigure draws how each policy spends its budget, on a problem with several actions.
func (r *report) spendingFigure(problem *analysis.Problem, prefix string) *exhibit {
	var parts []string
	for _, action := range problem.Environment.Actions[1:] {
		parts = append(parts, fmt.Sprintf("action %s (cost %d)", action.Name, action.Cost))
	}
	var splits []figure.Split
	for _, result := range drawn(problem) {
		split := figure.Split{Name: label(result.Policy), Style: r.styles[result.Policy.Name]}
		for _, spending := range result.Spending {
			split.Percents = append(split.Percents, 100*spending.Share.Mean())
		}
		splits = append(splits, split)
	}
	labels := figure.Labels{Title: "Spending: " + title(problem), X: "Share of the budget (%)"}
	return &exhibit{
		File:    prefix + "-" + spendingFile,
		Name:    "spending",
		Caption: "How each policy spends its budget among the actions. What a bar lacks of 100% is left unspent.",
		figure:  figure.Shares(labels, parts, splits),
	}
}
