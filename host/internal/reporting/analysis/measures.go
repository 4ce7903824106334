package analysis

// This file computes measures: those that an experiment declares, and the standard ones that every report has.

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/experiments/measure"
	"cobrah/host/internal/experiments/results"
)

// Measure makes one number of each finished run. A measure is identified by its address.
type Measure struct {
	Name          string
	LowerIsBetter bool
	// Of returns NaN if the number does not apply to the run, as regret does not where there is no oracle. It returns
	// an error if the number should be there and cannot be had; the run's result then has no mean of the measure.
	Of func(*Run) (float64, error)

	// relative marks a measure that needs only a run's total reward and its references. A pack holds all the others.
	relative   bool
	definition *measure.Definition // nil unless define made the measure
}

// Merit returns a value of the measure with the sign that makes the higher the better.
func (m *Measure) Merit(value float64) float64 {
	if m.LowerIsBetter {
		return -value
	}
	return value
}

// In these formulas T is the horizon, and rₜ is the policy's expected reward in round t.
var (
	// MeanReward is Σ rₜ / T. Policies are ranked and tuned by it, unless the experiment names another measure.
	MeanReward = define(measure.Definition{Name: measure.MeanReward, Of: measure.Reward})

	// RealisedReward is the mean reward a round from the outcomes that were drawn.
	RealisedReward = define(measure.Definition{Name: measure.RealisedReward, Of: measure.RealisedReward})

	// RewardAfterBurnIn is the mean of rₜ over the rounds after the burn-in.
	RewardAfterBurnIn = &Measure{Name: "mean_reward_after_burn_in", Of: func(run *Run) (float64, error) {
		return run.expected.mean(run.Problem.BurnIn, run.horizon()), nil
	}}

	// Regret is Σ (oₜ − rₜ), where oₜ is the oracle's expected reward in round t.
	Regret = &Measure{Name: measure.Regret, LowerIsBetter: true, relative: true, Of: func(run *Run) (float64, error) {
		if run.oracle == nil {
			return math.NaN(), nil
		}
		return run.oracleTotal() - run.total, nil
	}}

	// OracleReward is the oracle's mean reward in the run's replication.
	OracleReward = &Measure{Name: "oracle_reward", relative: true, Of: func(run *Run) (float64, error) {
		if run.oracle == nil {
			return math.NaN(), nil
		}
		return run.oracleTotal() / float64(run.horizon()), nil
	}}

	// Bound is the mean reward that no policy can pass, in expectation, on the arms of the run's replication.
	Bound = &Measure{Name: "bound", relative: true, Of: func(run *Run) (float64, error) { return run.bound, nil }}

	// RestReward is the mean reward of playing nothing in the run's replication.
	RestReward = &Measure{Name: "none_reward", relative: true, Of: func(run *Run) (float64, error) {
		return run.rest, nil
	}}

	// Gini is how unevenly the arms were played: 0 if all equally often, and near 1 if only a few were played.
	// It does not apply to a run without a play.
	Gini = &Measure{Name: measure.Gini, LowerIsBetter: true, Of: func(run *Run) (float64, error) {
		return gini(run.plays), nil
	}}

	// NeverVisited is the share of the arms that were never played.
	NeverVisited = &Measure{Name: "never_visited", LowerIsBetter: true, Of: func(run *Run) (float64, error) {
		unplayed := floats.Count(func(plays float64) bool { return plays == 0 }, run.plays)
		return float64(unplayed) / float64(len(run.plays)), nil
	}}

	// Refused is the share of the policy's chosen plays that the environment refused, and 0 if it chose none.
	Refused = &Measure{Name: "refused", LowerIsBetter: true, Of: func(run *Run) (float64, error) {
		refused := float64(run.Record.GetRefused())
		return refused / max(1, refused+float64(run.ownPlays)), nil
	}}

	// TrainingRounds and TrainingSeconds are what the run's training took. They apply only to a policy that trains.
	TrainingRounds  = ofTraining("training_rounds", func(t *results.Training) float64 { return float64(t.Rounds) })
	TrainingSeconds = ofTraining("training_seconds", (*results.Training).GetSeconds)
)

// standardMeasures are taken of every run.
var standardMeasures = []*Measure{
	MeanReward, RealisedReward, RewardAfterBurnIn, Regret, OracleReward, Bound, RestReward, Gini, NeverVisited,
	Refused, TrainingRounds, TrainingSeconds,
}

func ofTraining(name string, number func(*results.Training) float64) *Measure {
	return &Measure{Name: name, LowerIsBetter: true, Of: func(run *Run) (float64, error) {
		if run.Record.Training == nil {
			return math.NaN(), nil
		}
		return number(run.Record.Training), nil
	}}
}

// Criteria are what an experiment's policies are judged by.
type Criteria struct {
	RankBy   *Measure
	Declared []*Measure // the experiment's own measures, in its order
	// Tested are the measures in which policies are compared by paired tests: RankBy, then MeanReward, and then the
	// declared measures, each once.
	Tested    []*Measure
	Groupings []string // the features and categories by which the declared measures group arms
}

// NewCriteria makes the measures of a set, which must be sound.
func NewCriteria(set measure.Set) *Criteria {
	c := &Criteria{RankBy: MeanReward, Groupings: set.Groupings()}
	for _, definition := range set.Measures {
		c.Declared = append(c.Declared, define(definition))
	}
	for _, m := range c.all() {
		if m.Name == set.RankBy {
			c.RankBy = m
		}
	}
	for _, m := range slices.Concat([]*Measure{c.RankBy, MeanReward}, c.Declared) {
		if !slices.Contains(c.Tested, m) {
			c.Tested = append(c.Tested, m)
		}
	}
	return c
}

// ByRewardAlone reports whether the experiment neither declares a measure nor ranks by another than the mean reward.
func (c *Criteria) ByRewardAlone() bool { return len(c.Tested) == 1 }

func (c *Criteria) all() []*Measure { return slices.Concat(standardMeasures, c.Declared) }

// define makes the measure that a definition describes.
func define(d measure.Definition) *Measure {
	reduce := overRounds
	if d.OfArms() {
		reduce = acrossArms
	}
	of := func(run *Run) (float64, error) {
		value, err := reduce(run, d)
		if err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
			err = errors.New("its value is too large for a number")
		}
		if err != nil {
			return math.NaN(), err
		}
		return value, nil
	}
	return &Measure{Name: d.Name, LowerIsBetter: d.Better == measure.Lower, Of: of, definition: &d}
}

// overRounds makes one number of a source that has a value xₜ for round t. Rounds in which a plugin reported no value
// are left out. With a discount d the number is Σ d^(t−1)·xₜ.
func overRounds(run *Run, d measure.Definition) (float64, error) {
	values, totals := run.byRound(d.Of)
	rounds := len(totals) - 1 // that have a value
	if rounds == 0 {
		return 0, fmt.Errorf("a run has no round in which %s was reported", d.Of)
	}
	if d.Discount > 0 {
		sum, weight := 0.0, 1.0
		for _, value := range values {
			if !math.IsNaN(value) {
				sum += weight * value
			}
			weight *= d.Discount
		}
		return sum, nil
	}

	switch d.Over {
	case measure.Sum:
		return totals[rounds], nil
	case measure.Last:
		return withoutGaps(values)[rounds-1], nil
	case measure.Min:
		return slices.Min(withoutGaps(values)), nil
	case measure.Max:
		return slices.Max(withoutGaps(values)), nil
	}
	return totals.mean(0, rounds), nil
}

// acrossArms makes one number of a source that has a value for each arm. With groups, each group that has an arm
// stands for the mean of its arms, and all count alike.
func acrossArms(run *Run, d measure.Definition) (float64, error) {
	values, divisor, err := run.byArm(d.Of)
	if err != nil {
		return 0, err
	}
	if d.By != "" {
		grouping, err := results.GroupingOf(run.Record, d.By)
		if err != nil {
			return 0, err
		}
		means, _ := groupMeans(grouping, values)
		values = withoutGaps(means)
	}

	least := slices.Min(values)
	greatest := slices.Max(values)
	switch d.Across {
	case measure.Min:
		return least / divisor, nil
	case measure.Max:
		return greatest / divisor, nil
	case measure.Range:
		return (greatest - least) / divisor, nil
	case measure.Gini:
		if least < 0 || greatest == 0 {
			return 0, errors.New("a Gini coefficient needs values that are not negative and not all 0, " +
				"which a run does not have; range takes any values")
		}
		return gini(values), nil
	case measure.GeometricMean:
		if least < 0 {
			return 0, errors.New("a run has a negative value, which has no geometric mean; min takes any values")
		}
		return stat.GeometricMean(values, nil) / divisor, nil // which is 0 if any value is
	}
	return stat.Mean(values, nil) / divisor, nil
}

// groupMeans returns the mean of the values of each group's arms, and the number of those arms. The mean of a group
// that has no arm is NaN.
func groupMeans(grouping *results.Grouping, values []float64) (means, sizes []float64) {
	groups := len(grouping.Labels) + len(grouping.Values)
	means = make([]float64, groups)
	sizes = make([]float64, groups)
	for arm, group := range grouping.GroupOf {
		means[group] += values[arm]
		sizes[group]++
	}
	floats.Div(means, sizes)
	return means, sizes
}

// gini returns the Gini coefficient of n values: the mean difference between two of them, over twice their mean.
//
//	Σᵢ Σⱼ |xᵢ − xⱼ| / (2n² · mean x)  =  Σᵢ (2i + 1 − n)·xᵢ / (n · Σ xᵢ).
//
// The second form has the values in rising order, and i from 0. The coefficient is NaN if all values are 0.
func gini(values []float64) float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	n := len(sorted)
	var differences, total float64
	for i, value := range sorted {
		// Counted from the least value, which changes no difference, equal values give exactly 0.
		differences += float64(2*i+1-n) * (value - sorted[0])
		total += value
	}
	return differences / float64(n) / total
}
