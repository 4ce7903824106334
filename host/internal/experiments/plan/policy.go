package plan

import (
	"errors"
	"fmt"
	"slices"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/maxwait"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// addPolicy adds each variant of an entry. A policy that fails is added too, as broken:
// its runs fail, and the others' go on.
func (p *planner) addPolicy(plugin *loader.Plugin, entry *experiment.Entry) error {
	log := &launch.Log{}
	var description *pb.PolicyServiceDescribeResponse
	policy, err := plugin.Policy(p.ctx, log)
	if err == nil {
		defer func() { _ = policy.Close() }() // not before its sources are hashed
		description, err = policy.Describe()
	}
	err = explainWrongList(err, plugin.Entry, "a policy")
	failure, broken := errors.AsType[*session.Failure](err)
	if err != nil && !broken {
		return err
	}

	if entry.Train != nil && !broken && !description.Trains {
		return entry.Train.Place.Errorf("policy %s cannot train, so its entry must have no `train`. "+
			"A policy trains in a static method `train` in Python, or in its plugin's Train in Go. "+
			"One that learns as it goes can be given first rounds to learn from with `history`",
			p.nameOf(entry.Entry, description.About))
	}
	if entry.Added && p.needsAction(description) {
		entry.Action = "1"
		plugin.Entry.Action = entry.Action
	}
	variants, err := p.variants(plugin, entry, description.GetAbout())
	if err != nil {
		return err
	}
	for _, v := range variants {
		v.plugin.Description = description
		if broken {
			p.Broken[v.described.Key] = Record(failure, log)
		}
		if err := p.pairWithEnvironments(v, entry); err != nil {
			return err
		}
		p.Manifest.Policies = append(p.Manifest.Policies, v.described)
		p.Policies[v.described.Key] = v.plugin
	}
	return nil
}

// needsAction reports whether a policy knows one kind of play, and some environment has several.
func (p *planner) needsAction(policy *pb.PolicyServiceDescribeResponse) bool {
	if policy == nil || policy.ChoosesActions {
		return false
	}
	return slices.ContainsFunc(p.Manifest.Environments, func(e results.Environment) bool { return e.Kinds() > 1 })
}

// pairWithEnvironments refuses a policy that does not suit one of the environments, or leaves that pair out.
func (p *planner) pairWithEnvironments(policy variant, entry *experiment.Entry) error {
	for i := range p.Manifest.Environments {
		e := &p.Manifest.Environments[i]
		reason := unsuited(policy.plugin, e, p.Setting(e))
		if reason == "" {
			continue
		}
		complaint := fmt.Sprintf("policy %s does not suit environment %s: %s", policy.described.Row(), e.Name, reason)
		if !p.experiment.SkipUnsuited {
			return entry.Place.Errorf("%s (`skip_unsuited: true` leaves such pairs out)", complaint)
		}
		e.Unsuited = append(e.Unsuited, policy.described.Name)
		if p.nothingSuits == nil {
			p.nothingSuits = entry.Place.Errorf(
				"no policy suits any environment, so skip_unsuited leaves nothing to run; for one, %s", complaint)
		}
	}
	return nil
}

// unsuited returns the reason why a policy cannot play an environment at one of its budgets, or "" if it can.
func unsuited(policy *loader.Plugin, e *results.Environment, setting *pb.Setting) string {
	if reason := session.Unsuited(policy.Description, setting); reason != "" {
		return reason
	}
	budget := slices.Min(e.Budgets)
	if own := policy.Entry.Budget; own != nil {
		most := slices.Max(e.Budgets)
		count, err := own.At(e.Arms, e.Costs())
		if own.Exceeds(most) || count > most {
			return fmt.Sprintf("its own budget, %v, is above the problem's of %d, and can only hold it to less. "+
				"A share is one of the %d arms", own, most, e.Arms)
		}
		if err != nil {
			return fmt.Sprintf("its own budget, %v, buys no play", own)
		}
		budget = min(budget, count)
	}
	return budgetFallsShort(policy, setting, budget)
}

// budgetFallsShort returns the reason why a policy cannot play with a budget, or "" if it can.
func budgetFallsShort(policy *loader.Plugin, setting *pb.Setting, budget int) (reason string) {
	action, reason := session.FixedAction(policy.Description, setting, budget, policy.Entry.Action)
	if reason != "" {
		return reason
	}
	costs := wire.Costs(setting)
	cost := slices.Min(costs[1:])
	if action > 0 {
		cost = costs[action]
	}
	waitLimit := spec.MaxWait(policy.Description.GetAbout(), policy.Options)
	if err := maxwait.Check(waitLimit, int(setting.Arms), budget/cost); err != nil {
		return err.Error()
	}
	return ""
}

// RequireRuns returns an error if every pair was left out as unsuited.
func (p *Plan) RequireRuns() error {
	for _, e := range p.Manifest.Environments {
		if len(e.Unsuited) < len(p.Manifest.Policies) {
			return nil
		}
	}
	return p.nothingSuits
}

// Record returns a failure as the results folder keeps it.
func Record(failure *session.Failure, log *launch.Log) *results.Failure {
	return &results.Failure{Round: failure.Round, Cause: failure.Cause, Trace: failure.Trace, Log: log.End()}
}
