//go:build unix && long

package e2e

import (
	"context"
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

func TestLongTheReportOpensOfflineWithoutErrors(t *testing.T) {
	s := newSpace(t)
	need(t, "chromium")
	s.runAwkwardNames()
	s.write("alone/report.html", s.read("deep/out/report.html"))
	address := "file://" + s.path("alone/report.html")

	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath("chromium"), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stop := chromedp.NewExecAllocator(context.Background(), options...)
	defer stop()
	var mu sync.Mutex
	var requests []string
	var complaints []any
	ctx, stop = chromedp.NewContext(ctx, chromedp.WithListener(func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if !strings.HasPrefix(e.Request.URL, "data:") {
				requests = append(requests, e.Request.URL)
			}
		case *log.EventEntryAdded:
			complaints = append(complaints, e.Entry.Text)
		case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown:
			complaints = append(complaints, e)
		}
	}))
	defer stop()
	s.must(chromedp.Do(ctx, chromedp.EmulateViewport(360, 740), chromedp.Navigate(address)))
	page, err := chromedp.Run(ctx, chromedp.Evaluate[struct {
		Text           string
		Width, Figures int
	}](`({Text: document.body.innerText, Width: document.documentElement.scrollWidth,
		Figures: [...document.querySelectorAll("figure svg")].filter(svg => svg.getBoundingClientRect().height > 100).length})`))
	s.must(err)
	s.contains(page.Text, awkward...)
	mu.Lock()
	if len(requests) != 1 || complaints != nil || page.Width > 360 || page.Figures != 7 {
		t.Errorf("requests %v, complaints %v, a width of %d on a phone, and %d figures", requests, complaints, page.Width, page.Figures)
	}
	mu.Unlock()

	// The same listener must hear a page that does complain.
	s.write("broken.html", `<img src="missing.png">`)
	s.must(chromedp.Do(ctx, chromedp.Navigate("file://"+s.path("broken.html"))))
	s.await("the missing picture is heard of", func() bool {
		mu.Lock()
		defer mu.Unlock()
		return len(requests) == 3 && complaints != nil
	})
}
