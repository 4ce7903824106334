package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/stats"
)

// These end the file names of the figures of a contest.
const (
	regretFile    = "regret"
	averageFile   = "average-reward"
	rollingFile   = "rolling-reward"
	visitsFile    = "visits"
	intervalsFile = "intervals"
	spendingFile  = "spending"
)

const rewardAxis = "Reward a round"

func point(x int, s stats.Sample, scale float64) figure.Point {
	return figure.Point{X: float64(x), Y: scale * s.Mean(), Half: scale * s.Half()}
}

// emptyLine has a policy's name and look, and no points yet.
func (r *report) emptyLine(p *results.Plugin) figure.Line {
	return figure.Line{Name: label(p), Style: r.styles[p.Name]}
}

func byBudget(contests []*analysis.Contest) []*analysis.Contest {
	return slices.SortedFunc(slices.Values(contests), func(a, b *analysis.Contest) int { return a.Budget - b.Budget })
}

// budgetFigure draws reward against budget, for the contests of one environment.
func (r *report) budgetFigure(contests []*analysis.Contest, prefix string) *exhibit {
	contests = byBudget(contests)
	var lines []figure.Line
	for _, t := range tracksOf(contests) {
		line := r.emptyLine(t.policy)
		for _, s := range t.standings {
			line.Points = append(line.Points, point(s.Budget, s.Reward, 1))
		}
		lines = append(lines, line)
	}
	lines = emphasise(lines)

	bound := figure.Line{Name: "(bound)", Style: figure.Reference()}
	for _, c := range contests {
		if c.BoundReward.N > 0 {
			bound.Points = append(bound.Points, point(c.Budget, c.BoundReward, 1))
		}
	}
	if bound.Points != nil {
		lines = append(lines, bound)
	}

	labels := figure.Labels{
		Title: "Reward against budget: " + contests[0].Environment.Name,
		X:     budgetAxis(contests[0].Environment),
		Y:     rewardAxis,
	}
	return &exhibit{
		File:    prefix + "-reward-by-budget",
		Name:    "reward against budget",
		Caption: "Mean expected reward a round at each budget.",
		figure:  figure.Lines(labels, lines),
	}
}

// timeFigure draws each policy's time a decision, averaged over the contests of one environment.
func (r *report) timeFigure(contests []*analysis.Contest, prefix string) *exhibit {
	const leastSeconds = 1e-9 // a logarithmic axis has no 0
	var dots []figure.Dot
	for _, t := range tracksOf(contests) {
		var seconds stats.Sample
		for _, s := range t.standings {
			seconds.Add(max(s.DecisionSeconds.Mean(), leastSeconds))
		}
		microseconds := 1e6 * seconds.Mean()
		dots = append(dots, figure.Dot{Name: label(t.policy), Style: r.styles[t.policy.Name], Value: microseconds})
	}

	labels := figure.Labels{Title: "Time a decision: " + contests[0].Environment.Name, X: "Microseconds"}
	return &exhibit{
		File: prefix + "-decision-time",
		Name: "time a decision",
		Caption: "Time a decision: the host's wait for a batch, transport included, shared among its runs. " +
			"It varies with the machine and its load.",
		figure: figure.Dots(labels, dots),
		minor:  true,
	}
}

// curveFigures draws a contest's measures against the round.
func (r *report) curveFigures(c *analysis.Contest, prefix string) []*exhibit {
	var exhibits []*exhibit
	if !c.NoOracle {
		exhibits = append(exhibits, &exhibit{
			File:    prefix + "-" + regretFile,
			Name:    "regret",
			Caption: "The oracle's expected reward less the policy's, summed so far. Lower is better.",
			figure:  overRounds(c, "Regret", "Cumulative regret", r.curveLines(c, analysis.Regret, 1)),
		})
	}
	exhibits = append(exhibits, &exhibit{
		File:    prefix + "-" + averageFile,
		Name:    "long-run average",
		Caption: "Expected reward, averaged over all rounds so far.",
		figure:  overRounds(c, "Long-run average", rewardAxis, r.curveLines(c, analysis.AverageReward, 1)),
		minor:   true,
	}, &exhibit{
		File:    prefix + "-" + rollingFile,
		Name:    "rolling average",
		Caption: fmt.Sprintf("Expected reward, averaged over the last %d rounds.", c.Window),
		figure:  overRounds(c, "Rolling average", rewardAxis, r.curveLines(c, analysis.RollingReward, 1)),
	})
	if c.Environment.Headcount != nil {
		exhibits = append(exhibits, r.headcountFigure(c, prefix))
	}
	return exhibits
}

func overRounds(c *analysis.Contest, heading, axis string, lines []figure.Line) figure.Figure {
	return figure.Lines(figure.Labels{Title: heading + ": " + title(c), X: "Round", Y: axis}, emphasise(lines))
}

// curveLines has a line for each standing that is drawn.
func (r *report) curveLines(c *analysis.Contest, measure analysis.Measure, scale float64) []figure.Line {
	var lines []figure.Line
	for _, s := range drawn(c) {
		line := r.emptyLine(s.Policy)
		line.Points = curvePoints(c, s.Curves[measure], scale)
		lines = append(lines, line)
	}
	return lines
}

func curvePoints(c *analysis.Contest, curve analysis.Curve, scale float64) []figure.Point {
	var points []figure.Point
	for i, sample := range curve {
		points = append(points, point(c.Rounds[i], sample, scale))
	}
	return points
}

// metricFigures has a figure for each name under which plugins reported numbers.
func (r *report) metricFigures(c *analysis.Contest, prefix string) []*exhibit {
	lines := map[string][]figure.Line{}
	for _, s := range drawn(c) {
		for name, curve := range s.Metrics {
			line := r.emptyLine(s.Policy)
			line.Points = slices.DeleteFunc(curvePoints(c, curve, 1), undrawable)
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
		if len(c.Rounds) < c.Environment.Horizon {
			caption += " Each point is the mean over the rounds since the point before."
		}
		exhibits = append(exhibits, &exhibit{
			File:    fmt.Sprintf("%s-metric-%d-%s", prefix, i+1, results.Slug(name)),
			Name:    name,
			Caption: caption,
			figure:  overRounds(c, name, axis, lines[fullName]),
			minor:   true,
		})
	}
	return exhibits
}

// undrawable is true where nothing was reported, and of values so large that an axis's own sums could overflow.
func undrawable(p figure.Point) bool {
	const largest = 1e100
	return math.IsNaN(p.Y) || math.Abs(p.Y) >= largest || p.Half > largest
}

// visitFigures draws how the plays were shared out, unless the opening takes the whole horizon.
func (r *report) visitFigures(c *analysis.Contest, prefix string) []*exhibit {
	const shortestAxis = 5 // rounds between visits
	if c.Opening >= c.Environment.Horizon {
		return nil
	}
	mostVisits := 0
	for _, s := range drawn(c) {
		mostVisits = max(mostVisits, len(s.Visits)-1)
	}

	var visits, intervals []figure.Histogram
	for _, s := range drawn(c) {
		unvisited := float64(s.Visits[0]) / float64(s.Reward.N*c.Environment.Arms)
		visits = append(visits, figure.Histogram{
			Name:   labelOf(s),
			Note:   percent(unvisited) + " have none",
			Style:  r.styles[s.Policy.Name],
			Counts: s.Visits,
			Last:   mostVisits,
		})
		intervals = append(intervals, figure.Histogram{
			Name:   labelOf(s),
			Note:   typicalInterval(s.Intervals),
			Style:  r.styles[s.Policy.Name],
			Counts: s.Intervals,
			First:  1,
			Last:   max(shortestAxis, len(s.Intervals)-1),
		})
	}

	opening := "enough to visit everyone once"
	if c.Environment.Kinds() > 1 {
		opening += " in the cheapest way"
	}
	scope := fmt.Sprintf(", over all replications. The first %d rounds, %s, are left out. Counts are on a log scale.",
		c.Opening, opening)
	visitLabels := figure.Labels{Title: "Visits per person: " + title(c), X: "Visits", Y: "People"}
	intervalLabels := figure.Labels{Title: "Visit intervals: " + title(c), X: "Rounds between visits", Y: "Intervals"}
	return []*exhibit{{
		File:    prefix + "-" + visitsFile,
		Name:    "visits",
		Caption: "How many people had each number of visits" + scope,
		figure:  figure.Histograms(visitLabels, visits),
		minor:   true,
	}, {
		File:    prefix + "-" + intervalsFile,
		Name:    "intervals",
		Caption: "Rounds between a person's consecutive visits" + scope + " Each panel has its own range of rounds.",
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
