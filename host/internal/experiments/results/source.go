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

// realPath returns an absolute path without symbolic links, in which ".." means what it seems to.
func realPath(path string) (string, error) {
	path, err := filepath.EvalSymlinks(path)
	if err != nil || filepath.IsAbs(path) {
		return path, err
	}
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	here, err = filepath.EvalSymlinks(here)
	return filepath.Join(here, path), err
}

// relative gives the source's folder from this one, where it can, so that the two can be moved together.
func (f *Folder) relative(s Source) Source {
	own, ownErr := realPath(f.Dir)
	other, otherErr := realPath(s.Dir)
	if ownErr != nil || otherErr != nil {
		return s
	}
	s.Dir = other
	if relative, err := filepath.Rel(own, other); err == nil {
		s.Dir = relative
	}
	return s
}

// Source returns it with an absolute folder.
func (f *Folder) Source() (*Source, error) {
	data, err := f.read(sourceName)
	if err != nil {
		return nil, err
	}
	s := &Source{}
	if err := json.Unmarshal(data, s); err != nil {
		return nil, err
	}
	if filepath.IsAbs(s.Dir) {
		return s, nil
	}
	own, err := realPath(f.Dir)
	if err != nil {
		return nil, err
	}
	s.Dir = filepath.Join(own, s.Dir)
	return s, nil
}
