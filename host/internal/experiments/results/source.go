package results

import (
	"encoding/json"
	"os"
	"path/filepath"
)

const sourceName = "source.json"

// Source is how the experiment was asked for, so that a run can be played again.
type Source struct {
	Dir        string   `json:"dir"`        // in which the command was given
	Experiment string   `json:"experiment"` // a file or a preset
	Add        []string `json:"add,omitempty"`
}

func realPath(path string) (string, error) {
	path, err := filepath.EvalSymlinks(path)
	if err == nil && !filepath.IsAbs(path) {
		var here string
		if here, err = os.Getwd(); err == nil {
			here, err = filepath.EvalSymlinks(here)
		}
		path = filepath.Join(here, path)
	}
	return path, err
}

// SetSource stores the source's folder relative to this one, so that the two can be moved together.
func (f *Folder) SetSource(s Source) error {
	own, ownErr := realPath(f.Dir)
	if other, err := realPath(s.Dir); err == nil && ownErr == nil {
		if s.Dir, err = filepath.Rel(own, other); err != nil {
			s.Dir = other
		}
	}
	return f.writeJSON(sourceName, s)
}

// Source returns it with an absolute folder.
func (f *Folder) Source() (s Source, err error) {
	data, err := os.ReadFile(f.Path(sourceName))
	if err == nil {
		err = json.Unmarshal(data, &s)
	}
	if err != nil || filepath.IsAbs(s.Dir) {
		return s, err
	}
	own, err := realPath(f.Dir)
	s.Dir = filepath.Join(own, s.Dir)
	return s, err
}
