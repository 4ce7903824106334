//go:build unix && long

package e2e

import (
	"context"
	"os"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// overheard is what a browser did that a self-contained page should not make it do, but for loading the page.
type overheard struct {
	mu         sync.Mutex
	requests   []string
	complaints []any
}

func (o *overheard) listen(event any) {
	o.mu.Lock()
	defer o.mu.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		if !strings.HasPrefix(e.Request.URL, "data:") {
			o.requests = append(o.requests, e.Request.URL)
		}
	case *log.EventEntryAdded:
		o.complaints = append(o.complaints, e.Entry.Text)
	case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown:
		o.complaints = append(o.complaints, e)
	}
}

func (o *overheard) soFar() (requests []string, complaints []any) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.requests, o.complaints
}

// offlineBrowser starts a Chromium that can resolve no host, for the length of the test.
func offlineBrowser(t *testing.T, heard *overheard) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath("chromium"),
		chromedp.DisableGPU,
		chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	)
	ctx, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopBrowser)
	ctx, closeTab := chromedp.NewContext(ctx, chromedp.WithListener(heard.listen))
	t.Cleanup(closeTab)
	return ctx
}

// shownPage is what measurePage returns.
type shownPage struct {
	Text           string
	Width, Figures int
}

const measurePage = `({
	Text: document.body.innerText,
	Width: document.documentElement.scrollWidth,
	Figures: [...document.querySelectorAll("figure svg")].filter(svg => svg.getBoundingClientRect().height > 100).length,
})`

func TestLongTheReportOpensOfflineWithoutErrors(t *testing.T) {
	const phoneWidth, phoneHeight = 360, 740
	s := newSpace(t)
	need(t, "chromium")
	s.runAwkwardNames()
	s.write("alone/report.html", s.read("deep/out/report.html"))

	heard := &overheard{}
	ctx := offlineBrowser(t, heard)
	s.must(chromedp.Do(ctx,
		chromedp.EmulateViewport(phoneWidth, phoneHeight),
		chromedp.Navigate("file://"+s.path("alone/report.html")),
	))
	page, err := chromedp.Run(ctx, chromedp.Evaluate[shownPage](measurePage))
	s.must(err)
	s.contains(page.Text, awkward...)
	if page.Width > phoneWidth || page.Figures != 7 {
		t.Errorf("a width of %d on a phone, and %d figures", page.Width, page.Figures)
	}
	if requests, complaints := heard.soFar(); len(requests) != 1 || complaints != nil {
		t.Errorf("requests %v, complaints %v", requests, complaints)
	}

	// The same listener must hear a page that does complain.
	s.write("broken.html", `<img src="missing.png">`)
	s.must(chromedp.Do(ctx, chromedp.Navigate("file://"+s.path("broken.html"))))
	s.await("the missing picture is heard of", func() bool {
		requests, complaints := heard.soFar()
		return len(requests) == 3 && complaints != nil
	})
}

// readerState is what measureState returns.
type readerState struct {
	Tables   int      // the rankings in view
	Policies []string // in the first of them
	// Of the figures in view that draw policies, how many there are, and in how many one stands out.
	Figures, Marked int
	Controls, Font  bool
}

const measureState = `(() => {
	const shown = selector => [...document.querySelectorAll(selector)].filter(e => e.checkVisibility())
	const opacities = figure => [...figure.querySelectorAll("[data-policy]")].map(e => getComputedStyle(e).opacity)
	const figures = shown("figure").map(figure => new Set(opacities(figure)).size).filter(kinds => kinds > 0)
	const tables = shown("[id^=problem-] > div > table")
	return {
		Tables: tables.length,
		Policies: [...tables[0].querySelectorAll("td.policy")].map(cell => cell.textContent),
		Figures: figures.length,
		Marked: figures.filter(kinds => kinds > 1).length,
		Controls: shown("select, button").length > 0,
		Font: [...document.fonts].some(font => font.status === "loaded"),
	}
})()`

func TestLongAReaderGoesToAProblemSortsItAndPicksOutAPolicy(t *testing.T) {
	s := newSpace(t)
	need(t, "chromium")
	s.run(0, "out", strings.Replace(small("none, random, round-robin"), "budget: 3", "budget: [2, 4]", 1))
	heard := &overheard{}
	ctx := offlineBrowser(t, heard)
	open := chromedp.Navigate("file://" + s.path("out/report.html"))
	expect := func(step string, want readerState) {
		var got readerState
		defer func() {
			if t.Failed() {
				t.Logf("%s: %+v, want %+v", step, got, want)
			}
		}()
		s.await(step, func() bool {
			var err error
			got, err = chromedp.Run(ctx, chromedp.Evaluate[readerState](measureState))
			return err == nil && reflect.DeepEqual(got, want)
		})
	}

	const overview, overBudgets, ofProblem = 1, 2, 5 // figures
	whole := readerState{
		Tables:   2,
		Policies: []string{"round-robin", "random", "none"},
		Figures:  overview + overBudgets + 2*ofProblem,
		Controls: true,
		Font:     true,
	}
	s.must(chromedp.Do(ctx, open))
	expect("the page opens", whole)

	want := whole
	want.Tables = 1
	want.Figures -= ofProblem
	s.must(chromedp.Do(ctx, chromedp.Click(`a[href="#problem-2"]`)))
	expect("one problem is left", want)

	want.Policies = []string{"none", "random", "round-robin"}
	s.must(chromedp.Do(ctx, chromedp.Click(`#problem-2 th:nth-child(3) button`)))
	expect("its table is sorted by reward", want)

	want.Marked = want.Figures
	s.must(chromedp.Do(ctx, chromedp.Click(`#problem-2 tr:last-child td.policy`)))
	expect("a policy stands out", want)
	if _, complaints := heard.soFar(); complaints != nil {
		t.Errorf("complaints: %v", complaints)
	}

	noScripts := chromedp.Func(func(ctx context.Context, target *chromedp.Target) error {
		disabled := emulation.SetScriptExecutionDisabledParams{Value: true}
		_, err := cdp.Call(ctx, target, emulation.SetScriptExecutionDisabled, disabled)
		return err
	})
	whole.Controls = false
	s.must(chromedp.Do(ctx, noScripts, open))
	expect("the page is whole without scripts", whole)
}
