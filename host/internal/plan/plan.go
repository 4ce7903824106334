// Package plan resolves an experiment: it finds each plugin, asks what it is, and
// refuses whatever is wrong before any run starts.
package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"google.golang.org/grpc/codes"

	"cobrah/host/internal/experiment"
	"cobrah/host/internal/launch"
	"cobrah/host/internal/results"
	"cobrah/host/internal/session"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
	pb "cobrah/proto/cobrah/v1"
	"cobrah/sdk"
)

// Plan is a manifest, and the plugins that it names, by their keys.
type Plan struct {
	Manifest     *results.Manifest
	Environments map[string]*Plugin
	Policies     map[string]*Plugin
	// Broken holds the policies that failed before they could describe themselves.
	Broken map[string]*results.Failure
}

type planner struct {
	Plan
	ctx    context.Context
	source *experiment.Experiment
	stamps stamps
}

// Make resolves an experiment.
func Make(ctx context.Context, launcher *launch.Launcher, e *experiment.Experiment) (*Plan, error) {
	p := planner{ctx: ctx, source: e, stamps: stamps{}, Plan: Plan{
		Manifest: &results.Manifest{
			Format: results.Format, Cobrah: sdk.Version, Name: e.Name,
			Seed: e.Seed, Replications: e.Replications, BurnIn: e.BurnIn, Timeout: e.Timeout.String(),
		},
		Environments: map[string]*Plugin{}, Policies: map[string]*Plugin{}, Broken: map[string]*results.Failure{},
	}}
	runs := 0
	for _, entry := range e.Environments {
		runs += len(entry.Budgets) * len(e.Policies) * e.Replications
	}
	if runs > limit.Runs {
		return nil, e.Place.Errorf("the experiment has %d runs, above the limit of %d", runs, limit.Runs)
	}
	// Every name is looked up first, so that a slip is refused before anything starts.
	var plugins []*Plugin
	for i, entry := range slices.Concat(e.Environments, e.Policies) {
		kind := "policy"
		if i < len(e.Environments) {
			kind = "environment"
		}
		plugin, err := Find(launcher, kind, entry, e.Timeout)
		if err != nil {
			return nil, err
		}
		plugins = append(plugins, plugin)
	}
	for _, step := range []struct {
		plugins []*Plugin
		add     func(*Plugin) (name string, err error)
	}{{plugins[:len(e.Environments)], p.addEnvironment}, {plugins[len(e.Environments):], p.addPolicy}} {
		taken := map[string]fault.Place{}
		for _, plugin := range step.plugins {
			name, err := step.add(plugin)
			if err != nil {
				return nil, cmp.Or(ctx.Err(), err)
			}
			if first, ok := taken[name]; ok {
				return nil, plugin.entry.Place.Errorf("the name %q is taken by the entry at %v; give one of them a `name`", name, first)
			}
			taken[name] = plugin.entry.Place
		}
	}
	return &p.Plan, ctx.Err()
}

// identify sets a plugin's options and describes it for the manifest.
func (p *planner) identify(plugin *Plugin, about *pb.About) (described results.Plugin, err error) {
	entry := plugin.entry
	if about != nil {
		if plugin.Options, err = Options(about, entry); err != nil {
			return described, err
		}
	}
	if described, err = plugin.fingerprint(p.stamps, about); err != nil {
		return described, err
	}
	if described.Name = cmp.Or(entry.Name, entry.Use, about.GetName()); described.Name == "" {
		described.Name = fmt.Sprintf("%.100s", strings.Join(strings.Fields(strings.Join(append(entry.Command, entry.Attach), " ")), " "))
	}
	return described, experiment.CheckName(experiment.Scalar{Place: entry.Place, Name: "the name", Text: described.Name})
}

// otherKind explains a plugin that was put in the wrong list.
func otherKind(err error, entry experiment.Entry, kind string) error {
	if failure, ok := errors.AsType[*session.Failure](err); ok && failure.Code == codes.Unimplemented {
		return entry.Place.Errorf("this plugin is not %s: it does not serve that service", kind)
	}
	return err
}

func (p *planner) addEnvironment(plugin *Plugin) (string, error) {
	entry, log := plugin.entry, &launch.Log{}
	e, err := p.inspect(plugin, log)
	if _, failed := errors.AsType[*session.Failure](err); failed {
		return "", fmt.Errorf("%v: the environment failed: %w", entry.Place, WithLog(err, log))
	} else if err != nil {
		return "", err
	}
	for _, budget := range entry.Budgets {
		count, err := budget.Of(e.Arms)
		if err != nil {
			return "", err
		}
		if count*e.Horizon > limit.Plays {
			return "", budget.Place.Errorf("budget %d for %d rounds is above the limit of %d plays in a run", count, e.Horizon, limit.Plays)
		}
		if !slices.Contains(e.Budgets, count) {
			e.Budgets = append(e.Budgets, count)
		}
	}
	p.Environments[e.Key], p.Manifest.Environments = plugin, append(p.Manifest.Environments, e)
	return e.Name, nil
}

func (p *planner) inspect(plugin *Plugin, log *launch.Log) (e results.Environment, err error) {
	environment, err := plugin.Environment(p.ctx, log)
	if err != nil {
		return e, err
	}
	defer func() { _ = environment.Close() }()
	about, err := environment.Describe()
	if err != nil {
		return e, otherKind(err, plugin.entry, "an environment")
	}
	described, err := p.identify(plugin, about)
	if err != nil {
		return e, err
	}
	problem, err := environment.Inspect(plugin.Options)
	if fault.IsInput(err) {
		return e, plugin.entry.Place.Errorf("%w", err)
	} else if err != nil {
		return e, err
	}
	s := problem.Setting
	return results.Environment{
		Plugin: described, Horizon: plugin.entry.Horizon,
		Arms: int(s.Arms), FullFeedback: s.FullFeedback, Model: s.Model, Objective: s.Objective,
		Oracle: problem.Oracle, Note: problem.Note, Bound: problem.HasBound && p.source.Bound,
		OracleIgnoresSeed: problem.OracleIgnoresSeed, BoundIgnoresSeed: problem.BoundIgnoresSeed,
	}, nil
}

func (p *planner) addPolicy(plugin *Plugin) (string, error) {
	log := &launch.Log{}
	var description *pb.PolicyServiceDescribeResponse
	policy, err := plugin.Policy(p.ctx, log)
	if err == nil {
		defer func() { _ = policy.Close() }() // not before its sources are hashed
		description, err = policy.Describe()
	}
	err = otherKind(err, plugin.entry, "a policy")
	failure, broken := errors.AsType[*session.Failure](err)
	if broken {
		description = nil
	} else if err != nil {
		return "", err
	}
	described, err := p.identify(plugin, description.GetAbout())
	if err != nil {
		return "", err
	}
	if plugin.Light = description.GetLight(); broken {
		p.Broken[described.Key] = Record(failure, log)
	}
	for i := range p.Manifest.Environments {
		e := &p.Manifest.Environments[i]
		if reason := Unsuited(description, Setting(e)); reason != "" && !p.source.SkipUnsuited {
			return "", plugin.entry.Place.Errorf("policy %s does not suit environment %s: %s (`skip_unsuited: true` leaves such pairs out)", described.Name, e.Name, reason)
		} else if reason != "" {
			e.Unsuited = append(e.Unsuited, described.Name)
		}
	}
	p.Policies[described.Key], p.Manifest.Policies = plugin, append(p.Manifest.Policies, described)
	return described.Name, nil
}

// Setting returns the kind of problem that an environment poses.
func Setting(e *results.Environment) *pb.Setting {
	return &pb.Setting{Arms: uint32(e.Arms), FullFeedback: e.FullFeedback, Model: e.Model, Objective: e.Objective}
}

// Unsuited says why a policy cannot play in a setting, or nothing if it can.
func Unsuited(policy *pb.PolicyServiceDescribeResponse, s *pb.Setting) string {
	lacks := func(kinds []string, kind string) bool { return len(kinds) > 0 && !slices.Contains(kinds, kind) }
	switch {
	case lacks(policy.GetModels(), s.Model):
		return fmt.Sprintf("it needs the model %s, not %q", strings.Join(policy.Models, " or "), s.Model)
	case lacks(policy.GetObjectives(), s.Objective):
		return fmt.Sprintf("it needs the objective %s, not %q", strings.Join(policy.Objectives, " or "), s.Objective)
	case policy.GetNeedsFullFeedback() && !s.FullFeedback:
		return "it needs full feedback, not semi-bandit feedback"
	}
	return ""
}
