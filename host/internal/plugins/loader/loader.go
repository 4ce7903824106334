// Package loader turns an entry into a plugin that can be started: as a process,
// by attaching to one, or inside the host.
package loader

import (
	"context"
	"debug/buildinfo"
	"errors"
	"slices"
	"strings"
	"time"

	"cobrah/host/internal/plugins/catalog"
	"cobrah/host/internal/plugins/fingerprint"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/pluginlog"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Plugin is an entry of an experiment, found and ready to start.
type Plugin struct {
	Entry       spec.Entry
	Options     map[string]*pb.Value
	Description *pb.PolicyServiceDescribeResponse // of a policy, once it has been asked
	Interpreter string                            // what runs its code, likewise; empty if that is compiled
	Guard       fingerprint.Guard                 // of its files, once they have been hashed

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

// Subject returns what there is to fingerprint, given the plugin's description.
func (p *Plugin) Subject(about *pb.About) fingerprint.Subject {
	return fingerprint.Subject{
		Entry:   p.Entry,
		Command: p.target.Command,
		Bundled: p.bundled != nil,
		About:   about,
		Options: p.Options,
	}
}

// Ours reports whether the plugin is one that comes with cobrah.
func (p *Plugin) Ours() bool {
	if p.bundled != nil {
		return true
	}
	if len(p.target.Command) != 1 {
		return false
	}
	build, err := buildinfo.ReadFile(p.target.Command[0])
	return err == nil && strings.HasPrefix(build.Path, "cobrah/plugins/")
}

// Launch starts the plugin's process. A failure of the plugin is a *session.Failure.
func (p *Plugin) Launch(ctx context.Context, log *pluginlog.Log) (*launch.Plugin, error) {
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
func (p *Plugin) Policy(ctx context.Context, log *pluginlog.Log) (*session.Policy, error) {
	plugin, err := p.Launch(ctx, log)
	if err != nil {
		return nil, err
	}
	return session.NewPolicy(ctx, plugin, p.timeout), nil
}

// Environment starts the plugin as an environment.
func (p *Plugin) Environment(ctx context.Context, log *pluginlog.Log) (*session.Environment, error) {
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
	const noRounds = 0 // so only the limit on starting applies
	plugin, err := Find(launcher, kind, spec.Entry{Use: name}, noRounds)
	if err != nil {
		return nil, err
	}
	if kind == catalog.Policy {
		policy, err := plugin.Policy(ctx, &pluginlog.Log{})
		if err != nil {
			return nil, err
		}
		defer func() { _ = policy.Close() }()
		description, err := policy.Describe()
		return description.GetAbout(), err
	}
	environment, err := plugin.Environment(ctx, &pluginlog.Log{})
	if err != nil {
		return nil, err
	}
	defer func() { _ = environment.Close() }()
	return environment.Describe()
}
