package report

import (
	"cmp"
	"fmt"
	"image"
	"maps"
	"math"
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// A sweep has an axis for each of its options, and gives each variant of a plugin one value on each axis. It is drawn
// as reward against each option, and as a heat map for each two options, so the number of its figures does not grow
// with the number of its values.

const (
	// mostSections is how many figures an environment's option gets, one for each combination of the other options.
	mostSections = 4
	// mostMappedAxes is how many options are paired in heat maps. Four options make six maps.
	mostMappedAxes = 4
	// mostMappedPolicies is how many policies get heat maps of an environment's sweep.
	mostMappedPolicies = 3
)

// averaged ends the caption of a figure that does not hold the other options fixed.
const averaged = ", averaged over the other options"

// sweep is the finished results of a swept policy or environment, each of which has a value on each axis.
type sweep struct {
	results  []*analysis.Result
	valuesOf func(*analysis.Result) results.Values
	axes     []axis
	pickable map[string]figure.Style // the rows that the page can pick out, by their names
}

// axis is a swept option and its values. The values rise if all are numbers, and otherwise have the experiment's order.
type axis struct {
	option string
	values []string
	places map[string]int // the index of each value
}

func (r *report) newSweep(rows []*analysis.Result, valuesOf func(*analysis.Result) results.Values) sweep {
	w := sweep{results: rows, valuesOf: valuesOf, pickable: r.pickable}
	for i, first := range valuesOf(rows[0]) {
		valueOf := func(result *analysis.Result) results.Value { return valuesOf(result)[i] }
		var values results.Values
		for _, atValue := range groupBy(rows, valueOf) {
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

func policyValues(result *analysis.Result) results.Values      { return result.Policy.Swept }
func environmentValues(result *analysis.Result) results.Values { return result.Environment.Swept }

// pickableStyles returns the styles of those results that the page can pick out.
func (w sweep) pickableStyles(rows []*analysis.Result) (styles []figure.Style) {
	for _, result := range rows {
		if style, isPickable := w.pickable[policyName(result)]; isPickable {
			styles = append(styles, style)
		}
	}
	return styles
}

// place returns the index of a result's value on an axis.
func (w sweep) place(result *analysis.Result, axis int) int {
	return w.axes[axis].places[w.valuesOf(result)[axis].Text]
}

// varied returns the indices of the axes that have several values.
func (w sweep) varied() []int {
	var axes []int
	for i, a := range w.axes {
		if len(a.values) > 1 {
			axes = append(axes, i)
		}
	}
	return axes
}

// longestAxis returns the index of the first axis that has the most values.
func (w sweep) longestAxis() int {
	longest := 0
	for i, a := range w.axes {
		if len(a.values) > len(w.axes[longest].values) {
			longest = i
		}
	}
	return longest
}

// planes returns the pairs of axes that get a heat map. Of many axes, only those with the most values are paired.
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

// through returns the results that have the centre's values on all but the given axes.
func (w sweep) through(centre *analysis.Result, axes ...int) []*analysis.Result {
	held := without(w.valuesOf(centre), axes...)
	return slices.DeleteFunc(slices.Clone(w.results), func(result *analysis.Result) bool {
		return !slices.Equal(without(w.valuesOf(result), axes...), held)
	})
}

// points returns the pooled reward of some results at each value of an axis.
func (w sweep) points(rows []*analysis.Result, axis int) []figure.Point {
	var points []figure.Point
	for _, atValue := range groupBy(rows, func(result *analysis.Result) int { return w.place(result, axis) }) {
		points = append(points, point(w.place(atValue[0], axis), pooledReward(atValue)))
	}
	return points
}

// lineFigure draws lines of reward against one axis. The title says where they were measured, and the note ends the
// caption.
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

// heatMap draws the pooled reward of some results at each pair of values of a plane's two axes.
func (w sweep) heatMap(plane [2]int, rows []*analysis.Result, file, where, note string) *exhibit {
	across := w.axes[plane[0]]
	up := w.axes[plane[1]]
	var cells [][]float64
	for range up.values {
		cells = append(cells, slices.Repeat([]float64{math.NaN()}, len(across.values)))
	}
	cellOf := func(result *analysis.Result) image.Point {
		return image.Pt(w.place(result, plane[0]), w.place(result, plane[1]))
	}
	for _, inCell := range groupBy(rows, cellOf) {
		at := cellOf(inCell[0])
		cells[at.Y][at.X] = pooledReward(inCell).Mean()
	}
	var blocks []figure.Block
	for _, own := range groupBy(rows, policyName) {
		if style, isPickable := w.pickable[policyName(own[0])]; isPickable {
			block := figure.Block{Style: style}
			for _, result := range own {
				block.Cells = block.Cells.Union(image.Rect(0, 0, 1, 1).Add(cellOf(result)))
			}
			blocks = append(blocks, block)
		}
	}

	labels := figure.Labels{Title: where, X: across.option, Y: up.option}
	return &exhibit{
		File: fmt.Sprintf("%s-map-%d.%d", file, plane[0]+1, plane[1]+1),
		Name: fmt.Sprintf("Reward against %s and %s: %s", across.option, up.option, where),
		Caption: fmt.Sprintf("Mean expected reward a round at each value of %s and %s%s. The highest is framed.",
			across.option, up.option, note),
		figure: figure.HeatMap(labels, rewardAxis, across.values, up.values, cells, blocks...),
	}
}

// policySweepFigures draws each policy entry that is swept on a problem. Its heat maps hold any further options at the
// values of the best row.
func (r *report) policySweepFigures(problem *analysis.Problem, prefix string) []*exhibit {
	var exhibits []*exhibit
	for i, members := range sweptResults(problem) {
		w := r.newSweep(members, policyValues)
		best := slices.MinFunc(members, func(a, b *analysis.Result) int { return cmp.Compare(a.Rank, b.Rank) })
		entry := best.Policy.Entry
		for _, axis := range w.varied() {
			file := fmt.Sprintf("%s-sweep-%d.%d-%s", prefix, i+1, axis+1, results.Slug(entry))
			lines, note := w.policyLines(axis, best)
			exhibits = append(exhibits, w.lineFigure(axis, lines, file, title(problem), note))
		}
		for _, plane := range w.planes() {
			note := ""
			held := without(best.Policy.Swept, plane[:]...)
			if held != nil {
				note = fmt.Sprintf(", with %s as in the best row", held)
			}
			file := fmt.Sprintf("%s-sweep-%d-%s", prefix, i+1, results.Slug(entry))
			where := held.After(withActionAndBudget(entry, best.Policy)) + " on " + title(problem)
			exhibits = append(exhibits, w.heatMap(plane, w.through(best, plane[:]...), file, where, note))
		}
	}
	return exhibits
}

// policyLines returns a line along an axis for each combination of the other options. If those are too many to name, it
// returns only the line through the best row and the mean of all lines, with a note that says so.
func (w sweep) policyLines(axis int, best *analysis.Result) (lines []figure.Line, note string) {
	nameOf := func(result *analysis.Result) string {
		return without(result.Policy.Swept, axis).After(withActionAndBudget(result.Policy.Entry, result.Policy))
	}
	add := func(name string, rows []*analysis.Result) {
		line := figure.Line{Name: name, Points: w.points(rows, axis), Owners: map[float64]figure.Style{}}
		line.Style = figure.StyleOf(len(lines)).SharedBy(w.pickableStyles(rows))
		for _, result := range rows {
			if style, isPickable := w.pickable[policyName(result)]; isPickable {
				line.Owners[float64(w.place(result, axis))] = style
			}
		}
		lines = append(lines, line)
	}

	combinations := groupBy(w.results, nameOf)
	if len(combinations) <= mostNamed {
		for _, rows := range combinations {
			add(nameOf(rows[0]), rows)
		}
		return lines, ""
	}
	add(nameOf(best), w.through(best, axis))
	mean := figure.Line{
		Name:   fmt.Sprintf("mean of all %d combinations", len(combinations)),
		Style:  figure.StyleOf(1),
		Points: w.points(w.results, axis),
	}
	return append(lines, mean), ", with the other options as in the best row, and averaged over them"
}

// environmentSweepFigures draws each swept environment at each of its budgets.
func (r *report) environmentSweepFigures() []*exhibit {
	var exhibits []*exhibit
	for _, problems := range r.environmentSweeps() {
		tracks := policyTracks(problems)
		if tracks == nil {
			continue
		}
		w := r.newSweep(finishedResults(problems), environmentValues)
		entry := problems[0].Environment.Entry
		whole := entry + ", " + budgetRange(problems)
		nextFile := func() string { return fmt.Sprintf("figures/0-sweep-%d-%s", len(exhibits)+1, results.Slug(entry)) }

		for _, axis := range w.varied() {
			sections := crossSections(problems, axis)
			if len(sections) > mostSections {
				lines := r.trackLines(w, tracks, axis)
				exhibits = append(exhibits, w.lineFigure(axis, lines, nextFile(), whole, averaged))
				continue
			}
			for _, section := range sections {
				if lines := r.trackLines(w, policyTracks(section), axis); lines != nil {
					exhibits = append(exhibits, w.lineFigure(axis, lines, nextFile(), sectionName(section, axis), ""))
				}
			}
		}

		note := ""
		if len(w.varied()) > 2 {
			note = averaged
		}
		for _, track := range tracks[:min(len(tracks), mostMappedPolicies)] {
			where := label(track.policy) + " on " + whole
			for _, plane := range w.planes() {
				exhibits = append(exhibits, w.heatMap(plane, track.results, nextFile(), where, note))
			}
		}
	}
	return exhibits
}

// trackLines returns each policy's line along an axis of an environment's sweep.
func (r *report) trackLines(w sweep, tracks []track, axis int) []figure.Line {
	var lines []figure.Line
	for _, track := range tracks {
		line := r.emptyLine(track.policy)
		line.Points = w.points(track.results, axis)
		lines = append(lines, line)
	}
	return emphasise(lines)
}

// aboutSweepFigures says what the figures of sweeps leave out, and where to find it.
func (r *report) aboutSweepFigures() string {
	text := "summary.csv has every row of a sweep, with a column for each option."
	if len(r.environmentSweeps()) > 0 && len(r.styles) > mostMappedPolicies {
		text += fmt.Sprintf(" An environment's sweep has heat maps for the best %d policies only, "+
			"and of a policy's long sweep it has lines for the best %d rows.", mostMappedPolicies, drawnOfSweep)
	}
	return text
}

// without returns a variant's values without those on some axes.
func without(values results.Values, axes ...int) results.Values {
	var kept results.Values
	for axis, value := range values {
		if !slices.Contains(axes, axis) {
			kept = append(kept, value)
		}
	}
	return kept
}

// sweepKey is equal for all variants of one swept entry. It is empty for a plugin that is not swept.
func sweepKey(p *results.Plugin) string {
	if len(p.Swept) == 0 {
		return ""
	}
	key := p.Entry
	for _, value := range p.Swept {
		key += "\n" + value.Option
	}
	return key
}

// sweptResults groups a problem's finished results by the swept entry that they come from. The results of all other
// entries make one group.
func sweptResults(problem *analysis.Problem) [][]*analysis.Result {
	return groupBy(problem.Finished(), func(result *analysis.Result) string { return sweepKey(result.Policy) })
}

// environmentSweeps groups the problems of each swept environment by their budget. Budgets are matched by their place
// in the experiment's list, since a budget that is a share of the arms comes to different counts as the arms are swept.
func (r *report) environmentSweeps() (sweeps [][]*analysis.Problem) {
	entryOf := func(problem *analysis.Problem) string { return sweepKey(&problem.Environment.Plugin) }
	for _, problems := range groupBy(r.problems, entryOf) {
		if len(problems[0].Environment.Swept) == 0 {
			continue
		}
		byPlace := map[int][]*analysis.Problem{}
		for _, problem := range problems {
			for _, place := range problem.Environment.PlacesOf(problem.Budget) {
				byPlace[place] = append(byPlace[place], problem)
			}
		}
		for _, place := range slices.Sorted(maps.Keys(byPlace)) {
			repeats := func(earlier []*analysis.Problem) bool { return slices.Equal(earlier, byPlace[place]) }
			if !slices.ContainsFunc(sweeps, repeats) {
				sweeps = append(sweeps, byPlace[place])
			}
		}
	}
	return sweeps
}

// crossSections groups a sweep's problems so that the problems of a group differ only along one axis.
func crossSections(sweep []*analysis.Problem, axis int) [][]*analysis.Problem {
	otherValues := func(problem *analysis.Problem) string { return without(problem.Environment.Swept, axis).String() }
	return groupBy(sweep, otherValues)
}

// sectionName says what the problems of a cross-section have in common.
func sectionName(section []*analysis.Problem, axis int) string {
	first := section[0].Environment
	return without(first.Swept, axis).After(first.Entry) + ", " + budgetRange(section)
}

func budgetRange(problems []*analysis.Problem) string {
	sorted := byBudget(problems)
	least := sorted[0].Budget
	most := sorted[len(sorted)-1].Budget
	if least == most {
		return fmt.Sprintf("budget %d", least)
	}
	return fmt.Sprintf("budget %d to %d", least, most)
}
