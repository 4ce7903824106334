// Package machine knows what the machine offers the host: cores, memory and running time.
// Nothing else in the host reads or sets GOMAXPROCS.
package machine

import (
	"runtime"
	"sync"
)

// cores counts the cores once. It ignores the environment variable GOMAXPROCS, which is meant for the plugins.
var cores = sync.OnceValue(func() int {
	runtime.SetDefaultGOMAXPROCS()
	return runtime.GOMAXPROCS(0)
})

// Cores returns how many cores this process may use, by its affinity and its cgroup.
func Cores() int { return cores() }

// UseCores gives the host a thread for each core, up to most, and returns the number of threads.
func UseCores(most int) int {
	threads := min(most, Cores())
	runtime.GOMAXPROCS(threads)
	return threads
}

// Batches keeps one thread of the host for each batch at work. A spare thread would be woken
// for every message, which doubles the cost of a round trip.
type Batches struct {
	mu   sync.Mutex
	busy int
}

// Add counts batches that start, or with a negative number end.
func (b *Batches) Add(batches int) {
	Cores() // counts the cores before GOMAXPROCS first changes
	b.mu.Lock()
	defer b.mu.Unlock()
	b.busy += batches
	runtime.GOMAXPROCS(max(1, b.busy))
}
