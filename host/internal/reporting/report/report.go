// Package report writes what people read of a results folder: the CSV files, the
// rankings, the figures and report.html.
package report

import (
	"fmt"
	"io"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/cores"
)

type report struct {
	folder   *results.Folder
	contests []*analysis.Contest
	rankings []ranking
	styles   map[string]figure.Style // by row
	swept    []string                // the columns of swept options
	overall  []*analysis.Overall     // nil for a single contest
}

// Write makes all the files from the folder alone, and prints the rankings to
// out. It returns how many runs failed.
func Write(folder *results.Folder, workers int, out io.Writer) (failed int, err error) {
	threads := cores.Use(workers)
	r := &report{folder: folder, styles: map[string]figure.Style{}, swept: sweptColumns(folder.Manifest)}
	if r.contests, err = analysis.Analyze(folder); err != nil {
		return 0, err
	}
	for i, row := range groups(folder.Manifest.Policies, func(p results.Plugin) string { return p.Row() }) {
		r.styles[row[0].Row()] = figure.StyleOf(i)
	}
	complaints := r.unrepeatable()
	for _, c := range r.contests {
		table := r.rank(c)
		table.Warnings, table.Remarks = warnings(c, complaints), r.remarks(c)
		r.rankings, failed = append(r.rankings, table), failed+len(c.Failures)
	}
	tables := map[string]func() []byte{
		"comparisons.csv": r.comparisons, "curves.csv": r.curves, "histograms.csv": r.histograms, "replications.csv": r.replications,
		"ranking.md": r.markdown, "ranking.tex": r.latex,
	}
	if len(r.contests) > 1 {
		r.overall, tables["overview.csv"] = analysis.Overview(r.contests), r.overviewCSV
	}
	made := &files{}
	made.add("summary.csv", r.summary())
	var group errgroup.Group
	group.SetLimit(threads)
	for name, content := range tables {
		group.Go(func() error {
			made.add(name, content())
			return nil
		})
	}
	sweeps, galleries := r.galleries()
	for i, e := range sweeps {
		group.Go(func() error { return e.render(made, i < shownSweeps) })
	}
	overview := r.overview()
	if overview != nil {
		group.Go(func() error { return overview.render(made, true) })
	}
	for i, g := range galleries {
		for _, e := range g.Exhibits {
			group.Go(func() error { return e.render(made, i < shown(galleries)) })
		}
	}
	if err := group.Wait(); err != nil {
		return failed, err
	}
	if err := r.html(overview, sweeps, galleries, made); err != nil {
		return failed, err
	}
	if err := made.save(folder, threads); err != nil {
		return failed, err
	}
	if _, err := out.Write(r.text()); err != nil {
		return failed, fmt.Errorf("cannot print the ranking: %w", err)
	}
	return failed, nil
}
