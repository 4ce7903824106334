//go:build unix

package e2e

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestScripts runs the files in testdata/script: commands, what they must print, and their input.
//
// Beside testscript's own words, `exits STATUS COMMAND...` runs a command that must end with that
// status, and `[!TOOL] skip` asks for one of the tools. $ROOT is the repository, $BIN holds the
// binaries, and $PYTHON has the SDK.
func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script", RequireExplicitExec: true, RequireUniqueNames: true, Condition: has,
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, "ROOT="+root, "BIN="+bin, "GORACE="+os.Getenv("GORACE"), "HOME="+os.Getenv("HOME"),
				"PYTHON="+interpreter(), "PYTHONPATH="+filepath.Join(root, "sdk/python"), "PYTHONDONTWRITEBYTECODE=1")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": func(ts *testscript.TestScript, negated bool, args []string) {
			err, status := ts.Exec(args[1], args[2:]...), 0
			if exit, ok := errors.AsType[*exec.ExitError](err); ok {
				status, err = exit.ExitCode(), nil
			}
			ts.Check(err)
			if negated || strconv.Itoa(status) != args[0] {
				ts.Fatalf("the status is %d", status)
			}
		}},
	})
}
