package report

import (
	"bytes"
	"fmt"
	"html/template"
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

// These keep the page of a large experiment small. The other figures are files only.
const shownGalleries, shownPolicies, shownSweeps = 24, 100, 48

// shown returns how many galleries go on the page: the first, and those that follow while the policies in them all are few.
func shown(galleries []gallery) (n int) {
	for policies := 0; n < min(len(galleries), shownGalleries); n++ {
		if policies += galleries[n].policies; n > 0 && policies > shownPolicies {
			break
		}
	}
	return n
}

// gallery is the figures of a contest, or of an environment over its budgets.
type gallery struct {
	Title    string
	Exhibits []*exhibit
	policies int
}

type exhibit struct {
	File, Caption string // the file's name lacks its extension
	SVG           template.HTML
	Least, Most   int // the pixels of width at which it reads well
	figure        figure.Figure
}

func (e *exhibit) render(out *files, onPage bool) error {
	svg, pdf, err := e.figure.Render()
	if err != nil {
		return fmt.Errorf("drawing %s: %w", e.File, err)
	}
	e.Least, e.Most = int(0.9*e.figure.Width()), int(1.6*e.figure.Width())
	if e.figure = (figure.Figure{}); onPage {
		e.SVG = template.HTML(svg[bytes.Index(svg, []byte("<svg")):]) // vgsvg has escaped its text
	}
	out.add(e.File+".svg", svg)
	out.add(e.File+".pdf", pdf)
	return nil
}

// galleries returns the figures of the sweeps apart, as they stand before the tables.
func (r *report) galleries() (sweeps []*exhibit, galleries []gallery) {
	sweeps = r.environmentSweeps()
	for i := range r.folder.Manifest.Environments {
		e := &r.folder.Manifest.Environments[i]
		contests := slices.DeleteFunc(slices.Clone(r.contests), func(c *analysis.Contest) bool {
			return c.Environment != e || c.Ranking[0].Reward.N == 0
		})
		if len(contests) == 0 {
			continue
		}
		prefix := fmt.Sprintf("figures/%d-%s", i+1, results.Slug(e.Name))
		overall := r.overBudgets(contests, prefix)
		if len(contests) > 1 {
			galleries, overall = append(galleries, gallery{e.Name + ", over all budgets", overall, 0}), nil
		}
		for _, c := range contests {
			prefix := fmt.Sprintf("%s-budget-%d", prefix, c.Budget)
			galleries = append(galleries, gallery{title(c), slices.Concat(r.overTime(c, prefix), r.metrics(c, prefix), overall, r.visits(c, prefix)), len(c.Standings)})
			sweeps = append(sweeps, r.policySweeps(c, prefix)...)
		}
	}
	return sweeps, galleries
}

func finished(c *analysis.Contest) []*analysis.Standing {
	return slices.DeleteFunc(slices.Clone(c.Standings), func(s *analysis.Standing) bool { return s.Reward.N == 0 })
}

func point(x int, s stats.Sample, scale float64) figure.Point {
	return figure.Point{X: float64(x), Y: scale * s.Mean(), Half: scale * s.Half()}
}

func (r *report) overBudgets(contests []*analysis.Contest, prefix string) []*exhibit {
	contests = slices.SortedFunc(slices.Values(contests), func(a, b *analysis.Contest) int { return a.Budget - b.Budget })
	name, bound := contests[0].Environment.Name, figure.Line{Name: "(bound)", Style: figure.Reference()}
	var rewards, times []figure.Line
	for i, series := range contests[0].Standings {
		line := figure.Line{Name: series.Policy.Name, Style: r.styles[series.Policy.Name]}
		var seconds stats.Sample
		for _, c := range contests {
			if s := c.Standings[i]; s.Reward.N > 0 {
				line.Points = append(line.Points, point(c.Budget, s.Reward, 1))
				seconds.Add(max(s.DecisionSeconds.Mean(), 1e-9))
			}
		}
		if line.Points != nil {
			rewards = append(rewards, line)
			line.Points = []figure.Point{point(0, seconds, 1e6)}
			times = append(times, line)
		}
	}
	for _, c := range contests {
		if c.BoundReward.N > 0 {
			bound.Points = append(bound.Points, point(c.Budget, c.BoundReward, 1))
		}
	}
	if bound.Points != nil {
		rewards = append(rewards, bound)
	}
	exhibits := []*exhibit{{
		File: prefix + "-decision-time", Caption: "Time a decision: the host's wait for a batch, transport included, shared among its runs. It varies with the machine and its load.",
		figure: figure.Dots(figure.Labels{Title: "Time a decision: " + name, X: "Microseconds"}, times),
	}}
	if len(contests) > 1 {
		exhibits = slices.Insert(exhibits, 0, &exhibit{
			File: prefix + "-reward-by-budget", Caption: "Mean expected reward a round at each budget.",
			figure: figure.Lines(figure.Labels{Title: "Reward against budget: " + name, X: "Budget (plays a round)", Y: "Reward a round"}, rewards),
		})
	}
	return exhibits
}

func (r *report) overTime(c *analysis.Contest, prefix string) (exhibits []*exhibit) {
	add := func(file string, measure analysis.Measure, scale float64, heading, axis, caption string) {
		points := func(s *analysis.Standing, measure analysis.Measure) (points []figure.Point) {
			for i, sample := range s.Curves[measure] {
				points = append(points, point(c.Rounds[i], sample, scale))
			}
			return points
		}
		var lines []figure.Line
		for _, s := range finished(c) {
			line := figure.Line{Name: s.Policy.Name, Style: r.styles[s.Policy.Name], Points: points(s, measure)}
			if measure == analysis.RollingEnrolled {
				line.Behind = points(s, analysis.Enrolled)
			}
			lines = append(lines, line)
		}
		exhibits = append(exhibits, &exhibit{File: prefix + "-" + file, Caption: caption,
			figure: figure.Lines(figure.Labels{Title: heading + ": " + title(c), X: "Round", Y: axis}, lines)})
	}
	add("regret", analysis.Regret, 1, "Regret", "Cumulative regret", "The oracle's expected reward less the policy's, summed so far. Lower is better.")
	add("average-reward", analysis.AverageReward, 1, "Long-run average", "Reward a round", "Expected reward, averaged over all rounds so far.")
	add("rolling-reward", analysis.RollingReward, 1, "Rolling average", "Reward a round", fmt.Sprintf("Expected reward, averaged over the last %d rounds.", c.Window))
	if c.Environment.Objective == "enrollment" {
		add("enrollment", analysis.RollingEnrolled, 100/float64(c.Environment.Arms), "Enrollment", "Enrolled (% of people)",
			fmt.Sprintf("Observed enrollment (thin lines) and its average over the last %d rounds.", analysis.EnrolledWindow))
	}
	return exhibits
}

// metrics has a figure for each name under which plugins reported numbers.
func (r *report) metrics(c *analysis.Contest, prefix string) (exhibits []*exhibit) {
	lines := map[string][]figure.Line{}
	for _, s := range finished(c) {
		for name, curve := range s.Metrics {
			line := figure.Line{Name: s.Policy.Name, Style: r.styles[s.Policy.Name]}
			for i, sample := range curve {
				// Sums of values near the largest number overflow, and no axis could hold them.
				if p := point(c.Rounds[i], sample, 1); math.Abs(p.Y) < 1e100 && !(p.Half > 1e100) {
					line.Points = append(line.Points, p)
				}
			}
			if line.Points != nil {
				lines[name] = append(lines[name], line)
			}
		}
	}
	for i, name := range slices.Sorted(maps.Keys(lines)) {
		kind, own, _ := strings.Cut(name, ".")
		exhibits = append(exhibits, &exhibit{
			File: fmt.Sprintf("%s-metric-%d-%s", prefix, i+1, results.Slug(own)), Caption: fmt.Sprintf("What the %s reported as “%s”.", kind, own),
			figure: figure.Lines(figure.Labels{Title: own + ": " + title(c), X: "Round", Y: fmt.Sprintf("%.40s", own)}, lines[name]),
		})
	}
	return exhibits
}

func (r *report) visits(c *analysis.Contest, prefix string) []*exhibit {
	if c.Opening >= c.Environment.Horizon {
		return nil
	}
	most := 0
	for _, s := range finished(c) {
		most = max(most, len(s.Visits)-1)
	}
	var visits, intervals []figure.Histogram
	for _, s := range finished(c) {
		panel := figure.Histogram{Name: s.Policy.Name, Style: r.styles[s.Policy.Name], Counts: s.Visits, Last: most,
			Note: percent(float64(s.Visits[0])/float64(s.Reward.N*c.Environment.Arms)) + " have none"}
		visits = append(visits, panel)
		panel.Counts, panel.First, panel.Last, panel.Note = s.Intervals, 1, max(5, len(s.Intervals)-1), centre(s.Intervals)
		intervals = append(intervals, panel)
	}
	scope := fmt.Sprintf(", over all replications. The first %d rounds, enough to visit everyone once, are left out. Counts are on a log scale.", c.Opening)
	return []*exhibit{
		{File: prefix + "-visits", Caption: "How many people had each number of visits" + scope,
			figure: figure.Histograms(figure.Labels{Title: "Visits per person: " + title(c), X: "Visits", Y: "People"}, visits)},
		{File: prefix + "-intervals", Caption: "Rounds between a person's consecutive visits" + scope + " Each panel has its own range of rounds.",
			figure: figure.Histograms(figure.Labels{Title: "Visit intervals: " + title(c), X: "Rounds between visits", Y: "Intervals"}, intervals)},
	}
}

// centre words the median and the mean of a histogram.
func centre(counts []int) string {
	if len(counts) == 0 {
		return "nobody visited twice"
	}
	values, weights := make([]float64, len(counts)), make([]float64, len(counts))
	for value, count := range counts {
		values[value], weights[value] = float64(value), float64(count)
	}
	return fmt.Sprintf("median %.0f, mean %.1f", stat.Quantile(0.5, stat.Empirical, values, weights), stat.Mean(values, weights))
}
