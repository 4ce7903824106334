package rogue

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/environments/internal/simulation"
	"cobrah/internal/topk"
	model "cobrah/rogue"
	"cobrah/sdk"
)

// environment is one run.
type environment struct {
	*sdk.Episode
	simulation.Cohort
	variation
	coverage *coverage // nil unless that is the objective

	outcomes []sdk.Outcome
	scores   []float64
	selector topk.Selector
}

func newEnvironment(episode *sdk.Episode, members []simulation.Member, v variation) *environment {
	e := &environment{Episode: episode, Cohort: simulation.Start(members), variation: v}
	if v.groups != nil {
		e.coverage = newCoverage(v.groups)
	}
	return e
}

func (e *environment) Features() sdk.Columns { return e.features }

func (e *environment) Known() sdk.Knowledge {
	arms := simulation.Known(e.Members)
	if e.dynamicsError > 0 {
		for i := range arms {
			arms[i].Dynamics = e.misstate(arms[i].Dynamics)
		}
	}

	known := sdk.Knowledge{Model: model.Columns(arms), Objective: map[string][]float64{}}
	if e.gaussian() {
		known.Model["noise"] = slices.Repeat([]float64{e.noise}, len(arms))
	}
	for _, group := range e.groups {
		known.Objective["group"] = append(known.Objective["group"], float64(group))
	}
	return known
}

// misstate multiplies each number by its own factor, uniform within 1 ± dynamicsError. A d stays at most 1.
func (e *environment) misstate(d model.Dynamics) model.Dynamics {
	factor := func() float64 { return 1 + e.dynamicsError*(2*e.Rand.Float64()-1) }
	return model.Dynamics{
		D1: min(1, d.D1*factor()),
		D2: min(1, d.D2*factor()),
		Q1: d.Q1 * factor(),
		Q2: d.Q2 * factor(),
		K1: d.K1 * factor(),
		K2: d.K2 * factor(),
	}
}

func (e *environment) Step(t int, played []int) (result sdk.Result) {
	outcomes := e.outcomes[:0]
	for _, arm := range played {
		outcomes = append(outcomes, sdk.Outcome{Arm: arm, Value: e.Mean(arm)})
	}
	result.Expected = sum(outcomes)
	e.drawAroundMeans(t, outcomes)
	result.Reward = sum(outcomes)
	if e.coverage != nil {
		result.Reward, result.Expected = e.coverage.reward(outcomes, e.Mean)
	}

	// An arm's luck depends on the round alone, so the played arms get the same outcomes again.
	if e.fullFeedback {
		outcomes = outcomes[:0]
		for arm := range e.Members {
			outcomes = append(outcomes, sdk.Outcome{Arm: arm, Value: e.Mean(arm)})
		}
		e.drawAroundMeans(t, outcomes)
	}

	e.Move(played)
	e.outcomes = outcomes
	result.Outcomes = outcomes
	return result
}

// drawAroundMeans replaces each value, an arm's mean, by its outcome in round t.
func (e *environment) drawAroundMeans(t int, outcomes []sdk.Outcome) {
	for i := range outcomes {
		o := &outcomes[i]
		luck := e.Luck(o.Arm, t)
		if e.gaussian() {
			o.Value = distuv.Normal{Mu: o.Value, Sigma: e.noise}.Quantile(luck)
		} else {
			o.Value = simulation.BernoulliOutcome(luck, o.Value)
		}
	}
}

func sum(outcomes []sdk.Outcome) (total float64) {
	for _, o := range outcomes {
		total += o.Value
	}
	return total
}

func (e *environment) Oracle(int) []int {
	e.scores = e.Predictors(e.scores)
	if e.coverage != nil {
		e.coverage.marginalGains(e.scores, e.Mean)
	}
	return e.selector.Select(e.scores, e.Budget, nil)
}

// groupsOf returns each arm's group: the file's, or else one of count in turn.
func groupsOf(source *simulation.Source, count int) []int {
	if source.Groups != nil {
		return source.Groups
	}
	groups := make([]int, source.Arms)
	for arm := range groups {
		groups[arm] = arm % count
	}
	return groups
}

func countGroups(groups []int) int { return slices.Max(groups) + 1 }

// coverage is the objective that counts the groups with at least one success.
// A group whose played arms have the means g is covered with the probability 1 − Π(1 − g).
type coverage struct {
	groups []int // the group of each arm
	// For each group, over the arms counted so far: its probability of a success, and 1 if it had one.
	probabilities, covered []float64
	order                  []int
}

func newCoverage(groups []int) *coverage {
	return &coverage{
		groups:        groups,
		probabilities: make([]float64, countGroups(groups)),
		covered:       make([]float64, countGroups(groups)),
	}
}

// addArm raises a group's probability of a success by that of one more arm, and returns the rise.
func addArm(groupProbability *float64, armProbability float64) float64 {
	rise := armProbability * (1 - *groupProbability)
	*groupProbability += rise
	return rise
}

// reward returns how many groups the played arms' outcomes cover, and how many they were expected to.
func (c *coverage) reward(played []sdk.Outcome, mean func(arm int) float64) (reward, expected float64) {
	clear(c.probabilities)
	clear(c.covered)
	for _, outcome := range played {
		group := c.groups[outcome.Arm]
		reward += addArm(&c.covered[group], outcome.Value)
		expected += addArm(&c.probabilities[group], mean(outcome.Arm))
	}
	return reward, expected
}

// marginalGains replaces each arm's score by what it adds to the better arms of its
// group. Gains fall within a group, so the highest ones form the best set.
func (c *coverage) marginalGains(scores []float64, mean func(arm int) float64) {
	c.order = c.order[:0]
	for arm := range scores {
		c.order = append(c.order, arm)
	}
	bestFirst := func(a, b int) int { return cmp.Compare(scores[b], scores[a]) }
	slices.SortStableFunc(c.order, bestFirst)

	clear(c.probabilities)
	for _, arm := range c.order {
		scores[arm] = addArm(&c.probabilities[c.groups[arm]], mean(arm))
	}
}
