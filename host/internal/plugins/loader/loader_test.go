//go:build unix

package loader

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
)

func TestWhatCannotBeRunGetsItsRemedy(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", "") // where a Python would run a.py
	for _, name := range []string{"a.py", "binary", "project/a.py", "project/plugin"} {
		path := filepath.Join(dir, name)
		_ = os.MkdirAll(filepath.Dir(path), 0o777)
		if err := os.WriteFile(path, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for program, want := range map[string]string{
		"./a.py":       `as in "python3 ./a.py"`,
		"project/a.py": "Give project/plugin, which starts it",
		"binary":       "write ./binary",
		"./binary":     "chmod +x",
		"./absent":     "no such file",
	} {
		_, err := Find(nil, PolicyRole, spec.Entry{Dir: dir, Command: []string{program}}, 0)
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", program, err, want)
		}
	}
}

func TestAPythonFileGetsAnInterpreterUnlessItStartsItself(t *testing.T) {
	onPath := folderWith(t, "python3")
	t.Setenv("PATH", onPath)
	dir := folderWith(t, "own.py")
	for name, mode := range map[string]os.FileMode{"plain.py": 0o666, "executable.py": 0o777} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("import cobrah\n"), mode); err != nil {
			t.Fatal(err)
		}
	}
	for script, want := range map[string][]string{
		"plain.py":        {onPath + "/python3", dir + "/plain.py", "-x"},
		"./executable.py": {onPath + "/python3", dir + "/executable.py", "-x"},
		"./own.py":        {dir + "/own.py", "-x"},
	} {
		plugin, err := Find(nil, PolicyRole, spec.Entry{Dir: dir, Command: []string{script, "-x"}}, 0)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(plugin.target.Command, want) {
			t.Errorf("%s is started by %q, want %q", script, plugin.target.Command, want)
		}
	}
}

func TestABundledEnvironmentIsNoPolicy(t *testing.T) {
	entry := spec.Entry{Use: "bernoulli"}
	if plugin, err := Find(nil, EnvironmentRole, entry, 0); err != nil || !plugin.Ours() {
		t.Errorf("as an environment: %v", err)
	}
	if _, err := Find(nil, PolicyRole, entry, 0); !fault.IsInput(err) {
		t.Errorf("as a policy: %v", err)
	}
}
