package report

import "sync"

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
