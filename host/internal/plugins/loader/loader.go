// Package loader knows which plugins can be named: the bundled environments and the installed programs.
// It turns an entry into a plugin that can be started: as a process,
// by attaching to one, or inside the host. It also hashes all of a plugin that its
// results depend on, and notices when any of that changes.
package loader

import (
	"context"
	"debug/buildinfo"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Plugin is an entry of an experiment, found and ready to start.
type Plugin struct {
	Entry       spec.Entry
	Options     map[string]*pb.Value
	Description *pb.PolicyServiceDescribeResponse // of a policy, once it has been asked
	Interpreter string                            // what runs its code, likewise; empty if that is compiled
	Guard       Guard                             // of its files, once they have been hashed

	launcher *launch.Launcher
	timeout  time.Duration
	target   launch.Target
	bundled  wire.Environment // nil unless it runs inside the host
}

// With returns the plugin with further settings, which are not yet checked.
func (p *Plugin) With(settings []spec.Setting) *Plugin {
	variant := *p
	variant.Entry.With = slices.Concat(p.Entry.With, settings)
	return &variant
}

// Ours reports whether the plugin is one that comes with cobrah.
func (p *Plugin) Ours() bool {
	if p.bundled != nil {
		return true
	}
	if len(p.target.Command) == 0 || len(p.Entry.Command) > 1 {
		return false
	}
	build, err := buildinfo.ReadFile(p.target.Command[0])
	return err == nil && (strings.HasPrefix(build.Path, "cobrah/plugins/") || build.Path == bundlePackage)
}

// Launch starts the plugin's process. A failure of the plugin is a *session.Failure.
func (p *Plugin) Launch(ctx context.Context, log *launch.Log) (*launch.Plugin, error) {
	plugin, err := p.launcher.Start(ctx, p.target, log, session.StartLimit(p.timeout))
	switch {
	case err == nil:
		return plugin, nil
	case errors.Is(err, launch.ErrHost):
		return nil, err
	case p.target.Attach != "":
		return nil, p.Entry.Place.Errorf("%w", err)
	}
	return nil, &session.Failure{Run: session.Unknown, Cause: err.Error()}
}

// Policy starts the plugin as a policy.
func (p *Plugin) Policy(ctx context.Context, log *launch.Log) (*session.Policy, error) {
	plugin, err := p.Launch(ctx, log)
	if err != nil {
		return nil, err
	}
	return session.NewPolicy(ctx, plugin, p.timeout), nil
}

// Environment starts the plugin as an environment.
func (p *Plugin) Environment(ctx context.Context, log *launch.Log) (*session.Environment, error) {
	if p.bundled != nil {
		return session.Bundled(ctx, p.bundled), nil
	}
	plugin, err := p.Launch(ctx, log)
	if err != nil {
		return nil, err
	}
	return session.NewEnvironment(ctx, plugin, p.timeout), nil
}

// Describe asks an installed or bundled plugin what it is.
func Describe(ctx context.Context, launcher *launch.Launcher, role, name string) (*pb.About, error) {
	const noRounds = 0 // so only the limit on starting applies
	plugin, err := Find(launcher, role, spec.Entry{Use: name}, noRounds)
	if err != nil {
		return nil, err
	}
	if role == PolicyRole {
		policy, err := plugin.Policy(ctx, &launch.Log{})
		if err != nil {
			return nil, err
		}
		defer func() { _ = policy.Close() }()
		description, err := policy.Describe()
		return description.GetAbout(), err
	}
	environment, err := plugin.Environment(ctx, &launch.Log{})
	if err != nil {
		return nil, err
	}
	defer func() { _ = environment.Close() }()
	return environment.Describe()
}

// Find locates the plugin of an entry. The role is PolicyRole or EnvironmentRole,
// and the timeout limits each round.
func Find(launcher *launch.Launcher, role string, entry spec.Entry, timeout time.Duration) (*Plugin, error) {
	p := &Plugin{Entry: entry, launcher: launcher, timeout: timeout, target: launch.Target{Dir: entry.Dir}}
	if entry.Attach != "" {
		p.target.Attach = entry.Path(entry.Attach)
		p.timeout = session.Forever
		return p, nil
	}
	if entry.Command != nil {
		if python := pythonFor(entry); python != "" {
			p.target.Command = append([]string{python, entry.Path(entry.Command[0])}, entry.Command[1:]...)
			return p, nil
		}
		program, err := FindProgram(entry.Command[0], entry.Dir)
		if err != nil {
			return nil, cannotRun(entry, err)
		}
		p.target.Command = append([]string{program}, entry.Command[1:]...)
		return p, nil
	}
	if environment, ok := Bundled()[entry.Use]; ok && role == EnvironmentRole {
		p.bundled = environment.InProcess()
		return p, nil
	}
	program := Installed(role, entry.Use)
	if program == "" {
		if entry.HasFile(entry.Use) {
			return nil, entry.Place.Errorf("%s is a file, and not the name of an installed %s; write {command: [%[1]s]}",
				entry.Use, role)
		}
		return nil, entry.Place.Errorf("%s%s", fault.Unknown(role, entry.Use, Names(role)), brokenBundles(role))
	}
	p.target.Command = []string{program}
	if isBundle(program) {
		p.target.Command = append(p.target.Command, entry.Use)
	}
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

// wrapperOf returns the path of what would start a script in a project from `cobrah new`.
func wrapperOf(script string) string { return filepath.Dir(script) + "/plugin" }

// howToRun gives the remedy for a command that names a file, but cannot be run.
func howToRun(entry spec.Entry, err error) string {
	file := entry.Command[0]
	interpreter, isScript := interpreters[strings.ToLower(filepath.Ext(file))]
	wrapper := wrapperOf(file)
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
