package roguefit

import (
	"context"
	"sync"

	"cobrah/internal/machine"
)

// Worker runs a fit's parallel loops, and counts them off. Once its context has ended, the fit means nothing.
type Worker struct {
	Context context.Context
	Tick    func(share float64) // of the whole fit; it is called concurrently
}

// each calls do for 0 to n−1 on all cores, which together are a share of the
// work. Once the context has ended it calls nothing.
func (w Worker) each(n int, share float64, do func(i int)) {
	var group sync.WaitGroup
	threads := machine.UseCores(machine.Cores())
	for first := range threads {
		group.Go(func() {
			for i := first; i < n && w.Context.Err() == nil; i += threads {
				do(i)
				w.Tick(share / float64(n))
			}
		})
	}
	group.Wait()
}
