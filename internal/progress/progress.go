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
	total   int
	mu      sync.Mutex
	bar     *progressbar.ProgressBar // nil unless on a terminal
	printed int                      // elsewhere: the last percentage printed
	stop    chan struct{}
	drawing sync.WaitGroup
}

const (
	barWidth     = 30
	barInterval  = 100 * time.Millisecond
	lineInterval = time.Second
	lineStep     = 10 // percent, so that a job's log gets at most ten lines
)

// Start begins a job of some units.
func (m *Meter) Start(total int) {
	m.total = total
	m.printed = 0
	m.stop = make(chan struct{})
	if total == 0 {
		return
	}
	interval := lineInterval
	if term.IsTerminal(int(os.Stderr.Fd())) {
		interval = barInterval
		m.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetDescription(m.Label),
			progressbar.OptionSetWidth(barWidth),
			progressbar.OptionSetRenderBlankState(true))
	}
	m.drawing.Go(func() { m.drawUntilStopped(interval) })
}

func (m *Meter) drawUntilStopped(interval time.Duration) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			m.draw()
		case <-m.stop:
			m.draw()
			return
		}
	}
}

func (m *Meter) draw() {
	m.mu.Lock()
	defer m.mu.Unlock()
	done := min(int(m.done.Load()), m.total)
	if m.bar != nil {
		_ = m.bar.Set(done)
		return
	}
	percent := 100 * done / m.total
	if percent/lineStep > m.printed/lineStep {
		m.printed = percent
		fmt.Fprintf(os.Stderr, "%s %d%%\n", m.Label, percent)
	}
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
