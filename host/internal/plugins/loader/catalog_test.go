//go:build unix

package loader

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func folderWith(t *testing.T, programs ...string) string {
	dir := t.TempDir()
	for _, name := range programs {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestWhereAPolicyIsFound(t *testing.T) {
	own := folderWith(t, "mine", "cobrah-policy-both")
	onPath := folderWith(t, "cobrah-policy-both", "cobrah-policy-far", "ls")
	t.Chdir(folderWith(t, "cobrah-policy-here"))
	t.Setenv("COBRAH_PLUGIN_PATH", own)
	t.Setenv("PATH", ".:"+onPath)
	for name, want := range map[string]string{
		"mine":    own + "/mine",
		"both":    own + "/cobrah-policy-both",
		"far":     onPath + "/cobrah-policy-far",
		"ls":      "",
		"here":    "",
		"../mine": "",
	} {
		if got := Installed(PolicyRole, name); got != want {
			t.Errorf("%s is at %q, want %q", name, got, want)
		}
	}
	if got := Names(PolicyRole); !slices.Equal(got, []string{"both", "far"}) {
		t.Errorf("the policies are %v", got)
	}
	if got := Names(EnvironmentRole); len(got) != len(bundledPlugins) {
		t.Errorf("the environments are %v", got)
	}
}
