//go:build unix

package loader

import (
	"os"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/plugins/spec"
)

func addBundle(t *testing.T, dir, script string) {
	if err := os.WriteFile(dir+"/"+bundleName, []byte("#!/bin/sh\n"+script), 0o777); err != nil {
		t.Fatal(err)
	}
}

func TestABundleHasItsFoldersPlaceInTheSearch(t *testing.T) {
	earlier := folderWith(t, "cobrah-policy-early")
	shipped := folderWith(t, "cobrah-policy-beside")
	later := folderWith(t, "cobrah-policy-late", "cobrah-policy-other")
	addBundle(t, shipped, "echo early beside late linked")
	if err := os.Symlink(bundleName, shipped+"/cobrah-policy-linked"); err != nil {
		t.Fatal(err)
	}
	t.Setenv("COBRAH_PLUGIN_PATH", earlier)
	t.Setenv("PATH", shipped+":"+later)

	for name, want := range map[string][]string{
		"early":  {earlier + "/cobrah-policy-early"},
		"beside": {shipped + "/cobrah-policy-beside"},
		"late":   {shipped + "/cobrah-policies", "late"},
		"linked": {shipped + "/cobrah-policies", "linked"},
		"other":  {later + "/cobrah-policy-other"},
	} {
		plugin, err := Find(nil, PolicyRole, spec.Entry{Use: name}, 0)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(plugin.target.Command, want) {
			t.Errorf("%s is started by %q, want %q", name, plugin.target.Command, want)
		}
	}
	if got := Names(PolicyRole); !slices.Equal(got, []string{"beside", "early", "late", "linked", "other"}) {
		t.Errorf("the policies are %v", got)
	}
	if got := Installed(EnvironmentRole, "late"); got != "" {
		t.Errorf("the environment late is at %s", got)
	}
}

func TestABrokenBundleIsNamed(t *testing.T) {
	dir := t.TempDir()
	addBundle(t, dir, "echo cucb; exit 3")
	t.Setenv("PATH", dir)
	_, err := Find(nil, PolicyRole, spec.Entry{Use: "cucb"}, 0)
	if err == nil || !strings.Contains(err.Error(), "cobrah-policies would not list its policies (exit status 3)") {
		t.Errorf("the error is %v", err)
	}
}
