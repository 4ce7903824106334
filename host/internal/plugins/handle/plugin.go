// Package handle is a plugin as the rest of the host holds it: found by its
// entry, with its options checked and its files fingerprinted, and ready to start.
package handle

import (
	"context"
	"debug/buildinfo"
	"errors"
	"fmt"
	"maps"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"cobrah/environments/bernoulli"
	"cobrah/environments/enrollment"
	"cobrah/environments/markov"
	"cobrah/environments/rogue"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
	"cobrah/sdk"
)

// Bundled returns the environments that run in the host's process, by name.
func Bundled() map[string]sdk.EnvironmentPlugin {
	all := map[string]sdk.EnvironmentPlugin{}
	for _, plugin := range []sdk.EnvironmentPlugin{rogue.Plugin(), enrollment.Plugin(), bernoulli.Plugin(), markov.Plugin()} {
		all[plugin.Name] = plugin
	}
	return all
}

// Plugin is an entry of an experiment, found and ready to start.
type Plugin struct {
	Entry       spec.Entry
	Options     map[string]*pb.Value
	Description *pb.PolicyServiceDescribeResponse // of a policy, once it has been asked

	launcher *launch.Launcher
	timeout  time.Duration
	target   launch.Target
	bundled  wire.Environment
	stamps   []stamp
}

// Find locates the plugin of an entry. kind is "policy" or "environment".
func Find(launcher *launch.Launcher, kind string, entry spec.Entry, timeout time.Duration) (*Plugin, error) {
	p := &Plugin{Entry: entry, launcher: launcher, timeout: timeout, target: launch.Target{Dir: entry.Dir}}
	switch bundled, isBundled := Bundled()[entry.Use]; {
	case entry.Attach != "":
		p.target.Attach, p.timeout = within(entry.Dir, entry.Attach), session.Forever
	case entry.Command != nil:
		program, err := launch.Program(entry.Command[0], entry.Dir)
		if lookup, ok := errors.AsType[*exec.Error](err); ok {
			return nil, entry.Place.Errorf("cannot run %s: %w%s", entry.Command[0], lookup.Err, howToRun(entry, err))
		} else if err != nil {
			return nil, err
		}
		p.target.Command = append([]string{program}, entry.Command[1:]...)
	case isBundled && kind == "environment":
		p.bundled = bundled.InProcess()
	default:
		program := launch.Find(kind, entry.Use)
		if program == "" {
			return nil, entry.Place.Errorf("%s", fault.Unknown(kind, entry.Use, Names(kind)))
		}
		p.target.Command = []string{program}
	}
	return p, nil
}

// howToRun gives the remedy for a command that names a file, but cannot be run.
func howToRun(entry spec.Entry, err error) string {
	file := entry.Command[0]
	interpreter := map[string]string{".py": "python3", ".js": "node", ".mjs": "node", ".r": "cobrah bridge -- Rscript", ".sh": "sh"}[strings.ToLower(filepath.Ext(file))]
	switch wrapper := filepath.Dir(file) + "/plugin"; {
	case !isFile(within(entry.Dir, file)):
		return ""
	case interpreter != "" && isFile(within(entry.Dir, wrapper)):
		return fmt.Sprintf("; it is a script, and not a program. Give %s, which starts it", wrapper)
	case interpreter != "":
		return fmt.Sprintf("; it is a script, and not a program. Put its interpreter before it, as in \"%s %s\", in quotes after --add or --policy", interpreter, file)
	case errors.Is(err, exec.ErrNotFound):
		return "; for the file here, write ./" + filepath.Base(file)
	}
	return "; put its interpreter before it, or give it a #! line and chmod +x"
}

// With returns the plugin with further settings, which are not yet checked.
func (p *Plugin) With(settings []spec.Setting) *Plugin {
	variant := *p
	variant.Entry.With, variant.stamps = slices.Concat(p.Entry.With, settings), nil
	return &variant
}

// Ours reports whether the plugin is one that comes with cobrah.
func (p *Plugin) Ours() bool {
	if len(p.target.Command) != 1 {
		return p.bundled != nil
	}
	build, err := buildinfo.ReadFile(p.target.Command[0])
	return err == nil && strings.HasPrefix(build.Path, "cobrah/plugins/")
}

// Names lists the plugins of a kind that `use` can name.
func Names(kind string) []string {
	names := launch.Installed(kind)
	if kind == "environment" {
		names = slices.AppendSeq(names, maps.Keys(Bundled()))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Launch starts the plugin's process. A failure of the plugin is a *session.Failure.
func (p *Plugin) Launch(ctx context.Context, log *launch.Log) (*launch.Plugin, error) {
	plugin, err := p.launcher.Start(ctx, p.target, log, session.StartLimit(p.timeout))
	if errors.Is(err, launch.ErrHost) {
		return nil, err
	} else if err != nil && p.target.Attach != "" {
		return nil, p.Entry.Place.Errorf("%w", err)
	} else if err != nil {
		return nil, &session.Failure{Run: session.Unknown, Cause: err.Error()}
	}
	return plugin, nil
}

// Unchanged returns an error if one of the plugin's files has changed since it was hashed.
func (p *Plugin) Unchanged() error {
	if p.bundled != nil { // its code is running and its file was read once
		return nil
	}
	for _, s := range p.stamps {
		if err := s.unchanged(); err != nil {
			return err
		}
	}
	return nil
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
func Describe(ctx context.Context, launcher *launch.Launcher, kind, name string) (*pb.About, error) {
	p, err := Find(launcher, kind, spec.Entry{Use: name}, time.Second)
	if err != nil {
		return nil, err
	}
	if kind == "policy" {
		policy, err := p.Policy(ctx, &launch.Log{})
		if err != nil {
			return nil, err
		}
		defer func() { _ = policy.Close() }()
		description, err := policy.Describe()
		return description.GetAbout(), err
	}
	environment, err := p.Environment(ctx, &launch.Log{})
	if err != nil {
		return nil, err
	}
	defer func() { _ = environment.Close() }()
	return environment.Describe()
}

// WithLog adds the trace of a plugin's failure, and the end of its log, to an error.
func WithLog(err error, log *launch.Log) error {
	failure, ok := errors.AsType[*session.Failure](err)
	if !ok {
		return err
	}
	if detail := session.Detail(failure.Trace, log.End()); detail != "" {
		return fmt.Errorf("%w\n%s", err, detail)
	}
	return err
}
