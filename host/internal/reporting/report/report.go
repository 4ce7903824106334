// Package report writes what people read of a results folder: the CSV files, the
// rankings, the figures and report.html.
package report

import (
	"fmt"
	"io"
	"slices"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/machine"
)

// report is what all the files are made from.
type report struct {
	manifest *results.Manifest
	makers   results.Makers
	contests []*analysis.Contest
	numbers  map[*analysis.Contest]int // from 1
	featured []*analysis.Contest       // those that have figures
	onPage   []*analysis.Contest       // the first of those
	rankings []ranking                 // for each contest
	overall  []*analysis.Overall       // nil for a single contest
	styles   map[string]figure.Style   // by a row's name
}

// Write makes all the files from the folder alone, and prints the rankings to out. It replaces no file until it has
// made them all. It returns how many runs failed.
func Write(folder *results.Folder, workers int, out io.Writer) (failed int, err error) {
	threads := machine.UseCores(workers)
	r, err := newReport(folder)
	if err != nil {
		return 0, err
	}
	failed = len(r.failures())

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
	contests, makers, err := analysis.Analyze(folder)
	if err != nil {
		return nil, err
	}
	r := &report{
		manifest: folder.Manifest,
		makers:   makers,
		contests: contests,
		numbers:  map[*analysis.Contest]int{},
		featured: featured(contests),
	}
	r.styles = stylesOf(r.manifest.Policies, r.featured)

	complaints := unrepeatable(folder, contests)
	for i, c := range contests {
		r.numbers[c] = i + 1
		table := r.rank(c)
		table.Warnings = warnings(c, complaints)
		r.rankings = append(r.rankings, table)
	}
	r.onPage = r.problemsForPage()
	if len(contests) > 1 {
		r.overall = analysis.Overview(contests)
	}
	return r, nil
}

func (r *report) rankingOf(c *analysis.Contest) ranking { return r.rankings[r.numbers[c]-1] }

func (r *report) failures() []analysis.Failure {
	var failures []analysis.Failure
	for _, c := range r.contests {
		failures = append(failures, c.Failures...)
	}
	return failures
}

// makeFiles makes the tables and figures side by side, and then the page that shows them.
func (r *report) makeFiles(threads int) (*files, error) {
	made := &files{}
	var group errgroup.Group
	group.SetLimit(threads)
	for name, content := range r.tables() {
		group.Go(func() error {
			made.add(name, content())
			return nil
		})
	}
	figures := r.layOutFigures()
	for _, e := range slices.Concat(figures.onPage, figures.offPage) {
		group.Go(func() error { return e.render(made) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return made, r.addHTML(made, figures)
}

// tables gives each file's name the function that makes it.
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
	if len(r.contests) > 1 {
		tables["overview.csv"] = r.overviewCSV
	}
	if hasActions(r.manifest) {
		tables["actions.csv"] = r.actionsCSV
	}
	return tables
}
