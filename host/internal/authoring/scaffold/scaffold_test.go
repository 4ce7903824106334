package scaffold

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/internal/fault"
)

func written(t *testing.T, p Project) fileSet {
	t.Helper()
	if err := p.Write(); err != nil {
		t.Fatal(err)
	}
	if _, err := exec.LookPath(filepath.Join(p.Dir, "plugin")); err != nil {
		t.Error(err)
	}
	files, err := readTree(os.DirFS(p.Dir), ".")
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestEveryProjectHasItsOwnNameAndItsSDK(t *testing.T) {
	for _, c := range []struct{ kind, language, sdkFile string }{
		{"policy", "go", "sdk/environment.go"},
		{"policy", "python", "__init__.py"},
		{"policy", "node", "package.json"},
		{"policy", "r", "cobrah.R"},
		{"environment", "go", "go.mod"},
		{"environment", "python", "__init__.py"},
	} {
		files := written(t, Project{Kind: c.kind, Language: c.language, Dir: filepath.Join(t.TempDir(), "Fine One")})
		for _, name := range []string{"plugin", ".gitignore", "experiment.yaml", "cobrah/LICENSE", "cobrah/" + c.sdkFile} {
			if len(files[name]) == 0 {
				t.Errorf("%v lacks %s", c, name)
			}
		}
		own := ""
		for name, data := range files {
			if !strings.HasPrefix(name, "cobrah/") {
				own += name + "\n" + string(data)
			}
		}
		if !strings.Contains(own, `"fine-one"`) || strings.Contains(own, "my-"+c.kind) || strings.Contains(own, ".template") {
			t.Errorf("%v has the wrong names", c)
		}
	}
}

// An editor's schema wants the name as text, whatever the host would make of it.
func TestANameThatYAMLHasAMeaningForStaysText(t *testing.T) {
	for _, name := range []string{"null", "true", "no", "1e3", "007", "0x1f", "2026-12-25"} {
		for kind, list := range map[string]string{"policy": "policies", "environment": "environments"} {
			files := fileSet{}
			if err := (Project{Kind: kind, Language: "python"}).addTemplates(files, name); err != nil {
				t.Fatal(err)
			}
			if _, err := experiment.Parse("e.yaml", files["experiment.yaml"]); err != nil {
				t.Errorf("the %s %s: %v", kind, name, err)
			}
			var document map[string]any
			if err := yaml.Unmarshal(files["experiment.yaml"], &document); err != nil {
				t.Fatal(err)
			}
			if got := document[list].([]any)[0].(map[string]any)["name"]; got != name {
				t.Errorf("the %s %s is named %#v", kind, name, got)
			}
		}
	}
}

func TestAGoProjectAvoidsATakenNameAndTheHostsModules(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "cucb")
	files := written(t, Project{Kind: "policy", Language: "go", Dir: dir, Taken: []string{"cucb"}})
	goMod := string(files["go.mod"])
	for part, wanted := range map[string]bool{
		"module example/my-cucb-":    true,
		"replace cobrah => ./cobrah": true,
		"google.golang.org/grpc ":    true,
		"gonum.org/v1/plot":          false,
	} {
		if strings.Contains(goMod, part) != wanted {
			t.Errorf("%q in:\n%s", part, goMod)
		}
	}
}

func TestGoAcceptsAProjectNamedAfterADevice(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "aux")
	written(t, Project{Kind: "policy", Language: "go", Dir: dir})
	if out, err := exec.Command("go", "list", "-C", dir, "-m").CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
}

func TestNothingIsWrittenOverOrWithoutAnSDK(t *testing.T) {
	dir := t.TempDir()
	if err := (Project{Kind: "environment", Language: "r", Dir: dir}).Write(); !fault.IsInput(err) {
		t.Errorf("an environment in R: %v", err)
	}
	if err := os.WriteFile(filepath.Join(dir, "notes"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if err := (Project{Kind: "policy", Language: "r", Dir: dir}).Write(); !fault.IsInput(err) {
		t.Errorf("a folder in use: %v", err)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}
