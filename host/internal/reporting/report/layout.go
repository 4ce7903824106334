package report

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// exhibit is a figure with its caption and its files.
type exhibit struct {
	File    string // lacks its extension
	Name    string // for a link to the file
	Caption string
	figure  figure.Figure
	minor   bool // it is on the page only if all figures together are light

	// render sets these. SVG is emptied again if the page has no room for it.
	SVG                template.HTML
	MinWidth, MaxWidth int // in pixels
}

// render adds the exhibit's files.
func (e *exhibit) render(made *files) error {
	// A figure reads well at between this many pixels to a point.
	const leastZoom, mostZoom = 0.9, 1.6

	svg, pdf, err := e.figure.Render()
	if err != nil {
		return fmt.Errorf("drawing %s: %w", e.File, err)
	}
	made.add(e.File+".svg", svg)
	made.add(e.File+".pdf", pdf)

	e.SVG = template.HTML(figure.WithoutFont(svg)) // figure has escaped its text
	e.MinWidth = int(leastZoom * e.figure.Width())
	e.MaxWidth = int(mostZoom * e.figure.Width())
	e.figure = figure.Figure{} // frees its points
	return nil
}

// gallery is the figures of a contest, or of an environment over its budgets.
type gallery struct {
	Title    string
	Problem  int    // its number, or 0 for several
	Problems string // the numbers of all that it is about, between spaces
	Note     string // on the policies that it leaves out
	Exhibits []*exhibit
}

// layout is every figure, and where on the page it stands.
type layout struct {
	Overview  *exhibit   // nil for a single contest
	Sweeps    []*exhibit // these stand before the tables
	Galleries []gallery
	onPage    []*exhibit // all of those, in that order
	offPage   []*exhibit // of the problems that the page has no room for
}

// These bound the bytes of the figures on the page. With mostTables they keep it under 5 MB.
const (
	lightFigures = 1_000_000
	mostFigures  = 2_500_000
)

func (r *report) layOutFigures() *layout {
	l := &layout{Overview: r.overview(), Sweeps: r.environmentSweepFigures()}
	places := map[*results.Environment]int{}
	for i := range r.manifest.Environments {
		places[&r.manifest.Environments[i]] = i + 1
	}
	atAllBudgets := map[*results.Environment][]*analysis.Contest{}
	for _, contests := range groupBy(finished(r.contests), environmentOf) {
		atAllBudgets[contests[0].Environment] = contests
	}

	for _, contests := range groupBy(finished(r.featured), environmentOf) {
		e := contests[0].Environment
		environmentPrefix := fmt.Sprintf("figures/%d-%s", places[e], results.Slug(e.Name))
		all := atAllBudgets[e]
		timing := r.timeFigure(all, environmentPrefix)
		if len(all) > 1 {
			l.addGallery(r.isOnPage(contests[0]), gallery{
				Title:    e.Name + ", over all budgets",
				Problems: r.numbersOf(contests),
				Exhibits: []*exhibit{r.budgetFigure(all, environmentPrefix), timing},
			})
			timing = nil
		}
		for _, c := range contests {
			prefix := fmt.Sprintf("%s-budget-%d", environmentPrefix, c.Budget)
			l.addGallery(r.isOnPage(c), r.contestGallery(c, prefix, timing))
			sweeps := policySweepFigures(c, prefix)
			if r.isOnPage(c) {
				l.Sweeps = append(l.Sweeps, sweeps...)
			} else {
				l.offPage = append(l.offPage, sweeps...)
			}
		}
	}

	l.onPage = slices.Concat(l.Sweeps, l.onPage)
	if l.Overview != nil {
		l.onPage = slices.Insert(l.onPage, 0, l.Overview)
	}
	return l
}

func environmentOf(c *analysis.Contest) *results.Environment { return c.Environment }

// contestGallery has the figure of the time too, unless that is nil.
func (r *report) contestGallery(c *analysis.Contest, prefix string, timing *exhibit) gallery {
	exhibits := r.curveFigures(c, prefix)
	if c.Environment.Kinds() > 1 {
		exhibits = append(exhibits, r.spendingFigure(c, prefix))
	}
	exhibits = append(exhibits, r.metricFigures(c, prefix)...)
	if timing != nil {
		exhibits = append(exhibits, timing)
	}
	return gallery{
		Title:    title(c),
		Problem:  r.numbers[c],
		Problems: r.numbersOf([]*analysis.Contest{c}),
		Note:     aboutDrawn(c),
		Exhibits: append(exhibits, r.visitFigures(c, prefix)...),
	}
}

// aboutDrawn says which policies a contest's figures leave out, or do not name.
func aboutDrawn(c *analysis.Contest) string {
	var sentences []string
	count := len(drawn(c))
	if all := len(c.Finished()); count < all {
		sentences = append(sentences, fmt.Sprintf("These draw %d of the %d rows, and of a long sweep its best %d. "+
			"curves.csv and histograms.csv have them all.", count, all, drawnOfSweep))
	}
	if count > mostNamed {
		sentences = append(sentences, fmt.Sprintf("Curves name the best %d, and the rest are grey.", namedOfMany))
	}
	return strings.Join(sentences, " ")
}

func (l *layout) addGallery(onPage bool, g gallery) {
	if !onPage {
		l.offPage = append(l.offPage, g.Exhibits...)
		return
	}
	l.Galleries = append(l.Galleries, g)
	l.onPage = append(l.onPage, g.Exhibits...)
}

// fit takes rendered exhibits off the page, which then links to their files: the minor ones unless all are light, and
// any that would take it past its limit.
func fit(exhibits []*exhibit) {
	total := 0
	for _, e := range exhibits {
		total += len(e.SVG)
	}
	room := mostFigures
	for _, e := range exhibits {
		if len(e.SVG) > room || e.minor && total > lightFigures {
			e.SVG = ""
		}
		room -= len(e.SVG)
	}
}

// finished returns the contests in which any run finished.
func finished(contests []*analysis.Contest) []*analysis.Contest {
	return slices.DeleteFunc(slices.Clone(contests), func(c *analysis.Contest) bool { return !hasFinishedRun(c) })
}

func hasFinishedRun(c *analysis.Contest) bool { return c.Ranking[0].Reward.N > 0 }

func (r *report) numbersOf(contests []*analysis.Contest) string {
	var numbers []int
	for _, c := range contests {
		numbers = append(numbers, r.numbers[c])
	}
	return spaced(numbers)
}

// spaced writes numbers between spaces.
func spaced[T int | byte](numbers []T) string { return strings.Trim(fmt.Sprint(numbers), "[]") }
