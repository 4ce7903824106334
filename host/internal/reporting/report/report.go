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
	styles   map[string]figure.Style // by policy name
}

// Write makes all the files from the folder alone, and prints the rankings to
// out. It returns how many runs failed.
func Write(folder *results.Folder, workers int, out io.Writer) (failed int, err error) {
	threads := cores.Use(workers)
	r := &report{folder: folder, styles: map[string]figure.Style{}}
	if r.contests, err = analysis.Analyze(folder); err != nil {
		return 0, err
	}
	for i, policy := range folder.Manifest.Policies {
		r.styles[policy.Name] = figure.StyleOf(i)
	}
	for _, c := range r.contests {
		r.rankings, failed = append(r.rankings, r.rank(c)), failed+len(c.Failures)
	}
	if err := folder.Write("summary.csv", r.summary()); err != nil {
		return failed, err
	}
	var group errgroup.Group
	group.SetLimit(threads)
	for name, content := range map[string]func() []byte{
		"comparisons.csv": r.comparisons, "curves.csv": r.curves, "histograms.csv": r.histograms,
		"ranking.md": r.markdown, "ranking.tex": r.latex,
	} {
		group.Go(func() error { return folder.Write(name, content()) })
	}
	galleries := r.galleries()
	for i, g := range galleries {
		for _, e := range g.Exhibits {
			group.Go(func() error { return e.render(folder, i < shownGalleries) })
		}
	}
	if err := group.Wait(); err != nil {
		return failed, err
	}
	page, err := r.html(galleries)
	if err != nil {
		return failed, err
	}
	if err := folder.Write("report.html", page); err != nil {
		return failed, err
	}
	if _, err := out.Write(r.text()); err != nil {
		return failed, fmt.Errorf("cannot print the ranking: %w", err)
	}
	return failed, nil
}
