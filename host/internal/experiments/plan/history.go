package plan

import (
	"errors"
	"fmt"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/session"
	pb "cobrah/proto/cobrah/v1"
)

// addHistory gives an environment its history, which is a part of its problem and so of its key.
func (p *planner) addHistory(e *results.Environment, history *experiment.History, setting *pb.Setting) error {
	policy, known := p.historyPolicies[history]
	if !known {
		var err error
		if policy, err = p.identifyHistoryPolicy(history); err != nil {
			return err
		}
		p.historyPolicies[history] = policy
		p.Policies[policy.described.Key] = policy.plugin
	}
	if reason := unsuited(policy.plugin, e, setting); reason != "" {
		return history.Policy.Place.Errorf("the history's policy %s does not suit environment %s: %s",
			policy.described.Name, e.Name, reason)
	}

	e.History = &results.History{Rounds: history.Rounds, Policy: policy.described}
	e.Key = results.Key(e.Key, history.Rounds, policy.described.Key)
	e.OracleIgnoresSeed = false // the oracle takes over where the history's draws have left the arms
	return nil
}

// identifyHistoryPolicy stops the experiment if the policy fails, since every run needs it.
func (p *planner) identifyHistoryPolicy(history *experiment.History) (variant, error) {
	entry := history.Policy.Entry
	plugin, err := loader.Find(p.launcher, loader.PolicyRole, entry, p.experiment.Timeout)
	if err != nil {
		return variant{}, err
	}
	log := &launch.Log{}
	policy, err := plugin.Policy(p.ctx, log)
	if err == nil {
		defer func() { _ = policy.Close() }() // not before its sources are hashed
		plugin.Description, err = policy.Describe()
	}
	err = explainWrongList(err, entry, "a policy")
	if _, failed := errors.AsType[*session.Failure](err); failed {
		return variant{}, fmt.Errorf("%v: the history's policy failed: %w", entry.Place, session.WithLog(err, log))
	}
	if err != nil {
		return variant{}, err
	}
	return p.identify(plugin, plugin.Description.About)
}
