package report

import (
	"sync"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/experiments/results"
)

// pageName is the file that shows all the others.
const pageName = "report.html"

// files holds a report in memory, so that an error in making it leaves the last report whole.
type files struct {
	mu       sync.Mutex
	contents map[string][]byte // by path within the results folder
}

// add may be called from several goroutines.
func (f *files) add(name string, content []byte) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.contents == nil {
		f.contents = map[string][]byte{}
	}
	f.contents[name] = content
}

// save writes every file. The page comes last, so that all it links to is there.
func (f *files) save(folder *results.Folder, threads int) error {
	var group errgroup.Group
	group.SetLimit(threads)
	for name, content := range f.contents {
		if name != pageName {
			group.Go(func() error { return folder.Write(name, content) })
		}
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return folder.Write(pageName, f.contents[pageName])
}
