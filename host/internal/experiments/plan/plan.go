// Package plan resolves an experiment: it finds each plugin, asks what it is, and
// refuses whatever is wrong before any run starts.
package plan

import (
	"context"
	"errors"

	"google.golang.org/grpc/codes"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/limit"
	pb "cobrah/proto/cobrah/v1"
	"cobrah/sdk"
)

// Plan is a manifest, and the plugins that it names, by their keys.
type Plan struct {
	Manifest     *results.Manifest
	Environments map[string]*loader.Plugin
	Policies     map[string]*loader.Plugin
	// Broken holds the policies that failed before they could describe themselves.
	Broken map[string]*results.Failure
	// Problems holds each environment's own description of its problem.
	Problems map[string]*pb.InspectResponse

	nothingSuits error // what to say if no pair is left, with the first that was left out
}

// planner makes a plan.
type planner struct {
	*Plan
	ctx        context.Context
	launcher   *launch.Launcher
	experiment *experiment.Experiment
	hashes     loader.HashCache
	taken      map[string]*experiment.Entry // by name, in the list at hand

	historyPolicies map[*experiment.History]variant
}

// Make resolves an experiment.
func Make(ctx context.Context, launcher *launch.Launcher, e *experiment.Experiment) (*Plan, error) {
	p := planner{Plan: emptyPlan(e), ctx: ctx, launcher: launcher, experiment: e, hashes: loader.HashCache{}}
	p.historyPolicies = map[*experiment.History]variant{}
	err := p.resolve()
	if ctx.Err() != nil { // whatever else went wrong came of that
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	return p.Plan, nil
}

func emptyPlan(e *experiment.Experiment) *Plan {
	return &Plan{
		Manifest: &results.Manifest{
			Format:       results.Format,
			Cobrah:       sdk.Version,
			Name:         e.Name,
			Seed:         e.Seed,
			Replications: e.Replications,
			BurnIn:       e.BurnIn,
			Timeout:      e.Timeout.String(),
			Set:          e.Set,
		},
		Environments: map[string]*loader.Plugin{},
		Policies:     map[string]*loader.Plugin{},
		Broken:       map[string]*results.Failure{},
		Problems:     map[string]*pb.InspectResponse{},
	}
}

func (p *planner) resolve() error {
	e := p.experiment
	if runs := countRuns(e); runs > limit.Runs {
		return e.Place.Errorf("the experiment has %.0f runs, above the limit of %d", runs, limit.Runs)
	}

	// Every name is looked up first, so that a slip is refused before anything starts.
	environments, err := p.find(loader.EnvironmentRole, e.Environments)
	if err != nil {
		return err
	}
	policies, err := p.find(loader.PolicyRole, e.Policies)
	if err != nil {
		return err
	}

	p.taken = map[string]*experiment.Entry{}
	for i, plugin := range environments {
		if err := p.addEnvironment(plugin, &e.Environments[i]); err != nil {
			return err
		}
	}
	clear(p.taken) // a policy may have an environment's name
	for i, plugin := range policies {
		if err := p.addPolicy(plugin, &e.Policies[i]); err != nil {
			return err
		}
	}
	return nil
}

// countRuns returns the number of the policies' runs. It is a float, as the product could overflow an int.
func countRuns(e *experiment.Experiment) float64 {
	var problems, policies int
	for _, entry := range e.Environments {
		problems += len(entry.Budgets) * len(entry.Variants())
	}
	for _, entry := range e.Policies {
		policies += len(entry.Variants())
	}
	return float64(problems) * float64(policies) * float64(e.Replications)
}

// find locates the plugin of each entry. The role is loader.PolicyRole or loader.EnvironmentRole.
func (p *planner) find(role string, entries []experiment.Entry) (plugins []*loader.Plugin, err error) {
	for _, entry := range entries {
		plugin, err := loader.Find(p.launcher, role, entry.Entry, p.experiment.Timeout)
		if err != nil {
			return nil, err
		}
		plugins = append(plugins, plugin)
	}
	return plugins, nil
}

// explainWrongList rewords the failure of a plugin that is in the wrong list, such as an environment among the
// policies. The role is what its list takes it for.
func explainWrongList(err error, entry spec.Entry, role string) error {
	if failure, ok := errors.AsType[*session.Failure](err); ok && failure.Code == codes.Unimplemented {
		return entry.Place.Errorf("this plugin is not %s: it does not serve that service", role)
	}
	return err
}
