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

func (r *report) html(overview *exhibit, sweeps []*exhibit, galleries []gallery, out *files) error {
	page, err := template.New("report").Parse(pageTemplate)
	if err != nil {
		return err
	}
	var failures []analysis.Failure
	for _, c := range r.contests {
		failures = append(failures, c.Failures...)
	}
	n := shown(galleries)
	if len(sweeps) > shownSweeps {
		sweeps, galleries = sweeps[:shownSweeps], append(galleries, gallery{Title: "further sweeps"})
	}
	data := map[string]any{
		"Manifest": r.folder.Manifest, "Rankings": r.rankings, "Method": r.method(), "Overview": overview, "Sweeps": sweeps, "Remarks": r.sameWorlds(),
		"Failures": failures, "ShownDetails": shownDetails, "Galleries": galleries[:n], "Unshown": galleries[n:],
	}
	for file, name := range map[string]string{"report.html": "report", "ranking.html": "ranking"} {
		var text bytes.Buffer
		if err := page.ExecuteTemplate(&text, name, data); err != nil {
			return err
		}
		out.add(file, text.Bytes())
	}
	return nil
}
