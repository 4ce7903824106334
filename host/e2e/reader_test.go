//go:build unix && long

package e2e

// This file uses one report as a colleague would who was sent its page alone.

import (
	"cmp"
	"context"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// readersExperiment has five problems. Its sweep has ties that skip ranks, and whittle suits only the last problem. Its
// measures make the rankings wider than a sheet of paper, and one of them rounds to the same text in several rows.
const readersExperiment = `
horizon: 100
replications: 5
skip_unsuited: true
environments:
  - {use: rogue, name: a ward with a name too long for the menu, with: {arms: 12}, budget: [2, 4]}
  - {use: bernoulli, with: {arms: 12}, budget: [2, 4]}
  - {use: markov, with: {problem: two-state, arms: 12}, budget: 3}
measures:
  early: {of: reward, discount: 0.9}
  longest_wait: {of: wait, across: max, better: lower}
  worst_arm: {of: outcome, across: min}
policies:
  - {use: ducb, sweep: {xi: [0.01, 0.1, 0.3, 1], discount: [0.9, 0.99]}}
  - random
  - whittle
`

func TestLongAReaderUsesAPageThatWasSentAlone(t *testing.T) {
	s := newSpace(t)
	need(t, "chromium")
	s.run(0, "out", readersExperiment)
	s.write("alone/report.html", s.read("out/report.html"))
	heard := &overheard{}
	ctx := offlineBrowser(t, heard)
	s.must(chromedp.Do(ctx))
	_, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: s.path("saved")})
	s.must(err)

	for _, step := range []struct {
		name string
		do   func(reader)
	}{
		{"saves tables, figures and the experiment", reader.saves},
		{"finds the view in the address", reader.travels},
		{"sorts by the unrounded numbers", reader.sorts},
		{"reads the overview", reader.readsTheOverview},
		{"picks out policies", reader.picks},
		{"uses the keyboard", reader.usesTheKeyboard},
		{"uses a phone", reader.usesAPhone},
		{"prints", reader.prints},
		{"has no scripts", reader.hasNoScripts},
	} {
		t.Run(step.name, func(t *testing.T) {
			r := reader{space: &space{T: t, dir: s.dir}, ctx: ctx}
			r.do(chromedp.EmulateViewport(1280, 900))
			step.do(r)
		})
	}
	if _, complaints := heard.soFar(); complaints != nil {
		t.Errorf("complaints: %v", complaints)
	}
}

// reader drives a browser's tab.
type reader struct {
	*space
	ctx context.Context
}

func (r reader) do(actions ...chromedp.Action[chromedp.Void]) {
	r.Helper()
	r.must(chromedp.Do(r.ctx, actions...))
}

// open loads a page anew, at an address within the test's folder.
func (r reader) open(address string) {
	r.do(chromedp.Navigate("about:blank"), chromedp.Navigate("file://"+r.dir+"/"+address))
}

// click scrolls to an element so that the page's controls do not cover it, and clicks it with the mouse.
func (r reader) click(selector string) {
	r.Helper()
	at := evaluate[[2]float64](r, fmt.Sprintf("centre(%q)", selector))
	r.do(chromedp.MouseClickXY(at[0], at[1]))
}

// readersWords are the functions that the tests' expressions may use.
const readersWords = `
	const one = selector => document.querySelector(selector)
	const shown = selector => [...document.querySelectorAll(selector)].filter(e => e.checkVisibility())
	const texts = selector => [...document.querySelectorAll(selector)].map(e => e.textContent)
	const box = selector => one(selector).getBoundingClientRect()
	const inView = selector => box(selector).top >= 0 && box(selector).top < innerHeight
	const centre = selector => {
		one(selector).scrollIntoView({block: "center", inline: "center"})
		return [box(selector).x + box(selector).width / 2, box(selector).y + box(selector).height / 2]
	}
	const view = () => [
		shown("section[id^=problem-]").map(section => section.id.slice(-1)).join(""),
		one("#problem").value,
		...texts("#ranking-2 tr.picked td.policy"),
		...shown("[aria-sort]").map(heading => heading.textContent + " " + heading.ariaSort),
	].join("|")
	const opacities = figure => [...figure.querySelectorAll("[data-policy]")].map(e => getComputedStyle(e).opacity);
`

func evaluation[T any](expression string) chromedp.Action[T] {
	return chromedp.Evaluate[T]("{" + readersWords + expression + "}")
}

func evaluate[T any](r reader, expression string) T {
	r.Helper()
	value, err := chromedp.Run(r.ctx, evaluation[T](expression))
	r.must(err)
	return value
}

func (r reader) texts(selector string) []string {
	r.Helper()
	return evaluate[[]string](r, fmt.Sprintf("texts(%q)", selector))
}

// expect waits until an expression has a value.
func (r reader) expect(expression string, value any) {
	r.Helper()
	want, _ := json.Marshal(value)
	for start := time.Now(); ; time.Sleep(10 * time.Millisecond) {
		result, err := chromedp.Run(r.ctx, evaluation[any](expression))
		got, _ := json.Marshal(result)
		if err == nil && string(got) == string(want) {
			return
		}
		if time.Since(start) > 30*time.Second {
			r.Fatalf("%s is %s, want %s (%v)", expression, got, want, err)
		}
	}
}

// save clicks a link, and returns the name and the content of the file that the browser saves.
func (r reader) save(selector string) (name, content string) {
	r.Helper()
	name = evaluate[string](r, fmt.Sprintf("one(%q).download", selector))
	r.click(selector)
	r.await(name+" is saved", func() bool {
		info, err := os.Stat(r.path("saved/" + name))
		return err == nil && info.Size() > 0
	})
	return name, r.read("saved/" + name)
}

func (r reader) saves() {
	r.open("alone/report.html#&policy=random")
	_, latex := r.save(`#problem-2 [download$=".tex"]`)
	r.contains(latex, "budget 4 of 12", `\begin{tabular}`)
	r.contains(r.read("out/ranking.tex"), latex)
	_, markdown := r.save(`#problem-2 [download$=".md"]`)
	table, _, _ := strings.Cut(markdown, "Rewards are expected")
	r.contains(table, "budget 4 of 12", "| rank |")
	r.contains(r.read("out/ranking.md"), table)
	_, csv := r.save(`#problem-2 [download$=".csv"]`)
	r.contains(r.read("out/summary.csv"), strings.SplitAfter(csv, "\n")...)
	var policies []string
	for _, row := range r.rows(csv) {
		policies = append(policies, row["policy"])
	}
	r.expect(`texts("#ranking-2 td.policy")`, policies)

	// The figure is that of the folder, with its font, and without the pick.
	type drawing struct {
		Style string   `xml:"style"`
		Texts []string `xml:"g>text"`
		Paths []struct {
			Data  string `xml:"d,attr"`
			Class string `xml:"class,attr"`
		} `xml:"g>path"`
	}
	var saved, original drawing
	name, svg := r.save(`#figures-2 [download$="regret.svg"]`)
	r.must(xml.Unmarshal([]byte(svg), &saved))
	r.must(xml.Unmarshal([]byte(r.read("out/figures/"+name)), &original))
	if fmt.Sprint(saved) != fmt.Sprint(original) || saved.Paths == nil {
		r.Errorf("the saved figure differs from the folder's: %.300s", svg)
	}

	name, _ = r.save(`[download$=".yaml"]`)
	r.exits(0, "cobrah", "run", "saved/"+name, "--out", "again")
	r.sameSummary("out", "again")

	// Only in its folder does the page link to the files that it does not hold, and there each link leads to one.
	const linkedFiles = `shown("a[href]").map(a => a.getAttribute("href")).filter(href => !/^(#|data:|blob:)/.test(href))`
	r.expect(linkedFiles, []string{})
	r.expect(`shown("[data-file]").some(a => getComputedStyle(a).color !== getComputedStyle(a.parentNode).color)`, false)
	r.open("out/report.html")
	files := evaluate[[]string](r, linkedFiles)
	r.contains(strings.Join(files, " "), "regret.pdf")
	for _, file := range files {
		r.read("out/" + file)
	}
}

func (r reader) travels() {
	const everything = "12345|"
	travel := func(steps int, want string) {
		r.Helper()
		evaluate[bool](r, fmt.Sprintf("history.go(%d); true", steps))
		r.expect("view()", want)
	}
	r.open("alone/report.html")
	r.click(`nav [href="#overview"]`)
	r.click(`#leaders [href="#problem-2"]`)
	r.expect(`[view(), inView("#problem-2"), location.hash]`, []any{"2|2", true, "#problem-2"})
	travel(-1, everything)
	r.expect(`inView("#leaders")`, true)
	travel(1, "2|2")

	r.click("#ranking-2 th:nth-child(3)")
	r.click("#ranking-2 tr:last-child td.policy")
	sorted := r.texts("#ranking-2 td.policy")
	whole := "2|2|" + sorted[len(sorted)-1] + "|reward a round ascending"
	r.click(`nav [href="#figures"]`)
	r.do(chromedp.Reload())
	r.expect(`[view(), inView("#figures")]`, []any{whole, true})
	r.expect(`texts("#ranking-2 td.policy")`, sorted)
	address := evaluate[string](r, "location.hash")
	travel(-2, "2|2|reward a round ascending")
	travel(-1, "2|2")
	r.expect(`texts("#ranking-2 td:first-child").join("")`, "123456789")

	r.open("alone/report.html" + address)
	r.expect(`[view(), inView("#figures")]`, []any{whole, true})

	// These are the addresses of released pages, and one that makes no sense.
	for section, want := range map[string]string{"problem-3": "3|3", "figures-4": "4|4", "ranking": everything} {
		evaluate[string](r, fmt.Sprintf("location.hash = %q", section))
		r.expect(fmt.Sprintf(`[view(), inView("#%s")]`, section), []any{want, true})
	}
	r.open("alone/report.html#%&problem=9&policy=%22]&sort=ranking-2.99.ascending&sort=x")
	r.expect("view()", everything)
}

func (r reader) sorts() {
	r.open("alone/report.html")
	roundsAlike := false
	for problem, rows := range slices.Collect(slices.Chunk(r.summary("out"), 9))[:4] {
		table := fmt.Sprintf("#ranking-%d", problem+1)
		for heading, measure := range map[string]string{"Gini": "gini", "regret": "regret", "of bound": "mean_reward"} {
			column := 1 + slices.Index(r.texts(table+" th"), heading)
			r.click(fmt.Sprintf("%s th:nth-child(%d)", table, column))
			slices.SortFunc(rows, func(a, b row) int { return cmp.Compare(a.number(measure), b.number(measure)) })
			var want []string
			for _, row := range rows {
				want = append(want, row["policy"])
			}
			r.expect(fmt.Sprintf(`texts("%s td.policy")`, table), want)
			cells := r.texts(fmt.Sprintf("%s td:nth-child(%d)", table, column))
			roundsAlike = roundsAlike || len(slices.Compact(cells)) < len(rows)
		}
	}
	if !roundsAlike {
		r.Error("no two cells read alike, so sorting by their text would pass too")
	}
	r.contains(strings.Join(r.texts("section p"), " "), "Ties can skip a rank", "all 36 pairs of the 9 rows")
}

func (r reader) readsTheOverview() {
	r.open("alone/report.html")
	overall := r.rows(r.read("out/overview.csv"))
	if overall[0]["policy"] != "whittle" {
		r.Fatalf("overview.csv no longer has the best score first: %v", overall)
	}
	r.expect(`texts("#scores td:nth-child(3)").join("")`, "5555555551")
	score := fmt.Sprintf("%.1f", 100*overall[1].number("score"))
	r.contains(r.texts("#overview + p")[0], "Of the 9 policies with scores on all 5 problems",
		overall[1]["policy"]+" has the highest overall score, "+score+", but the intervals do not", "However, whittle, in another")
	r.contains(r.texts("#scores td:nth-child(2)")[0], score+" (")

	const whittlesCell = "#scores tr:last-child a"
	summary := r.summary("out")
	share := summary[len(summary)-1].number("share_of_gain")
	r.expect(`texts("`+whittlesCell+`")`, []string{fmt.Sprintf("%.1f", 100*share)})
	r.click(whittlesCell)
	r.expect(`[view(), inView("#problem-5")]`, []any{"5|5", true})
}

func (r reader) picks() {
	// Each figure either has the policy stand out, or has nothing faded and says that it lacks the policy.
	const states = `[...new Set(shown("%s").map(figure => {
		const lacks = figure.innerText.includes("does not draw")
		const own = [...figure.querySelectorAll("svg .picked")].some(e => getComputedStyle(e).strokeOpacity === "1")
		return lacks ? (opacities(figure).every(opacity => opacity === "1") ? "whole" : "faded") :
			(own && opacities(figure).includes("0.25") ? "marked" : "ignored")
	}))]`
	const sweeps = "#sweeps ~ .figures figure"
	r.open("alone/report.html#&policy=whittle")
	r.expect(fmt.Sprintf(states, "#figures-1 figure, "+sweeps), []string{"whole"})
	r.expect(fmt.Sprintf(states, "#figures-5 figure"), []string{"marked"})

	r.open("alone/report.html#&policy=ducb+(xi=0.1,+discount=0.99)")
	r.expect(`shown("`+sweeps+`").length`, 5*3) // against each of two options, and a heat map
	r.expect(fmt.Sprintf(states, "figure"), []string{"marked"})
}

func (r reader) usesTheKeyboard() {
	r.open("alone/report.html")
	r.do(chromedp.Focus("#problem"), chromedp.KeyEvent(kb.ArrowDown), chromedp.KeyEvent(kb.ArrowDown))
	r.expect(`[view(), document.activeElement.id]`, []string{"2|2", "problem"})

	r.do(chromedp.Focus("#ranking-2 th:last-child button"), chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(kb.Enter))
	leader := r.texts("#ranking-2 td.policy")[0]
	r.expect(`[view(), document.activeElement.textContent, document.activeElement.ariaPressed]`,
		[]string{"2|2|" + leader, leader, "true"})
}

func (r reader) usesAPhone() {
	r.do(chromedp.EmulateViewport(390, 800))
	r.open("alone/report.html#overview")
	r.expect(`document.documentElement.scrollWidth <= innerWidth`, true)
	r.expect(`const pane = one("#scores").parentNode
		pane.scrollLeft = 1000;
		[pane.scrollLeft > 100, box("#scores td.policy").left >= 0]`, []bool{true, true})

	// The text of each problem, up to the end of its budget, fits the menu beside its arrow.
	r.expect(`const pen = document.createElement("canvas").getContext("2d")
		pen.font = getComputedStyle(one("#problem")).font
		texts("#problem option").map(text => text.match(/.*budget \d+/)?.[0]).filter(Boolean)
			.map(text => pen.measureText(text).width < box("#problem").width - 24)`, []bool{true, true, true, true})
}

func (r reader) prints() {
	const printableWidth = 718 // pixels of A4, within margins of 1 cm
	const tooWide = `shown("table").filter(table => table.getBoundingClientRect().right > innerWidth + 1).length`
	useMedia := func(media string) {
		_, err := chromedp.Call(r.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: media})
		r.must(err)
	}
	r.do(chromedp.EmulateViewport(printableWidth, 1000))
	r.open("alone/report.html")
	r.expect(`shown("details").forEach(details => details.open = true);`+tooWide+" >= 5", true)
	useMedia("print")
	defer useMedia("")
	r.expect(tooWide, 0)
	r.expect(`shown("td, th").some(cell => cell.scrollWidth > cell.clientWidth + 1)`, false)
	// No word of a heading is broken, and no number is parted from its interval.
	r.expect(`shown("th, td:not(.name)").filter(cell => {
		const text = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT).nextNode()
		const wholes = text?.data.matchAll(cell.matches("th") ? /\w+/g : /.+/g) ?? []
		return [...wholes].some(whole => {
			const range = new Range()
			range.setStart(text, whole.index)
			range.setEnd(text, whole.index + whole[0].length)
			return range.getClientRects().length > 1
		})
	}).map(cell => cell.textContent)`, []string{})
	r.expect(`shown("td").every(cell => parseFloat(getComputedStyle(cell).fontSize) >= 7)`, true)
}

func (r reader) hasNoScripts() {
	const content = `[shown("table").length, shown("figure svg").length, shown("tr").length]`
	r.open("alone/report.html")
	whole := evaluate[[]int](r, content)
	r.expect(`[...document.fonts].some(font => font.status === "loaded")`, true)

	disabled := emulation.SetScriptExecutionDisabledParams{Value: true}
	_, err := chromedp.Call(r.ctx, emulation.SetScriptExecutionDisabled, disabled)
	r.must(err)
	r.open("alone/report.html#problem-3")
	r.expect(content, whole)
	r.expect(`[shown("select, button").length, inView("#problem-3")]`, []any{0, true})
	r.expect(`shown("figure a[href]").length`, 0)
	_, csv := r.save(`#problem-3 [download$=".csv"]`)
	r.contains(csv, "bernoulli,2,random,")
}
