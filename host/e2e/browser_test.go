//go:build unix && long

package e2e

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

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
	r := reader{space: s, ctx: ctx}
	for rank, name := range r.texts("#ranking-1 td.policy") { // each name survives its way through the address
		r.click(fmt.Sprintf("#ranking-1 tr:nth-child(%d) td.policy", rank+1))
		r.expect(`texts("tr.picked td.policy, #policy :checked")`, []string{name, name})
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
