package report

import (
	"bytes"
	"fmt"
	"html/template"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// exhibit is a figure with its caption and its files.
type exhibit struct {
	File    string // lacks its extension
	Caption string
	figure  figure.Figure
	onPage  bool

	// render sets these for an exhibit that is on the page.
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

	if e.onPage {
		element := svg[bytes.Index(svg, []byte("<svg")):]
		e.SVG = template.HTML(element) // vgsvg has escaped its text
		e.MinWidth = int(leastZoom * e.figure.Width())
		e.MaxWidth = int(mostZoom * e.figure.Width())
	}
	e.figure = figure.Figure{} // frees its points
	return nil
}

// gallery is the figures of a contest, or of an environment over its budgets.
type gallery struct {
	Title    string
	Exhibits []*exhibit
	policies int // how many lines its figures of a contest have
}

// layout is every figure, and where on the page it stands.
type layout struct {
	Overview  *exhibit   // nil for a single contest
	Sweeps    []*exhibit // these stand before the tables
	Galleries []gallery
	Unshown   []string // the titles of what is in files only
	all       []*exhibit
}

// These keep the page of a large experiment small. The other figures are files only.
const (
	shownGalleries = 24
	shownPolicies  = 100 // summed over the galleries
	shownSweeps    = 48
)

func (r *report) layOutFigures() *layout {
	l := &layout{Overview: r.overview()}
	if l.Overview != nil {
		l.add([]*exhibit{l.Overview}, true)
	}

	galleries, policySweeps := r.galleries()
	shown := countShown(galleries)
	l.Galleries = galleries[:shown]
	for i, g := range galleries {
		l.add(g.Exhibits, i < shown)
		if i >= shown {
			l.Unshown = append(l.Unshown, g.Title)
		}
	}

	l.Sweeps = append(r.environmentSweeps(), policySweeps...)
	if len(l.Sweeps) > shownSweeps {
		l.add(l.Sweeps[shownSweeps:], false)
		l.Sweeps = l.Sweeps[:shownSweeps]
		l.Unshown = append(l.Unshown, "further sweeps")
	}
	l.add(l.Sweeps, true)
	return l
}

func (l *layout) add(exhibits []*exhibit, onPage bool) {
	for _, e := range exhibits {
		e.onPage = onPage
		l.all = append(l.all, e)
	}
}

// countShown returns how many galleries go on the page: the first, and those that follow while there is room.
func countShown(galleries []gallery) int {
	policies := 0
	for i, g := range galleries {
		policies += g.policies
		if i == shownGalleries || (i > 0 && policies > shownPolicies) {
			return i
		}
	}
	return len(galleries)
}

// galleries returns the figures of each environment and contest, and apart from them those of the policies' sweeps.
func (r *report) galleries() (galleries []gallery, sweeps []*exhibit) {
	for i := range r.manifest.Environments {
		e := &r.manifest.Environments[i]
		contests := r.finishedContests(e)
		if len(contests) == 0 {
			continue
		}
		environmentPrefix := fmt.Sprintf("figures/%d-%s", i+1, results.Slug(e.Name))
		if len(contests) > 1 {
			galleries = append(galleries, gallery{
				Title: e.Name + ", over all budgets",
				Exhibits: []*exhibit{
					r.budgetFigure(contests, environmentPrefix),
					r.timeFigure(contests, environmentPrefix),
				},
			})
		}

		for _, c := range contests {
			prefix := fmt.Sprintf("%s-budget-%d", environmentPrefix, c.Budget)
			exhibits := r.curveFigures(c, prefix)
			exhibits = append(exhibits, r.metricFigures(c, prefix)...)
			if len(contests) == 1 {
				exhibits = append(exhibits, r.timeFigure(contests, environmentPrefix))
			}
			exhibits = append(exhibits, r.visitFigures(c, prefix)...)
			galleries = append(galleries, gallery{Title: title(c), Exhibits: exhibits, policies: len(c.Standings)})
			sweeps = append(sweeps, policySweeps(c, prefix)...)
		}
	}
	return galleries, sweeps
}

// finishedContests returns those of an environment in which any run finished.
func (r *report) finishedContests(e *results.Environment) []*analysis.Contest {
	var contests []*analysis.Contest
	for _, c := range r.contests {
		if c.Environment == e && c.Finished() != nil {
			contests = append(contests, c)
		}
	}
	return contests
}
