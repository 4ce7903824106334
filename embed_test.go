package cobrah

import (
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"
)

// Editing a test must not change the host, whose build keys saved runs.
func TestEverySourceIsEmbeddedAndNoTest(t *testing.T) {
	folders := map[string]bool{}
	err := fs.WalkDir(Files(), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			folders[path.Dir(name)] = true
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	delete(folders, ".")
	for folder := range folders {
		entries, err := os.ReadDir(folder)
		if err != nil {
			t.Fatal(err)
		}
		for _, entry := range entries {
			name := path.Join(folder, entry.Name())
			_, err := fs.Stat(Files(), name)
			switch extension := path.Ext(name); {
			case strings.Contains(name, "_test.") || strings.Contains(name, ".test."):
				if err == nil {
					t.Errorf("the test %s is embedded", name)
				}
			case extension == ".go" || extension == ".py" || extension == ".js" || extension == ".yaml":
				if err != nil {
					t.Errorf("%s is not embedded; run .ci/list-embedded", name)
				}
			}
		}
	}
}
