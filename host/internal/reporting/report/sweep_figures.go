package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// A sweep is drawn as reward against each of its options, and as a heat map for each two.
// The number of its figures does not grow with the number of its values.

const (
	// mostSections is how many figures an environment's option gets, one for each combination of the others.
	mostSections = 4
	// mostMappedAxes is how many options are paired in heat maps. Four make six maps.
	mostMappedAxes = 4
	// mostMappedPolicies is how many policies get heat maps of an environment's sweep.
	mostMappedPolicies = 3
)

// averaged is a part of a caption.
const averaged = ", averaged over the other options"

// sweep is finished standings, each of which has a value on each axis.
type sweep struct {
	standings []*analysis.Standing
	valuesOf  func(*analysis.Standing) results.Values
	axes      []axis
}

// axis is an option, and its values: rising if all are numbers, and else in the order of the experiment.
type axis struct {
	option string
	values []string
	places map[string]int // of the values
}

func newSweep(standings []*analysis.Standing, valuesOf func(*analysis.Standing) results.Values) sweep {
	w := sweep{standings: standings, valuesOf: valuesOf}
	for i, first := range valuesOf(standings[0]) {
		valueOf := func(s *analysis.Standing) results.Value { return valuesOf(s)[i] }
		var values results.Values
		for _, atValue := range groupBy(standings, valueOf) {
			values = append(values, valueOf(atValue[0]))
		}
		if !slices.ContainsFunc(values, func(v results.Value) bool { return !v.Number }) {
			slices.SortFunc(values, func(a, b results.Value) int { return cmp.Compare(numberOf(a), numberOf(b)) })
		}

		a := axis{option: first.Option, places: map[string]int{}}
		for place, value := range values {
			a.values = append(a.values, value.Text)
			a.places[value.Text] = place
		}
		w.axes = append(w.axes, a)
	}
	return w
}

func policyValues(s *analysis.Standing) results.Values      { return s.Policy.Swept }
func environmentValues(s *analysis.Standing) results.Values { return s.Environment.Swept }

// place returns the index of a standing's value on an axis.
func (w sweep) place(s *analysis.Standing, axis int) int {
	return w.axes[axis].places[w.valuesOf(s)[axis].Text]
}

// varied returns the axes that have several values.
func (w sweep) varied() []int {
	var axes []int
	for i, a := range w.axes {
		if len(a.values) > 1 {
			axes = append(axes, i)
		}
	}
	return axes
}

// planes returns the pairs of axes that get a heat map: of many axes, those with the most values.
func (w sweep) planes() [][2]int {
	axes := w.varied()
	slices.SortStableFunc(axes, func(a, b int) int { return len(w.axes[b].values) - len(w.axes[a].values) })
	axes = axes[:min(len(axes), mostMappedAxes)]
	var planes [][2]int
	for i, across := range axes {
		for _, up := range axes[i+1:] {
			planes = append(planes, [2]int{across, up})
		}
	}
	return planes
}

// through returns the standings that agree with one on all but the given axes.
func (w sweep) through(centre *analysis.Standing, axes ...int) []*analysis.Standing {
	held := without(w.valuesOf(centre), axes...)
	return slices.DeleteFunc(slices.Clone(w.standings), func(s *analysis.Standing) bool {
		return !slices.Equal(without(w.valuesOf(s), axes...), held)
	})
}

// points has the mean reward of some standings at each value of an axis.
func (w sweep) points(standings []*analysis.Standing, axis int) []figure.Point {
	var points []figure.Point
	for _, atValue := range groupBy(standings, func(s *analysis.Standing) int { return w.place(s, axis) }) {
		points = append(points, point(w.place(atValue[0], axis), meanReward(atValue), 1))
	}
	return points
}

// lineFigure draws lines of such points.
func (w sweep) lineFigure(axis int, lines []figure.Line, file, where, note string) *exhibit {
	option := w.axes[axis].option
	labels := figure.Labels{Title: "Reward against " + option + ": " + where, X: option, Y: rewardAxis}
	return &exhibit{
		File:    file + "-" + results.Slug(option),
		Name:    labels.Title,
		Caption: fmt.Sprintf("Mean expected reward a round at each value of %s%s.", option, note),
		figure:  figure.Sweep(labels, w.axes[axis].values, lines),
	}
}

// heatMap draws the mean reward of some standings at each two values of a plane.
func (w sweep) heatMap(plane [2]int, standings []*analysis.Standing, file, where, note string) *exhibit {
	across := w.axes[plane[0]]
	up := w.axes[plane[1]]
	var cells [][]float64
	for range up.values {
		cells = append(cells, slices.Repeat([]float64{math.NaN()}, len(across.values)))
	}
	type cell struct{ column, row int }
	cellOf := func(s *analysis.Standing) cell { return cell{w.place(s, plane[0]), w.place(s, plane[1])} }
	for _, inCell := range groupBy(standings, cellOf) {
		at := cellOf(inCell[0])
		cells[at.row][at.column] = meanReward(inCell).Mean()
	}

	labels := figure.Labels{Title: where, X: across.option, Y: up.option}
	return &exhibit{
		File: fmt.Sprintf("%s-map-%d.%d", file, plane[0]+1, plane[1]+1),
		Name: fmt.Sprintf("Reward against %s and %s: %s", across.option, up.option, where),
		Caption: fmt.Sprintf("Mean expected reward a round at each value of %s and %s%s. The highest is framed.",
			across.option, up.option, note),
		figure: figure.HeatMap(labels, rewardAxis, across.values, up.values, cells),
	}
}

// policySweepFigures draws each entry that a contest sweeps. Heat maps hold any further options at the best row's.
func policySweepFigures(c *analysis.Contest, prefix string) []*exhibit {
	var exhibits []*exhibit
	for i, members := range byEntry(c) {
		w := newSweep(members, policyValues)
		best := slices.MinFunc(members, func(a, b *analysis.Standing) int { return cmp.Compare(a.Rank, b.Rank) })
		entry := best.Policy.Entry
		for _, axis := range w.varied() {
			file := fmt.Sprintf("%s-sweep-%d.%d-%s", prefix, i+1, axis+1, results.Slug(entry))
			lines, note := w.policyLines(axis, best)
			exhibits = append(exhibits, w.lineFigure(axis, lines, file, title(c), note))
		}
		for _, plane := range w.planes() {
			note := ""
			held := without(best.Policy.Swept, plane[:]...)
			if held != nil {
				note = fmt.Sprintf(", with %s as in the best row", held)
			}
			file := fmt.Sprintf("%s-sweep-%d-%s", prefix, i+1, results.Slug(entry))
			where := held.After(withAction(entry, best.Policy)) + " on " + title(c)
			exhibits = append(exhibits, w.heatMap(plane, w.through(best, plane[:]...), file, where, note))
		}
	}
	return exhibits
}

// policyLines has a line for each combination of the other options. Of too many, it has the best row's and their mean.
func (w sweep) policyLines(axis int, best *analysis.Standing) (lines []figure.Line, note string) {
	nameOf := func(s *analysis.Standing) string {
		return without(s.Policy.Swept, axis).After(withAction(s.Policy.Entry, s.Policy))
	}
	add := func(name string, standings []*analysis.Standing) {
		line := figure.Line{Name: name, Style: figure.StyleOf(len(lines)), Points: w.points(standings, axis)}
		lines = append(lines, line)
	}

	combinations := groupBy(w.standings, nameOf)
	if len(combinations) <= mostNamed {
		for _, standings := range combinations {
			add(nameOf(standings[0]), standings)
		}
		return lines, ""
	}
	add(nameOf(best), w.through(best, axis))
	add(fmt.Sprintf("mean of all %d combinations", len(combinations)), w.standings)
	return lines, ", with the other options as in the best row, and averaged over them"
}

// environmentSweepFigures draws each swept environment at each of its budgets.
func (r *report) environmentSweepFigures() []*exhibit {
	var exhibits []*exhibit
	for _, contests := range r.environmentSweeps() {
		tracks := tracksOf(contests)
		if tracks == nil {
			continue
		}
		w := newSweep(finishedStandings(contests), environmentValues)
		entry := contests[0].Environment.Entry
		whole := entry + ", " + budgetRange(contests)
		nextFile := func() string { return fmt.Sprintf("figures/0-sweep-%d-%s", len(exhibits)+1, results.Slug(entry)) }

		for _, axis := range w.varied() {
			sections := crossSections(contests, axis)
			if len(sections) > mostSections {
				lines := r.trackLines(w, tracks, axis)
				exhibits = append(exhibits, w.lineFigure(axis, lines, nextFile(), whole, averaged))
				continue
			}
			for _, section := range sections {
				if lines := r.trackLines(w, tracksOf(section), axis); lines != nil {
					exhibits = append(exhibits, w.lineFigure(axis, lines, nextFile(), sectionName(section, axis), ""))
				}
			}
		}

		note := ""
		if len(w.varied()) > 2 {
			note = averaged
		}
		for _, t := range tracks[:min(len(tracks), mostMappedPolicies)] {
			where := label(t.policy) + " on " + whole
			for _, plane := range w.planes() {
				exhibits = append(exhibits, w.heatMap(plane, t.standings, nextFile(), where, note))
			}
		}
	}
	return exhibits
}

func (r *report) trackLines(w sweep, tracks []track, axis int) []figure.Line {
	var lines []figure.Line
	for _, t := range tracks {
		line := r.emptyLine(t.policy)
		line.Points = w.points(t.standings, axis)
		lines = append(lines, line)
	}
	return emphasise(lines)
}

// aboutSweepFigures says what they leave out.
func (r *report) aboutSweepFigures() string {
	text := "summary.csv has every row of a sweep, with a column for each option."
	if len(r.environmentSweeps()) > 0 && len(r.styles) > mostMappedPolicies {
		text += fmt.Sprintf(" An environment's sweep has heat maps for the best %d policies only, "+
			"and of a policy's long sweep it has lines for the best %d rows.", mostMappedPolicies, drawnOfSweep)
	}
	return text
}
