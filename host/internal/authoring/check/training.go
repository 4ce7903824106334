package check

// This file trains a policy whose description says that it trains, on each problem that the other checks play.

import (
	"bytes"
	"fmt"
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/experiments/runner"
)

// TrainingRounds is the default length of a check's trainings. It takes Python about a second, and is one rollout of
// PPO as it is usually set.
const TrainingRounds = 2048

func (p *policyChecks) trainingCheck() check {
	return check{
		sentence: "Its training ends, and keeps to its rounds.",
		mend: "play at most the training's rounds, within the budget, and then return bytes. " +
			"If it needs more rounds than it was given, set --train-rounds.",
		run:   p.trainsOnEachProblem,
		vital: true,
	}
}

func (p *policyChecks) seededTrainingCheck() check {
	return check{
		sentence: "Its training follows from its seed.",
		mend:     "seed each library and each episode from the training's seed, and stop by rounds and not by the clock.",
		run:      p.repeatsItsTraining,
	}
}

// trainingKey names a problem at one budget, since some checks change a series' budget.
type trainingKey struct {
	series string
	budget int
}

// training returns the training that all runs of a series share, or nil if the policy does not train.
func (p *policyChecks) training(s results.Series) (*results.Record, error) {
	if !p.trains {
		return nil, nil
	}
	key := trainingKey{s.Key, s.Budget}
	if saved, found := p.trainings.Load(key); found {
		return saved.(*results.Record), nil
	}
	training, err := runner.Train(p.ctx, p.plan, s, 1, p.log, nil)
	if err == nil {
		p.trainings.Store(key, training)
	}
	return training, err
}

// trainsOnEachProblem leaves the counting to the session, as every experiment does.
func (p *policyChecks) trainsOnEachProblem() error {
	if err := p.findProblems(); err != nil {
		return err
	}
	return forEachSeries(p.usual, func(_ int, s results.Series) error {
		_, err := p.training(s)
		return err
	})
}

// repeatsItsTraining fails a policy only if other bytes lead to other choices, as a saved model may hold the time.
func (p *policyChecks) repeatsItsTraining() error {
	some := p.repeated()
	differs := make([]bool, len(some))
	err := forEachSeries(some, func(i int, s results.Series) error {
		first, err := p.training(s)
		if err != nil {
			return err
		}
		second, err := runner.Train(p.ctx, p.plan, s, 1, p.log, nil)
		if err != nil || bytes.Equal(first.Trained, second.Trained) {
			return err
		}

		differs[i] = true
		again, err := p.play(s, firstBatch, second)
		if err != nil {
			return err
		}
		for run, replication := range firstBatch {
			if round := results.FirstDifference(s, p.firstRuns[i][run], again[run]); round > 0 {
				return fmt.Errorf("a second training with the same seed ended with other bytes, "+
					"after which replication %d chose otherwise in round %d", replication, round)
			}
		}
		return nil
	})
	if slices.Contains(differs, true) {
		p.remark = "Two trainings with the same seed ended with other bytes, though the same choices followed here. " +
			"Unless the bytes hold something like the time, a part of the training is not seeded."
	}
	return err
}
