package report

import (
	"fmt"
	"html/template"
	"path"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// exhibit is a figure with its caption and its files.
type exhibit struct {
	File    string // its path in the folder, without an extension
	Name    string // for a link to the file
	Caption string
	figure  figure.Figure
	minor   bool // a minor figure is on the page only if all figures together are light

	// render sets these. SVG is emptied again if the page has no room for it.
	SVG      template.HTML
	MaxWidth int // in pixels
}

// SavedAs returns the name under which the page saves the figure's SVG.
func (e *exhibit) SavedAs() string { return path.Base(e.File) + ".svg" }

// render draws the figure, and adds it to the report's files as SVG and PDF.
func (e *exhibit) render(made *reportFiles) error {
	// A figure reads well at up to this many pixels to a point.
	const mostZoom = 1.6

	svg, pdf, err := e.figure.Render()
	if err != nil {
		return fmt.Errorf("drawing %s: %w", e.File, err)
	}
	made.add(e.File+".svg", svg)
	made.add(e.File+".pdf", pdf)

	e.SVG = template.HTML(figure.WithoutFont(svg)) // figure has escaped its text
	e.MaxWidth = int(mostZoom * e.figure.Width())
	e.figure = figure.Figure{} // frees its points
	return nil
}

// gallery is the figures of one problem, or of one environment over its budgets.
type gallery struct {
	Title    string
	Problem  int    // the problem's number, or 0 if the gallery is about several
	Problems string // the numbers of all the problems that it is about, between spaces
	Note     string // says which policies the figures leave out
	Exhibits []*exhibit
}

// layout is every figure, and where on the page it stands.
type layout struct {
	TradeOffs []*exhibit // those of the first problems, which open the page; the others are in the galleries
	Overview  *exhibit   // nil for a single problem
	Sweeps    []*exhibit // the figures of sweeps, which stand before the tables
	Galleries []gallery
	onPage    []*exhibit // the trade-offs, the overview, the sweeps and the galleries' figures, in that order
	offPage   []*exhibit // the figures of the problems that the page has no room for
}

// These bound the bytes of the figures on the page. With mostTableBytes they keep it under 5 MB.
const (
	lightFigureBytes = 1_000_000
	mostFigureBytes  = 2_500_000
)

// mostOpeningFigures is how many trade-offs may open the page, unless the first problem alone has more.
const mostOpeningFigures = 6

// layOutFigures lists every figure of the report, without drawing any yet.
func (r *report) layOutFigures() *layout {
	l := &layout{Overview: r.overview(), Sweeps: r.environmentSweepFigures()}
	places := map[*results.Environment]int{}
	for i := range r.manifest.Environments {
		places[&r.manifest.Environments[i]] = i + 1
	}
	atAllBudgets := map[*results.Environment][]*analysis.Problem{}
	for _, problems := range groupBy(finished(r.problems), environmentOf) {
		atAllBudgets[problems[0].Environment] = problems
	}

	for _, problems := range groupBy(finished(r.featured), environmentOf) {
		e := problems[0].Environment
		environmentPrefix := fmt.Sprintf("figures/%d-%s", places[e], results.Slug(e.Name))
		all := atAllBudgets[e]
		timing := r.timeFigure(all, environmentPrefix)
		if len(all) > 1 {
			exhibits := []*exhibit{r.budgetFigure(all, environmentPrefix)}
			if timing != nil {
				exhibits = append(exhibits, timing)
			}
			l.addGallery(r.isOnPage(problems[0]), gallery{
				Title:    e.Name + ", over all budgets",
				Problems: r.numbersOf(problems),
				Exhibits: exhibits,
			})
			timing = nil
		}
		for _, problem := range problems {
			prefix := fmt.Sprintf("%s-budget-%d", environmentPrefix, problem.Budget)
			own := r.problemGallery(problem, prefix, timing)
			// The 0 puts the trade-offs first in a list of the folder too.
			tradeOffs := r.tradeOffFigures(problem, strings.Replace(prefix, "figures/", "figures/0-", 1))
			hasRoom := l.TradeOffs == nil || len(l.TradeOffs)+len(tradeOffs) <= mostOpeningFigures
			if r.isOnPage(problem) && hasRoom {
				l.TradeOffs = append(l.TradeOffs, tradeOffs...)
			} else {
				own.Exhibits = append(tradeOffs, own.Exhibits...)
			}
			l.addGallery(r.isOnPage(problem), own)
			sweeps := r.policySweepFigures(problem, prefix)
			if r.isOnPage(problem) {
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
	l.onPage = slices.Concat(l.TradeOffs, l.onPage)
	return l
}

func environmentOf(problem *analysis.Problem) *results.Environment { return problem.Environment }

// problemGallery returns a problem's figures. They include the environment's figure of decision times, unless that is
// nil.
func (r *report) problemGallery(problem *analysis.Problem, prefix string, timing *exhibit) gallery {
	exhibits := append(r.groupFigures(problem, prefix), r.curveFigures(problem, prefix)...)
	if problem.Environment.Kinds() > 1 {
		exhibits = append(exhibits, r.spendingFigure(problem, prefix))
	}
	exhibits = append(exhibits, r.reportedFigures(problem, prefix)...)
	if timing != nil {
		exhibits = append(exhibits, timing)
	}
	return gallery{
		Title:    title(problem),
		Problem:  r.numbers[problem],
		Problems: r.numbersOf([]*analysis.Problem{problem}),
		Note:     aboutDrawn(problem),
		Exhibits: append(exhibits, r.visitFigures(problem, prefix)...),
	}
}

// aboutDrawn says which policies a problem's figures leave out, or do not name.
func aboutDrawn(problem *analysis.Problem) string {
	var sentences []string
	count := len(drawn(problem))
	if all := len(problem.Finished()); count < all {
		sentences = append(sentences, fmt.Sprintf("These draw %d of the %d rows, and of a long sweep its best %d. "+
			"curves.csv and histograms.csv have them all.", count, all, drawnOfSweep))
	}
	if count > mostNamed {
		sentences = append(sentences, fmt.Sprintf("Curves name the best %d, and the rest are grey.", namedOfMany))
	}
	if undrawn := aboutUndrawnGroups(problem); undrawn != "" {
		sentences = append(sentences, undrawn)
	}
	if packed := aboutPackedFigures(problem); packed != "" {
		sentences = append(sentences, packed)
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

// fitOnPage takes rendered figures off the page, which then links to their files. It takes off the minor figures unless
// all figures together are light, and any figure that would take the page past its limit.
func fitOnPage(exhibits []*exhibit) {
	total := 0
	for _, e := range exhibits {
		total += len(e.SVG)
	}
	room := mostFigureBytes
	for _, e := range exhibits {
		if len(e.SVG) > room || e.minor && total > lightFigureBytes {
			e.SVG = ""
		}
		room -= len(e.SVG)
	}
}

// finished returns the problems in which any run finished.
func finished(problems []*analysis.Problem) []*analysis.Problem {
	allFailed := func(problem *analysis.Problem) bool { return !hasFinishedRun(problem) }
	return slices.DeleteFunc(slices.Clone(problems), allFailed)
}

func hasFinishedRun(problem *analysis.Problem) bool { return problem.TopEarner().Finished > 0 }

// numbersOf writes the numbers of some problems between spaces.
func (r *report) numbersOf(problems []*analysis.Problem) string {
	var numbers []int
	for _, problem := range problems {
		numbers = append(numbers, r.numbers[problem])
	}
	return spaced(numbers)
}
