//go:build unix

package loader

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
)

func TestWhatCannotBeRunGetsItsRemedy(t *testing.T) {
	dir := t.TempDir()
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

func TestABundledEnvironmentIsNoPolicy(t *testing.T) {
	entry := spec.Entry{Use: "bernoulli"}
	if plugin, err := Find(nil, EnvironmentRole, entry, 0); err != nil || !plugin.Ours() {
		t.Errorf("as an environment: %v", err)
	}
	if _, err := Find(nil, PolicyRole, entry, 0); !fault.IsInput(err) {
		t.Errorf("as a policy: %v", err)
	}
}
