//go:build unix

package files

import (
	"os"
	"path/filepath"
	"testing"

	"cobrah/internal/fault"
)

func TestReplaceFollowsALinkAndKeepsThePermissions(t *testing.T) {
	dir := t.TempDir()
	file := filepath.Join(dir, "lists", "list.csv")
	link := filepath.Join(dir, "latest.csv")
	for _, err := range []error{Write(file, []byte("old")), os.Chmod(file, 0o600), os.Symlink("lists/list.csv", link), Replace(link, []byte("new"))} {
		if err != nil {
			t.Fatal(err)
		}
	}
	content, _ := os.ReadFile(file)
	info, _ := os.Stat(file)
	beside, _ := os.ReadDir(filepath.Dir(file))
	if string(content) != "new" || info.Mode().Perm() != 0o600 || len(beside) != 1 {
		t.Errorf("the file has %q and the mode %v, among %v", content, info.Mode(), beside)
	}
}

func TestAFailedWriteLeavesNothingBehind(t *testing.T) {
	dir := t.TempDir()
	folder := filepath.Join(dir, "folder")
	if err := os.Mkdir(folder, 0o777); err != nil {
		t.Fatal(err)
	}
	err := Write(folder, []byte("data"))
	if left, _ := os.ReadDir(dir); err == nil || len(left) != 1 {
		t.Errorf("%v, leaving %v", err, left)
	}
	if _, err := Occupied(folder); !fault.IsInput(err) {
		t.Errorf("a folder is taken for a file: %v", err)
	}
}

func TestOnlyTheWholeNameMakesAFileTheSystems(t *testing.T) {
	for name, want := range map[string]string{
		".DS_Store": "", "THUMBS.DB": "", "Thumbs.db.csv": "Thumbs.db.csv", "my.keep": "my.keep",
	} {
		dir := t.TempDir()
		if err := Write(filepath.Join(dir, name), nil); err != nil {
			t.Fatal(err)
		}
		if got, err := FirstOther(dir); got != want || err != nil {
			t.Errorf("a folder with %s holds %q (%v), want %q", name, got, err, want)
		}
	}
}
