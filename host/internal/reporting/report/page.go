package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/wording"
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

var templates = sync.OnceValue(func() *template.Template {
	helpers := template.FuncMap{"listing": wording.And, "aboutCosts": aboutCosts}
	return template.Must(template.New("page").Funcs(helpers).Parse(pageTemplate))
})

const (
	// shownFailures is how many failures are listed, and shownDetails how many of them come with their trace and log.
	shownFailures, shownDetails = 200, 50
	// These bound the problems on the page, and the bytes of their tables with their downloads. The leaderboard's take
	// 1.3 MB, so that it has room for twice as many policies.
	mostProblemsOnPage, mostTableBytes = 100, 3_000_000
)

// page is what the template reads.
type page struct {
	Manifest   *results.Manifest
	Style      template.CSS
	Script     template.JS
	ScriptHash string       // lets that script run, and no other
	Font       template.CSS // that of the figures, which the script also puts in an SVG that it saves
	// Folder is the results folder's own name. The script links to its files only if the page is in a folder so named.
	Folder     string
	IsFragment bool // only the rankings are written, for a notebook, which has no use for downloads

	Warnings      []string
	Packs         []string    // what was taken from each
	Leaders       []leaderRow // nil for an experiment with one problem
	LeaderColumns []textColumn[*analysis.Problem]
	PairColumns   []textColumn[analysis.Comparison]
	Scores        *scoreTable // nil if there is no overview
	Rankings      []pageRanking
	LeftOut       string
	Policies      []rankingRow // each policy once, for the menu that picks one out
	Method        string
	Headcounts    string // the states that rankings show a share of, joined by "or"
	Figures       *layout
	SweepNote     string
	SweepRemarks  []string

	Failed       int
	Failures     []analysis.Failure // the first shownFailures of them
	ShownDetails int

	Environments []*analysis.Problem // one problem of each environment
	Entries      []entry
	Makers       results.Makers
	Rerun        rerun
}

// pageLeaderColumns returns the terminal's columns for the list of problems, and one more that the page has room for.
func (r *report) pageLeaderColumns() []textColumn[*analysis.Problem] {
	return append(r.leaderColumns(), textColumn[*analysis.Problem]{
		Heading: "policies",
		cell:    func(problem *analysis.Problem) string { return strconv.Itoa(len(problem.Ranking)) },
	})
}

// leaderRow is a problem's row in the page's list of problems.
type leaderRow struct {
	Problem int          // the problem's number, from 1
	Name    string       // in the menu
	textRow              // of pageLeaderColumns; the first cell links to the problem's ranking
	Style   figure.Style // the leader's
}

func (r *report) newLeaderRow(problem *analysis.Problem) leaderRow {
	row := leaderRow{Problem: r.numbers[problem], Name: nameInMenu(problem)}
	row.textRow = rowOf(r.pageLeaderColumns(), problem)
	if isRanked(problem.Leader()) {
		row.Style = r.styles[problem.Leader().Policy.Name]
	}
	return row
}

// nameInMenu names a problem in the page's menu. A phone cuts off the end of a long name, so its budget goes in front.
func nameInMenu(problem *analysis.Problem) string {
	const mostLetters = 30 // which fit on a screen of 360 pixels
	name := problemName(problem)
	if len(problem.Environment.Budgets) > 1 && utf8.RuneCountInString(name) > mostLetters {
		return fmt.Sprintf("budget %d: %s", problem.Budget, problem.Environment.Name)
	}
	return name
}

// addHTML adds the page to the report's files, and its rankings as a fragment for notebooks. The figures must have been
// rendered.
func (r *report) addHTML(made *reportFiles, figures *layout) error {
	content := r.page(figures)
	for file, name := range map[string]string{results.PageName: "page", "ranking.html": "ranking"} {
		content.IsFragment = name == "ranking"
		var text bytes.Buffer
		if err := templates().ExecuteTemplate(&text, name, content); err != nil {
			return err
		}
		made.add(file, text.Bytes())
	}
	return nil
}

func (r *report) page(figures *layout) page {
	fitOnPage(figures.onPage)
	var drawings strings.Builder
	for _, e := range figures.onPage {
		drawings.WriteString(string(e.SVG))
	}
	script := strings.ReplaceAll(pageScript, "\r\n", "\n") // as a browser does before it takes the hash
	hash := sha256.Sum256([]byte(script))
	failures := r.failures()
	folder, _ := filepath.Abs(r.folder.Dir)

	p := page{
		Manifest:      r.manifest,
		Style:         template.CSS(pageStyle),
		Font:          template.CSS(figure.FontFace(drawings.String())),
		Folder:        filepath.Base(folder),
		Scores:        r.newScoreTable(),
		Script:        template.JS(script),
		ScriptHash:    base64.StdEncoding.EncodeToString(hash[:]),
		Warnings:      r.folderWarnings(),
		Packs:         aboutPacks(r.problems...),
		LeaderColumns: r.pageLeaderColumns(),
		PairColumns:   r.pairColumns(),
		LeftOut:       r.aboutProblemsLeftOut(),
		Method:        r.method(inFull),
		Headcounts:    r.headcountStates(),
		Figures:       figures,
		SweepNote:     r.aboutSweepFigures(),
		SweepRemarks:  r.sweepRemarks(),
		Failed:        len(failures),
		Failures:      failures[:min(len(failures), shownFailures)],
		ShownDetails:  shownDetails,
		Entries:       entries(r.manifest),
		Makers:        r.makers,
		Rerun:         r.newRerun(),
	}
	for _, problem := range r.onPage {
		p.Rankings = append(p.Rankings, r.newPageRanking(problem))
		if len(r.problems) > 1 {
			p.Leaders = append(p.Leaders, r.newLeaderRow(problem))
		}
	}
	for _, policy := range r.policiesOnPage() {
		p.Policies = append(p.Policies, rankingRow{Name: label(policy), Style: r.styles[policy.Name]})
	}
	for _, problems := range groupBy(r.onPage, environmentOf) {
		p.Environments = append(p.Environments, problems[0])
	}
	return p
}

// policiesOnPage returns each policy that has a row in the page's tables, once.
func (r *report) policiesOnPage() (policies []*results.Plugin) {
	for _, o := range r.listedOverall() {
		policies = append(policies, o.Policy)
	}
	for _, problem := range r.onPage {
		for _, result := range problem.Listed {
			policies = append(policies, result.Policy)
		}
	}
	slices.SortFunc(policies, func(a, b *results.Plugin) int { return r.styles[a.Name].Tag() - r.styles[b.Name].Tag() })
	return slices.CompactFunc(policies, func(a, b *results.Plugin) bool { return a.Name == b.Name })
}

// problemsForPage returns the first featured problem, and those that follow it while the page has room for their
// tables, their downloads and their columns in the overview.
func (r *report) problemsForPage() []*analysis.Problem {
	overviewColumn := scoreCellBytes * len(r.listedOverall())
	size := 0
	for i, problem := range r.featured {
		var section bytes.Buffer
		alone := page{Rankings: []pageRanking{r.newPageRanking(problem)}, PairColumns: r.pairColumns()}
		_ = templates().ExecuteTemplate(&section, "ranking", alone) // addHTML meets any error again
		size += section.Len() + overviewColumn
		if i == mostProblemsOnPage || i > 0 && size > mostTableBytes {
			return r.featured[:i]
		}
	}
	return r.featured
}

func (r *report) isOnPage(problem *analysis.Problem) bool { return slices.Contains(r.onPage, problem) }

// headcountStates names every state that an environment's reward counts arms in.
func (r *report) headcountStates() string {
	var states []string
	for _, e := range r.manifest.Environments {
		if e.Headcount != nil && !slices.Contains(states, e.Headcount.State) {
			states = append(states, e.Headcount.State)
		}
	}
	return strings.Join(states, " or ")
}

// entry describes an entry of the experiment once, however many variants its sweep or tune has.
type entry struct {
	*results.Plugin          // the first of its variants
	Label           string   // its name for a reader
	Fixed           []string // each option that has one value, as "name=value"
	Varied          []string // each swept or tuned option, with its values
}

// entries returns the entries of the environments, and then those of the policies.
func entries(m *results.Manifest) []entry {
	var environments, policies []*results.Plugin
	for i := range m.Environments {
		environments = append(environments, &m.Environments[i].Plugin)
	}
	for i := range m.Policies {
		policies = append(policies, &m.Policies[i])
	}

	var all []entry
	key := func(p *results.Plugin) string { return p.EntryName() + "\n" + sweepKey(p) + fmt.Sprint(len(p.Tuned)) }
	for _, variants := range slices.Concat(groupBy(environments, key), groupBy(policies, key)) {
		all = append(all, newEntry(variants))
	}
	return all
}

func newEntry(variants []*results.Plugin) entry {
	first := variants[0]
	e := entry{Plugin: first, Label: withActionAndBudget(first.EntryName(), first)}
	fixed := maps.Clone(first.Options)
	for axis, value := range variedValues(first) {
		delete(fixed, value.Option)
		var values []string
		for _, atValue := range groupBy(variants, func(p *results.Plugin) string { return variedValues(p)[axis].Text }) {
			values = append(values, variedValues(atValue[0])[axis].Text)
		}
		verb := "swept"
		if axis >= len(first.Swept) {
			verb = "tuned"
		}
		e.Varied = append(e.Varied, fmt.Sprintf("%s %s over %s", value.Option, verb, wording.And(values)))
	}
	if slices.ContainsFunc(variants, func(p *results.Plugin) bool { return !slices.Equal(p.Files, first.Files) }) {
		e.Varied = append(e.Varied, "the files are those of the first value, and manifest.json has all")
	}
	for _, option := range slices.Sorted(maps.Keys(fixed)) {
		if value := fmt.Sprint(fixed[option]); value != "" {
			e.Fixed = append(e.Fixed, option+"="+value)
		}
	}
	return e
}

func variedValues(p *results.Plugin) results.Values { return slices.Concat(p.Swept, p.Tuned) }
