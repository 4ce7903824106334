//go:build unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"sync"
	"testing"
)

// tools is what some tests need beyond Go and make.
var tools = map[string]struct {
	what    string
	present func() bool
}{
	"python":    {"Python with grpcio and protobuf", func() bool { return interpreter() != "" }},
	"node":      {"Node, and `npm install` in sdk/node", works(`node "$0/sdk/node/lib/index.js"`)},
	"pandas":    {"Python with grpcio, NumPy and pandas", imports("numpy, pandas")},
	"jupyter":   {"Python with grpcio, pandas, nbclient and ipykernel", imports("pandas, nbclient, ipykernel")},
	"gymnasium": {"Python with grpcio and Gymnasium", func() bool { return withGymnasium() != "" }},
	"r":         {"Rscript, with the package jsonlite", works("Rscript -e 'library(jsonlite)'")},
	"chromium":  {"chromium on PATH", works("chromium --version")},
	"strace":    {"strace, and the right to use it", works("strace -o /dev/null true")},
	"c++": {
		"g++, and the library nlohmann/json",
		works("echo '#include <nlohmann/json.hpp>' | g++ -E -x c++ -"),
	},
	"slurm": {
		"root, and Slurm's and munge's daemons",
		works(`test "$(id -u)" = 0 && for p in slurmctld slurmd munged; do command -v $p || exit; done`),
	},
	"tmpfs": {
		"the right to mount a tmpfs in a namespace of its own",
		works("unshare -rm mount -t tmpfs tmpfs /tmp"),
	},
	"history": {
		"git, and a clone with its history",
		works(`git -C "$0" cat-file -e "$(head -n 1 "$0/.ci/releases")"`),
	},
}

// works tries a line of shell, once, with the repository as $0.
func works(line string) func() bool {
	return sync.OnceValue(func() bool { return exec.Command("sh", "-c", line, root).Run() == nil })
}

func imports(modules string) func() bool {
	return sync.OnceValue(func() bool { return exec.Command(interpreter(), "-c", "import "+modules).Run() == nil })
}

// interpreter is a Python that has grpcio, or "".
var interpreter = sync.OnceValue(func() string {
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import grpc, google.protobuf").Run() == nil {
			// Most tests forbid Python to write bytecode, so each plugin would compile the SDK anew as it starts.
			_ = exec.Command(python, "-m", "compileall", "-q", root+"/sdk/python/cobrah").Run()
			return python
		}
	}
	return ""
})

// withGymnasium is a Python that also has Gymnasium, or "". The first is that of .ci/install.
var withGymnasium = sync.OnceValue(func() string {
	for _, python := range []string{root + "/.tools/gymnasium/bin/python", interpreter()} {
		if exec.Command(python, "-c", "import gymnasium").Run() == nil {
			return python
		}
	}
	return ""
})

// missed holds the names of the tools that have been said to be missing.
var missed sync.Map

// has reports whether a tool is present, and says once that it is not. Under COBRAH_NO_SKIP a missing tool is an error.
func has(tool string) (bool, error) {
	t, known := tools[tool]
	switch {
	case !known:
		return false, fmt.Errorf("there is no tool %q", tool)
	case t.present():
		return true, nil
	case os.Getenv("COBRAH_NO_SKIP") != "":
		return false, fmt.Errorf("needs %s", t.what)
	}
	if _, said := missed.LoadOrStore(tool, true); !said {
		fmt.Printf("SKIP every test that needs %s\n", t.what)
	}
	return false, nil
}

func need(t *testing.T, tool string) {
	t.Helper()
	present, err := has(tool)
	if err != nil {
		t.Fatal(err)
	}
	if !present {
		t.SkipNow()
	}
}

func python(t *testing.T) string {
	need(t, "python")
	return interpreter()
}

func node(t *testing.T) string {
	need(t, "node")
	return "node"
}

func rscript(t *testing.T) string {
	need(t, "r")
	return "Rscript"
}
