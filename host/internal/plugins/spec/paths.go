package spec

import (
	"os"
	"path/filepath"

	"cobrah/internal/fault"
)

// Path returns the path of a file that the entry names.
func (e Entry) Path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(e.Dir, name)
}

// HasFile reports whether a name of the entry's is that of a plain file.
func (e Entry) HasFile(name string) bool {
	info, err := os.Stat(e.Path(name))
	return err == nil && info.Mode().IsRegular()
}

// ExistingFile is Path for a file that must be there. The place is where the user named it.
func (e Entry) ExistingFile(name string, place fault.Place) (string, error) {
	if !e.HasFile(name) {
		return "", place.Errorf("there is no file %s", e.Path(name))
	}
	return e.Path(name), nil
}
