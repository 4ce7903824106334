// Package cores owns the host's number of threads. Nothing else in the host
// reads or sets GOMAXPROCS.
package cores

import (
	"runtime"
	"sync"
)

// available ignores the variable GOMAXPROCS, which is the plugins' to follow.
var available = sync.OnceValue(func() int {
	runtime.SetDefaultGOMAXPROCS()
	return runtime.GOMAXPROCS(0)
})

// Available returns how many cores this process may use, by its affinity and its cgroup.
func Available() int { return available() }

// Use gives the host up to so many threads for work of its own, and returns how many.
func Use(most int) int {
	threads := min(most, Available())
	runtime.GOMAXPROCS(threads)
	return threads
}

// Batches keeps one thread for each batch at work. A spare one would be woken
// for every message, which doubles the cost of a round trip.
type Batches struct {
	mu   sync.Mutex
	busy int
}

// Add counts batches that start, or with a negative number end.
func (b *Batches) Add(batches int) {
	Available() // before the first change hides it
	b.mu.Lock()
	defer b.mu.Unlock()
	b.busy += batches
	runtime.GOMAXPROCS(max(1, b.busy))
}
