package report

import (
	"bytes"
	_ "embed"
	"html/template"

	"cobrah/host/internal/reporting/analysis"
)

//go:embed report.html.tmpl
var pageTemplate string

// shownDetails is how many failures come with their trace and log.
const shownDetails = 50

func (r *report) html(overview *exhibit, sweeps []*exhibit, galleries []gallery) ([]byte, error) {
	page, err := template.New("report").Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var failures []analysis.Failure
	for _, c := range r.contests {
		failures = append(failures, c.Failures...)
	}
	n := shown(galleries)
	if len(sweeps) > shownSweeps {
		sweeps, galleries = sweeps[:shownSweeps], append(galleries, gallery{Title: "further sweeps"})
	}
	var out bytes.Buffer
	err = page.Execute(&out, map[string]any{
		"Manifest": r.folder.Manifest, "Rankings": r.rankings, "Method": r.method(), "Overview": overview, "Sweeps": sweeps, "Remarks": r.sameWorlds(),
		"Failures": failures, "ShownDetails": shownDetails, "Galleries": galleries[:n], "Unshown": galleries[n:],
	})
	return out.Bytes(), err
}
