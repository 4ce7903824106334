// Package plan resolves an experiment: it finds each plugin, asks what it is, and
// refuses whatever is wrong before any run starts.
package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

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
	IDs    map[string][]string // of the environments that name their arms
}

type planner struct {
	Plan
	ctx    context.Context
	source *experiment.Experiment
	hashes handle.Hashes
	taken  map[string]*experiment.Entry // by name
}

// Make resolves an experiment.
func Make(ctx context.Context, launcher *launch.Launcher, e *experiment.Experiment) (*Plan, error) {
	p := planner{ctx: ctx, source: e, hashes: handle.Hashes{}, Plan: Plan{
		Manifest: &results.Manifest{
			Format: results.Format, Cobrah: sdk.Version, Name: e.Name,
			Seed: e.Seed, Replications: e.Replications, BurnIn: e.BurnIn, Timeout: e.Timeout.String(),
		},
		Environments: map[string]*handle.Plugin{}, Policies: map[string]*handle.Plugin{}, Broken: map[string]*results.Failure{}, IDs: map[string][]string{},
	}}
	contests, policies := 0, 0
	for _, entry := range e.Environments {
		contests += len(entry.Budgets) * len(entry.Variants())
	}
	for _, entry := range e.Policies {
		policies += len(entry.Variants())
	}
	if runs := float64(contests) * float64(policies) * float64(e.Replications); runs > limit.Runs {
		return nil, e.Place.Errorf("the experiment has %.0f runs, above the limit of %d", runs, limit.Runs)
	}
	// Every name is looked up first, so that a slip is refused before anything starts.
	var plugins []*handle.Plugin
	entries := slices.Concat(e.Environments, e.Policies)
	for i, entry := range entries {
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
	for i, plugin := range plugins {
		add := p.addEnvironment
		if i == 0 || i == len(e.Environments) { // each list has names of its own
			p.taken = map[string]*experiment.Entry{}
		}
		if i >= len(e.Environments) {
			add = p.addPolicy
		}
		if err := add(plugin, &entries[i]); err != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
	}
	return &p.Plan, ctx.Err()
}

// otherKind explains a plugin that was put in the wrong list.
func otherKind(err error, entry spec.Entry, kind string) error {
	if failure, ok := errors.AsType[*session.Failure](err); ok && failure.Code == codes.Unimplemented {
		return entry.Place.Errorf("this plugin is not %s: it does not serve that service", kind)
	}
	return err
}

func (p *planner) addEnvironment(plugin *handle.Plugin, entry *experiment.Entry) error {
	log := &launch.Log{}
	err := p.inspect(plugin, entry, log)
	if _, failed := errors.AsType[*session.Failure](err); failed {
		return fmt.Errorf("%v: the environment failed: %w", entry.Place, handle.WithLog(err, log))
	}
	return err
}

func (p *planner) inspect(plugin *handle.Plugin, entry *experiment.Entry, log *launch.Log) error {
	environment, err := plugin.Environment(p.ctx, log)
	if err != nil {
		return err
	}
	defer func() { _ = environment.Close() }()
	about, err := environment.Describe()
	if err != nil {
		return otherKind(err, plugin.Entry, "an environment")
	}
	return p.eachVariant(plugin, entry, about, func(variant *handle.Plugin, described results.Plugin) error {
		problem, err := environment.Inspect(variant.Options)
		if fault.IsInput(err) {
			return entry.Place.Errorf("%w", err)
		} else if err != nil {
			return err
		}
		s := problem.Setting
		e := results.Environment{
			Plugin: described, Horizon: entry.Horizon,
			Arms: int(s.Arms), FullFeedback: s.FullFeedback, Model: s.Model, Objective: s.Objective,
			Oracle: problem.Oracle, Note: problem.Note, Bound: problem.HasBound && p.source.Bound,
			OracleIgnoresSeed: problem.OracleIgnoresSeed, BoundIgnoresSeed: problem.BoundIgnoresSeed,
			PaysAtRest: problem.PaysAtRest, States: int(min(problem.States, limit.States)),
			Warnings: problem.Warnings,
		}
		if h := problem.Headcount; h != nil {
			e.Headcount = &results.Headcount{State: h.State, Title: h.Title, Window: int(h.Window)}
		}
		e.ImplyHeadcount()
		if e.Budgets, err = budgets(entry, e.Arms); len(problem.Ids) == e.Arms {
			p.IDs[e.Key] = problem.Ids
		}
		p.Environments[e.Key], p.Manifest.Environments = variant, append(p.Manifest.Environments, e)
		return err
	})
}

// budgets returns the distinct counts that an entry's budgets come to.
func budgets(entry *experiment.Entry, arms int) (counts []int, err error) {
	for _, budget := range entry.Budgets {
		count, err := budget.Of(arms)
		if err != nil {
			return nil, err
		}
		if count*entry.Horizon > limit.Plays {
			return nil, budget.Place.Errorf("budget %d for %d rounds is above the limit of %d plays in a run", count, entry.Horizon, limit.Plays)
		}
		if !slices.Contains(counts, count) {
			counts = append(counts, count)
		}
	}
	return counts, nil
}

func (p *planner) addPolicy(plugin *handle.Plugin, entry *experiment.Entry) error {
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
		return err
	}
	return p.eachVariant(plugin, entry, description.GetAbout(), func(variant *handle.Plugin, described results.Plugin) error {
		if variant.Description = description; broken {
			p.Broken[described.Key] = Record(failure, log)
		}
		for i := range p.Manifest.Environments {
			e := &p.Manifest.Environments[i]
			if reason := handle.Unsuited(description, Setting(e)); reason != "" && !p.source.SkipUnsuited {
				return entry.Place.Errorf("policy %s does not suit environment %s: %s (`skip_unsuited: true` leaves such pairs out)", described.Row(), e.Name, reason)
			} else if reason != "" {
				e.Unsuited = append(e.Unsuited, described.Name)
			}
		}
		p.Policies[described.Key], p.Manifest.Policies = variant, append(p.Manifest.Policies, described)
		return nil
	})
}

// Setting returns the kind of problem that an environment poses.
func Setting(e *results.Environment) *pb.Setting {
	return &pb.Setting{Arms: uint32(e.Arms), FullFeedback: e.FullFeedback, Model: e.Model, Objective: e.Objective}
}

// Record returns a failure as the results folder keeps it.
func Record(failure *session.Failure, log *launch.Log) *results.Failure {
	return &results.Failure{Round: failure.Round, Cause: failure.Cause, Trace: failure.Trace, Log: log.End()}
}
