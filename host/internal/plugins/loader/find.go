package loader

import (
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"cobrah/host/internal/plugins/catalog"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
)

// Find locates the plugin of an entry. The kind is catalog.Policy or catalog.Environment,
// and the timeout limits each round.
func Find(launcher *launch.Launcher, kind string, entry spec.Entry, timeout time.Duration) (*Plugin, error) {
	p := &Plugin{Entry: entry, launcher: launcher, timeout: timeout, target: launch.Target{Dir: entry.Dir}}
	if entry.Attach != "" {
		p.target.Attach = entry.Path(entry.Attach)
		p.timeout = session.Forever
		return p, nil
	}
	if entry.Command != nil {
		program, err := catalog.Program(entry.Command[0], entry.Dir)
		if err != nil {
			return nil, cannotRun(entry, err)
		}
		p.target.Command = append([]string{program}, entry.Command[1:]...)
		return p, nil
	}
	if environment, ok := catalog.Bundled()[entry.Use]; ok && kind == catalog.Environment {
		p.bundled = environment.InProcess()
		return p, nil
	}
	program := catalog.Installed(kind, entry.Use)
	if program == "" {
		return nil, entry.Place.Errorf("%s", fault.Unknown(kind, entry.Use, catalog.Names(kind)))
	}
	p.target.Command = []string{program}
	return p, nil
}

func cannotRun(entry spec.Entry, err error) error {
	lookup, ok := errors.AsType[*exec.Error](err)
	if !ok {
		return err
	}
	file := entry.Command[0]
	if !entry.HasFile(file) {
		return entry.Place.Errorf("cannot run %s: %w", file, lookup.Err)
	}
	return entry.Place.Errorf("cannot run %s: %w; %s", file, lookup.Err, howToRun(entry, err))
}

// interpreters has one for each extension of a script.
var interpreters = map[string]string{
	".py":  "python3",
	".js":  "node",
	".mjs": "node",
	".r":   "cobrah bridge -- Rscript",
	".sh":  "sh",
}

// howToRun gives the remedy for a command that names a file, but cannot be run.
func howToRun(entry spec.Entry, err error) string {
	file := entry.Command[0]
	interpreter, isScript := interpreters[strings.ToLower(filepath.Ext(file))]
	wrapper := filepath.Dir(file) + "/plugin" // as in a project from `cobrah new`
	switch {
	case isScript && entry.HasFile(wrapper):
		return fmt.Sprintf("it is a script, and not a program. Give %s, which starts it", wrapper)
	case isScript:
		return fmt.Sprintf("it is a script, and not a program. "+
			"Put its interpreter before it, as in \"%s %s\", in quotes after --add or --policy", interpreter, file)
	case errors.Is(err, exec.ErrNotFound):
		return "for the file here, write ./" + filepath.Base(file)
	}
	return "put its interpreter before it, or give it a #! line and chmod +x"
}
