// Package progress shows how far a long job is: as a bar on a terminal, and
// elsewhere as a line now and then.
package progress

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// Meter writes to standard error. Its methods are safe for concurrent use,
// between Start and Finish.
type Meter struct {
	Label string

	done    atomic.Int64
	mu      sync.Mutex
	bar     *progressbar.ProgressBar // nil unless on a terminal
	stop    chan struct{}
	drawing sync.WaitGroup
}

// Start begins a job of some units.
func (m *Meter) Start(total int) {
	m.stop = make(chan struct{})
	if total == 0 {
		return
	}
	every := time.Second
	if term.IsTerminal(int(os.Stderr.Fd())) {
		every = 100 * time.Millisecond
		m.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(m.Label),
			progressbar.OptionSetWidth(30), progressbar.OptionSetRenderBlankState(true))
	}
	m.drawing.Go(func() {
		ticker := time.NewTicker(every)
		defer ticker.Stop()
		for shown, last := 0, false; !last; {
			select {
			case <-ticker.C:
			case <-m.stop:
				last = true
			}
			done := min(int(m.done.Load()), total)
			m.mu.Lock()
			if percent := 100 * done / total; m.bar != nil {
				_ = m.bar.Set(done)
			} else if percent/10 > shown/10 {
				shown = percent
				fmt.Fprintf(os.Stderr, "%s %d%%\n", m.Label, percent)
			}
			m.mu.Unlock()
		}
	})
}

// Add counts units as done, or takes them back.
func (m *Meter) Add(units int) { m.done.Add(int64(units)) }

// Say prints a message without tearing the bar.
func (m *Meter) Say(format string, args ...any) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.bar != nil {
		_ = m.bar.Clear()
	}
	fmt.Fprintf(os.Stderr, format+"\n", args...)
}

// Finish ends the job.
func (m *Meter) Finish() {
	close(m.stop)
	m.drawing.Wait()
	if m.bar != nil {
		m.bar = nil
		fmt.Fprintln(os.Stderr)
	}
}
