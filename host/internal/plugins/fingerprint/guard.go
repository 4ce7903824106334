package fingerprint

import (
	"fmt"
	"os"
)

// Guard keeps the results of new code or data from being stored under the old key.
// Its zero value guards nothing.
type Guard struct {
	code []stamp
	data []stamp // the files that options name
}

// Around calls read, in which a plugin reads its files. If one of them is not what was hashed,
// it returns an error that says so, and else that of read.
//
// A file that is gone passes: `go run` removes the program that it built, and a plugin that needs
// the file fails by itself. Code may be written again with the same content, as make does at any time.
// Data must not be written at all during the call, since an edit could be undone before the call ends.
func (g Guard) Around(read func() error) error {
	before := make([]os.FileInfo, len(g.data))
	for i, file := range g.data {
		before[i], _ = os.Stat(file.path)
	}

	readErr := read()

	for _, file := range g.code {
		if now, err := os.Stat(file.path); err == nil && !file.holds(now) {
			return changed(file)
		}
	}
	for i, file := range g.data {
		now, err := os.Stat(file.path)
		if err != nil && before[i] == nil {
			continue
		}
		if err != nil || before[i] == nil || !untouched(before[i], now) || !file.holds(now) {
			return changed(file)
		}
	}
	return readErr
}

func changed(file stamp) error {
	return fmt.Errorf("%s changed while the experiment ran; give the same command again to use the new one", file.path)
}
