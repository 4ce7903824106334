// Package report writes what people read of a results folder: the CSV files, the rankings, the figures and report.html.
//
// The statistics come from the package analysis. columns.go has the table that says which of them appear where.
package report

import (
	"fmt"
	"io"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/machine"
)

// report is what all the files are made from.
type report struct {
	folder   *results.Folder
	manifest *results.Manifest
	makers   results.Makers
	criteria *analysis.Criteria
	columns  []column // of the summary, the replications and the rankings
	problems []*analysis.Problem
	numbers  map[*analysis.Problem]int // each problem's number, from 1
	featured []*analysis.Problem       // the problems that have figures
	onPage   []*analysis.Problem       // as many of the featured problems as the page has room for
	rankings []ranking                 // for each problem
	overall  []*analysis.Overall       // nil for a single problem
	styles   map[string]figure.Style   // by the name of a ranking's row
	pickable map[string]figure.Style   // the styles of the rows that the page's tables have
}

// Write makes all the report's files from the folder alone, and prints the rankings to out. It replaces no file until
// it has made them all. It returns how many runs failed, other than those from packs.
func Write(folder *results.Folder, workers int, out io.Writer) (failed int, err error) {
	threads := machine.UseCores(workers)
	r, err := newReport(folder)
	if err != nil {
		return 0, err
	}
	for _, failure := range r.failures() {
		if failure.Series.Packed == nil { // no command here could try a pack's again
			failed++
		}
	}

	made, err := r.makeFiles(threads)
	if err != nil {
		return failed, err
	}
	if err := folder.WriteReport(made.contents, threads); err != nil {
		return failed, err
	}
	if _, err := out.Write(r.text()); err != nil {
		return failed, fmt.Errorf("cannot print the ranking: %w", err)
	}
	return failed, nil
}

func newReport(folder *results.Folder) (*report, error) {
	criteria := analysis.NewCriteria(folder.Manifest.Set)
	problems, makers, err := analysis.Analyze(folder, criteria)
	if err != nil {
		return nil, err
	}
	r := &report{
		folder:   folder,
		manifest: folder.Manifest,
		makers:   makers,
		criteria: criteria,
		columns:  columnsOf(folder.Manifest, criteria, problems),
		problems: problems,
		numbers:  map[*analysis.Problem]int{},
		featured: featured(problems),
	}
	r.styles = stylesOf(r.manifest.Policies, r.featured)

	complaints := unrepeatable(folder, problems)
	for i, problem := range problems {
		r.numbers[problem] = i + 1
		table := r.newRanking(problem, inFull)
		table.Warnings = warnings(problem, complaints)
		r.rankings = append(r.rankings, table)
	}
	if len(problems) > 1 {
		r.overall = analysis.Overview(problems)
	}
	r.onPage = r.problemsForPage()
	r.pickable = map[string]figure.Style{}
	for _, policy := range r.policiesOnPage() {
		r.pickable[policy.Name] = r.styles[policy.Name]
	}
	return r, nil
}

func (r *report) rankingOf(problem *analysis.Problem) ranking {
	return r.rankings[r.numbers[problem]-1]
}

func (r *report) failures() []analysis.Failure {
	var failures []analysis.Failure
	for _, problem := range r.problems {
		failures = append(failures, problem.Failures...)
	}
	return failures
}

// makeFiles makes the tables and figures in parallel, and then the page that shows them.
func (r *report) makeFiles(threads int) (*reportFiles, error) {
	made := &reportFiles{}
	var group errgroup.Group
	group.SetLimit(threads)
	for name, content := range r.tables() {
		group.Go(func() error {
			made.add(name, content())
			return nil
		})
	}
	figures := r.layOutFigures()
	for _, exhibit := range slices.Concat(figures.onPage, figures.offPage) {
		group.Go(func() error { return exhibit.render(made) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return made, r.addHTML(made, figures)
}

// tables returns, by the name of each table's file, the function that makes its content.
func (r *report) tables() map[string]func() []byte {
	tables := map[string]func() []byte{
		"summary.csv":      r.summaryCSV,
		"replications.csv": r.replicationsCSV,
		"comparisons.csv":  r.comparisonsCSV,
		"curves.csv":       r.curvesCSV,
		"histograms.csv":   r.histogramsCSV,
		"ranking.md":       r.markdown,
		"ranking.tex":      r.latex,
	}
	if len(r.problems) > 1 {
		tables["overview.csv"] = r.overviewCSV
	}
	if hasActions(r.manifest) {
		tables["actions.csv"] = r.actionsCSV
	}
	if r.criteria.Groupings != nil {
		tables["groups.csv"] = r.groupsCSV
	}
	return tables
}

// reportFiles holds a report in memory, so that an error in making it leaves the last report whole.
type reportFiles struct {
	mu       sync.Mutex
	contents map[string][]byte // by path within the results folder
}

// add adds a file. It may be called from several goroutines.
func (f *reportFiles) add(name string, content []byte) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.contents == nil {
		f.contents = map[string][]byte{}
	}
	f.contents[name] = content
}

// groupBy splits items into groups that have the same key. The groups stand in the order of their first items.
func groupBy[T any, K comparable](items []T, key func(T) K) [][]T {
	var groups [][]T
	places := map[K]int{}
	for _, item := range items {
		k := key(item)
		place, known := places[k]
		if !known {
			place = len(groups)
			places[k] = place
			groups = append(groups, nil)
		}
		groups[place] = append(groups[place], item)
	}
	return groups
}
