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

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
	pb "cobrah/proto/cobrah/v1"
	"cobrah/sdk"
)

// Plan is a manifest, and the plugins that it names, by their keys.
type Plan struct {
	Manifest     *results.Manifest
	Environments map[string]*handle.Plugin
	Policies     map[string]*handle.Plugin
	// Broken holds the policies that failed before they could describe themselves.
	Broken map[string]*results.Failure
}

type planner struct {
	Plan
	ctx    context.Context
	source *experiment.Experiment
	hashes handle.Hashes
}

// Make resolves an experiment.
func Make(ctx context.Context, launcher *launch.Launcher, e *experiment.Experiment) (*Plan, error) {
	p := planner{ctx: ctx, source: e, hashes: handle.Hashes{}, Plan: Plan{
		Manifest: &results.Manifest{
			Format: results.Format, Cobrah: sdk.Version, Name: e.Name,
			Seed: e.Seed, Replications: e.Replications, BurnIn: e.BurnIn, Timeout: e.Timeout.String(),
		},
		Environments: map[string]*handle.Plugin{}, Policies: map[string]*handle.Plugin{}, Broken: map[string]*results.Failure{},
	}}
	runs := 0
	for _, entry := range e.Environments {
		runs += len(entry.Budgets) * len(e.Policies) * e.Replications
	}
	if runs > limit.Runs {
		return nil, e.Place.Errorf("the experiment has %d runs, above the limit of %d", runs, limit.Runs)
	}
	// Every name is looked up first, so that a slip is refused before anything starts.
	var plugins []*handle.Plugin
	for i, entry := range slices.Concat(e.Environments, e.Policies) {
		kind := "policy"
		if i < len(e.Environments) {
			kind = "environment"
		}
		plugin, err := handle.Find(launcher, kind, entry.Entry, e.Timeout)
		if err != nil {
			return nil, err
		}
		plugins = append(plugins, plugin)
	}
	taken := map[string]fault.Place{}
	for i, plugin := range plugins {
		var name string
		var err error
		if i < len(e.Environments) {
			name, err = p.addEnvironment(plugin, e.Environments[i])
		} else {
			name, err = p.addPolicy(plugin)
		}
		if err != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
		if i == len(e.Environments) { // each list has names of its own
			clear(taken)
		}
		if first, ok := taken[name]; ok {
			return nil, plugin.Entry.Place.Errorf("the name %q is taken by the entry at %v; give one of them a `name`", name, first)
		}
		taken[name] = plugin.Entry.Place
	}
	return &p.Plan, ctx.Err()
}

// identify sets a plugin's options and describes it for the manifest.
func (p *planner) identify(plugin *handle.Plugin, about *pb.About) (described results.Plugin, err error) {
	entry := plugin.Entry
	if about != nil {
		if plugin.Options, err = handle.Options(about, entry); err != nil {
			return described, err
		}
	}
	f, err := plugin.Fingerprint(p.hashes, about)
	if err != nil {
		return described, err
	}
	described = results.Plugin{
		Plugin: about.GetName(), Version: f.Version, Command: entry.Command, Options: f.Options, Files: []results.File{}, Key: results.Key(f.Inputs...),
	}
	for _, file := range f.Files {
		described.Files = append(described.Files, results.File(file))
	}
	if described.Name = cmp.Or(entry.Name, entry.Use, about.GetName()); described.Name == "" {
		described.Name = fmt.Sprintf("%.100s", strings.Join(strings.Fields(strings.Join(append(entry.Command, entry.Attach), " ")), " "))
	}
	_, err = spec.Scalar{Place: entry.Place, Name: "the name", Text: described.Name}.Line()
	return described, err
}

// otherKind explains a plugin that was put in the wrong list.
func otherKind(err error, entry spec.Entry, kind string) error {
	if failure, ok := errors.AsType[*session.Failure](err); ok && failure.Code == codes.Unimplemented {
		return entry.Place.Errorf("this plugin is not %s: it does not serve that service", kind)
	}
	return err
}

func (p *planner) addEnvironment(plugin *handle.Plugin, entry experiment.Entry) (string, error) {
	log := &launch.Log{}
	e, err := p.inspect(plugin, log)
	if _, failed := errors.AsType[*session.Failure](err); failed {
		return "", fmt.Errorf("%v: the environment failed: %w", entry.Place, handle.WithLog(err, log))
	} else if err != nil {
		return "", err
	}
	e.Horizon = entry.Horizon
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

func (p *planner) inspect(plugin *handle.Plugin, log *launch.Log) (e results.Environment, err error) {
	environment, err := plugin.Environment(p.ctx, log)
	if err != nil {
		return e, err
	}
	defer func() { _ = environment.Close() }()
	about, err := environment.Describe()
	if err != nil {
		return e, otherKind(err, plugin.Entry, "an environment")
	}
	described, err := p.identify(plugin, about)
	if err != nil {
		return e, err
	}
	problem, err := environment.Inspect(plugin.Options)
	if fault.IsInput(err) {
		return e, plugin.Entry.Place.Errorf("%w", err)
	} else if err != nil {
		return e, err
	}
	s := problem.Setting
	return results.Environment{
		Plugin: described,
		Arms:   int(s.Arms), FullFeedback: s.FullFeedback, Model: s.Model, Objective: s.Objective,
		Oracle: problem.Oracle, Note: problem.Note, Bound: problem.HasBound && p.source.Bound,
		OracleIgnoresSeed: problem.OracleIgnoresSeed, BoundIgnoresSeed: problem.BoundIgnoresSeed,
		PaysAtRest: problem.PaysAtRest, States: int(min(problem.States, limit.States)),
	}, nil
}

func (p *planner) addPolicy(plugin *handle.Plugin) (string, error) {
	log := &launch.Log{}
	var description *pb.PolicyServiceDescribeResponse
	policy, err := plugin.Policy(p.ctx, log)
	if err == nil {
		defer func() { _ = policy.Close() }() // not before its sources are hashed
		description, err = policy.Describe()
	}
	err = otherKind(err, plugin.Entry, "a policy")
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
	if plugin.Description = description; broken {
		p.Broken[described.Key] = Record(failure, log)
	}
	for i := range p.Manifest.Environments {
		e := &p.Manifest.Environments[i]
		if reason := handle.Unsuited(description, Setting(e)); reason != "" && !p.source.SkipUnsuited {
			return "", plugin.Entry.Place.Errorf("policy %s does not suit environment %s: %s (`skip_unsuited: true` leaves such pairs out)", described.Name, e.Name, reason)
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

// Record returns a failure as the results folder keeps it.
func Record(failure *session.Failure, log *launch.Log) *results.Failure {
	return &results.Failure{Round: failure.Round, Cause: failure.Cause, Trace: failure.Trace, Log: log.End()}
}
