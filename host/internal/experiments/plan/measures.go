package plan

import (
	"slices"

	"cobrah/host/internal/experiments/measure"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/session"
)

// checkMeasures refuses measures that an environment cannot serve. Its features, and whether it has an oracle and tells
// unseen outcomes, show only at the start of a run, so this starts the first replication and plays no round of it.
// What plugins will report cannot be known before they do.
func (p *planner) checkMeasures(environment *session.Environment, e *results.Environment) error {
	set := p.experiment.Set
	ofOutcomes := slices.IndexFunc(set.Measures, func(d measure.Definition) bool { return d.Of == measure.Outcome })
	hasUnseenOutcomes := e.Objective == "total" && !e.FullFeedback
	needsTotals := ofOutcomes >= 0 && hasUnseenOutcomes
	if !needsTotals && set.Groupings() == nil && set.RankBy != measure.Regret {
		return nil
	}

	first := results.Task{Series: results.Series{Environment: e, Budget: e.Budgets[0]}, Replications: []int{1}}
	err := p.Environments[e.Key].Guard.Around(func() error {
		_, err := environment.Start(p.EnvironmentStart(first), p.Problem(e))
		return err
	})
	if err != nil {
		return err
	}

	opening := environment.Opening()
	if set.RankBy == measure.Regret && opening.NoOracle {
		return set.RankByPlace.Errorf("rank_by is regret, but %s has no oracle; rank by mean_reward", e.Name)
	}
	if needsTotals && !opening.HasOutcomeTotals {
		d := set.Measures[ofOutcomes]
		return d.OfPlace.Errorf("the measure %s, on %s: %w", d.Name, e.Name, results.ErrUnseenOutcomes)
	}
	groupings := results.Groupings(environment.Features(0))
	for _, d := range set.Measures {
		if d.By == "" {
			continue
		}
		if _, err := results.FindGrouping(groupings, d.By); err != nil {
			return d.ByPlace.Errorf("the measure %s, on %s: %w", d.Name, e.Name, err)
		}
	}
	return nil
}
