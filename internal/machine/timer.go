package machine

import (
	"context"
	"sync"
	"time"
)

// Timer calls a function once its limit is spent.
//
// A Timer stands still while the process is stopped, as by Ctrl-Z or by a scheduler that suspends its job.
// No clock tells of a stop, so a Timer waits in short steps, and takes a step that lasted far too long for a stop.
type Timer struct {
	expire func()

	mu           sync.Mutex
	timer        *time.Timer
	running      bool
	limit, spent time.Duration
	counted      time.Time // up to when
}

// AfterFunc starts a timer that calls expire in a goroutine of its own.
func AfterFunc(limit time.Duration, expire func()) *Timer {
	t := &Timer{expire: expire}
	t.timer = time.AfterFunc(time.Hour, t.tick) // Reset gives it its real time
	t.Reset(limit)
	return t
}

// WithTimeout returns a context that ends with the cause once the limit is spent.
func WithTimeout(parent context.Context, limit time.Duration, cause error) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(parent)
	t := AfterFunc(limit, func() { cancel(cause) })
	return ctx, func() {
		t.Stop()
		cancel(nil)
	}
}

// Reset starts the timer again.
func (t *Timer) Reset(limit time.Duration) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.running = true
	t.limit = limit
	t.spent = 0
	t.counted = time.Now()
	t.timer.Reset(t.step())
}

// Stop returns the time spent, and whether the timer was stopped before it expired.
func (t *Timer) Stop() (spent time.Duration, inTime bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.running {
		return t.spent, false
	}
	t.running = false
	t.timer.Stop()
	t.count()
	return t.spent, true
}

const (
	// stepsPerLimit makes a stop cost at most a tenth of the limit: two steps.
	stepsPerLimit = 20
	shortestStep  = time.Millisecond // about what the system's timers resolve
	longestStep   = 250 * time.Millisecond
)

func (t *Timer) step() time.Duration {
	return min(max(t.limit/stepsPerLimit, shortestStep), longestStep)
}

// count adds the time since the last count. More than two steps of it are taken for a stop.
func (t *Timer) count() {
	now := time.Now()
	t.spent += min(now.Sub(t.counted), 2*t.step())
	t.counted = now
}

func (t *Timer) tick() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.running {
		return
	}
	t.count()
	if t.spent < t.limit {
		t.timer.Reset(min(t.step(), t.limit-t.spent))
		return
	}
	t.running = false
	go t.expire()
}
