package plan

import (
	"errors"
	"fmt"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
	pb "cobrah/proto/cobrah/v1"
)

// addEnvironment adds each variant of an entry. An environment that fails stops the experiment.
func (p *planner) addEnvironment(plugin *loader.Plugin, entry *experiment.Entry) error {
	log := &launch.Log{}
	err := p.inspectVariants(plugin, entry, log)
	if _, failed := errors.AsType[*session.Failure](err); failed {
		return fmt.Errorf("%v: the environment failed: %w", entry.Place, session.WithLog(err, log))
	}
	return err
}

func (p *planner) inspectVariants(plugin *loader.Plugin, entry *experiment.Entry, log *launch.Log) error {
	environment, err := plugin.Environment(p.ctx, log)
	if err != nil {
		return err
	}
	defer func() { _ = environment.Close() }()
	about, err := environment.Describe()
	if err != nil {
		return explainWrongList(err, plugin.Entry, "an environment")
	}
	variants, err := p.variants(plugin, entry, about)
	if err != nil {
		return err
	}

	for _, v := range variants {
		var problem *pb.InspectResponse
		err := v.plugin.Guard.Around(func() (err error) {
			problem, err = environment.Inspect(v.plugin.Options)
			return err
		})
		if fault.IsInput(err) {
			return entry.Place.Errorf("%w", err)
		}
		if err != nil {
			return err
		}
		if err := p.addProblem(v, entry, problem); err != nil {
			return err
		}
		added := &p.Manifest.Environments[len(p.Manifest.Environments)-1]
		if err := p.checkMeasures(environment, added); err != nil {
			return err
		}
	}
	return nil
}

// addProblem adds one variant of an environment, with the problem that its options give.
func (p *planner) addProblem(v variant, entry *experiment.Entry, problem *pb.InspectResponse) error {
	e, err := results.NewEnvironment(v.described, problem, entry.Horizon, p.experiment.Bound)
	if err != nil {
		return err
	}
	budgets, err := countBudgets(entry, &e)
	if err != nil {
		return err
	}
	e.SetBudgets(budgets)
	if entry.History != nil {
		if err := p.addHistory(&e, entry.History, problem.Setting); err != nil {
			return err
		}
	}

	p.Manifest.Environments = append(p.Manifest.Environments, e)
	p.Environments[e.Key] = v.plugin
	p.Problems[e.Key] = problem
	return nil
}

// countBudgets returns the count that each of an entry's budgets comes to.
func countBudgets(entry *experiment.Entry, e *results.Environment) (counts []int, err error) {
	for _, budget := range entry.Budgets {
		count, err := budget.At(e.Arms, e.Costs())
		if err != nil {
			return nil, err
		}
		if e.MostPlays(count)*entry.Horizon > limit.Plays {
			return nil, budget.Place.Errorf("budget %d for %d rounds is above the limit of %d plays in a run",
				count, entry.Horizon, limit.Plays)
		}
		counts = append(counts, count)
	}
	return counts, nil
}
