package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

var (
	// pageTemplate is the whole page, and defines "ranking" as a part of it. Released Python SDKs cut that part out by
	// the two headings around it, so those must stay as they are.
	//
	//go:embed page/report.html.tmpl
	pageTemplate string
	//go:embed page/report.css
	pageStyle string
	//go:embed page/report.js
	pageScript string
)

const (
	// shownFailures is how many failures are listed, and shownDetails how many of them come with their trace and log.
	shownFailures, shownDetails = 200, 50
	// These bound the problems on the page, and the bytes of their tables.
	mostProblemsOnPage, mostTables = 100, 1_500_000
)

// page is what the template reads.
type page struct {
	Manifest   *results.Manifest
	Style      template.CSS
	Script     template.JS
	ScriptHash string // lets that script run, and no other

	Warnings     []string
	Leaders      []leader
	Rankings     []ranking
	LeftOut      string
	Policies     []rankingRow // each once, to pick from
	Method       string
	Headcounts   string // the states that rankings show a share of, joined by "or"
	Figures      *layout
	SweepNote    string
	SweepRemarks []string

	Failed       int
	Failures     []analysis.Failure // the first of them
	ShownDetails int

	Environments []*analysis.Contest // one for each
	Entries      []entry
	Makers       results.Makers
}

// addHTML adds the page, and its rankings as a fragment. The figures must have been rendered.
func (r *report) addHTML(made *files, figures *layout) error {
	helpers := template.FuncMap{"listing": listing, "aboutCosts": aboutCosts}
	templates, err := template.New("page").Funcs(helpers).Parse(pageTemplate)
	if err != nil {
		return err
	}
	content := r.page(figures)
	for file, name := range map[string]string{results.PageName: "page", "ranking.html": "ranking"} {
		var text bytes.Buffer
		if err := templates.ExecuteTemplate(&text, name, content); err != nil {
			return err
		}
		made.add(file, text.Bytes())
	}
	return nil
}

func (r *report) page(figures *layout) page {
	fit(figures.onPage)
	var drawings strings.Builder
	for _, e := range figures.onPage {
		drawings.WriteString(string(e.SVG))
	}
	script := strings.ReplaceAll(pageScript, "\r\n", "\n") // as a browser does before it takes the hash
	hash := sha256.Sum256([]byte(script))
	failures := r.failures()

	p := page{
		Manifest:     r.manifest,
		Style:        template.CSS(pageStyle + figure.FontFace(drawings.String())),
		Script:       template.JS(script),
		ScriptHash:   base64.StdEncoding.EncodeToString(hash[:]),
		Warnings:     r.folderWarnings(),
		Leaders:      r.leaders(),
		LeftOut:      r.aboutProblemsLeftOut(),
		Method:       r.method(),
		Headcounts:   r.headcountStates(),
		Figures:      figures,
		SweepNote:    r.aboutSweepFigures(),
		SweepRemarks: r.sweepRemarks(),
		Failed:       len(failures),
		Failures:     failures[:min(len(failures), shownFailures)],
		ShownDetails: shownDetails,
		Entries:      entries(r.manifest),
		Makers:       r.makers,
	}
	for _, c := range r.onPage {
		table := r.rankingOf(c)
		p.Rankings = append(p.Rankings, table)
		p.Policies = append(p.Policies, table.Rows...)
	}
	slices.SortFunc(p.Policies, func(a, b rankingRow) int { return a.Style.Tag() - b.Style.Tag() })
	p.Policies = slices.CompactFunc(p.Policies, func(a, b rankingRow) bool { return a.Name == b.Name })
	for _, contests := range groupBy(r.onPage, environmentOf) {
		p.Environments = append(p.Environments, contests[0])
	}
	return p
}

// problemsForPage returns the first featured contest, and those that follow while the page has room for their tables.
func (r *report) problemsForPage() []*analysis.Contest {
	const markup = 300 // bytes around a row, at most
	size := 0
	for i, c := range r.featured {
		table := r.rankingOf(c)
		size += len(fmt.Sprint(table)) + markup*(len(table.Rows)+len(table.Pairs))
		if i == mostProblemsOnPage || i > 0 && size > mostTables {
			return r.featured[:i]
		}
	}
	return r.featured
}

func (r *report) isOnPage(c *analysis.Contest) bool { return slices.Contains(r.onPage, c) }
