package report

import (
	"bytes"
	_ "embed"
	"html/template"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

// pageTemplate is the whole page, and defines "ranking" as a part of it. Released Python SDKs cut that part out by
// the two headings around it, so those must stay as they are.
//
//go:embed report.html.tmpl
var pageTemplate string

// shownDetails is how many failures come with their trace and log.
const shownDetails = 50

// page is what the template reads.
type page struct {
	Manifest     *results.Manifest
	Rankings     []ranking
	Method       string
	Figures      *layout
	SweepRemarks []string
	Failures     []analysis.Failure
	ShownDetails int
	Headcounts   string          // the states that rankings show a share of, joined by "or"
	NoOracle     map[string]bool // by the name of an environment
}

// addHTML adds the page, and its rankings as a fragment. The figures must have been rendered.
func (r *report) addHTML(made *files, figures *layout) error {
	templates, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	content := page{
		Manifest:     r.manifest,
		Rankings:     r.rankings,
		Method:       r.method(),
		Figures:      figures,
		SweepRemarks: r.sweepRemarks(),
		Failures:     r.failures(),
		ShownDetails: shownDetails,
		Headcounts:   r.headcountStates(),
		NoOracle:     map[string]bool{},
	}
	for _, c := range r.contests {
		content.NoOracle[c.Environment.Name] = c.NoOracle
	}
	for file, name := range map[string]string{pageName: "page", "ranking.html": "ranking"} {
		var text bytes.Buffer
		if err := templates.ExecuteTemplate(&text, name, content); err != nil {
			return err
		}
		made.add(file, text.Bytes())
	}
	return nil
}
