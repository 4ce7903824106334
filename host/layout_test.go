package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// folders may import only those in their row, and their own packages.
var folders = map[string]string{
	"internal":                  "proto",
	"proto":                     "",
	"markov":                    "",
	"rogue":                     "internal",
	"sdk":                       "internal proto rogue",
	"plugins":                   "markov rogue sdk",
	"environments":              "internal markov rogue sdk",
	"host/internal/plugins":     "internal proto sdk environments",
	"host/internal/experiments": "internal proto sdk host/internal/plugins",
	"host/internal/reporting":   "internal host/internal/experiments",
	"host/internal/cohort":      "internal markov proto host/internal/plugins",
	"host/internal/authoring":   "internal proto sdk host/internal/plugins host/internal/experiments",
}

func folderOf(path string) string {
	for folder := range folders {
		if strings.HasPrefix(path+"/", "cobrah/"+folder+"/") {
			return folder
		}
	}
	return ""
}

func TestImportsRunOneWay(t *testing.T) {
	listed, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "cobrah/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	found := map[string]bool{"": true}
	for line := range strings.Lines(string(listed)) {
		paths := strings.Fields(line)
		from := folderOf(paths[0])
		found[from] = true
		for _, path := range paths[1:] {
			if to := folderOf(path); from != "" && to != from && strings.HasPrefix(path, "cobrah/") && !slices.Contains(strings.Fields(folders[from]), to) {
				t.Errorf("%s imports %s", paths[0], path)
			}
		}
	}
	if len(found) != len(folders)+1 {
		t.Errorf("only these folders exist: %v", found)
	}
}
