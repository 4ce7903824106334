package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// mayImport gives each folder the others that it may import. "." is the root package, with the embedded files.
var mayImport = map[string]string{
	"internal":                  "proto",
	"internal/formats":          "internal",
	"internal/oracle":           "markov",
	"proto":                     "",
	"markov":                    "internal",
	"rogue":                     "internal",
	"sdk":                       "internal proto rogue",
	"plugins/adaptive":          "internal plugins sdk", // it asks how much memory is free
	"plugins":                   "markov rogue sdk",
	"environments":              "internal internal/formats internal/oracle markov rogue sdk",
	"host/internal/plugins":     "internal internal/oracle markov proto sdk environments",
	"host/internal/experiments": ". internal proto sdk host/internal/plugins",
	"host/internal/reporting":   "internal host/internal/experiments",
	"host/internal/cohort":      "internal internal/formats markov proto host/internal/plugins",
	"host/internal/authoring":   ". internal proto sdk host/internal/plugins host/internal/experiments",
}

// folderOf returns the innermost of the folders above that holds a package, or "." if none does.
func folderOf(dir string) string {
	for dir != "." {
		if _, listed := mayImport[dir]; listed {
			break
		}
		dir = path.Dir(dir)
	}
	return dir
}

// ownImports returns the packages of this module that a file imports, by their folders.
func ownImports(t *testing.T, file string) (dirs []string) {
	parsed, err := parser.ParseFile(token.NewFileSet(), file, nil, parser.ImportsOnly)
	if err != nil {
		t.Fatal(err)
	}
	for _, spec := range parsed.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value)
		if dir, own := strings.CutPrefix(imported+"/", "cobrah/"); own {
			dirs = append(dirs, path.Clean(dir))
		}
	}
	return dirs
}

// The test reads the files itself. Go's test cache does not see what a child such as `go list` reads.
func TestImportsRunOneWay(t *testing.T) {
	for folder, allowed := range mayImport {
		err := fs.WalkDir(os.DirFS(".."), folder, func(file string, entry fs.DirEntry, err error) error {
			if err != nil {
				return err
			}
			if entry.Name() == "node_modules" || folderOf(file) != folder {
				return fs.SkipDir
			}
			if path.Ext(file) != ".go" || strings.HasSuffix(file, "_test.go") {
				return nil
			}
			for _, dir := range ownImports(t, filepath.Join("..", file)) {
				target := folderOf(dir)
				unlisted := target == "." && dir != "."
				if unlisted || target != folder && !slices.Contains(strings.Fields(allowed), target) {
					t.Errorf("%s imports %s", file, dir)
				}
			}
			return nil
		})
		if err != nil {
			t.Error(err)
		}
	}
}
